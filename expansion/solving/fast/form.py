"""The LP in the shape that the interior-point method works on."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csr_array

from expansion.arrays import Booleans, Floats, Integers
from expansion.solving.program import Program

_MOST_TERMS_OF_HOURLY_ROW = 100


@dataclass(frozen=True, eq=False)
class Form:
    """Minimise operating_costs · y + capacity_costs · x, with x ≥ 0, y ≥ 0 and

        operating y + capacity x = demands
        y ≤ limits + limit_per_capacity x, for as many of the first y as there are limits.

    The y include a slack for each inequality. Quantities and costs are scaled to be near 1.
    """

    operating: csr_array
    capacity: csr_array
    demands: Floats
    limits: Floats
    limit_per_capacity: csr_array
    operating_costs: Floats
    capacity_costs: Floats
    quantity_unit: float
    rows: Integers
    """The program's row behind each of the first rows. The rest are upper bounds on capacities."""
    dual_units: Floats


def is_annual(operating: csr_array) -> Booleans:
    """The rows that sum over many hours."""
    return np.asarray(np.diff(operating.indptr) > _MOST_TERMS_OF_HOURLY_ROW)


def form_of(program: Program, is_capacity: Booleans) -> Form:
    """x and y are measured from their lower bounds. Every row must be an equality or have no upper bound."""
    demands = program.row_lower - program.matrix @ program.lower
    is_inequality, room = np.isinf(program.row_upper), program.upper - program.lower
    operating, capacity = program.matrix[:, ~is_capacity], program.matrix[:, is_capacity]

    limits = room[~is_capacity]
    limit_rows, limited, slopes = _limit_rows(operating, is_inequality, np.isinf(limits))
    limits[limited] = demands[limit_rows] / slopes
    per_capacity = csr_array((-1 / slopes, (limited, limit_rows)), (len(limits), len(demands))) @ capacity

    rows = np.delete(np.arange(len(demands)), limit_rows)
    row_scales = 1 / abs(program.matrix[rows]).max(axis=1).toarray().ravel()
    operating, capacity = (sparse.diags_array(row_scales) @ part[rows] for part in (operating, capacity))

    costs = program.costs[~is_capacity]
    kept, pooled = _pool_twins(operating, costs, limits)
    capped = np.flatnonzero(np.isfinite(room[is_capacity]))
    slacks = -sparse.eye_array(len(rows), format="csc")[:, is_inequality[rows]]
    operating = sparse.block_diag(
        [sparse.hstack([operating[:, kept], slacks]), sparse.eye_array(len(capped))]
    )
    capacity = sparse.vstack([capacity, sparse.eye_array(capacity.shape[1], format="csr")[capped]])
    demands = np.concatenate([demands[rows] * row_scales, room[is_capacity][capped]])
    costs = np.pad(costs[kept], (0, operating.shape[1] - len(kept)))
    limits, per_capacity = pooled @ limits, pooled @ per_capacity

    quantity_unit = _typical(demands[: len(rows)][~is_inequality[rows]])
    cost_unit = _typical(costs)
    return Form(
        csr_array(operating),
        csr_array(capacity),
        demands / quantity_unit,
        limits / quantity_unit,
        csr_array(per_capacity),
        costs / cost_unit,
        program.costs[is_capacity] / cost_unit,
        quantity_unit,
        rows,
        row_scales * cost_unit,
    )


def _limit_rows(
    operating: csr_array, is_inequality: Booleans, is_unlimited: Booleans
) -> tuple[Integers, Integers, Floats]:
    """Rows that cap one operating column alone, at most one for each: the rows, columns and coefficients."""
    rows = np.flatnonzero((np.diff(operating.indptr) == 1) & is_inequality)
    columns, slopes = operating.indices[operating.indptr[rows]], operating.data[operating.indptr[rows]]
    caps = np.flatnonzero((slopes < 0) & is_unlimited[columns])
    caps = caps[np.unique(columns[caps], return_index=True)[1]]
    return rows[caps], columns[caps], slopes[caps]


def _pool_twins(operating: csr_array, costs: Floats, limits: Floats) -> tuple[Integers, csr_array]:
    """Limited columns that are alike in all else, such as a zone's wind farms, act as one.

    Returns the columns to keep, limited ones first, and the matrix that sums the limits of each pool.
    """
    limited = np.flatnonzero(np.isfinite(limits))
    fingerprints = operating.T @ np.random.default_rng(0).random(operating.shape[0]) + costs
    _, firsts, pools = np.unique(fingerprints[limited], return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    members = (np.argsort(order)[pools], limited)
    pooled = csr_array((np.ones(len(limited)), members), (len(firsts), len(limits)))
    return np.concatenate([limited[firsts[order]], np.flatnonzero(np.isinf(limits))]), pooled


def _typical(values: Floats) -> float:
    return float(np.median(np.abs(values[values != 0]))) if values.any() else 1.0
