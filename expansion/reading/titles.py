"""What the rows above a header say of the data: its day, its stamps and the size of its plant."""

import re
from itertools import pairwise

from expansion.reading.dates import DATE

_LONGEST_TITLE = 2000
_DAY_OF_DATA = re.compile(
    rf"(?:(?:(?:market|operating|delivery|trade|trading|data) )?(?:date|day):? ?)?({DATE})", re.IGNORECASE
)
_SPAN = r"(?:the |each )?(?:period|interval|hour)s?"
_ENDING = re.compile(rf"\bend of {_SPAN}\b|\b{_SPAN}[- ]ending\b", re.IGNORECASE)
_BEGINNING = re.compile(
    rf"\b(?:beginning|start) of {_SPAN}\b|\b{_SPAN}[- ](?:beginning|starting)\b", re.IGNORECASE
)
_WATTS = {"w": 1.0, "kw": 1e3, "mw": 1e6}
_UNIT = r"[\[(]([km]?w)(?:p|dc)?[\])]"
_PLANT_SIZE = re.compile(
    rf"(?:system size|(?:system|installed|nameplate|rated) capacity|peak power).* ?{_UNIT}"
)
_PLANT_OUTPUT = re.compile(rf"(?:output|power|generation|production).*{_UNIT}")


def day_in_titles(titles: list[list[str]]) -> str | None:
    """The one date that begins a row, alone or after a label such as "Market date", unlike a download's."""
    days = set()
    for row in titles:
        cells = [cell.strip()[:60] for cell in row if cell.strip()]
        if cells and (
            found := _DAY_OF_DATA.fullmatch(cells[0]) or _DAY_OF_DATA.fullmatch(" ".join(cells[:2]))
        ):
            days.add(found[1])
    return days.pop() if len(days) == 1 else None


def ending_in_titles(titles: list[list[str]]) -> bool | None:
    """Whether the titles say that stamps end their intervals, or begin them. None if neither or both."""
    text = "\n".join(",".join(row)[:_LONGEST_TITLE] for row in titles)
    ends, begins = bool(_ENDING.search(text)), bool(_BEGINNING.search(text))
    return None if ends == begins else ends


def plant_size_in_titles(titles: list[list[str]], column_name: str) -> float | None:
    """The size of the plant whose output a column holds, in the column's own unit."""
    output = _PLANT_OUTPUT.search(column_name.casefold())
    for row in titles if output else ():
        for label, value in pairwise(row):
            size = _PLANT_SIZE.search(label[:200].casefold())
            if output and size and re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", value.strip()):
                return float(value) * _WATTS[size[1]] / _WATTS[output[1]] or None
    return None
