"""Times of day, with what follows them: AM or PM, an offset, a zone, or a mark for a repeated hour."""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from expansion.arrays import Booleans, Integers
from expansion.errors import InputError
from expansion.reading.cells import Texts, distinct, first, quoted, replaced, with_plain_spaces
from expansion.reading.dates import DAY
from expansion.reading.zone_clues import offset_seconds

MINUTE = 60
HOUR = 3600
_CLOCK = re.compile(
    r"(?:HE ?)?(?P<hour>\d\d?)(?:[:.h]?(?P<minute>[0-5]\d)(?:[:.]?(?P<second>[0-5]\d)(?:[.,]\d+)?)?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\b\.?|uhr|h\b)? ?(?P<rest>.*)",
    re.IGNORECASE | re.ASCII,
)
_RANGE_END = r"(\s+(-|–|to|bis)\s+|–)\d\d?([^\d].*|\d\d[-/].*)?$|/\d{4}-.*$"
_TIGHT_RANGE = re.compile(r"(\d\d?(?::\d\d)?)-(\d\d?(?::\d\d)?)")
_SECOND_PASS = {"DST", "*", "X", "B"}


@dataclass(frozen=True)
class Clocks:
    """`offsets` are seconds ahead of UTC, if all rows state them. `second_pass` marks a repeated hour."""

    seconds: Integers
    offsets: Integers | None
    second_pass: Booleans
    are_ranges: bool = False


def read_clocks(cells: Texts, zone: dt.tzinfo | None, place: Callable[[int], str]) -> Clocks:
    """An empty cell is midnight, as spreadsheets write it. Of a range, the beginning is read."""
    # The repeated hour may be written as 2A:00 and 2B:00.
    cells = replaced(with_plain_spaces(cells), r"^(\d\d?)([AB])(:[\d:]+)$", r"\1\3 \2")
    beginnings = replaced(cells, _RANGE_END, "")
    spellings, codes = distinct(beginnings)
    tight = [_TIGHT_RANGE.fullmatch(spelling) for spelling in spellings]
    # In 01:00-02:00 the second half moves on with the first. In 01:00-06:00 it is an offset, and does not.
    is_tight = all(tight) and len({found[2] for found in tight if found}) == len(tight) > 2
    if is_tight:
        spellings = [found[1] for found in tight if found]
    seconds, suffixes = [], []
    for index, spelling in enumerate(spellings):
        clock = _clock(spelling)
        if clock is None or not _is_suffix(clock[1], zone):
            raise InputError(f"{place(first(codes == index))}: {_why_not(spelling, clock)}")
        seconds.append(clock[0])
        suffixes.append(clock[1])
    second_pass = np.array([suffix.upper() in _SECOND_PASS for suffix in suffixes])[codes]
    offsets = read_offsets(suffixes, codes, zone, place)
    return Clocks(np.array(seconds)[codes], offsets, second_pass, is_tight or not beginnings.equals(cells))


def is_clock(text: str) -> bool:
    return re.match(r"\d\d?(:\d\d|h\d\d|\s?[ap]\.?m\b|\s?[-–]\s?\d\d?$)", text, re.IGNORECASE) is not None


def read_offsets(
    names: list[str], codes: Integers, zone: dt.tzinfo | None, place: Callable[[int], str]
) -> Integers | None:
    """The offset of each row, from the different offsets or abbreviations and the one that each row has."""
    offsets = [offset_seconds(name, zone) for name in names]
    if None not in offsets:
        return np.array(offsets)[codes]
    # Some publishers name the zone only around a change of the clocks. The order of the rows says as much.
    if any(
        offset is not None and (not name.isalpha() or not offset)
        for name, offset in zip(names, offsets, strict=True)
    ):
        raise InputError(
            f"{place(first(codes == offsets.index(None)))}: this time has no UTC offset, "
            "but others in the column do."
        )
    return None


def _clock(spelling: str) -> tuple[int, str] | None:
    """Seconds since midnight, and the text after the time."""
    found = _CLOCK.fullmatch(" ".join(spelling.split()) or "0")
    if not found:
        return None
    hour = int(found["hour"])
    if found["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + (12 if found["half"].lower() == "p" else 0)
    seconds = hour * HOUR + int(found["minute"] or 0) * 60 + int(found["second"] or 0)
    # ISO stamps may end in a zone's name, as in +01:00[Europe/Paris].
    return (seconds, re.sub(r"\[.*\]$", "", found["rest"]).strip("() ")) if seconds <= DAY + HOUR else None


def _is_suffix(suffix: str, zone: dt.tzinfo | None) -> bool:
    return suffix.upper() in ("", "A", *_SECOND_PASS) or offset_seconds(suffix, zone) is not None


def _why_not(spelling: str, clock: tuple[int, str] | None) -> str:
    if clock and clock[1].isalpha():
        return (
            f"{quoted(clock[1])} is not a known time zone. "
            "Set timezone (--timezone) to the zone that uses it."
        )
    return f"{quoted(spelling)} is not a time of day."
