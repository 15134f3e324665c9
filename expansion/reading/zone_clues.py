"""What a file shows of its time zone: in a column's name, in its titles, or by its offsets."""

import datetime as dt
import re
from itertools import pairwise
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from expansion.arrays import Integers
from expansion.reading.cells import folded, words
from expansion.reading.zones import fixed_offset, zone_names

_ABBREVIATIONS = {
    "EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
    "AKST": -9, "AKDT": -8, "HST": -10, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "MEZ": 1,
    "MESZ": 2, "EET": 2, "EEST": 3, "AEST": 10, "AEDT": 11, "ACST": 9.5, "ACDT": 10.5, "AWST": 8, "NZST": 12,
    "NZDT": 13, "JST": 9, "KST": 9,
}  # fmt: skip
# A lone EST or CET in a header is no clue: publishers use it with and without daylight saving.
_PREVAILING = {
    "America/New_York": r"ept|eastern (prevailing )?time|est edt",
    "America/Chicago": r"cpt|central prevailing time|local timestamp central time|cst cdt",
    "America/Denver": r"mpt|mountain prevailing time|mst mdt",
    "America/Los_Angeles": r"ppt|pacific (prevailing )?time|pst pdt",
    "Europe/Brussels": r"cet cest|mez mesz",
    "Europe/London": r"gmt bst",
    "Europe/Lisbon": r"wet west",
    "Europe/Athens": r"eet eest",
}
_OTHER_COMMON_ZONES = ("Australia/Sydney", "Australia/Adelaide", "Pacific/Auckland", "America/Halifax")
_UTC = re.compile(r"(?<![a-z])(?:utc|gmt)(?![a-z])(\s?[-+−]\d\d?(?::?\d\d)?)?", re.IGNORECASE)
_STATEMENT = re.compile(
    r'"time": ?"(UTC)"|^dates .* in (UTC)\W*$|time ?zone\W{1,4}((?:UTC|GMT)(?: ?[-+][\d:]+)?)(?![\w/])|'
    r"(?:times?|timestamps|hours-ending) (?:are |is |in )+"
    r"(?:(UTC(?: ?[-+][\d:]+)?)|\w+ Standard Time \((\w+)\))",
    re.IGNORECASE,
)
_SECONDS_PER_UNIT_OF_OFFSET = {"timezone": 3600, "datatimezone": 3600, "utcoffsetseconds": 1}
_MIDWINTER_AND_MIDSUMMER = (dt.datetime(2024, 1, 15), dt.datetime(2024, 7, 15))


def offset_seconds(name: str, zone: dt.tzinfo | None) -> int | None:
    """What an offset or abbreviation stands for. The user's zone comes first, since CST is also China's."""
    if (fixed := fixed_offset(name)) is not None:
        return int(fixed.utcoffset(None).total_seconds())
    for moment in _MIDWINTER_AND_MIDSUMMER:
        if zone and zone.tzname(moment) == name.upper():
            return int((zone.utcoffset(moment) or dt.timedelta()).total_seconds())
    hours = _ABBREVIATIONS.get(name.upper())
    return None if hours is None else round(hours * 3600)


def zone_in_name(name: str) -> dt.tzinfo | None:
    spaced = " ".join(words(name))
    for key, pattern in _PREVAILING.items():
        if re.search(rf"\b({pattern})\b", spaced):
            return ZoneInfo(key)
    if "aest" in spaced.split() and "aedt" not in spaced:
        return fixed_offset("+10")
    found = _UTC.search(name) or _UTC.search(spaced) or re.search("^(utc|gmt)|(utc|gmt)$", spaced)
    return fixed_offset(found[0]) if found else None


def clashing_abbreviation(name: str, zone: dt.tzinfo) -> str | None:
    """One in a column's name, such as EST, that is not of this zone."""
    own = {zone.tzname(moment) for moment in _MIDWINTER_AND_MIDSUMMER}
    standard_hours = standard_time(zone).utcoffset(None) / dt.timedelta(hours=1)
    for word in map(str.upper, words(name)):
        if word not in own and _ABBREVIATIONS.get(word, standard_hours) != standard_hours:
            return word
    return None


def zone_in_titles(titles: list[list[str]]) -> dt.tzinfo | None:
    """From a sentence such as "All times are UTC", or a weather file's "Time Zone" and its offset."""
    for row, below in zip(titles, [*titles[1:], []], strict=False):
        if found := _STATEMENT.search(",".join(row)[:2000]):
            seconds = offset_seconds(found[found.lastindex or 0], None)
            return None if seconds is None else dt.timezone(dt.timedelta(seconds=seconds))
        for label, value in (*zip(row, below, strict=False), *pairwise(row)):
            unit = _SECONDS_PER_UNIT_OF_OFFSET.get(folded(label))
            if unit and re.fullmatch(r"[-+]?[0-9]{1,5}(\.[0-9]+)?", value.strip()):
                offset = dt.timedelta(minutes=round(float(value) * unit / 60))
                return dt.timezone(offset) if abs(offset) < dt.timedelta(days=1) else None
    return None


def zone_with_offsets(utc_seconds: Integers, offsets: Integers) -> dt.tzinfo:
    """A zone whose clocks show these offsets at these instants, or else the earliest offset throughout."""
    order = np.argsort(utc_seconds, kind="stable")
    seconds, offsets = utc_seconds[order], offsets[order]
    changes = np.flatnonzero(np.diff(offsets))[:50]
    probes = [(int(seconds[row]), int(offsets[row])) for row in (*changes, *(changes + 1), 0, -1)]
    for key in (*_PREVAILING, *_OTHER_COMMON_ZONES, None) if len(changes) else ():
        for zone in map(ZoneInfo, [key] if key else zone_names().values()):
            if all(
                dt.datetime.fromtimestamp(at, zone).utcoffset() == dt.timedelta(seconds=by)
                for at, by in probes
            ):
                return zone
    return dt.timezone(dt.timedelta(seconds=int(offsets[0])))


def time_index(seconds: Integers, zone: dt.tzinfo | None) -> pd.DatetimeIndex:
    index = pd.DatetimeIndex(seconds.astype("M8[s]")).as_unit("us")
    return index if zone is None else index.tz_localize(dt.UTC).tz_convert(zone)


def wall_times(seconds: Integers, zone: dt.tzinfo | None) -> Integers:
    """What the zone's clocks show at these instants, in seconds since 1970."""
    return time_index(seconds, zone).tz_localize(None).to_numpy("M8[s]").astype(np.int64)


def instant_of(wall: int, zone: dt.tzinfo | None) -> int:
    moment = dt.datetime.fromtimestamp(0, dt.UTC) + dt.timedelta(seconds=wall)
    return int(moment.replace(tzinfo=zone or dt.UTC).timestamp())


def offset_at(seconds: int, zone: dt.tzinfo | None) -> int:
    moment = dt.datetime.fromtimestamp(0, dt.UTC) + dt.timedelta(seconds=seconds)
    return int((moment.astimezone(zone or dt.UTC).utcoffset() or dt.timedelta()).total_seconds())


def shown(seconds: int, zone: dt.tzinfo | None) -> str:
    return time_index(np.array([seconds]), zone)[0].isoformat(
        " ", "minutes" if seconds % 60 == 0 else "seconds"
    )


def standard_time(zone: dt.tzinfo | None) -> dt.timezone:
    """The zone's clock without daylight saving."""
    offsets = (
        moment.replace(tzinfo=zone).utcoffset() or dt.timedelta() for moment in _MIDWINTER_AND_MIDSUMMER
    )
    return dt.timezone(min(offsets))
