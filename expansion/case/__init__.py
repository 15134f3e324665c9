"""The validated case: its schema, scenarios, year tables and time series."""
