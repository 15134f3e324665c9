"""Linear expressions over all steps at once, so that a year of rows is a few array operations."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from expansion.arrays import Floats, Integers

Numbers = float | Floats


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
        return Linear(
            np.hstack([term.columns for term in terms]),
            np.hstack([term.coefficients for term in terms]),
            np.sum([term.constants for term in terms], axis=0),
        )

    def _with_rows(self, rows: int) -> "Linear":
        return self if len(self) == rows else self[np.zeros(rows, np.int64)]

    def __len__(self) -> int:
        return len(self.constants)

    def __getitem__(self, rows: Integers | slice) -> "Linear":
        return Linear(self.columns[rows], self.coefficients[rows], self.constants[rows])

    def __add__(self, other: "Linear | Numbers") -> "Linear":
        return Linear.sum([self, other])

    __radd__ = __add__

    def __mul__(self, factor: Numbers) -> "Linear":
        factors = np.atleast_1d(factor)
        rows = self if len(factors) == 1 else self._with_rows(len(factors))
        return Linear(rows.columns, rows.coefficients * factors[:, None], rows.constants * factors)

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
