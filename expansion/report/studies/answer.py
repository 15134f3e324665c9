"""What a study found, in a few sentences and figures, and how far it can be trusted."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from expansion.report.document import KeyFigure, Notice
from expansion.report.studies.curves import Curves
from expansion.report.studies.view import View
from expansion.report.text import without_folders
from expansion.report.units import (
    MASS,
    MONEY,
    PRICE,
    Units,
    fixed,
    movement,
    priced,
    quantity,
    setting,
    short,
    unit_for,
)
from expansion.studies.columns import PAYERS
from expansion.wording import listed

_MOST_SCENARIOS_TOLD = 3
_ROUNDING = 1e-6
_BILL = "all_in_price_usd_per_mwh"


def comparison_answer(view: View) -> Iterator[str]:
    rows = view.changed
    if rows.empty:
        first = view.solved.iloc[0]
        yield (
            f"No change can be measured. In {first.name}, the resource cost is "
            f"{quantity(first['resource_cost_usd'], MONEY)}{_per(view)}, and CO2 is "
            f"{quantity(first['emissions_t'], MASS)}."
        )
    elif len(rows) == 1:
        yield from _change_sentences(view, rows.index[0])
    else:
        headline, named = _headline(view)
        yield headline
        told = rows.index if len(rows) <= _MOST_SCENARIOS_TOLD else rows.index.intersection(named)
        yield from (" ".join(_change_sentences(view, name)) for name in told)


def _headline(view: View) -> tuple[str, list[Any]]:
    """The sentence, and the scenarios that it names."""
    cuts = view.changed.dropna(subset="cost_usd_per_t_avoided")
    if len(cuts) < 2:
        rows = view.solved.dropna(subset="against")
        named = [rows[column].round().idxmin() for column in ("resource_cost_usd", "emissions_t")]
        second = "" if named[0] == named[1] else f"{named[1]} "
        return f"{named[0]} has the lowest resource cost, and {second}the lowest CO2.", named
    per_tonne = cuts["cost_usd_per_t_avoided"]
    deepest, cheapest = named = [cuts["emissions_t"].round().idxmin(), per_tonne.round(2).idxmin()]
    costs = [priced(f"{short(cost)} $/t") for cost in per_tonne.reindex(named)]
    if deepest == cheapest:
        return f"{deepest} cuts CO2 the most, and at the least cost per tonne: {costs[0]}.", named
    return (
        f"{deepest} cuts CO2 the most, at {costs[0]}. {cheapest} costs least per tonne, at {costs[1]}.",
        named,
    )


def _per(view: View) -> str:
    return " at present value" if view.is_pathway else " a year"


def _change_sentences(view: View, name: str) -> Iterator[str]:
    row: Any = view.changed.loc[name]
    base: Any = view.solved.loc[str(view.against)]
    tonnes, usd = row["emissions_change_t"], row["resource_cost_change_usd"]
    least_usd = _ROUNDING * max(abs(base["resource_cost_usd"]), abs(row["resource_cost_usd"]), 1)
    emissions, cost = "leaves CO2 as it is", "leaves resource cost as it is"
    if abs(tonnes) > _ROUNDING * max(abs(base["emissions_t"]), 1):
        share = f" ({abs(tonnes) / base['emissions_t']:.1%})" if base["emissions_t"] >= 1 else ""
        emissions = f"{'raises' if tonnes > 0 else 'cuts'} CO2 by {quantity(abs(tonnes), MASS)}{share}"
    if abs(usd) > least_usd:
        cost = f"{'raises' if usd > 0 else 'lowers'} resource cost by {quantity(abs(usd), MONEY)}{_per(view)}"
    yield f"Against {view.against}, {name} {emissions} and {cost}."
    yield f"What load pays {movement(base[_BILL], row[_BILL], PRICE)}."
    for sign, opening in ((1, "Who pays"), (-1, "Who gains")):
        amounts = {payer: sign * row[column] for column, payer in PAYERS.items()}
        parties = [f"{payer} ({quantity(usd, MONEY)})" for payer, usd in amounts.items() if usd > least_usd]
        if parties:
            yield f"{opening}: {listed(parties)}."


def sweep_answer(view: View, curves: Curves) -> Iterator[str]:
    scenarios = next(iter(curves.scenarios.values()))
    first, last = view.solved.loc[scenarios[0]], view.solved.loc[scenarios[-1]]

    def moves(column: str, units: Units) -> str:
        return movement(first[column], last[column], units)

    if len(scenarios) == 1:
        yield f"Only one point has an optimum along {curves.key}, which makes no curve."
        return
    held = listed(f"{key} at {setting(first[key])}" for key in curves.held_keys)
    yield (
        f"{f'With {held}, as' if held else 'As'} {curves.key} goes from {setting(first[curves.key])} to "
        f"{setting(last[curves.key])}, CO2 {moves('emissions_t', MASS)}, and resource cost "
        f"{moves('resource_cost_usd', MONEY)}{_per(view)}."
    )
    yield f"What load pays in all {moves(_BILL, PRICE)}."
    entries = view.study.tables["entry_points"]
    entries = (
        entries[entries["held"].fillna("") == entries["held"].fillna("").iloc[0]] if len(entries) else entries
    )
    for event, opening in (("enters", "Entering"), ("leaves", "Leaving")):
        rows = entries[entries["event"] == event].sort_values("value", key=curves.rank)
        if len(rows):
            yield f"{opening}: {listed(map(_entry, rows.to_dict('records')))}."
    yield from _value_sentence(view, scenarios)


def _entry(row: dict[Any, Any]) -> str:
    if pd.isna(row["estimated_value"]):
        return f"{row['resource']} between {setting(row['previous_value'])} and {setting(row['value'])}"
    return f"{row['resource']} at about {setting(float(format(row['estimated_value'], '.3g')))}"


def _value_sentence(view: View, scenarios: list[str]) -> Iterator[str]:
    """On the wind or solar plant whose share changes most."""
    rows = view.study.tables["market_value"].dropna(subset="covariation")
    rows = rows[rows["scenario"].isin(scenarios)]
    if view.study.is_pathway or rows.empty:
        return
    shares = rows.groupby("resource")["share_of_load"]
    growth = shares.max() - shares.min()
    if growth.max() >= 0.01:
        own = rows[rows["resource"] == growth.idxmax()].sort_values("share_of_load", kind="stable")
        low, high = own.iloc[0], own.iloc[-1]
        yield (
            f"As {low['resource']} grows from {low['share_of_load']:.0%} to {high['share_of_load']:.0%} of "
            f"load, the price that it captures goes from {low['covariation']:.0%} to "
            f"{high['covariation']:.0%} of the mean."
        )


def key_figures(view: View) -> Iterator[KeyFigure]:
    rows, is_pathway = view.solved, view.is_pathway
    yield KeyFigure("Solved", f"{len(rows):,} of {len(view.study.comparison):,}", "runs")
    if view.against:
        rows = rows.dropna(subset="against")
    for label, column, units in (
        ("CO2 over all years" if is_pathway else "CO2", "emissions_t", view.mass),
        ("Resource cost, discounted" if is_pathway else "Resource cost", "resource_cost_usd", view.money),
        ("Load pays", _BILL, PRICE),
        ("Cost per tonne avoided", "cost_usd_per_t_avoided", fixed("$/t")),
    ):
        if rows[column].notna().any():
            size, unit = unit_for(rows[column], units)
            ends = dict.fromkeys(short(value / size) for value in (rows[column].min(), rows[column].max()))
            yield KeyFigure(label, " to ".join(ends), unit)


def notices(view: View) -> Iterator[Notice]:
    rows, (days, *others) = view.study.comparison, view.study.notes or [""]
    faulty = rows[~rows["equilibrium_holds"].fillna(False)]
    if len(faulty):
        reasons = [
            f"{name} ({status.replace('_', ' ')}): {without_folders(str(reason))}"
            for name, status, reason in zip(
                faulty["scenario"], faulty["status"], faulty["reason"], strict=True
            )
        ]
        yield Notice("bad", f"No equilibrium in {len(faulty)} of {len(rows)} runs:", reasons)
    elif len(rows):
        yield Notice("good", "Equilibrium holds in every run.")
    yield from (Notice("caution", without_folders(note)) for note in others)
    if days and len(view.solved):
        yield Notice("", days)
