"""A sweep's points as curves along one key, with a curve for each setting of the others."""

from typing import Any

import pandas as pd

from expansion.report import plots
from expansion.report.studies.view import View
from expansion.report.units import setting, with_unit
from expansion.wording import spread

_MOST_CURVES = 12


class Curves:
    def __init__(self, view: View) -> None:
        study = view.study
        stated = pd.concat(
            [study.tables[name]["key"] for name in ("abatement", "entry_points", "market_value")]
        )
        self.key: str = next(iter(stated), study.varied[0])
        self.held_keys = [key for key in study.varied if key != self.key]
        self._values = list(study.comparison[self.key].unique())
        self._is_numeric = study.comparison[self.key].dtype == "float64"
        every = list(view.solved.groupby(view.joined(view.solved, self.held_keys), sort=False))
        self.scenarios = {str(name): list(rows.index) for name, rows in spread(every, _MOST_CURVES)}
        """By the values of the held keys: the solved runs, in the key's order."""
        are_ordered = len(self.held_keys) == 1 and len(every) > 4
        self.looks = plots.series_looks(list(self.scenarios), are_ordered=are_ordered)
        self.legend = f" A line for each {' | '.join(self.held_keys)}." if self.held_keys else ""
        if len(every) > _MOST_CURVES:
            self.legend += f" Shown are {_MOST_CURVES} of {len(every):,}."

    def rank(self, values: "pd.Series[Any]") -> "pd.Series[float]":
        """The place of each value in the sweep."""
        return values.map({value: float(index) for index, value in enumerate(self._values)}).astype(float)

    def places(self, values: "pd.Series[Any]") -> "pd.Series[float]":
        """Where each value lies on `axis`."""
        return values if self._is_numeric else self.rank(values)

    @property
    def axis(self) -> dict[str, Any]:
        if self._is_numeric:
            return plots.axis(with_unit(self.key), zeroline=False, exponentformat="B", minexponent=6)
        return plots.named_axis([setting(value) for value in self._values], self.key)
