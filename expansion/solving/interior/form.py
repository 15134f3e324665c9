"""The LP in the shape that the interior-point method works on."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csr_array

from expansion.arrays import Booleans, Floats, Integers
from expansion.solving.program import Program

_MOST_TERMS_OF_SHORT_COLUMN = 20
_MOST_TERMS_IN_HOUR = 4


@dataclass(frozen=True, eq=False)
class Form:
    """Minimise c·y + c_x·x, with y ≥ 0, x free, and

        A y + C x = b     with the duals λ
        y ≤ u + U x       where u is finite.

    The x are the linking columns: capacities, and others that stand in many rows. Each is tied to a y that
    carries its bounds. The y include a slack for each inequality. The λ and then the x are the *nodes* of
    the Newton system. Quantities and costs are scaled to be near 1.
    """

    vectors: csr_array
    """For each y its column of A, then its row of U."""
    coupling: csr_array
    """C, with a column for each x."""
    costs: Floats
    limits: Floats
    node_sides: Floats
    """b, then c_x."""

    @property
    def row_count(self) -> int:
        return int(self.coupling.shape[0])

    @property
    def is_dispatch(self) -> bool:
        """Nothing is left to build, so there is no x."""
        return len(self.node_sides) == self.row_count


@dataclass(frozen=True, eq=False)
class Point:
    """In a form's numbering and units."""

    values: Floats
    rooms: Floats
    """u + U x − y"""
    reduced_costs: Floats
    limit_duals: Floats
    nodes: Floats


class Translation:
    """A program's form, and the way from a point of it back to the program."""

    def __init__(self, program: Program, is_capacity: Booleans) -> None:
        matrix, (row_count, column_count) = program.matrix, program.matrix.shape
        has_lower, has_floor = np.isfinite(program.lower), np.isfinite(program.row_lower)
        is_free = ~has_lower & np.isinf(program.upper)
        self._origin = np.where(has_lower, program.lower, np.where(is_free, 0.0, program.upper))
        self._directions = np.where(has_lower | is_free, 1, -1).astype(np.int8)
        costs = program.costs * self._directions
        limits, slack_limits = program.upper - program.lower, program.row_upper - program.row_lower

        # Each row becomes activity − slack = demand, with its largest coefficient 1.
        self._row_scales = np.where(has_floor, 1.0, -1.0) / abs(matrix).max(axis=1).toarray().ravel()
        demands = (
            np.where(has_floor, program.row_lower, program.row_upper) - matrix @ self._origin
        ) * self._row_scales
        entries = (
            matrix.data
            * np.repeat(self._row_scales, np.diff(matrix.indptr))
            * self._directions[matrix.indices]
        )
        matrix = csr_array((entries, matrix.indices, matrix.indptr), matrix.shape)
        terms = np.bincount(matrix.indices, minlength=column_count)
        is_linking = is_free | is_capacity | (terms > _MOST_TERMS_OF_SHORT_COLUMN)
        linking, short = np.flatnonzero(is_linking), np.flatnonzero(~is_linking)
        operating, coupling = matrix[:, short], matrix[:, linking]
        del matrix, entries

        own_limits, is_used = limits[short], np.isfinite(demands)
        limit_rows, limited, slopes = _limit_rows(
            operating, is_used & np.isinf(slack_limits), np.isinf(own_limits)
        )
        own_limits[limited] = demands[limit_rows] / slopes
        per_linking = csr_array((-1 / slopes, (limited, limit_rows)), (len(short), row_count)) @ coupling
        is_used[limit_rows] = False
        rows = np.flatnonzero(is_used)
        by_column, coupling = csr_array(operating[rows].T), coupling[rows]
        del operating

        is_poolable = np.isfinite(own_limits) & (own_limits >= 0)
        is_poolable &= abs(per_linking) @ is_free[linking] == 0
        is_poolable &= (per_linking < 0).sum(axis=1) == 0
        kept, self._pools = _pools(by_column, costs[short], is_poolable)
        pooling = csr_array(
            (np.ones(len(short)), (self._pools, np.arange(len(short)))), (len(kept), len(short))
        )
        self._pools, self._rows = self._pools.astype(np.int32), rows.astype(np.int32)
        self._short, self._linking, self._bounded = ~is_linking, linking, linking[~is_free[linking]]
        self._limit_rows, self._limited, self._slopes = limit_rows.astype(np.int32), limited, slopes
        self._own_limits, self._per_linking, self._kept_count = own_limits, _compact(per_linking), len(kept)

        slacks, copies = np.flatnonzero(slack_limits[rows] > 0), len(self._bounded)
        self._slack_rows = rows[slacks]
        columns = sparse.hstack(
            [by_column[kept], csr_array((len(kept), copies)), pooling @ per_linking], format="csr"
        )
        nodes = np.concatenate([len(rows) + np.arange(copies), slacks])
        signs = np.repeat([1.0, -1.0], [copies, len(slacks)])
        singles = csr_array((signs, nodes, np.arange(len(nodes) + 1)), (len(nodes), columns.shape[1]))
        ties = -sparse.eye_array(len(linking), format="csr")[~is_free[linking]]
        limits = np.concatenate(
            [
                pooling @ own_limits,
                limits[self._bounded],
                (slack_limits * abs(self._row_scales))[self._slack_rows],
            ]
        )
        carried = np.concatenate([short[kept], self._bounded])

        is_equality = slack_limits[rows] == 0
        self.quantity_unit = quantity = _typical(demands[rows][is_equality], demands[rows], limits)
        self.cost_unit = cost = _cost_unit(costs, short, int(terms.max()))
        self.form = Form(
            _compact(sparse.vstack([columns, singles], format="csr")),
            sparse.vstack([coupling, ties], format="csr"),
            np.pad(costs[carried], (0, len(slacks))) / cost,
            limits / quantity,
            np.concatenate([demands[rows] / quantity, np.zeros(copies), (costs * is_free)[linking] / cost]),
        )

    def quantities(self, point: Point) -> Floats:
        """The members of a pool run in proportion to their limits."""
        pooled, unit = self._kept_count, self.quantity_unit
        steps = np.zeros(len(self._origin))
        steps[self._linking] = unit * point.nodes[self.form.row_count :]
        steps[self._bounded] = unit * point.values[pooled : pooled + len(self._bounded)]
        values, rooms = unit * point.values[self._pools], point.rooms[self._pools]
        limits = np.maximum(self._own_limits + self._per_linking @ steps[self._linking], 0.0)
        totals = np.bincount(self._pools, limits)[self._pools]
        is_limited = np.isfinite(totals)
        shares = np.minimum(values, totals, where=is_limited, out=np.zeros(len(values)))
        np.divide(shares, totals, where=is_limited & (totals > 0), out=shares)
        shares[rooms == 0] = 1.0
        steps[self._short] = np.multiply(shares, limits, where=is_limited, out=values)
        return np.asarray(self._origin + self._directions * steps)

    def duals(self, point: Point) -> Floats:
        """An inequality's dual is its slack's reduced cost, which is exactly 0 where the row is loose."""
        duals, slacks = np.zeros(len(self._row_scales)), slice(self._kept_count + len(self._bounded), None)
        duals[self._rows] = point.nodes[: len(self._rows)]
        duals[self._slack_rows] = point.reduced_costs[slacks] - point.limit_duals[slacks]
        duals[self._limit_rows] = point.limit_duals[self._pools[self._limited]] / -self._slopes
        return np.asarray(duals * self._row_scales * self.cost_unit)


def _limit_rows(
    operating: csr_array, is_inequality: Booleans, is_unlimited: Booleans
) -> tuple[Integers, Integers, Floats]:
    """Rows that cap one short column alone, at most one for each: the rows, columns and coefficients."""
    rows = np.flatnonzero((np.diff(operating.indptr) == 1) & is_inequality)
    columns, slopes = operating.indices[operating.indptr[rows]], operating.data[operating.indptr[rows]]
    caps = np.flatnonzero((slopes < 0) & is_unlimited[columns])
    caps = caps[np.unique(columns[caps], return_index=True)[1]]
    return rows[caps], columns[caps], slopes[caps]


def _pools(by_column: csr_array, costs: Floats, is_poolable: Booleans) -> tuple[Integers, Integers]:
    """Limited columns that are alike in all else, such as a zone's wind farms, act as one.

    Returns the first column of each pool, and each column's pool.
    """
    poolable, leaders = np.flatnonzero(is_poolable), np.arange(len(costs))
    fingerprints = (by_column @ np.random.default_rng(0).random(by_column.shape[1]))[poolable]
    # Added as integers, so that a large cost does not round away the column's part.
    fingerprints = fingerprints.view(np.int64) * 1_000_003 + (costs[poolable] + 0.0).view(np.int64)
    _, firsts, pools = np.unique(fingerprints, return_index=True, return_inverse=True)
    leaders[poolable] = poolable[firsts[pools]]
    is_leader = leaders == np.arange(len(costs))
    return np.flatnonzero(is_leader), (np.cumsum(is_leader) - 1)[leaders]


def _compact(matrix: csr_array) -> csr_array:
    """With 32-bit indices."""
    return csr_array(
        (matrix.data, matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)), matrix.shape
    )


def _cost_unit(costs: Floats, short: Integers, most_terms: int) -> float:
    """About an hourly price, since the regularisation stalls a path whose duals are far below 1.

    Running costs tell it. Without them, as in the search for a conflict, a cost may be one hour's or be
    spread over all the rows of a capacity, and the unit lies midway.
    """
    has_running_costs = _MOST_TERMS_IN_HOUR * np.count_nonzero(costs[short]) >= most_terms
    return _typical(costs[short]) if has_running_costs else _typical(costs) / most_terms**0.5


def _typical(*choices: Floats) -> float:
    """The median size in the first of these that has any."""
    for values in choices:
        if len(sizes := np.abs(values[(values != 0) & np.isfinite(values)])):
            return float(np.median(sizes))
    return 1.0
