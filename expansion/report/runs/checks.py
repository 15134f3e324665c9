"""Shadow prices, and the evidence that the plan holds."""

import pandas as pd

from expansion.report import tables
from expansion.report.document import Column, Table, Tone
from expansion.report.units import ENERGY, MASS, MONEY, priced, yearly
from expansion.results.results import Results
from expansion.results.sentences import LEAST_PRICE, price_range
from expansion.wording import amount, number

_RULES = {
    "built": ("Built, inside its limits", "zero"),
    "at_limit": ("Held back by a limit", "zero or more: the limit's rent"),
    "forced": ("Forced in", "zero or less: the subsidy that it needs"),
    "not_built": ("Not built", "zero or less"),
}


def shadow_prices_table(rows: pd.DataFrame, title: str, *, is_folded: bool = False) -> Table:
    tones: list[Tone] = ["" if abs(price) >= LEAST_PRICE else "faint" for price in rows["shadow_price"]]
    prices = [
        f"{number(price, 2)} {priced(unit)}"
        for price, unit in zip(rows["shadow_price"], rows["unit"], strict=True)
    ]
    ranges = [price_range(row) for row in rows.to_dict("records")]
    columns = [
        tables.texts("Limit", rows["policy"]),
        *([tables.texts("Period", rows["period"])] if "period" in rows else []),
        Column("Shadow price", prices, "", tones),
        *([Column("Range, where not unique", ranges, "")] if any(ranges) else []),
        Column("Set at", list(map(amount, rows["limit"], rows["limit_unit"])), ""),
        Column("Reached", list(map(amount, rows["level"], rows["limit_unit"])), ""),
    ]
    caption = "A range runs from what one unit of slack would save to what one unit tighter would cost."
    return Table(title, columns, caption if any(ranges) else "", is_folded)


def margins_table(results: Results) -> Table:
    """What theory asks of each kind of candidate, beside what it earns."""
    is_myopic = results.case.spec.time.myopic
    rows = results.vintages if results.case.is_pathway else results.resources
    margins = rows.groupby("status")["margin_usd_per_kw_year"].agg(["size", "min", "max"])
    margins = margins.reindex(list(_RULES)).dropna(subset="size")
    columns = [
        Column("Candidates", [_RULES[status][0] for status in margins.index]),
        tables.figures("Number", margins["size"], ""),
        Column(
            "Expected margin must be" if is_myopic else "Margin must be",
            [_RULES[status][1] for status in margins.index],
        ),
        tables.figures("Lowest earned", margins["min"], priced("$/kW-year"), 2),
        tables.figures("Highest earned", margins["max"], priced("$/kW-year"), 2),
    ]
    caption = "The check also tests every hour's balance, every limit, and that what is paid is received."
    return Table("What candidates earn, against what theory asks", columns, caption)


def full_year_table(results: Results) -> Table | None:
    check = results.summary["full_year"]
    if not check:
        return None
    planned, found = results.totals, pd.DataFrame(check.get("periods") or [check])
    columns = []
    for header, column, units in (
        ("Total cost", "total_cost_usd", MONEY[:3]),
        ("CO2", "emissions_t", MASS),
        ("Lost load", "unserved_mwh", ENERGY[:1]),
    ):
        if results.case.is_pathway:
            columns += tables.planned_and_found(header, planned[column], found[column], yearly(units))
        else:
            columns.append(tables.scaled(header, pd.concat([planned[column], found[column]]), yearly(units)))
    first = (
        tables.texts("Period", planned["period"])
        if results.case.is_pathway
        else tables.texts("Plan", ["As planned", "On every hour"])
    )
    return Table("The same capacity, run on every hour", [first, *columns])
