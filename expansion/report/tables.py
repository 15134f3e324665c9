"""Columns that the tables of every kind of report share."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from expansion.report.document import Column, Tone
from expansion.report.technologies import Technologies
from expansion.report.units import Units, unit_for
from expansion.wording import EMPTY, number

_EVEN_USD = 0.005


def texts(header: str, values: Iterable[Any]) -> Column:
    return Column(header, [EMPTY if pd.isna(value) else str(value) for value in values])


def figures(header: str, values: Iterable[float], unit: str, decimals: int = 0) -> Column:
    return Column(header, [number(value, decimals) for value in values], unit)


def scaled(header: str, values: "pd.Series[float]", units: Units) -> Column:
    return scaled_alike(values.to_frame(header), units)[0]


def scaled_alike(table: pd.DataFrame, units: Units) -> list[Column]:
    """Its columns, all in one unit."""
    size, unit = unit_for(table, units)
    largest = table.abs().max().max() / size
    decimals = 0 if largest >= 1000 else 1 if largest >= 100 else 2
    return [figures(header, table[header] / size, unit, decimals) for header in table.columns]


def planned_and_found(
    header: str, planned: "pd.Series[float]", found: "pd.Series[float]", units: Units
) -> list[Column]:
    return scaled_alike(
        pd.DataFrame({f"{header}, as planned": planned, f"{header}, on every hour": found}), units
    )


def margins(header: str, values: "pd.Series[float]", unit: str, decimals: int) -> Column:
    return Column(header, figures(header, values, unit, decimals).cells, unit, margin_tones(values))


def margin_tones(values: Iterable[float]) -> list[Tone]:
    return ["good" if value > _EVEN_USD else "bad" if value < -_EVEN_USD else "" for value in values]


def plant_names(resources: "pd.Series[str]", technologies: Technologies) -> Column:
    return Column("Plant", list(resources), colours=technologies.colours(resources))


def statuses(values: "pd.Series[str]") -> Column:
    tones: list[Tone] = ["faint" if status in ("not_built", "retired") else "" for status in values]
    return Column("Status", [str(status).replace("_", " ") for status in values], tones=tones)
