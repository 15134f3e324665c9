"""Limits on how fast output changes."""

from expansion.model.ledger import Book
from expansion.model.linear import Linear


def limit_ramps(
    book: Book,
    output: Linear,
    size: Linear,
    ramp_per_hour: float | None,
    case_key: str,
    prefix: str = "",
    ramp_down_per_hour: float | None = None,
) -> None:
    """|output[t] − output[t−1]| ≤ ramp per hour × hours between the steps' middles × MW, within each run.

    `case_key` is the resource's table.
    """
    timeline = book.ledger.timeline
    up = ("ramp_per_hour", ramp_per_hour)
    down = up if ramp_down_per_hour is None else ("ramp_down_per_hour", ramp_down_per_hour)
    for name, sign, (key, per_hour) in (("ramp_up", 1.0, up), ("ramp_down", -1.0, down)):
        if per_hour is None:
            continue
        steps = timeline.followers()
        shares = per_hour * (timeline.length_hours[steps - 1] + timeline.length_hours[steps]) / 2
        steps, shares = steps[shares < 1], shares[shares < 1]
        if steps.size:
            change = sign * (output[steps] - output[steps - 1])
            book.require(prefix + name, change <= shares * size, f"{case_key}.{key}")
