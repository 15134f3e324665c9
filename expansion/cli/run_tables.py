"""The columns of the tables that a run prints."""

from dataclasses import replace

import pandas as pd

from expansion.cli.tables import Column, amounts_column, numbers_column, scale_for
from expansion.report.runs import shown
from expansion.results.results import Results
from expansion.results.sentences import price_range
from expansion.wording import EMPTY, amount, amounts, amounts_alike, in_currency, number, shortened, spread

_LONGEST_TECHNOLOGY, _LONGEST_ZONE = 24, 14
_MOST_PERIODS = 8
_ZONE_LINES = 12
"""More zones than this are set side by side."""
_POWER, _ENERGY, _MASS = ("MW", "GW"), ("MWh", "GWh", "TWh"), ("t", "kt", "Mt")


def _names(header: str, values: "pd.Series[str] | list[str]") -> Column:
    return Column(header, list(values), is_text=True)


def _statuses(rows: pd.DataFrame) -> Column:
    return _names("status", [status.replace("_", " ") for status in rows["status"]])


def _metrics(rows: pd.DataFrame, currency: str) -> list[Column]:
    def column(header: str, name: str, decimals: int, *, is_optional: bool = False) -> Column:
        return numbers_column(in_currency(header, currency), rows[name], decimals, is_optional=is_optional)

    def marked(plain: Column) -> Column:
        marks = rows["mark"] if rows["mark"].any() else None
        if marks is None:
            return plain
        cells = [
            cell + (mark if mark and cell != EMPTY else " ")
            for cell, mark in zip(plain.cells, marks, strict=True)
        ]
        return replace(plain, header=plain.header.replace("\n", " \n") + " ", cells=cells)

    credits = column("credits\n$/MWh", "credits_usd_per_mwh", 1, is_optional=True)
    subsidy = column("subsidy\n$/MWh", "subsidy_usd_per_mwh", 1)
    subsidy = replace(subsidy, cells=["" if cell == EMPTY else cell for cell in subsidy.cells])
    return [
        marked(column("LCOE\n$/MWh", "lcoe_usd_per_mwh", 1)),
        marked(column("LACE\n$/MWh", "lace_usd_per_mwh", 1)),
        *([credits] if rows["credits_usd_per_mwh"].any() else []),
        column("LPM\n$/MWh", "lpm_usd_per_mwh", 2),
        marked(column("value\n/cost", "value_cost_ratio", 2)),
        column("margin\n$/kW-yr", "margin_usd_per_kw_year", 1, is_optional=True),
        *([subsidy] if any(subsidy.cells) else []),
    ]


def plants(rows: pd.DataFrame, currency: str) -> list[Column]:
    size, unit = scale_for(rows["generation_mwh"], _ENERGY[:2])
    return [
        _names("resource", rows["resource"]),
        _statuses(rows),
        amounts_column("MW", rows["capacity_mw"]),
        numbers_column("CF", rows["capacity_factor"], 2, is_optional=True),
        numbers_column("Γ", rows["covariation"], 2, is_optional=True),
        *_metrics(rows, currency),
        amounts_column(unit, rows["generation_mwh"] / size, is_optional=True),
    ]


def vintages(rows: pd.DataFrame, currency: str, is_myopic: bool) -> list[Column]:
    expected = numbers_column("expected\nLPM", rows["expected_lpm_usd_per_mwh"], 2)
    return [
        _names("over its life", rows["resource"]),
        _names("year", [str(year) for year in rows["vintage"]]),
        _statuses(rows),
        amounts_column("MW", rows["capacity_mw"]),
        *_metrics(rows, currency),
        *([expected] if is_myopic else []),
    ]


def _with_the_rest(rows: pd.DataFrame, name: str, most: int, summed: list[str]) -> pd.DataFrame:
    """At most so many rows, of which the last then sums all that are left."""
    if len(rows) <= most:
        return rows
    rest = rows.iloc[most - 1 :]
    pooled = {name: f"{len(rest)} others", **rest[summed].sum().to_dict(), "carrier": shown.ELECTRICITY}
    return pd.concat([rows.iloc[: most - 1], pd.DataFrame([pooled])], ignore_index=True)


def technologies(rows: pd.DataFrame, currency: str, when: str, most_lines: int) -> list[Column]:
    capacities = ["capacity_mw", "new_mw", "retired_mw"]
    summed, is_line = [*capacities, "generation_mwh"], rows["is_line"].astype(bool)
    if len(rows) > most_lines:
        # What lines carry must not be added to what plants make.
        lines = _with_the_rest(rows[is_line], "technology", 1, summed)
        others = _with_the_rest(rows[~is_line], "technology", most_lines - len(lines), summed)
        rows = pd.concat([others, lines], ignore_index=True)
    rows = rows.fillna({"mark": "", "is_trial": False})
    carriers = [f" ({carrier})" if carrier != shown.ELECTRICITY else "" for carrier in rows["carrier"]]
    names = shortened(list(rows["technology"] + carriers), _LONGEST_TECHNOLOGY)
    marks = [f" {shown.TRIAL_MARK}" if is_trial else "" for is_trial in rows["is_trial"]]
    (mw, power), (mwh, energy) = (
        scale_for(rows["capacity_mw"], _POWER),
        scale_for(rows["generation_mwh"], _ENERGY),
    )
    metrics = [
        replace(column, is_optional=column.header.startswith(("credits", "LPM", "value")))
        for column in _metrics(rows, currency)
    ]
    return [
        _names(f"technology{when}", [name + mark for name, mark in zip(names, marks, strict=True)]),
        *(
            Column(f"{header}\n{power}", cells)
            for header, cells in zip(
                ("total", "built", "retired"),
                amounts_alike(rows[name] / mw for name in capacities),
                strict=True,
            )
        ),
        amounts_column(f"output\n{energy}", rows["generation_mwh"] / mwh),
        *metrics,
    ]


def _zone_columns(rows: pd.DataFrame, results: Results) -> list[Column]:
    (mwh, energy), (tonnes, mass) = (
        scale_for(rows["load_mwh"], _ENERGY),
        scale_for(rows["emissions_t"], _MASS),
    )
    price = in_currency("price\n$/MWh", results.case.spec.currency)
    year = shown.last_year(results)
    return [
        _names(f"{year}\nzone" if year else "zone", shortened(list(rows["zone"]), _LONGEST_ZONE)),
        amounts_column(f"load\n{energy}", rows["load_mwh"] / mwh),
        numbers_column(price, rows["mean_price_usd_per_mwh"], 1),
        amounts_column(f"import\n{energy}", rows["net_imports_mwh"] / mwh),
        amounts_column(f"CO2\n{mass}", rows["emissions_t"] / tonnes),
    ]


def _zone_blocks(rows: pd.DataFrame, results: Results, width: int, most_lines: int) -> int:
    """How many lists of zones stand side by side."""
    block_width = sum(column.width + 1 for column in _zone_columns(rows.reset_index(), results)) + 1
    wanted = -(-len(rows) // max(min(_ZONE_LINES, most_lines), 1))
    return max(min((width + 2) // block_width, wanted), 1)


def zone_lines(rows: pd.DataFrame, results: Results, width: int, most_lines: int) -> int:
    return -(-len(rows) // _zone_blocks(rows, results, width, most_lines))


def zones(rows: pd.DataFrame, results: Results, width: int, most_lines: int) -> list[Column]:
    blocks = _zone_blocks(rows, results, width, most_lines)
    summed = ["load_mwh", "net_imports_mwh", "emissions_t"]
    rows = _with_the_rest(rows.reset_index(), "zone", blocks * most_lines, summed)
    lines, whole, columns = -(-len(rows) // blocks), _zone_columns(rows, results), []
    for start in range(0, len(rows), lines):
        for column in whole:
            indent = " " if start and column.is_text else ""
            cells = [indent + cell for cell in [*column.cells[start : start + lines], *[""] * lines][:lines]]
            columns.append(
                replace(column, header=indent + column.header.replace("\n", "\n" + indent), cells=cells)
            )
    return columns


def periods(results: Results, by: str | None) -> list[Column]:
    """The system's figures in each period and, `by` a column of `resources`, the MW in service."""
    totals, currency = results.totals.set_index("period"), results.case.spec.currency
    usd, money = scale_for(totals["total_cost_usd"], ("$", "$ thousand", "$ million", "$ billion"))
    tonnes, mass = scale_for(totals["emissions_t"], _MASS)
    figures = {
        f"cost, {money}/year": amounts(totals["total_cost_usd"] / usd),
        f"CO2, {mass}/year": amounts(totals["emissions_t"] / tonnes),
        "load pays, $/MWh": [number(price, 1) for price in totals["all_in_price_usd_per_mwh"]],
        "CO2 price, $/t": [number(price, 1) for price in totals["co2_price_usd_per_t"]],
    }
    rows = [[in_currency(label, currency), *cells] for label, cells in figures.items()]
    if by:
        mw = results.resources.pivot_table("capacity_mw", by, "period", "sum", sort=False)
        mw = mw.reindex(columns=totals.index).fillna(0.0)
        mw = mw[mw.any(axis=1)]
        names = list(mw.index) if by == "resource" else shortened(list(mw.index), _LONGEST_TECHNOLOGY)
        in_service = [[name, *cells] for name, cells in zip(names, amounts_alike(mw.to_numpy()), strict=True)]
        rows = [*in_service, [""] * (1 + len(totals)), *rows]
    labels, *years = zip(*rows, strict=True)
    columns = [Column(str(year), cells) for year, cells in zip(totals.index, years, strict=True)]
    return [
        _names("MW in service" if by else "period", list(labels)),
        *(columns if by == "resource" else spread(columns, _MOST_PERIODS)),
    ]


def policies(rows: pd.DataFrame, currency: str) -> list[Column]:
    years = [EMPTY if pd.isna(year) else str(year) for year in rows.get("period", [])]
    ranges = [price_range(row) for row in rows.to_dict("records")]
    return [
        _names("policy", rows["policy"]),
        *([_names("period", years)] if years else []),
        Column("limit", list(map(amount, rows["limit"], rows["limit_unit"]))),
        Column("reached", list(map(amount, rows["level"], rows["limit_unit"])), is_optional=True),
        numbers_column("shadow price", rows["shadow_price"], 2),
        _names("", [in_currency(unit, currency) for unit in rows["unit"]]),
        *([_names("not unique", ranges)] if any(ranges) else []),
    ]
