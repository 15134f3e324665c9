"""Dates in any usual spelling, with the order of day and month taken from the whole column."""

import datetime as dt
import re
import unicodedata
from collections.abc import Callable

import numpy as np

from expansion.arrays import Integers
from expansion.errors import InputError
from expansion.reading.cells import LETTER, Texts, distinct, quoted
from expansion.reading.remarks import option

DAY = 86_400
DATE = (
    r"\d{4}[-/.] ?\d\d?[-/.] ?\d\d?|\d\d?[-/.] ?\d\d?[-/.] ?(?:\d{4}|\d\d)|"
    r"\d{4}[年년] ?\d\d?[月월] ?\d\d?[日일]|"
    r"\d{4}[-/ ]\pL{3,9}[-/ ]\d\d?|\d\d?(?:st|nd|rd|th|\.)?[-/ ]?\pL{3,10}\.?[-/, ]*(?:\d{4}|\d\d)|"
    r"\pL{3,9}\.?[-/ ]\d\d?(?:st|nd|rd|th)?[-/, ]+(?:\d{4}|\d\d)|\d{4} \d\d \d\d|[12]\d{3}[01]\d[0-3]\d"
).replace(r"\pL", LETTER)
# English, German, French, Spanish, Italian and Dutch, by the letters that they begin with.
_MONTHS = (
    "jan ene gen", "feb fev", "mar mrz mrt maa", "apr avr abr", "may mai mag mei", "jun juin giu",
    "jul juil lug", "aug aou ago", "sep set", "oct okt ott", "nov", "dec dez dic",
)  # fmt: skip
_POSITIONS_OF_YEAR_MONTH_DAY = {"day_first": (2, 1, 0), "month_first": (2, 0, 1), "year_first": (0, 1, 2)}
_YEARS = range(1700, 2300)
_FIRST_TWO_DIGIT_YEAR = 1970
_EPOCH = dt.date(1970, 1, 1).toordinal()
# Swapping day and month spreads neighbouring days at least this many times further apart.
_SPREAD_OF_WRONG_ORDER = 5


def read_dates(
    cells: Texts, order: str | None, place: Callable[[int], str], *, may_be_months: bool = False
) -> tuple[Integers, str | None]:
    """Each date's midnight in seconds since 1970, and the order of its parts if that was open."""
    spellings, codes = distinct(cells)
    parts = [_parts(spelling) for spelling in spellings]

    def at(index: int) -> str:
        return f"{place(int(np.argmax(codes == index)))}: {quoted(spellings[index])}"

    is_open = [fixed is None for _, fixed in parts]
    orders = [order] if order else _possible_orders(spellings) if any(is_open) else ["year_first"]
    readings = {each: [_day(numbers, fixed or each) for numbers, fixed in parts] for each in orders}
    valid = {each: np.array(days) for each, days in readings.items() if None not in days}
    if not valid:
        nearest = min(readings, key=lambda each: readings[each].count(None))
        index = readings[nearest].index(None)
        how = f" when read {nearest.replace('_', ' ')}" if is_open[index] else ""
        raise InputError(f"{at(index)} is not a date{how}.")
    chosen = _tightest(valid)
    if may_be_months and (monthly := [each for each in valid if _are_firsts_of_months(valid[each])]):
        # 01/02/2019 to 01/12/2019 are hardly the first days of January, but 01/02 to 01/05 may be.
        chosen = monthly[0] if len(spellings) >= len(_MONTHS) or chosen in monthly else None
    if chosen is None:
        raise InputError(
            f"{at(is_open.index(True))} could be read {' or '.join(valid).replace('_', ' ')}. "
            f"Set {option('date_order')} to {' or '.join(map(repr, valid))}."
        )
    if any(is_open) and not all(is_open) and (np.diff(valid[chosen]) < 0).any():
        raise InputError(
            f"{at(is_open.index(False))} is spelled unlike {quoted(spellings[is_open.index(True)])}, "
            "and the dates "
            "are out of order. A spreadsheet has probably swapped day and month in some rows: "
            "use the original file."
        )
    return valid[chosen][codes] * DAY, chosen if any(is_open) else None


def _possible_orders(spellings: list[str]) -> list[str]:
    """Nobody writes the month first with points, as in 01.02.2024."""
    if all(re.fullmatch(r"\d+\. ?\d+\. ?\d{4}", spelling) for spelling in spellings):
        return ["day_first"]
    return list(_POSITIONS_OF_YEAR_MONTH_DAY)


def _are_firsts_of_months(days: Integers) -> bool:
    dates = days.astype("M8[D]")
    months = np.unique(dates.astype("M8[M]"))
    return len(months) > 1 and bool(np.isin(dates, months).all() and (np.diff(months).astype(int) == 1).all())


def _tightest(readings: dict[str, Integers]) -> str | None:
    """The order that alone makes the days follow one another, if the orders differ at all."""
    best, *others = sorted(readings, key=lambda order: int(np.ptp(readings[order])))
    days = readings[best]
    rivals = [readings[order] for order in others if not np.array_equal(readings[order], days)]
    is_clear = all(np.ptp(rival) > _SPREAD_OF_WRONG_ORDER * np.ptp(days) for rival in rivals)
    return best if is_clear else None


def _parts(spelling: str) -> tuple[list[str], str | None]:
    """The three numbers of a date, and their order if the spelling itself fixes it."""
    if spelling.isdecimal():
        return [spelling[:4], spelling[4:6], spelling[6:]], "year_first"
    numbers = re.findall("[0-9]+", spelling)
    if len(numbers) == 3:
        return numbers, "year_first" if len(numbers[0]) == 4 else None
    order = "year_first" if len(numbers[0]) == 4 else "day_first"
    return [numbers[0], str(month_number(spelling)), numbers[-1]], order


def month_number(text: str) -> int:
    """The month that the longest word names, or 0."""
    name = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    name = max(re.findall("[a-z]+", name), key=len, default="")
    return next((n for n, starts in enumerate(_MONTHS, 1) if name.startswith(tuple(starts.split()))), 0)


def _day(numbers: list[str], order: str) -> int | None:
    year, month, day = (numbers[position] for position in _POSITIONS_OF_YEAR_MONTH_DAY[order])
    full_year = int(year)
    if len(year) == 2:
        full_year = _FIRST_TWO_DIGIT_YEAR + (full_year - _FIRST_TWO_DIGIT_YEAR) % 100
    try:
        return dt.date(full_year, int(month), int(day)).toordinal() - _EPOCH if full_year in _YEARS else None
    except ValueError:
        return None
