"""The fast method: an interior-point estimate that uses the LP's shape, then HiGHS's simplex from there."""
