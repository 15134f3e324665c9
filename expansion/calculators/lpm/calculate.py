"""Each vintage of a plant under each belief."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cache
from pathlib import Path

from expansion.calculators.answer import Answer, Undefined
from expansion.calculators.inputs import stated
from expansion.calculators.lpm import sheets
from expansion.calculators.lpm.forecast import Forecast, NoShape
from expansion.calculators.lpm.history import PREMIUM_KEYS, UNDATED, History
from expansion.calculators.lpm.markets import HourlyMarket, Market
from expansion.calculators.lpm.schema import LpmInput, PlantInput, read_lpm_input
from expansion.economics.beliefs import BELIEFS, RECENT_YEARS, Belief, Outlook, believed_years, outlook
from expansion.economics.life_cycle import Plant
from expansion.economics.price_taker import YearFigures
from expansion.errors import InputError, suggest


def calculate_lpm(path: Path, beliefs: Sequence[str] = (), vintages: Sequence[int] = ()) -> Answer:
    """By default, every vintage of the file under every belief that its data allow."""
    given, files, warnings = read_lpm_input(path)
    answer = appraise_vintages(given, path, beliefs, vintages)
    return replace(answer, inputs=[*files, *answer.inputs], warnings=[*warnings, *answer.warnings])


def appraise_vintages(
    given: LpmInput, path: Path, beliefs: Sequence[str] = (), vintages: Sequence[int] = ()
) -> Answer:
    history = History(given, path)
    observed = history.markets()
    chosen = _vintages(given, observed, vintages)
    if UNDATED in observed:
        observed = {min(map(int, given.vintages), default=chosen[0]): observed[UNDATED]}
    if given.forecast and UNDATED in observed:
        raise InputError(f"{path.name}: forecast: name the year of the investment, as in [vintages.2025].")
    forecast = Forecast(given, observed, path.name)
    held = _beliefs(beliefs, given, observed)

    outlooks: dict[tuple[int, Belief], Outlook | Undefined] = {}
    warnings = list(history.warnings)
    for vintage in chosen:
        place = f"{path.name}: {f'vintages.{vintage}' if given.vintages else 'plant'}"
        own = given.vintages.get(str(vintage), PlantInput())
        plant = PlantInput.model_construct(**stated(given.finance, given.plant, own))
        warnings += plant.check_costs(place)
        _check_plant(plant, observed, place)
        outlooks |= _Vintage(vintage, plant, forecast).outlooks(held)
    if given.peak_hours and not any(
        key in stated(given.market, *given.years.values(), *given.forecast.values()) for key in PREMIUM_KEYS
    ):
        warnings.append(f"{path.name}: peak_hours has no effect without {' or '.join(PREMIUM_KEYS)}.")
    return Answer(
        title=given.name or path.name,
        sheets=sheets.lpm_sheets(outlooks, forecast if "forecast" in held and forecast.uses_shape else None),
        notes=list(dict.fromkeys([*history.notes, *_notes(held, chosen, forecast)])),
        warnings=list(dict.fromkeys(warnings)),
        inputs=history.files,
    )


def _vintages(given: LpmInput, observed: dict[int, Market], asked: Sequence[int]) -> list[int]:
    listed = [int(year) for year in given.vintages]
    for year in asked:
        if year not in (listed or range(1000, 3000)):
            choices = f" Choose from {', '.join(given.vintages)}." if listed else ""
            raise InputError(f"--vintage: there is no vintage {year}.{choices}")
    return sorted(set(asked or listed or [max(observed)]))


def _beliefs(asked: Sequence[str], given: LpmInput, observed: dict[int, Market]) -> list[Belief]:
    names = [name.replace("-", "_") for name in asked]
    for name in names:
        if name not in BELIEFS:
            raise InputError(f"--belief: unknown belief {name!r}. {suggest(name, BELIEFS)}")
    if "forecast" in names and not given.forecast:
        raise InputError("--belief: the input has no forecast. Add tables such as [forecast.2030].")
    # With one observed year, the steady state only repeats the stationary belief.
    allowed = {"stationary": True, "steady_state": len(observed) > 1, "forecast": bool(given.forecast)}
    return [belief for belief in BELIEFS if (belief in names if names else allowed[belief])]


def _check_plant(plant: PlantInput, observed: dict[int, Market], place: str) -> None:
    plant.require(place, "life_years", "cost_of_capital")
    if plant.capture_credit_usd_per_t:
        plant.require(place, "captured_t_per_mwh", reason=" with a capture credit")
    if plant.round_trip_efficiency is not None or plant.duration_hours is not None:
        plant.require(place, "round_trip_efficiency", "duration_hours", reason=" for storage")
        plant.forbid(place, "availability", reason="does not apply to storage")
    is_hourly = [isinstance(market, HourlyMarket) for market in observed.values()]
    if all(is_hourly):
        reason = "with hourly prices this is a result. Give `availability` instead"
        plant.forbid(place, "capacity_factor", reason=reason)
    if not any(is_hourly):
        plant.forbid(place, "availability", reason="needs hourly prices. Give `capacity_factor` instead")


@dataclass(frozen=True)
class _Vintage:
    year: int
    given: PlantInput
    forecast: Forecast

    def outlooks(self, beliefs: list[Belief]) -> dict[tuple[int, Belief], Outlook | Undefined]:
        keys = {field.name for field in fields(Plant)}
        terms = {key: value for key, value in stated(self.given).items() if key in keys}
        terms.update(self.given.fixed_costs)
        plant, operate = Plant(**terms), cache(self._operate)
        found: dict[tuple[int, Belief], Outlook | Undefined] = {}
        for belief in beliefs:
            calendar = believed_years(belief, self.year, plant.life_years, self.forecast.observed)
            try:
                found[self.year, belief] = outlook(plant, calendar, operate)
            except NoShape as failure:
                found[self.year, belief] = failure.undefined
        return found

    def _operate(self, year: int, credit_usd_per_mwh: float) -> YearFigures:
        observed = self.forecast.observed
        if year <= max(observed) and year not in observed:
            raise InputError(
                f"{self.forecast.file_name}: years: the plant of {self.year} operates in {year}, "
                "for which there are no figures."
            )
        market = observed[year] if year in observed else self.forecast.market(year)
        return market.operate(self.given, credit_usd_per_mwh)


def _notes(beliefs: list[Belief], vintages: list[int], forecast: Forecast) -> list[str]:
    years, notes = list(forecast.observed), []
    if "stationary" in beliefs and years != [UNDATED]:
        late = f", or of {years[-1]} for a later one," if vintages[-1] > years[-1] else ""
        notes.append(f"Stationary: the market of the vintage's year{late} lasts for life.")
    if "steady_state" in beliefs and years != [UNDATED]:
        recent = ", ".join(map(str, years[-RECENT_YEARS:]))
        notes.append(f"Steady state: observed years, then the mean of {recent}.")
    if "forecast" in beliefs:
        stated_years = sorted(forecast.given.forecast)
        shape = (
            " Its hourly prices follow the trend in the month-by-hour shape, which has no spikes."
            if forecast.uses_shape
            else ""
        )
        notes.append(
            f"Forecast: observed years, then the outlook, held level after {stated_years[-1]}.{shape}"
        )
    return notes
