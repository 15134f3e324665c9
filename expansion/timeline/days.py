"""Representative days: real days of the series, chosen deterministically."""

from collections.abc import Sequence

import numpy as np

from expansion.arrays import Floats, Integers
from expansion.case.case import HOURS_PER_DAY, Case
from expansion.economics.finance import HOURS_PER_YEAR
from expansion.timeline.scaling import keep_annual_means
from expansion.timeline.steps import Timeline, all_hours, hours_of


def choose_timeline(case: Case) -> Timeline:
    """The hours that the case asks for."""
    count = case.spec.time.representative_days
    return all_hours(case) if count == "all" else representative_days(case, count)


def representative_days(case: Case, count: int) -> Timeline:
    """The peak day, and the most typical day of each cluster of the others."""
    return timeline_of_days(case, cluster_days(day_profiles(case), count, peak_days(case)))


def peak_days(case: Case) -> list[int]:
    """The day of the system's peak load in each period, the last period's first."""
    peaks = (int(case.system_load_mw(year).argmax()) // HOURS_PER_DAY for year in reversed(list(case.specs)))
    return list(dict.fromkeys(peaks))


def day_profiles(case: Case) -> Floats:
    """A row per day with the hours of every series, each scaled to its range."""
    days = case.hours // HOURS_PER_DAY
    varying = [values / np.ptp(values) for values in case.series.values() if np.ptp(values) > 0]
    return np.hstack([np.zeros((days, 1)), *(values.reshape(days, HOURS_PER_DAY) for values in varying)])


def cluster_days(profiles: Floats, count: int, kept_days: Sequence[int]) -> Integers:
    """For each day, the day that stands for it: one of `count` days, with Ward's clustering.

    Each of `kept_days` stands for itself alone, as far as the count leaves a day for the others.
    """
    from scipy.cluster.hierarchy import cut_tree, ward

    stand_in = np.arange(len(profiles))
    if count >= len(profiles):
        return stand_in
    if count == 1:
        return np.full_like(stand_in, kept_days[0])
    kept = list(kept_days[: count - 1])
    others = np.setdiff1d(stand_in, kept)
    labels = cut_tree(ward(profiles[others]), n_clusters=count - len(kept)).ravel()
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
    rows = hours_of(days)
    weight_hours = np.repeat(plays * (HOURS_PER_YEAR / case.hours), HOURS_PER_DAY)
    is_peak_day = np.isin(rows // HOURS_PER_DAY, peak_days(case))
    return Timeline(rows, weight_hours, keep_annual_means(case, rows, weight_hours, is_peak_day), calendar)
