"""Which hours and years are modelled, and what each stands for."""
