"""The hourly tables in wide form: a row for each hour, and a column for each plant, zone or line."""

from typing import TYPE_CHECKING, Literal

import pandas as pd

from expansion.errors import InputError, suggest

if TYPE_CHECKING:
    from expansion.results.results import Results

Figure = Literal["prices", "load", "unserved", "dispatch", "flows", "storage"]
Grouping = Literal["technology", "zone"]

_SOURCES = {
    "prices": ("prices", "zone", "price_usd_per_mwh"),
    "load": ("prices", "zone", "load_mw"),
    "unserved": ("prices", "zone", "unserved_mw"),
    "dispatch": ("dispatch", "resource", "output_mw"),
    "flows": ("flows", "line", "net_mw"),
    "storage": ("storage", "resource", "level_mwh"),
}


def wide_table(results: "Results", figure: Figure, by: Grouping | None, period: int | None) -> pd.DataFrame:
    if figure not in _SOURCES:
        raise InputError(f"no hourly table {figure!r}. {suggest(str(figure), _SOURCES)}")
    name, heading, value = _SOURCES[figure]
    if by not in (None, heading) and (heading != "resource" or by not in ("technology", "zone")):
        raise InputError(
            f"{figure} cannot be grouped by {by!r}: dispatch and storage can, by technology or zone"
        )
    case = results.case
    table: pd.DataFrame = getattr(results, name)
    if period is not None and period not in case.specs:
        known = ", ".join(map(str, case.specs)) if case.is_pathway else "none"
        raise InputError(f"no period {period!r}. The case has {known}.")
    if figure == "flows":
        table = table.assign(net_mw=table["forward_mw"].fillna(0.0) - table["reverse_mw"].fillna(0.0))
    time = (
        pd.RangeIndex(case.hours, name="hour") if case.timestamps is None else case.timestamps.rename("time")
    )
    place, rows = (
        ("hour", range(case.hours)) if name == "storage" else ("step", results.timeline.calendar_steps())
    )

    def of_period(year: int | None) -> pd.DataFrame:
        own = table[table["period"] == year] if year else table
        wide = own.pivot(index=place, columns=heading, values=value)
        wide = wide.reindex(columns=table[heading].unique(), fill_value=0.0).reindex(rows).set_axis(time)
        if by in (None, heading):
            return wide
        groups = results.resources.drop_duplicates("resource").set_index("resource")[by]
        return wide.T.groupby(groups.reindex(wide.columns).rename(by), sort=False).sum().T

    if period is None and case.is_pathway:
        return pd.concat({year: of_period(year) for year in case.specs}, names=["period"])
    return of_period(period)
