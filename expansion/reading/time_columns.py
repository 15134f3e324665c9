"""Which columns give the time, in whatever layout a publisher has chosen."""

import datetime as dt
import re
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from expansion.errors import InputError
from expansion.reading.cells import (
    LETTER,
    Texts,
    folded,
    is_filled,
    matches,
    quoted,
    replaced,
    texts,
    with_plain_spaces,
    words,
)
from expansion.reading.clocks import is_clock
from expansion.reading.dates import DATE, DAY
from expansion.reading.header import HOURS_PER_DAY
from expansion.reading.numbers import read_numbers
from expansion.reading.sheet import Sheet
from expansion.reading.zone_clues import zone_in_name

STAMP = rf"^'?(?:{LETTER}{{2,10}}\.?,? )??(?P<date>{DATE})\.?(?:T|,? at |[\s,_:-]*)(?P<clock>.*)$"
IGNORE_STAMPS = "time_columns = [] (--time-column none)"
_ROWS_SAMPLED = 60
_ROLES = {
    "year": "year|yr|yyyy|jahr|année|annee|año|anno",
    "month": "month|mo|mon|mm|monat|mois|mes|mese",
    "day": "day|dy|dd|dayofmonth|tag|jour|d[ií]a|giorno",
    "minute": "minutes?|min|mi",
    "hour": "(delivery|opr|operating|trad(e|ing)|market|local)?"
    "(hour|hr|he|hb|hh|stunde|heure|hora|ora|uur|godzina)"
    "(ending|end|beginning|begin|start|starting|number|no|ofday)?"
    "(utc|gmt|[ecmp][sp]t|local)?|time|zeit|uhrzeit",
    "period": "(settlement|trading|delivery|opr)?(period|periodo|interval)(id|number|no)?|sp",
    "zone": "(timezone|zeitzone)(from|von)?|tz|utcoffset",
    "flag": "repeatedhour(flag)?|dstflag",
}
_TIME_NAME = re.compile(
    r"time(?!\s*zone)|date|datum|zeit|fecha|stamp|^(mtu|utc|ts|dt|epoch|hourending|snapshots?)$"
)
_SIDE_NAME = re.compile(
    "publish|creat|updat|issue|download|retriev|lastchang|modif|version|run|export|evaluat|^ref"
)
_ENDING = {"end", "ending", "ended", "he", "bis", "to", "fin", "ende", "until"}
_BEGINNING = {"begin", "beginning", "start", "starting", "hb", "von", "from", "anfang", "beginn", "début"}
_ALL_BUT_OFFSET = r"^[^:]*:[\d:. APM]*"
_EXCEL_DAYS_TO_1970 = 25_569
_DATE_IN_DIGITS = r"^(19|20)\d\d(0[1-9]|1[012])(0[1-9]|[12]\d|3[01])([012]\d([0-5]\d)?)?$"
_DATE_BEFORE_CLOCK = (
    (rf"^(\d\d?:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?),? ({DATE})$", r"\2 \1"),
    (r"^(\w{3} \w{3}) +(\d\d?) (\d\d:\d\d:\d\d(?: [A-Z]{3,4})?) (\d{4})$", r"\1 \2 \4 \3"),
)


@dataclass(frozen=True)
class TimeColumns:
    """`stamp` holds dates, with or without times. `parts` are the other columns, by their role."""

    stamp: int | None = None
    parts: dict[str, int] = field(default_factory=dict)
    other_stamps: tuple[int, ...] = ()
    unused_hour: int | None = None
    rival: int | None = None
    """Another column of times that has as good a claim as `stamp`."""
    day_in_title: str | None = None
    stamp_has_times: bool = False

    @property
    def used(self) -> list[int]:
        return sorted({*self.parts.values(), *([] if self.stamp is None else [self.stamp])})

    @property
    def has_dates(self) -> bool:
        has_parts = {"year", "month", "day"} <= self.parts.keys()
        return self.stamp is not None or has_parts or self.day_in_title is not None

    @property
    def has_times(self) -> bool:
        """Whether there are both dates and times of day."""
        return self.has_dates and (self.stamp_has_times or self.time_of_day is not None)

    @property
    def time_of_day(self) -> int | None:
        """The column that gives the time of day, if that is apart from the date."""
        return next((self.parts[role] for role in ("clock", "hour", "period") if role in self.parts), None)


def find_time_columns(sheet: Sheet, candidates: Collection[int], *, named: bool) -> TimeColumns:
    """The best source of time among the candidates. If the user `named` them, their names need not tell."""
    sample = sheet.sample(_ROWS_SAMPLED)
    with_time: list[int] = []
    date_only: list[int] = []
    parts: dict[str, int] = {}
    for column in candidates:
        cells = stamp_cells(sample, column, named=named)
        cells = cells.filter(is_filled(cells))
        role = role_of(sheet, column)
        if not len(cells):
            continue
        if matches(cells, STAMP).mean() >= 0.5 and _may_be_dates(sheet, column, cells, named=named):
            clocks = replaced(cells.filter(matches(cells, STAMP)), STAMP, r"\2")
            is_midnight = matches(clocks, r"^($|0?0:00(:00[.0]*)?($|[ Z+-])|12:00(:00)? ?AM)")
            (date_only if is_midnight.all() else with_time).append(column)
        elif role not in ("zone", "flag") and np.mean([is_clock(cell) for cell in cells.to_pylist()]) >= 0.5:
            if "clock" not in parts or marks_end(sheet.names[parts["clock"]]):
                parts["clock"] = column
        elif role or (named and matches(cells, r"^\d+$").all()):
            parts.setdefault(role or "hour", column)
    return _choose(sample, with_time, date_only, parts)


def role_of(sheet: Sheet, column: int) -> str | None:
    """The part of a time that the column's name stands for."""
    letters = "".join(words(re.sub(r"\(.*\)", "", sheet.names[column][:200])))
    return next((role for role, names in _ROLES.items() if re.fullmatch(names, letters)), None)


def _may_be_dates(sheet: Sheet, column: int, cells: Texts, *, named: bool) -> bool:
    """Bare digits might be any quantity, unless the column's name speaks of time or all are like 20190101."""
    return (
        named
        or has_time_name(sheet, column)
        or not matches(cells, r"^[\d.,]+$").any()
        or (len(cells) >= HOURS_PER_DAY and bool(matches(cells, _DATE_IN_DIGITS).all()))
        or bool(matches(cells, r"^\d+\.\d+\.\d+$").any())
    )


def has_time_name(sheet: Sheet, column: int) -> bool:
    name = folded(sheet.names[column])
    return (
        _TIME_NAME.search(name) is not None
        or re.fullmatch(f"{_ROLES['day']}|{_ROLES['hour']}", name) is not None
    )


def _choose(sample: Sheet, with_time: list[int], date_only: list[int], parts: dict[str, int]) -> TimeColumns:
    def merit(column: int) -> tuple[bool, ...]:
        name, cells = sample.names[column], sample.cells(column)
        states_offset = bool(matches(cells, r"\d:\d\d.*(Z|[-+]\d\d:?\d\d)$").any())
        is_utc = isinstance(zone_in_name(name), dt.timezone)
        return (
            len(cells.unique()) > 1,
            states_offset or is_utc,
            "local" not in folded(name),
            not marks_end(name),
        )

    def is_main(column: int) -> bool:
        return not _SIDE_NAME.search(folded(sample.names[column]))

    has_parts = {"year", "month", "day"} <= parts.keys()
    if has_parts or any(map(is_main, with_time + date_only)):
        with_time, date_only = list(filter(is_main, with_time)), list(filter(is_main, date_only))
    has_time_of_day = bool(parts.keys() & {"clock", "hour", "period"})
    if with_time:
        best = max(with_time, key=merit)
        if merit(best)[0] or not (has_time_of_day and (date_only or has_parts)):
            marks = () if merit(best)[1] else ("zone", "flag")
            extras = {role: column for role, column in parts.items() if role in marks}
            others = tuple(column for column in with_time if column != best)
            rivals = (
                other for other in others if merit(other) == merit(best) and _differ(sample, best, other)
            )
            return TimeColumns(
                best, extras, others, parts.get("hour"), next(rivals, None), stamp_has_times=True
            )
    if "clock" in parts:
        parts = {role: column for role, column in parts.items() if role not in ("hour", "minute", "period")}
    if date_only:
        of_day = {role: column for role, column in parts.items() if role not in ("year", "month", "day")}
        return TimeColumns(max(date_only, key=merit), of_day)
    return TimeColumns(None, parts)


def _differ(sample: Sheet, one: int, other: int) -> bool:
    """Whether two columns hold other times, and not for being in two stated zones."""
    in_one_zone = zone_in_name(sample.names[one]) == zone_in_name(sample.names[other])
    offsets = [replaced(sample.cells(column), _ALL_BUT_OFFSET, "") for column in (one, other)]
    return in_one_zone and offsets[0].equals(offsets[1]) and not sample.cells(one).equals(sample.cells(other))


def marks_end(name: str) -> bool | None:
    """Whether a column's name says that its times end their intervals, begin them, or neither (None)."""
    found = set(words(name))
    if found & _BEGINNING or re.search("starttime|intervalstart|beginning", folded(name)):
        return False
    return True if found & _ENDING or re.search("endtime|intervalend|hourend", folded(name)) else None


def stamp_cells(sheet: Sheet, column: int, *, named: bool = True) -> Texts:
    """The cells with the date first, and with spreadsheet serial numbers and Unix times spelled out."""
    cells = with_plain_spaces(sheet.cells(column))
    for pattern, replacement in _DATE_BEFORE_CLOCK if matches(cells, r":.* .*\d$").any() else ():
        cells = replaced(cells, pattern, replacement)
    is_number = matches(cells, r"^(\d{5}([.,]\d+)?|\d{9,10}(\.0+)?|\d{13})$")
    if not is_number.any() or not (named or has_time_name(sheet, column)):
        return cells
    if matches(cells.filter(is_number), _DATE_IN_DIGITS).all():
        return cells
    numbers = replaced(cells.filter(is_number), ",", ".").cast(pa.float64()).to_numpy()
    if numbers.max() >= 1e8:
        seconds, suffix = np.where(numbers < 1e11, numbers, numbers / 1000), "Z"
    elif numbers.min() > _EXCEL_DAYS_TO_1970 and not matches(cells, r"^\d{1,4}$").any():
        seconds, suffix = (numbers - _EXCEL_DAYS_TO_1970) * DAY, ""
    else:
        return cells
    spelled = np.array(cells.to_pylist(), dtype=object)
    spelled[is_number] = np.char.add(np.round(seconds).astype(np.int64).astype("M8[s]").astype(str), suffix)
    return texts(spelled.tolist())


def refuse_unread_stamps(sheet: Sheet, candidates: Collection[int]) -> None:
    """A file whose stamps are not understood must not pass for one that has none."""
    sample = sheet.sample(_ROWS_SAMPLED)
    for column in candidates:
        cells = sample.cells(column)
        looks_timed = matches(cells, r"\d:\d\d") & ~matches(cells, r"^\d\d?:\d\d[\d: APMapm-]*$")
        if has_time_name(sheet, column):
            looks_timed |= matches(cells, r"\d[-/ ]\d.*\d|\d\.\d+\.\d") & np.isnan(
                read_numbers(sample, column).values
            )
            looks_timed &= ~np.array([is_clock(cell) and len(cell) < 14 for cell in cells.to_pylist()])
        if len(cells.unique()) == len(cells) > 1 and folded(sheet.names[column]) in ("month", "date", "time"):
            looks_timed |= matches(cells, rf"^(\d{{4}}-\d\d|{LETTER}{{3,9}}[- ]\d\d(\d\d)?)$")
        if looks_timed.mean() >= 0.5:
            row = int(np.argmax(looks_timed))
            raise InputError(
                f"{sample.place(row, column)}: {quoted(sample.cell(row, column))} is not understood "
                "as a date and "
                f"time. Write it as 2019-12-31 23:00, or take the rows as they come with {IGNORE_STAMPS}."
            )
