"""The sparse factor against dense linear algebra."""

import numpy as np
import pytest
from scipy import sparse

from expansion.solving import kernels
from expansion.solving.cholesky import numeric, symbolic
from expansion.solving.cholesky.numeric import Cholesky


def hourly_system(seed, hours, zones, has_storage):
    """Plants that touch a zone's row and a capacity, lines between zones, and stores between hours."""
    rng, rows = np.random.default_rng(seed), np.arange(hours * zones).reshape(hours, zones)
    capacities = rows.size + rng.integers(2, size=rows.shape) + 2 * np.arange(zones)
    pairs = [(rows, capacities), (rows[:, 1:], rows[:, :-1])]
    pairs += [(rows, np.roll(rows, 1, axis=0))] * has_storage
    nodes = np.vstack([np.column_stack([left.ravel(), right.ravel()]) for left, right in pairs])
    starts, count = 2 * np.arange(len(nodes) + 1), rows.size + 2 * zones
    vectors = sparse.csr_array((rng.normal(size=nodes.size), nodes.ravel(), starts), (len(nodes), count))
    is_negative = np.arange(count) >= rows.size
    weights = rng.uniform(0.1, 10, (len(nodes), 3)) * (1, 1, -1)
    return vectors, is_negative, weights, np.where(is_negative, -0.1, 0.1)


@pytest.mark.parametrize(
    ("hours", "zones", "has_storage"),
    [(2, 1, False), (5, 3, True), (400, 2, False), (300, 4, True), (6, 120, True)],
)
@pytest.mark.parametrize("rows_to_share", [3, 10_000])
def test_the_solution_is_that_of_a_dense_solve(monkeypatch, hours, zones, has_storage, rows_to_share):
    monkeypatch.setattr(numeric, "_LEAST_ROWS_TO_SHARE", rows_to_share)
    monkeypatch.setattr(symbolic, "_LEAST_NANOSECONDS_OF_STRETCH", 1.0)
    vectors, is_negative, weights, diagonal = hourly_system(hours, hours, zones, has_storage)
    a, u = vectors.multiply(~is_negative), vectors.multiply(is_negative)
    alpha, beta, gamma = (sparse.diags_array(column) for column in weights.T)
    dense = (a.T @ alpha @ a + a.T @ beta @ u + u.T @ beta @ a + u.T @ gamma @ u).toarray() + np.diag(
        diagonal
    )
    side, factor = np.cos(np.arange(len(diagonal))), Cholesky(vectors, is_negative)
    factor.factor(weights, diagonal)
    assert factor.solve(side) == pytest.approx(np.linalg.solve(dense, side), rel=1e-8, abs=1e-10)


def test_the_factor_grows_in_step_with_the_hours():
    month, year = (Cholesky(*hourly_system(0, hours, 4, True)[:2]) for hours in (720, 8640))
    assert year.analysis.fronts.panel_starts[-1] <= 13 * month.analysis.fronts.panel_starts[-1]


def test_the_cores_do_not_change_a_digit(monkeypatch):
    vectors, is_negative, weights, diagonal = hourly_system(0, 8640, 4, True)
    factor, solutions = Cholesky(vectors, is_negative), []
    for cores in (1, 2):
        monkeypatch.setattr(kernels, "core_count", lambda cores=cores: cores)
        factor.factor(weights, diagonal)
        solutions.append(factor.solve(np.ones(len(diagonal))))
    assert len(factor.analysis.stretches) > 1
    assert np.array_equal(*solutions)
