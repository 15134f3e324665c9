"""Snapshots and their weights as the rows of the series."""

import numpy as np
import pandas as pd

from expansion.case.case import HOURS_PER_DAY
from expansion.economics.finance import HOURS_PER_YEAR
from expansion.importers.pypsa.draft import Draft
from expansion.importers.pypsa.network import Network


def add_time(network: Network, draft: Draft) -> None:
    """`objective` weighs a row's costs and `stores` is its length. A plain year needs no weights."""
    weights, lengths = network.weights("objective"), network.weights("stores")
    for purpose, values in (("objective", weights), ("stores", lengths)):
        for snapshot in network.snapshots[~(np.isfinite(values) & (values > 0))]:
            why = "the rows of a case have weights above 0"
            network.findings.refused["snapshot", f"snapshot_weightings.{purpose}", why].append(str(snapshot))
    time = draft.keys["time"]
    is_even = not np.ptp(lengths)
    time["step_hours"] = float(lengths[0]) if is_even else draft.column("step_hours", lengths)
    is_year = bool((weights == HOURS_PER_YEAR / len(weights)).all())
    if not (is_year and is_even and draft.series and _stamps_keep_to(network.snapshots, lengths[0])):
        time |= {"weight": draft.column("weight", weights), "consecutive": True}
    if not np.isclose(weights.sum(), HOURS_PER_YEAR, rtol=0.01):
        network.findings.general_notes.append(
            f"The snapshots' weights are kept, and add up to {weights.sum():,.6g} hours. Costs, output and "
            "limits that are called yearly are those of these hours."
        )


def _stamps_keep_to(snapshots: pd.Index, step_hours: float) -> bool:
    if (
        not isinstance(snapshots, pd.DatetimeIndex)
        or HOURS_PER_DAY % step_hours
        or step_hours == HOURS_PER_DAY
    ):
        return False
    starts_on_the_hour = snapshots[0].minute == snapshots[0].second == 0
    return starts_on_the_hour and bool(
        (snapshots[1:] - snapshots[:-1] == pd.Timedelta(hours=step_hours)).all()
    )


def series_table(network: Network, draft: Draft) -> pd.DataFrame:
    has_stamps = isinstance(network.snapshots, pd.DatetimeIndex)
    return pd.DataFrame(draft.series, index=network.snapshots if has_stamps else None)
