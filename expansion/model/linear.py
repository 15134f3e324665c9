"""Linear expressions over all steps at once, so that a year of rows is a few array operations."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from expansion.arrays import Floats, Integers

Numbers = float | Floats
_MOST_ROWS_COPIED = 200


def _repeated(array: NDArray[Any], rows: int) -> NDArray[Any]:
    if len(array) == rows:
        return array
    # A short copy is ten times quicker to make than a view.
    return (
        array.repeat(rows, 0)
        if rows <= _MOST_ROWS_COPIED
        else np.broadcast_to(array, (rows, *array.shape[1:]))
    )


def _compact(array: Floats) -> Floats:
    """The one row that a repeated array holds, or else all its rows."""
    return array if array.strides[0] else array[:1]


@dataclass(frozen=True, eq=False)
class Linear:
    """Row r is constants[r] + Σ_k coefficients[r, k] × x[columns[r, k]]. A single row broadcasts."""

    columns: Integers
    coefficients: Floats
    constants: Floats

    # Makes `array * expression` come here, not loop inside NumPy.
    __array_ufunc__ = None

    @staticmethod
    def of(value: "Linear | Numbers") -> "Linear":
        if isinstance(value, Linear):
            return value
        constants = np.atleast_1d(np.asarray(value, dtype=float))
        return Linear(np.empty((len(constants), 0), np.int64), np.empty((len(constants), 0)), constants)

    @staticmethod
    def sum(parts: Iterable["Linear | Numbers"]) -> "Linear":
        terms = [Linear.of(part) for part in parts] or [Linear.of(0.0)]
        (rows,) = np.broadcast_shapes(*(term.constants.shape for term in terms))
        terms = [term._with_rows(rows) for term in terms]
        coefficients = [_compact(term.coefficients) for term in terms]
        count = max(map(len, coefficients))
        return Linear.spread(
            np.hstack([term.columns for term in terms]),
            np.hstack([_repeated(each, count) for each in coefficients]),
            sum((_compact(term.constants) for term in terms), np.zeros(1)),
        )

    @staticmethod
    def spread(columns: Integers, coefficients: Floats, constants: Floats) -> "Linear":
        """Coefficients or constants of a single row hold for all rows, and take no memory for the others."""
        return Linear(columns, _repeated(coefficients, len(columns)), _repeated(constants, len(columns)))

    def _with_rows(self, rows: int) -> "Linear":
        return (
            self
            if len(self) == rows
            else Linear.spread(_repeated(self.columns, rows), self.coefficients, self.constants)
        )

    def __len__(self) -> int:
        return len(self.constants)

    def __getitem__(self, rows: Integers | slice) -> "Linear":
        parts = (self.coefficients, self.constants)
        return Linear.spread(
            self.columns[rows], *(each[rows] if each.strides[0] else each[:1] for each in parts)
        )

    def __add__(self, other: "Linear | Numbers") -> "Linear":
        return Linear.sum([self, other])

    __radd__ = __add__

    def __mul__(self, factor: Numbers) -> "Linear":
        factors = np.atleast_1d(factor)
        rows = self if len(factors) == 1 else self._with_rows(len(factors))
        if len(factors) > 1 and (factors == factors[0]).all():
            factors = factors[:1]
        constants = _compact(rows.constants)
        return Linear.spread(
            rows.columns,
            _compact(rows.coefficients) * factors[:, None],
            constants * factors if constants.any() else constants,
        )

    __rmul__ = __mul__

    def __neg__(self) -> "Linear":
        return self * -1.0

    def __sub__(self, other: "Linear | Numbers") -> "Linear":
        return self + -other

    def __rsub__(self, other: Numbers) -> "Linear":
        return -self + other

    def __ge__(self, other: "Linear | Numbers") -> "Relation":
        return Relation(self - other, is_equality=False)

    def __le__(self, other: "Linear | Numbers") -> "Relation":
        return Relation(-self + other, is_equality=False)

    def equals(self, other: "Linear | Numbers") -> "Relation":
        return Relation(self - other, is_equality=True)

    def dot(self, weights: Floats) -> "Linear":
        """The weighted sum of the rows, as one row."""
        rows = self * weights
        return Linear(
            rows.columns.reshape(1, -1), rows.coefficients.reshape(1, -1), rows.constants.sum(keepdims=True)
        )

    def at(self, quantities: Floats) -> Floats:
        """The value of each row."""
        return np.asarray(np.einsum("rk,rk->r", self.coefficients, quantities[self.columns]) + self.constants)

    def add_to(self, totals: Floats, weights: Numbers) -> None:
        """Add Σ_r weights[r] × row r's coefficient to each column's total."""
        factors = np.atleast_1d(weights)
        factors = factors.sum(keepdims=True) if len(self) == 1 else factors
        np.add.at(totals, self.columns.ravel(), (self.coefficients * factors[:, None]).ravel())

    def size_at(self, quantities: Floats) -> Floats:
        """The sum of the sizes of each row's terms, against which its rounding error is judged."""
        terms = np.einsum("rk,rk->r", np.abs(self.coefficients), np.abs(quantities[self.columns]))
        return np.asarray(terms + np.abs(self.constants))


@dataclass(frozen=True)
class Relation:
    """slack ≥ 0 in every row, or slack = 0."""

    slack: Linear
    is_equality: bool
