"""Columns that the tables of every kind of report share."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from expansion import wording
from expansion.report.document import Column, Tone
from expansion.report.technologies import Technologies
from expansion.report.units import Units, priced, unit_for
from expansion.results.sentences import DUTY_CYCLE_KEY, TRIAL_KEY
from expansion.wording import EMPTY, number

_EVEN_USD = 0.005


def texts(header: str, values: Iterable[Any]) -> Column:
    return Column(header, [EMPTY if pd.isna(value) else str(value) for value in values])


def if_varied(header: str, values: "pd.Series[Any]") -> list[Column]:
    """A column to filter by, if its values differ."""
    return [replace(texts(header, values), is_filter=True)] if values.nunique() > 1 else []


def filled(columns: Iterable[Column]) -> list[Column]:
    """Without those that have only dashes."""
    return [column for column in columns if any(cell != EMPTY for cell in column.cells)]


def amounts(header: str, values: Iterable[float], unit: str) -> Column:
    return Column(header, wording.amounts(values), unit)


def figures(header: str, values: Iterable[float], unit: str, decimals: int = 0) -> Column:
    return Column(header, [number(value, decimals) for value in values], unit)


def scaled(header: str, values: "pd.Series[float]", units: Units) -> Column:
    return scaled_alike(values.to_frame(header), units)[0]


def scaled_alike(table: pd.DataFrame, units: Units) -> list[Column]:
    """Its columns, all in one unit."""
    size, unit = unit_for(table, units)
    cells = wording.amounts_alike(table[header] / size for header in table.columns)
    return [Column(header, each, unit) for header, each in zip(table.columns, cells, strict=True)]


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
    return Column("Status", [str(status).replace("_", " ") for status in values], tones=tones, is_filter=True)


def plant_columns(rows: pd.DataFrame, technologies: Technologies) -> list[Column]:
    return [
        plant_names(rows["resource"], technologies),
        *(if_varied("Technology", rows["technology"]) if technologies.joins_plants else []),
        *if_varied("Zone", rows["zone"]),
    ]


def metric_columns(rows: pd.DataFrame) -> list[Column]:
    """For rows with `mark` and `subsidy_usd_per_mwh`, as `shown` gives them."""
    per_mwh, credits, subsidies = priced("$/MWh"), rows["credits_usd_per_mwh"], rows["subsidy_usd_per_mwh"]

    def marked(header: str, name: str, unit: str, decimals: int) -> Column:
        cells = zip(figures(header, rows[name], unit, decimals).cells, rows["mark"], strict=True)
        return Column(header, [cell if cell == EMPTY else cell + mark for cell, mark in cells], unit)

    return [
        marked("LCOE", "lcoe_usd_per_mwh", per_mwh, 1),
        marked("LACE", "lace_usd_per_mwh", per_mwh, 1),
        *([figures("Credits", credits, per_mwh, 1)] if credits.any() else []),
        margins("LPM", rows["lpm_usd_per_mwh"], per_mwh, 2),
        marked("Value-cost", "value_cost_ratio", "ratio", 2),
        margins("Margin", rows["margin_usd_per_kw_year"], priced("$/kW-year"), 1),
        *([figures("Subsidy", subsidies, per_mwh, 1)] if subsidies.notna().any() else []),
    ]


def duty_cycle_key(rows: pd.DataFrame) -> str:
    return DUTY_CYCLE_KEY if rows["mark"].any() else ""


def trial_caption(rows: pd.DataFrame) -> str:
    return " ".join(
        filter(None, (TRIAL_KEY if (rows["capacity_mw"] == 0).any() else "", duty_cycle_key(rows)))
    )
