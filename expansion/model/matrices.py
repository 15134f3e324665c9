"""Linear expressions as sparse matrices."""

import numpy as np
from scipy.sparse import csr_array

from expansion.model.linear import Linear

LEAST_COEFFICIENT = 1e-9
"""HiGHS drops entries up to this size. They are rounding, such as what is left of 1 − 0.9 − 0.1."""


def matrix_of(rows: Linear, column_count: int) -> csr_array:
    """Each row's coefficients, with repeated columns summed and rounding removed."""
    count, terms = rows.columns.shape
    columns, starts = rows.columns.astype(np.int32).ravel(), np.arange(count + 1, dtype=np.int32) * terms
    matrix = csr_array((rows.coefficients.flatten(), columns, starts), shape=(count, column_count))
    matrix.sum_duplicates()
    matrix.data[np.abs(matrix.data) <= LEAST_COEFFICIENT] = 0.0
    matrix.eliminate_zeros()
    return matrix
