"""Finding the header among titles, comments and rows of units."""

import re
from collections.abc import Collection

from expansion.reading.cells import folded

ROWS_SEARCHED = 300
HOURS_PER_DAY = 24
# The name under which all the columns for the parts of a day are asked for.
WIDE_COLUMN = "hourly"

# "#N/A" and "####" are what spreadsheets write for a failed cell, and "#2" begins a plant's name.
COMMENT = r"^(#($|[^#A-Z0-9])|#[A-Z]+($|[^A-Z/!?])[^/!?]?|##?[^#A-Z0-9]|##$|#+ |#\d+[-/.]\d|//|```)"
_DATA = re.compile(r"[-+−($€£]*[.,]?\d[\d\s.,:/+%)TZeE'-]*(\s?[AP]M)?|\d.{4,}\d:\d\d.*")
_UNIT = re.compile(
    r"[\[(].*[\])]|-|%|°?[CF]|p\.?u\.?|units?:?|fraction|share|percent|years?|hours?|h|t|"
    r"([$€£]|USD|EUR|GBP|t|tCO2|MMBtu|Btu|[kMG]?Wh?|m)(\s*(/|per).*)?",
    re.IGNORECASE,
)
_HOUR_LABEL = re.compile(r"(?:he|h|hr|hour|hourending)?(\d\d?)(?::00(?::00)?)?")
_CLOCK_LABEL = re.compile(r"(\d\d?):(\d\d)(?::00)?(?:[-–]\d\d?:\d\d)?(?P<repeat>\(?dst\)?|\*)?")
_MINUTES_PER_DAY = 60 * HOURS_PER_DAY


def find_header(rows: list[list[str]], expected: Collection[str]) -> tuple[int, int]:
    """Which of a file's first rows is the header, and how many expected names it holds."""
    wanted = {folded(name) for name in expected}
    by_shape = rows.index(rows[_header_by_shape(rows)]) if rows else 0
    follows_data = bool(rows) and has_data(rows[by_shape])
    scores = [
        (len(wanted & _names(row)), not is_comment(row), index == by_shape, _count_filled(row), -index)
        for index, row in enumerate(rows)
        if wanted and (index <= by_shape or follows_data or not has_data(row))
    ]
    hits, *_, negated_index = max(scores, default=(0, False, False, 0, 0))
    return (-negated_index, hits) if hits else (by_shape, 0)


def is_comment(row: list[str]) -> bool:
    return bool(row) and re.match(COMMENT, row[0].strip()) is not None


def is_units(row: list[str]) -> bool:
    """Whether a row has no data, and units in at least half of its cells."""
    units = sum(_UNIT.fullmatch(cell.strip()) is not None for cell in row if cell.strip() != "-")
    dashes = sum(cell.strip() == "-" for cell in row)
    return not has_data(row) and units > 0 and units + dashes >= _count_filled(row) / 2


def hour_columns(names: list[str]) -> dict[int, str]:
    """The number or time of each column that is a part of the day, if they make a day."""
    labels = (_HOUR_LABEL.fullmatch(folded(name)) for name in names)
    hours = {column: int(label[1]) for column, label in enumerate(labels) if label}
    days = (range(HOURS_PER_DAY), *(range(1, last + 1) for last in (24, 25, 48, 96)))
    if clocks := _clock_columns(names):
        return clocks
    is_day = any(list(hours.values()) == list(day) for day in days)
    return {column: str(hour) for column, hour in hours.items()} if is_day else {}


def _clock_columns(names: list[str]) -> dict[int, str]:
    """Evenly spaced times, with any for the hour that the clocks repeat. A last 0:00 is 24:00."""
    labels = (_CLOCK_LABEL.fullmatch(folded(name)) for name in names)
    found = {column: label for column, label in enumerate(labels) if label}
    minutes = {column: int(label[1]) * 60 + int(label[2]) for column, label in found.items()}
    usual = [column for column, label in found.items() if not label["repeat"]]
    if len(usual) < HOURS_PER_DAY or _MINUTES_PER_DAY % len(usual):
        return {}
    minutes[usual[-1]] = minutes[usual[-1]] or _MINUTES_PER_DAY
    step, start = _MINUTES_PER_DAY // len(usual), minutes[usual[0]]
    if start not in (0, step) or any(minutes[column] != start + at * step for at, column in enumerate(usual)):
        return {}
    return {
        column: f"{minutes[column] // 60:02}:{minutes[column] % 60:02}{' DST' if label['repeat'] else ''}"
        for column, label in found.items()
    }


def looks_like_data(cell: str) -> bool:
    return _DATA.fullmatch(cell.strip()[:60]) is not None


def _names(row: list[str]) -> set[str]:
    return {folded(cell) for cell in row} | {folded(cell).lstrip("#") for cell in row[:1]}


def _count_filled(row: list[str]) -> int:
    return sum(map(bool, map(str.strip, row)))


def has_data(row: list[str]) -> bool:
    data = (column for column, cell in enumerate(row) if looks_like_data(cell))
    if (leftmost := next(data, None)) is None:
        return False
    label = folded(row[leftmost])
    if len(row) < HOURS_PER_DAY or not (_HOUR_LABEL.fullmatch(label) or _CLOCK_LABEL.fullmatch(label)):
        return True
    return not {leftmost, *data} <= hour_columns(row).keys()


def _header_by_shape(rows: list[list[str]]) -> int:
    """The fullest of the rows of words that stand above the longest run of data."""
    blocks: list[tuple[list[int], list[int]]] = [([], [])]
    for index, row in enumerate(rows):
        if not _count_filled(row) or is_comment(row):
            continue
        if has_data(row):
            blocks[-1][1].append(index)
        elif blocks[-1][1] and _count_filled(row) >= _count_filled(rows[blocks[-1][1][-1]]) > 1:
            blocks.append(([index], []))
        elif len(blocks[-1][1]) <= 1:
            blocks[-1][0].append(index)
    wordy, data = max(blocks, key=lambda block: sum(_count_filled(rows[index]) for index in block[1]))
    if not data:
        return max(wordy, key=lambda index: _count_filled(rows[index]), default=0)
    above = [index for index in wordy if index < data[-1]]
    width = len(rows[data[len(data) // 2]])

    def merit(index: int) -> tuple[bool, int, int]:
        return not is_units(rows[index]), min(_count_filled(rows[index]), width), index

    return max(above, key=merit, default=data[0])
