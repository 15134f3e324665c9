"""What a file leaves unsaid about its stamps, but its other columns or its publisher settle."""

import datetime as dt
from dataclasses import dataclass

from expansion.reading.cells import folded, matches
from expansion.reading.header import HOURS_PER_DAY
from expansion.reading.numbers import read_numbers
from expansion.reading.sheet import Sheet
from expansion.reading.time_columns import TimeColumns
from expansion.reading.zone_clues import zone_in_name


@dataclass(frozen=True)
class Publisher:
    """One whose stamps end their intervals, on a fixed clock. Its files have one of the `other_columns`."""

    name: str
    stamps: tuple[str, ...]
    other_columns: tuple[str, ...]
    zone: dt.tzinfo


_PUBLISHERS = (
    Publisher(
        "AEMO",
        ("settlementdate", "intervaldatetime"),
        ("periodtype", "regionid", "duid", "rrp", "totaldemand", "interconnectorid"),
        dt.timezone(dt.timedelta(hours=10)),
    ),
    Publisher("the EIA's API", ("period",), ("respondent", "subba", "fromba"), dt.UTC),
    Publisher("SPP", ("markethour",), ("csws", "okge"), dt.UTC),
)
_ROWS_COMPARED = 200


def publisher_of(sheet: Sheet, stamp: int) -> Publisher | None:
    names = [folded(name) for name in sheet.names]
    return next(
        (
            each
            for each in _PUBLISHERS
            if names[stamp] in each.stamps and set(each.other_columns) & set(names)
        ),
        None,
    )


def hours_count_to_stamps(sheet: Sheet, columns: TimeColumns) -> bool:
    """Whether hour 1 of 1 to 24 stands beside a stamp of 01:00, which must then be its end."""
    if columns.stamp is None or columns.unused_hour is None:
        return False
    top = sheet.only(slice(_ROWS_COMPARED))
    hours = read_numbers(top, columns.unused_hour).values
    if hours.min() != 1 or not (hours == HOURS_PER_DAY).any():
        return False
    firsts = top.only(hours == 1)
    return any(
        matches(firsts.cells(column), r"[ T]0?1:00(:00)?($| ?AM|[-+])").all()
        for column in (columns.stamp, *columns.other_stamps)
        # A stamp in UTC may show 01:00 at the beginning of a local day.
        if zone_in_name(sheet.names[column]) != dt.UTC
    )
