"""What each line carries in one year, and how often it is full."""

import numpy as np
import pandas as pd

from expansion.case.consistency import REINFORCEMENT_SUFFIX
from expansion.model.power_flow import LOOP_FLOW
from expansion.report import tables
from expansion.report.document import Column, Table
from expansion.report.runs.shown import in_period, last_year
from expansion.report.units import ENERGY, MONEY, priced, yearly
from expansion.results.results import Results

_FULL = 1 - 1e-4
_COLUMNS = ["line", "from", "to", "mw", "new_mw", "net_mwh", "sent_mwh", "full_share", "gap", "rent_usd"]


def line_figures(results: Results, year: int | None) -> pd.DataFrame:
    """A row for each line that has any MW. `net_mwh` goes forward, and `gap` is between its ends' prices."""
    resources, spec = in_period(results.resources, year), results.case.specs[year]
    in_service_mw = resources.groupby("resource")["capacity_mw"].sum()
    prices = in_period(results.prices, year).pivot(index="step", columns="zone", values="price_usd_per_mwh")
    timeline, hours, rows = results.timeline, results.timeline.weight_hours, []
    for name, flows in in_period(results.flows, year).groupby("line", sort=False):
        line, new_mw = spec.lines[str(name)], in_service_mw.get(f"{name}{REINFORCEMENT_SUFFIX}", 0.0)
        reverse_mw = line.existing_mw if line.existing_reverse_mw is None else line.existing_reverse_mw
        limits_mw = np.array([line.existing_mw, reverse_mw]) + new_mw
        if not limits_mw.any():
            continue
        sent_mw = flows.sort_values("step")[["forward_mw", "reverse_mw"]].fillna(0.0).to_numpy()
        backwards = line.availability if line.reverse_availability is None else line.reverse_availability
        usable_mw = limits_mw * np.column_stack(
            [timeline.hourly(each) for each in (line.availability, backwards)]
        )
        is_full = ((sent_mw >= _FULL * usable_mw) & (usable_mw > 0)).any(axis=1)
        here, there = prices[line.from_zone].to_numpy(), prices[line.to_zone].to_numpy()
        forward, reverse = sent_mw.T
        rents = (1 - line.loss_rate) * (forward * there + reverse * here) - forward * here - reverse * there
        rows.append(
            (
                *(name, line.from_zone, line.to_zone, limits_mw.max(), new_mw),
                *(hours @ (forward - reverse), hours @ (forward + reverse)),
                *(np.average(is_full, weights=hours), np.average(abs(there - here), weights=hours)),
                hours @ rents,
            )
        )
    return pd.DataFrame(rows, columns=_COLUMNS)


def lines_table(lines: pd.DataFrame, results: Results, when: str) -> Table | None:
    if lines.empty:
        return None
    columns: list[Column] = [
        *(tables.texts(name.capitalize(), lines[name]) for name in ("line", "from", "to")),
        tables.amounts("Capacity", lines["mw"], "MW"),
        tables.amounts("Of which new", lines["new_mw"], "MW"),
        *tables.scaled_alike(
            pd.DataFrame({"Sent, both ways": lines["sent_mwh"], "Net flow": lines["net_mwh"]}), yearly(ENERGY)
        ),
        tables.figures("Congested", 100 * lines["full_share"], "% of hours", 1),
        tables.figures("Mean price gap", lines["gap"], priced("$/MWh"), 2),
        tables.scaled("Congestion rent", lines["rent_usd"].round(2), yearly(MONEY[:3])),
    ]
    caption = "The net flow is negative where more goes back than forward."
    accounts = in_period(results.accounts, last_year(results))
    if len(loops := accounts[accounts["item"] == LOOP_FLOW.name]):
        usd = loops["usd_per_year"].groupby(loops["resource"].str.removesuffix(REINFORCEMENT_SUFFIX)).sum()
        reactances = [results.case.spec.lines[name].reactance_pu for name in lines["line"]]
        columns += [
            tables.amounts("Reactance", pd.Series(reactances, dtype=float), "per unit"),
            tables.scaled("Loop flows", lines["line"].map(usd).round(2), yearly(MONEY[:3])),
        ]
        caption += (
            " Lines with a reactance share a flow by Kirchhoff's voltage law, so prices can differ across "
            "one that is not full. Loop flows move that rent to the lines that are."
        )
    return Table(f"Lines{when}", columns, caption, is_folded=len(lines) > 12)
