"""What a run found, in a few sentences and figures, and how far it can be trusted."""

from collections.abc import Iterator

import pandas as pd

from expansion.report.document import KeyFigure, Notice
from expansion.report.runs import shown
from expansion.report.technologies import Technologies
from expansion.report.text import without_folders
from expansion.report.units import (
    ENERGY,
    MASS,
    MONEY,
    POWER,
    PRICE,
    fixed,
    key_figure,
    movement,
    quantity,
    yearly,
)
from expansion.results.results import Results
from expansion.results.sentences import (
    bill_sentence,
    binding_sentence,
    cost_sentence,
    days_sentence,
    full_year_sentence,
    verdict_sentence,
)
from expansion.wording import listed

_LEAST, _LEAST_MW = 1e-3, 1e-6
_MOST_NAMED = 3
_OLD_SUBSIDY = (
    "An earlier release saved these results. Its subsidy is a plant's loss at unchanged output, which is too "
    "high for a plant that would run more. Run the case again for the least subsidy."
)


def answer(results: Results, technologies: Technologies) -> list[str]:
    rest = _trend(results) if results.case.is_pathway else _nearest_miss(results)
    bill, binding = bill_sentence(results), binding_sentence(results)
    return list(filter(None, [_build(results, technologies), cost_sentence(results), bill, binding, *rest]))


def key_figures(results: Results) -> Iterator[KeyFigure]:
    summary, last, time = results.summary, results.totals.astype(float).iloc[-1], results.case.spec.time
    when = f" in {time.periods[-1]}" if time.periods else ""
    yield key_figure("New capacity", _built(results)["capacity_mw"].sum(), POWER)
    if time.periods:
        yield key_figure(f"Total cost, discounted to {time.periods[0]}", summary["total_cost_usd"], MONEY)
        yield key_figure(f"CO2 to {time.end_year}", summary["emissions_t"], MASS)
    else:
        yield key_figure("Total cost", summary["total_cost_usd"], yearly(MONEY))
        yield key_figure("CO2", summary["emissions_t"], yearly(MASS))
    yield key_figure(f"Load pays{when}", last["all_in_price_usd_per_mwh"], PRICE)
    if last["co2_price_usd_per_t"] > _LEAST:
        yield key_figure(f"CO2 price{when}", last["co2_price_usd_per_t"], fixed("$/t"))
    if summary["unserved_mwh"] > _LEAST:
        yield key_figure("Lost load", summary["unserved_mwh"], ENERGY if time.periods else yearly(ENERGY))


def notices(results: Results) -> Iterator[Notice]:
    summary = results.summary
    yield verdict(results)
    if summary["full_year"]:
        yield Notice("bad" if summary["full_year"]["misses"] else "good", full_year_sentence(results))
    elif summary["representative_days"]:
        yield Notice(
            "caution", "The plan was not run on every hour, so it may miss a limit or lose load there."
        )
    yield from (
        Notice("caution", without_folders(text)) for text in (*summary["warnings"], *summary["notes"])
    )
    if ("resources", "duty_cycle_lace_usd_per_mwh") in results.absent_columns:
        yield Notice("caution", _OLD_SUBSIDY)
    yield Notice("", days_sentence(results))


def verdict(results: Results) -> Notice:
    equilibrium = results.equilibrium
    sentence = verdict_sentence(equilibrium, results.case.spec.time.myopic, results.case.spec.currency)
    return Notice("good" if equilibrium.holds else "bad", sentence, equilibrium.problems)


def _built(results: Results, *, are_lines: bool = False) -> pd.DataFrame:
    rows = results.vintages if results.case.is_pathway else results.resources
    is_new = shown.is_candidate(rows) & (rows["capacity_mw"] > 0)
    return rows[is_new & ((rows["kind"] == "line") == are_lines)]


def _largest_first(rows: pd.DataFrame, column: str, technologies: Technologies) -> str:
    amounts = rows[column].groupby(rows["resource"].map(technologies.label)).sum()
    ranked = amounts[amounts > _LEAST_MW].sort_values(ascending=False, kind="stable")
    parts = list(ranked.items())
    if len(parts) > _MOST_NAMED + 1:
        parts[_MOST_NAMED:] = [(f"{len(parts) - _MOST_NAMED} others", ranked.iloc[_MOST_NAMED:].sum())]
    return listed(f"{quantity(mw, POWER)} of {name}" for name, mw in parts)


def _build(results: Results, technologies: Technologies) -> str:
    time, rows = results.case.spec.time, results.resources
    if time.periods:
        rows = rows[rows["period"] == time.periods[-1]]
    plan = "the myopic plan" if time.myopic else "the least-cost plan"
    subject = f"By {time.periods[-1]} {plan}" if time.periods else plan.capitalize()
    sentence = (
        f"{subject} builds {_largest_first(_built(results), 'capacity_mw', technologies) or 'no new plant'}."
    )
    deeds = []
    if lines_mw := _built(results, are_lines=True)["capacity_mw"].sum():
        deeds.append(f"adds {quantity(lines_mw, POWER)} to the lines")
    if closed := _largest_first(rows, "retired_mw", technologies):
        total = f"{quantity(rows['retired_mw'].sum(), POWER)} of existing plant"
        deeds.append(f"closes {total if time.periods else closed}")
    return f"{sentence} It {', and '.join(deeds)}." if deeds else sentence


def _nearest_miss(results: Results) -> Iterator[str]:
    rows = shown.plants(results.resources)
    rows = rows[
        (rows["status"] == "not_built") & (rows["kind"] != "line") & rows["value_cost_ratio"].between(0, 1)
    ]
    if len(rows):
        nearest = rows.iloc[rows["value_cost_ratio"].argmax()]
        subsidy = nearest["subsidy_usd_per_mwh"]
        need = f" A subsidy of {quantity(subsidy, PRICE)} would let it break even." if subsidy > 0 else ""
        duty = " at its duty cycle" if nearest["mark"] else ""
        yield (
            f"Of what is not built, {nearest['resource']} comes nearest to paying: its value covers "
            f"{nearest['value_cost_ratio']:.1%} of its cost{duty}.{need}"
        )


def _trend(results: Results) -> list[str]:
    if len(results.totals) < 2:
        return []
    first, last = (results.totals.astype(float).iloc[row] for row in (0, -1))
    price = "all_in_price_usd_per_mwh"
    return [
        f"From {first['period']:.0f} to {last['period']:.0f}, yearly CO2 "
        f"{movement(first['emissions_t'], last['emissions_t'], MASS)}, and what load pays "
        f"{movement(first[price], last[price], PRICE)}."
    ]
