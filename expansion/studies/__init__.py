"""Many runs of one case: comparisons and sweeps."""
