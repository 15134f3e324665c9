"""The published methods as pure functions. Nothing here imports Pyomo or reads a user's file."""
