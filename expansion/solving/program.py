"""An LP as arrays, and the ways in which one is cut down."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from expansion.arrays import Booleans, Floats

ROUNDING = 1e-9
"""Bounds that differ by less than this, relative to their size, do so by rounding alone."""


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise costs · x, with row_lower ≤ matrix x ≤ row_upper and lower ≤ x ≤ upper."""

    costs: Floats
    matrix: csr_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats

    def is_fixed(self) -> Booleans:
        return np.asarray(
            self.upper - self.lower < ROUNDING * (1 + np.abs(np.nan_to_num(self.lower, neginf=0.0)))
        )

    def restricted(self, rows: Booleans, columns: Booleans, quantities: Floats) -> "Program":
        """These rows and columns alone, with every other column held at its value in `quantities`."""
        matrix = self.matrix[rows]
        held = matrix @ np.where(columns, 0.0, quantities)
        return Program(
            self.costs[columns],
            matrix[:, columns],
            self.row_lower[rows] - held,
            self.row_upper[rows] - held,
            self.lower[columns],
            self.upper[columns],
        )

    def priced(self, duals: Floats) -> "Program":
        """With each row's activity credited at its dual. The caller then drops the rows that it priced."""
        return replace(self, costs=self.costs - self.matrix.T @ duals)
