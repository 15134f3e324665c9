"""From what clocks show to the instants at which intervals begin, through daylight saving."""

import datetime as dt
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from expansion.arrays import Booleans, Integers
from expansion.reading.cells import first
from expansion.reading.clocks import HOUR
from expansion.reading.dates import DAY
from expansion.reading.remarks import Remarks, option
from expansion.reading.sheet import Sheet
from expansion.reading.stamps import Stamps
from expansion.reading.zone_clues import offset_at, zone_with_offsets

NO_SUCH_TIME = np.iinfo(np.int64).min
_FEWEST_ROWS_OF_A_STEP = 24


@dataclass(frozen=True)
class Instants:
    """When each row begins, in seconds since 1970: in UTC if the `zone` is known, else on the file's clock.

    A row in the hour that the clocks skip has NO_SUCH_TIME. `step` is the usual seconds between rows.
    """

    seconds: Integers
    step: int
    zone: dt.tzinfo | None
    ending: bool

    def only(self, rows: Booleans | Integers) -> "Instants":
        return replace(self, seconds=self.seconds[rows])


def find_instants(
    sheet: Sheet, stamps: Stamps, zone: dt.tzinfo | None, ending: bool | None, remarks: Remarks
) -> Instants:
    """`zone` and `ending` are the user's. Stamps that state their own zone are read in it."""
    wall, offsets = stamps.midnights + stamps.clocks.seconds, stamps.clocks.offsets
    step = usual_step(wall if offsets is None else wall - offsets)
    if ending is None:
        ending = _seems_ending(sheet, stamps, step, remarks) if stamps.ending is None else stamps.ending
    shift = step if ending else 0
    if offsets is not None:
        return Instants(wall - offsets - shift, step, zone_with_offsets(wall - offsets, offsets), ending)
    zone = stamps.zone or zone
    if zone is None:
        return Instants(wall - shift, step, None, ending)
    if isinstance(zone, dt.timezone):
        return Instants(wall - shift - offset_at(0, zone), step, zone, ending)
    _warn_if_order_cannot_tell(sheet, stamps, wall - shift, zone, remarks)
    return Instants(min(_readings(stamps, shift, zone), key=_irregularity(step)), step, zone, ending)


def usual_step(seconds: Integers) -> int:
    """The commonest distance between times, or a finer one that part of the file keeps to."""
    moves = np.diff(np.unique(seconds))
    if not len(moves):
        return HOUR
    distances, counts = np.unique(moves, return_counts=True)
    step = int(distances[np.argmax(counts)])
    run_starts = np.flatnonzero(np.diff(moves, prepend=0))
    kept_to = moves[run_starts[np.diff(run_starts, append=len(moves)) >= _FEWEST_ROWS_OF_A_STEP]]
    finer = distances[(np.mod(step, distances) == 0) & (np.isin(distances, kept_to) | (distances == HOUR))]
    return int(finer.min(initial=step))


def _seems_ending(sheet: Sheet, stamps: Stamps, step: int, remarks: Remarks) -> bool:
    """Stamps that run from one step past midnight to a midnight are most likely the ends of intervals."""
    wall = stamps.midnights + stamps.clocks.seconds
    start, end = int(wall.min()), int(wall.max())
    if start % DAY != step or end % DAY:
        return False
    starts_a_month = pd.Timestamp(start, unit="s").day == 1
    ending = step < HOUR or (starts_a_month and stamps.clocks.offsets is None)
    remarks.warnings.append(
        f"{sheet.name}: the stamps run from {pd.Timestamp(start, unit='s'):%H:%M} to midnight, "
        "and are taken as the "
        f"{'ends' if ending else 'beginnings'} of intervals. "
        f"Set {option('hour_ending')} to say which they are."
    )
    return ending


def _readings(stamps: Stamps, shift: int, zone: dt.tzinfo) -> Iterator[Integers]:
    """The instants under each convention that publishers have for the days on which the clocks change."""
    wall, marked = stamps.midnights + stamps.clocks.seconds, stamps.clocks.second_pass
    by_beginning = _localized(wall - shift, marked, zone)
    if not shift:
        yield by_beginning
    else:
        # In spring the last hour may end at 02:00 or 03:00. In autumn either 02:00 or 01:00 repeats.
        by_end = _localized(wall, marked, zone)
        by_end = np.where(by_end == NO_SUCH_TIME, by_beginning, by_end - shift)
        yield by_beginning
        yield np.where(by_beginning == NO_SUCH_TIME, by_end, by_beginning)
        yield by_end
    if stamps.counted:
        midnights, _ = _passes(stamps.midnights, zone, nonexistent="shift_forward")
        yield midnights + stamps.clocks.seconds - shift


def _irregularity(step: int) -> Callable[[Integers], int]:
    def count(seconds: Integers) -> int:
        real = np.sort(seconds[seconds != NO_SUCH_TIME])
        return int((np.diff(real) != step).sum())

    return count


def _passes(
    wall: Integers, zone: dt.tzinfo, nonexistent: Literal["NaT", "shift_forward"] = "NaT"
) -> tuple[Integers, Integers]:
    """The first and the last instant at which the zone's clocks show each time."""
    index = pd.DatetimeIndex(wall.astype("M8[s]"))
    one, other = (
        index.tz_localize(zone, ambiguous=np.full(len(wall), summer), nonexistent=nonexistent)
        .tz_convert(None)
        .to_numpy("M8[s]")
        .astype(np.int64)
        for summer in (True, False)
    )
    return np.minimum(one, other), np.maximum(one, other)


def _localized(wall: Integers, marked: Booleans, zone: dt.tzinfo) -> Integers:
    """Of two rows in the repeated hour, the later is the marked one, or else the later in the file."""
    earlier, later = _passes(wall, zone)
    twice = np.flatnonzero(earlier != later)
    if marked[twice].any() and marked.sum() <= len(twice):
        return np.where(marked, later, earlier)
    is_descending = np.sign(np.diff(wall)).sum() < 0
    twice = twice[::-1] if is_descending else twice
    repeated = twice[pd.Index(wall[twice]).duplicated()]
    earlier[repeated] = later[repeated]
    return earlier


def _warn_if_order_cannot_tell(
    sheet: Sheet, stamps: Stamps, wall: Integers, zone: dt.tzinfo, remarks: Remarks
) -> None:
    moves = np.diff(wall)
    if min((moves > HOUR).sum(), (moves < -HOUR).sum()) == 0 or stamps.clocks.second_pass.any():
        return
    earlier, later = _passes(wall, zone)
    repeated = (earlier != later) & pd.Index(wall).duplicated()
    if repeated.any():
        remarks.warnings.append(
            f"{sheet.place(first(repeated))}: the rows are out of order, "
            "so nothing tells the two passes of the hour "
            "that daylight saving repeats apart. They are taken in the order of the file."
        )
