"""The ledger as a Pyomo model, and the way back for what a user adds. Only this package loads Pyomo."""
