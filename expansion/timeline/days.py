"""Representative days: real days of the series, chosen deterministically."""

from collections.abc import Sequence

import numpy as np

from expansion.arrays import Floats, Integers
from expansion.case.case import Case
from expansion.economics.finance import HOURS_PER_YEAR
from expansion.timeline.matching import match_days, match_totals
from expansion.timeline.scaling import keep_annual_means
from expansion.timeline.steps import Timeline, all_hours, on_days, rows_of

_DAYS_PER_TIGHT_DAY = 8
_SERIES_WEIGHT = 0.6
_MEAN_TOLERANCE = 0.002
# Weights can keep the means of this many series, so the most typical days can stay.
_MOST_SERIES_FOR_WEIGHTS = 24


def choose_timeline(case: Case) -> Timeline:
    """The hours that the case asks for."""
    count = case.spec.time.representative_days
    return all_hours(case) if count == "all" else representative_days(case, count)


def representative_days(case: Case, count: int) -> Timeline:
    return timeline_of_days(case, choose_days(case, count))


def choose_days(case: Case, count: int, kept_days: Sequence[int] = ()) -> Integers:
    """For each day, the day that stands for it, chosen from the series alone.

    The peak day, `kept_days` and a few days of high load with little wind and sun stand for themselves.
    The rest are clustered, and weighted to keep the series' means.
    """
    net_load = _notional_net_load(case).reshape(-1, case.steps_per_day)
    tight_days = np.argsort(-net_load.max(axis=1), kind="stable")[: count // _DAYS_PER_TIGHT_DAY]
    kept = list(dict.fromkeys([*peak_days(case), *kept_days, *tight_days.tolist()]))[: max(count - 1, 1)]
    profiles = plan_profiles(case, [net_load.ravel()])
    amounts = series_amounts(case)
    match = match_totals if amounts.shape[1] <= _MOST_SERIES_FOR_WEIGHTS else match_days
    return match(cluster_days(profiles, count, kept), kept, profiles, amounts, amounts.sum(axis=0))


def _notional_net_load(case: Case) -> Floats:
    """The load, less a guess at what wind and sun will supply: half of it, from all their series alike."""
    load = case.system_load_mw(list(case.specs)[-1])
    columns = {
        plant.availability for plant in case.spec.generators.values() if plant.enabled and not plant.fuel
    }
    shapes = [
        values / values.mean() for column, values in case.series.items() if column in columns and values.any()
    ]
    return load - np.mean(shapes, axis=0) * load.mean() / 2 if shapes else load


def plan_profiles(case: Case, net_loads: Sequence[Floats]) -> Floats:
    """A row per day for clustering: its net loads, and at a lower weight all its series."""
    net = np.hstack([load.reshape(-1, case.steps_per_day) for load in net_loads])
    return np.hstack([unit_spread(net), _SERIES_WEIGHT * unit_spread(day_profiles(case))])


def unit_spread(features: Floats) -> Floats:
    """Scaled so that the days' mean squared distance from the mean day is 1."""
    centred: Floats = features - features.mean(axis=0)
    spread = float(np.sqrt((centred**2).sum(axis=1).mean()))
    return centred / spread if spread > 1e-9 * np.abs(features).max(initial=0.0) else 0.0 * centred


def series_amounts(case: Case) -> Floats:
    """Each day's part in each series' total, for `match_totals`."""
    days = case.hours // case.steps_per_day
    parts = [values / np.abs(values).sum() for values in case.series.values() if values.any()]
    sums = np.array(parts).reshape(len(parts), days, case.steps_per_day).sum(axis=2).T
    return np.asarray(sums / (_MEAN_TOLERANCE * np.sqrt(max(len(parts), 1))))


def peak_days(case: Case) -> list[int]:
    """The day of the system's peak load in each period, the last period's first."""
    peaks = (
        int(case.system_load_mw(year).argmax()) // case.steps_per_day for year in reversed(list(case.specs))
    )
    return list(dict.fromkeys(peaks))


def day_profiles(case: Case) -> Floats:
    """A row per day with the hours of every series, each scaled to its range."""
    days = case.hours // case.steps_per_day
    varying = [values / np.ptp(values) for values in case.series.values() if np.ptp(values) > 0]
    return np.hstack([np.zeros((days, 1)), *(values.reshape(days, case.steps_per_day) for values in varying)])


def cluster_days(profiles: Floats, count: int, kept_days: Sequence[int]) -> Integers:
    """For each day, the day that stands for it: one of `count` days, with Ward's clustering.

    Each of `kept_days` stands for itself alone, as far as the count leaves a day for the others.
    """
    from scipy.cluster.hierarchy import fcluster, ward

    stand_in = np.arange(len(profiles))
    if count >= len(profiles):
        return stand_in
    if count == 1:
        return np.full_like(stand_in, kept_days[0])
    kept = list(kept_days[: count - 1])
    others = np.setdiff1d(stand_in, kept)
    merges = ward(profiles[others])
    # With ranks for heights, tied merges cannot leave fewer clusters than were asked for.
    merges[:, 2] = np.arange(1, len(merges) + 1)
    labels = fcluster(merges, count - len(kept), "maxclust")
    for label in np.unique(labels):
        members = others[labels == label]
        spread = ((profiles[members] - profiles[members].mean(axis=0)) ** 2).sum(axis=1)
        stand_in[members] = members[spread.round(10).argmin()]
    return stand_in


def timeline_of_days(case: Case, stand_in: Integers) -> Timeline:
    """The timeline on which day d is played by day `stand_in[d]`.

    A day's weight is the number of days that it plays, so that storage, which follows the calendar,
    moves exactly the energy that the costs count.
    """
    days, calendar, plays = np.unique(stand_in, return_inverse=True, return_counts=True)
    rows = rows_of(days, case.steps_per_day)
    weight_hours = np.repeat(plays * (HOURS_PER_YEAR / case.hours), case.steps_per_day)
    is_peak_day = np.isin(rows // case.steps_per_day, peak_days(case))
    series = keep_annual_means(case, rows, weight_hours, is_peak_day)
    return on_days(case, days, calendar, weight_hours, series)
