"""A sparse Cholesky factorisation with signs, for the quasi-definite systems of an interior-point method."""
