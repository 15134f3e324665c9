"""What an investor expects of each operating year (Glenk and Reichelstein 2021, 2022)."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Literal

from expansion.economics.life_cycle import LifeCycle, OperatingYears, Plant, life_cycle
from expansion.economics.metrics import covariation_of_means
from expansion.economics.price_taker import YearFigures

Belief = Literal["stationary", "steady_state", "forecast"]
BELIEFS: tuple[Belief, ...] = ("stationary", "steady_state", "forecast")

# The steady state, and the anchor of the price-shape forecast, are means of this many recent years.
RECENT_YEARS = 3

Operate = Callable[[int, float], YearFigures]
"""A plant's figures in a calendar year, given its credits per MWh before tax."""


@dataclass(frozen=True)
class Outlook:
    """A vintage under one belief. The mean price is weighted by discounted energy, so LACE = Γ × it."""

    years: tuple[YearFigures, ...]
    life_cycle: LifeCycle
    mean_price_usd_per_mwh: float | None
    covariation: float | None


@dataclass(frozen=True)
class MarginChange:
    """Parts that sum to the change in LPM. Price and co-variation are None if either Γ is undefined."""

    lpm_change_usd_per_mwh: float
    cost_usd_per_mwh: float
    price_usd_per_mwh: float | None
    covariation_usd_per_mwh: float | None
    credits_usd_per_mwh: float


def believed_years(
    belief: Belief, vintage: int, life_years: int, observed: Collection[int]
) -> list[tuple[int, ...]]:
    """For each operating year, the calendar years whose mean stands for it.

    Operating year i is calendar year vintage + i − 1. Past the last observed year, `steady_state` takes the
    three most recent ones. `stationary` takes the vintage year throughout, or the last observed if earlier.
    """
    last = max(observed)
    if belief == "stationary":
        return [(min(vintage, last),)] * life_years
    recent = tuple(sorted(observed)[-RECENT_YEARS:])
    return [
        recent if belief == "steady_state" and year > last else (year,)
        for year in range(vintage, vintage + life_years)
    ]


def outlook(plant: Plant, calendar: Sequence[Sequence[int]], operate: Operate) -> Outlook:
    """The life cycle of a plant that meets the calendar years of `believed_years`."""
    years = tuple(
        _plain_mean([operate(year, float(credit)) for year in standing_for])
        for standing_for, credit in zip(calendar, plant.credits_usd_per_mwh, strict=True)
    )

    def valued_at(prices: list[float]) -> LifeCycle:
        operating = OperatingYears(
            capacity_factor=[year.capacity_factor for year in years],
            value_usd_per_mwh=prices,
            variable_cost_usd_per_mwh=[year.variable_cost_usd_per_mwh for year in years],
        )
        return life_cycle(plant, operating)

    actual = valued_at([year.captured_price_usd_per_mwh for year in years])
    at_mean_prices = valued_at([year.mean_price_usd_per_mwh for year in years]).levelized
    if actual.levelized is None or at_mean_prices is None:
        return Outlook(years, actual, None, None)
    mean_price = at_mean_prices.lace_usd_per_mwh
    gamma = covariation_of_means(actual.levelized.lace_usd_per_mwh, mean_price)
    return Outlook(years, actual, mean_price, gamma)


def _plain_mean(years: Sequence[YearFigures]) -> YearFigures:
    """The authors average Γ × p, not Γ and p apart. An idle year has no per-MWh figures to add."""
    running = [year for year in years if year.capacity_factor > 0] or years
    return YearFigures(
        capacity_factor=fmean(year.capacity_factor for year in years),
        mean_price_usd_per_mwh=fmean(year.mean_price_usd_per_mwh for year in years),
        captured_price_usd_per_mwh=fmean(year.captured_price_usd_per_mwh for year in running),
        variable_cost_usd_per_mwh=fmean(year.variable_cost_usd_per_mwh for year in running),
    )


def margin_change(before: Outlook, after: Outlook) -> MarginChange | None:
    """ΔLPM = −ΔLCOE + mean Γ × Δp + mean p × ΔΓ + Δcredits. None if either vintage never produces.

    Taking the means of the two vintages leaves no remainder, and favours neither.
    """
    old, new = before.life_cycle.levelized, after.life_cycle.levelized
    if old is None or new is None:
        return None
    from_price = from_covariation = None
    old_price, new_price = before.mean_price_usd_per_mwh or 0.0, after.mean_price_usd_per_mwh or 0.0
    if before.covariation is not None and after.covariation is not None:
        from_price = (before.covariation + after.covariation) / 2 * (new_price - old_price)
        from_covariation = (old_price + new_price) / 2 * (after.covariation - before.covariation)
    return MarginChange(
        lpm_change_usd_per_mwh=new.lpm_usd_per_mwh - old.lpm_usd_per_mwh,
        cost_usd_per_mwh=old.lcoe_usd_per_mwh - new.lcoe_usd_per_mwh,
        price_usd_per_mwh=from_price,
        covariation_usd_per_mwh=from_covariation,
        credits_usd_per_mwh=new.credits_usd_per_mwh - old.credits_usd_per_mwh,
    )
