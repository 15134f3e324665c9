"""A study's solved runs, named and arranged for its charts."""

from collections.abc import Sequence
from contextlib import suppress

import pandas as pd

from expansion.case.case import Case
from expansion.case.loading import load_case
from expansion.dtypes import TEXT
from expansion.errors import ExpansionError
from expansion.report.runs import shown
from expansion.report.technologies import Technologies
from expansion.report.units import MASS, MONEY, PRICE, Units, setting, yearly
from expansion.studies.columns import SOLVED
from expansion.studies.study import Study, is_folder_name
from expansion.wording import spread

_MOST_RUNS_DRAWN = 40


class View:
    def __init__(self, study: Study) -> None:
        self.study = study
        rows = study.comparison.set_index("scenario")
        self.labels = self.joined(rows, study.varied) if study.varied else rows.index.to_series()
        """By scenario: its name or, in a sweep, its values."""
        self.solved = rows[rows["status"] == SOLVED]
        self.against = next(iter(self.solved["against"].dropna()), None)
        self.changed = self.solved[self.solved["against"].notna() & (self.solved.index != self.against)]
        self.case = self._first_case()
        plants = study.tables["technologies"]
        self.technologies = Technologies(plants, self.case.spec if self.case else None)
        self.drawn = spread(list(self.solved.index), _MOST_RUNS_DRAWN)
        """The runs that get a bar or a column of their own."""
        self.is_pathway = bool(study.is_pathway and study.tables["periods"]["period"].head(1).notna().all())
        """Whether the first run is one, since a scenario may add periods or take them away."""
        self.when = ""
        if study.is_pathway and len(plants):
            year = plants["period"].fillna(0)
            plants = plants[year == year.groupby(plants["scenario"]).transform("max")]
            years = plants["period"].unique()
            self.when = f" in {years[0]}" if len(years) == 1 else " in the last period"
        self.plants = shown.plants(plants)
        """`technologies` as they are shown, in each run's last period."""

    @property
    def money(self) -> Units:
        return MONEY if self.is_pathway else yearly(MONEY)

    @property
    def mass(self) -> Units:
        return MASS if self.is_pathway else yearly(MASS)

    @property
    def levels(self) -> list[tuple[str, str, str, str, Units]]:
        """The name, title, caption, column and units of each chart that every study has."""
        cost, price = (
            "Without carbon payments and tax credits.",
            "The part of load's bill that is for energy.",
        )
        return [
            ("emissions", "CO2", "Net emissions.", "emissions_t", self.mass),
            ("cost", "Resource cost", cost, "resource_cost_usd", self.money),
            ("energy_price", "Energy price", price, "load_weighted_price_usd_per_mwh", PRICE),
        ]

    @property
    def thinning(self) -> str:
        count = len(self.solved)
        return f" Shown are {len(self.drawn)} of {count:,} runs." if count > len(self.drawn) else ""

    @staticmethod
    def joined(rows: pd.DataFrame, keys: Sequence[str]) -> "pd.Series[str]":
        values = [" | ".join(map(setting, row)) for row in rows[list(keys)].to_numpy(dtype=object)]
        return pd.Series(values, rows.index, TEXT)

    def _first_case(self) -> Case | None:
        """None if the folder of that run has been removed, which leaves the study's own tables whole."""
        with suppress(ExpansionError, IndexError):
            scenario, folder = self.solved.index[0], self.solved["folder"].iloc[0]
            if self.study.folder and is_folder_name(folder):
                return load_case(self.study.folder / folder)
            return self.study.results(scenario).case
        return None
