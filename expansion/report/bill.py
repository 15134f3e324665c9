"""What load pays, in its parts."""

import pandas as pd

from expansion.report import plots
from expansion.report.document import Chart
from expansion.report.technologies import Look
from expansion.report.units import PRICE
from expansion.results.sentences import BILL_PARTS, LEAST_PRICE

_COLOURS = ("#1f5fa8", "#8fc7ee", "#0b2a55", "#37a083", "#d1d0d5")


def bill_chart(rows: pd.DataFrame, caption: str, along: str | None = None) -> Chart:
    """A bar for each row, named by the index. They stand upright `along` an axis of that title."""
    table = rows.reindex(columns=list(BILL_PARTS)).astype(float).rename(columns=BILL_PARTS)
    looks = dict(zip(table.columns, map(Look, _COLOURS), strict=True))
    table = table.loc[:, (table.abs() >= LEAST_PRICE).any()].fillna(0.0)
    net = "in all" if (table < 0).any(axis=None) else None
    drawing = plots.stacks(table, looks, "Load pays", PRICE, along=along, net=net)
    return Chart("load_bill", "What load pays", f"The whole bill, per MWh served.{caption}", drawing)
