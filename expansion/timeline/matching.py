"""Re-weighting and replacing representative days so that they add up to the year's totals.

Weights move only by handing a calendar day to another representative. They therefore stay whole numbers
of days that agree with the calendar, which storage follows.
"""

from collections.abc import Sequence

import numpy as np

from expansion.arrays import Floats, Integers

# One tolerance of error in one total is worth this many handovers to a typically worse-fitting day.
_HANDOVERS_PER_TOLERANCE = 10.0
_HANDOVERS_PAIRED = 300
_TURNS, _MOST_PASSES = 3, 20


def match_totals(
    stand_in: Integers, kept_days: Sequence[int], profiles: Floats, amounts: Floats, targets: Floats
) -> Integers:
    """Hand days over until Σ_d amounts[stand_in[d]] is near `targets`, preferring days with like profiles.

    `amounts` has a row per day and a column per total, in units of the error that is tolerated in it.
    Representatives play themselves, and `kept_days` no other day.
    """
    players = np.setdiff1d(stand_in, kept_days)
    movable = np.flatnonzero(np.isin(stand_in, players) & (stand_in != np.arange(len(stand_in))))
    if len(players) < 2 or not movable.size:
        return stand_in
    days, reps = profiles[movable], profiles[players]
    misfit = (days**2).sum(axis=1)[:, None] - 2 * days @ reps.T + (reps**2).sum(axis=1)
    choice = np.searchsorted(players, stand_in[movable])
    misfit /= _HANDOVERS_PER_TOLERANCE * max(misfit[np.arange(len(movable)), choice].mean(), 1e-12)
    misfit *= min(1.0, 365 / len(stand_in))
    error = amounts[stand_in].sum(axis=0) - targets
    centred = amounts[players] - amounts[players].mean(axis=0)
    products = centred @ centred.T
    while handovers := _best_handovers(choice, misfit, products, centred @ error):
        for day, player in handovers:
            error += amounts[players[player]] - amounts[players[choice[day]]]
            choice[day] = player
    matched = stand_in.copy()
    matched[movable] = players[choice]
    return matched


def match_days(
    stand_in: Integers, kept_days: Sequence[int], profiles: Floats, amounts: Floats, targets: Floats
) -> Integers:
    """As `match_totals`, but a group may also get another of its days to stand for it."""
    for step in (_recast, match_totals) * _TURNS:
        stand_in = step(stand_in, kept_days, profiles, amounts, targets)
    return stand_in


def _recast(
    stand_in: Integers, kept_days: Sequence[int], profiles: Floats, amounts: Floats, targets: Floats
) -> Integers:
    """Give each group the one of its days that most lowers |error|² + misfit, as in `match_totals`.

    Weights alone can meet no more totals than there are groups, and many zones have hundreds.
    """
    stand_in, error = stand_in.copy(), amounts[stand_in].sum(axis=0) - targets
    unit = _HANDOVERS_PER_TOLERANCE * max(((profiles - profiles[stand_in]) ** 2).sum(axis=1).mean(), 1e-12)
    unit *= max(1.0, len(stand_in) / 365)
    for _ in range(_MOST_PASSES):
        before = stand_in.copy()
        for player in np.setdiff1d(stand_in, kept_days):
            group = np.flatnonzero(stand_in == player)
            errors = error + len(group) * (amounts[group] - amounts[player])
            misfits = len(group) * ((profiles[group] - profiles[group].mean(axis=0)) ** 2).sum(axis=1) / unit
            scores = (errors**2).sum(axis=1) + misfits
            gains = (scores[group == player] - scores).round(4)
            if gains.max() > 0:
                stand_in[group], error = group[gains.argmax()], errors[gains.argmax()]
        if np.array_equal(before, stand_in):
            break
    return stand_in


def _best_handovers(
    choice: Integers, misfit: Floats, products: Floats, with_error: Floats
) -> list[tuple[int, int]]:
    """The one handover, or else the two, that most lower |error|² + misfit. Empty if none does.

    It needs only the dot products of the players' amounts, with each other and with the error.
    """
    extra_misfit = misfit - misfit[np.arange(len(choice)), choice][:, None]
    own = products.diagonal()
    by_players = 2 * (with_error - with_error[:, None]) + own + own[:, None] - 2 * products
    change = (extra_misfit + by_players[choice]).round(9)
    if change.min() < -1e-6:
        return [divmod(int(change.argmin()), len(own))]
    extra_misfit[np.arange(len(choice)), choice] = np.inf
    extras = extra_misfit.round(9).ravel()
    count = min(_HANDOVERS_PAIRED, len(extras))
    cheapest = np.flatnonzero(extras <= np.partition(extras, count - 1)[count - 1])
    days, players = np.divmod(cheapest[np.argsort(extras[cheapest], kind="stable")[:count]], len(own))
    shifts, alone = products[players] - products[choice[days]], change[days, players]
    together = alone[:, None] + alone + 2 * (shifts[:, players] - shifts[:, choice[days]])
    together = np.where(days[:, None] == days, np.inf, together).round(9)
    pair = divmod(int(together.argmin()), len(days))
    return [(int(days[index]), int(players[index])) for index in pair] if together.min() < -1e-6 else []
