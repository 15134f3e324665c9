"""From an optimum to prices, accounts, metrics and the equilibrium check; saving and loading them."""
