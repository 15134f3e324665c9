"""Time zones, by the names that users and publishers give them."""

import datetime as dt
import re
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from expansion.errors import InputError, suggest

_OFFSET = re.compile(r"(?:UTC|GMT)?\s*([-+−])(\d{1,2})(?::?([0-5]\d))?", re.IGNORECASE)
_WIDEST_OFFSET_HOURS = 14


def fixed_offset(text: str) -> dt.timezone | None:
    """The zone meant by `UTC`, `Z`, `UTC-6` or `+01:00`, or None for any other text."""
    if text.upper() in ("UTC", "GMT", "Z"):
        return dt.UTC
    found = _OFFSET.fullmatch(text)
    if not found or int(found[2]) > _WIDEST_OFFSET_HOURS:
        return None
    size = dt.timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
    return dt.timezone(size if found[1] == "+" else -size)


def find_zone(name: str) -> dt.tzinfo:
    if (zone := fixed_offset(name.strip())) is not None:
        return zone
    key = name.strip().replace(" ", "_").casefold()
    if key in zone_names():
        return ZoneInfo(zone_names()[key])
    cities = [zone_name for folded, zone_name in zone_names().items() if folded.endswith(f"/{key}")]
    nearest = f"Did you mean {cities[0]!r}? " if cities else f"{suggest(name, zone_names().values())} "
    raise InputError(
        f"unknown time zone {name!r}. {nearest if nearest.startswith('Did') and len(key) > 4 else ''}"
        "Give a name such as 'America/Chicago' if the clock follows daylight saving, "
        "or an offset such as 'UTC-06:00' if it does not."
    )


@cache
def zone_names() -> dict[str, str]:
    names = sorted(
        available_timezones() - {"localtime", "Factory"}, key=lambda name: ("US/" not in name, name)
    )
    return {name.casefold(): name for name in names}
