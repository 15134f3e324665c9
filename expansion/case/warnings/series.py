"""Doubts that show in the hourly series: their length, weights, scale and clock."""

import re
from collections.abc import Iterator

import numpy as np

from expansion.arrays import Floats, Integers
from expansion.case.case import HOURS_PER_DAY, Case
from expansion.case.document import Problem
from expansion.case.resolving import dated
from expansion.case.schema.spec import Spec
from expansion.case.warnings.units import DEAREST_FUEL_USD_PER_MMBTU, is_like_dollars
from expansion.economics.finance import HOURS_PER_YEAR
from expansion.reading.cells import words
from expansion.wording import in_currency, large

# No country's peak load reaches this.
_LARGEST_LOAD_MW = 2e6
_WIDEST_RATIO = 50
_NIGHT_HOURS = (21, 22, 23, 0, 1, 2, 3)
_MOST_SUN_AT_NIGHT = 0.03
# Load is lowest at about 04:00, and the sun highest at about 13:00.
_HOURS_FROM_TROUGH_TO_NOON = 9
_SOLAR = re.compile(r"solar|photovolt|\b(u|dist)?pv(\b|\d)")
_WIND = re.compile(r"\b(on|off)?wind(\b|\d)")
_WITH_STORE = re.compile(r"thermal|csp|stor|batt|bess|hybrid|firm")


def series_warnings(case: Case) -> Iterator[Problem]:
    weight = case.spec.time.weight
    yield from _weight_warnings(case, case.series[weight]) if weight else _length_warnings(case)
    yield from list(_load_name_warnings(case.spec)) or _load_scale_warnings(case)
    yield from _availability_warnings(case)
    yield from dated({year: list(_cap_warnings(case, year)) for year in case.specs})
    yield from dated({year: list(_dearer_than_lost_load(case, spec)) for year, spec in case.specs.items()})
    for name, fuel in case.spec.fuels.items() if is_like_dollars(case.spec) else ():
        column = fuel.price_usd_per_mmbtu
        if column in case.series and (usual := np.median(case.hourly(column))) > DEAREST_FUEL_USD_PER_MMBTU:
            message = f"the median of {column!r} is {usual:,.4g}, which is not like a price per MMBtu"
            yield ("fuels", name, "price_usd_per_mmbtu"), message


def _dearer_than_lost_load(case: Case, spec: Spec) -> Iterator[Problem]:
    zones = spec.zones.values()
    lost_load = max(
        zone.value_of_lost_load_usd_per_mwh or spec.value_of_lost_load_usd_per_mwh for zone in zones
    )
    for name, plant in spec.generators.items():
        if not (plant.enabled and spec.allow_lost_load):
            continue
        cost = case.hourly(plant.variable_om_usd_per_mwh)
        if plant.fuel:
            price = case.hourly(spec.fuels[plant.fuel].price_usd_per_mmbtu)
            cost = cost + price * (plant.heat_rate_mmbtu_per_mwh or 0.0)
        if cost.min() - plant.ptc_usd_per_mwh > lost_load:
            unit = in_currency("USD/MWh", spec.currency)
            yield (
                ("generators", name),
                f"it costs {large(cost.min())} {unit} to run, more than lost load at {large(lost_load)}, "
                "so load goes unserved first. Raise value_of_lost_load_usd_per_mwh if that is not meant",
            )


def _length_warnings(case: Case) -> Iterator[Problem]:
    span_hours = round(float(case.hourly(case.spec.time.step_hours or case.step_hours).sum()))
    years = round(span_hours / HOURS_PER_YEAR)
    leap_days, rest = divmod(span_hours - years * HOURS_PER_YEAR, HOURS_PER_DAY)
    if case.series and not (years and rest == 0 and 0 <= leap_days <= -(-years // 4)):
        each = f"each stands for {HOURS_PER_YEAR / case.hours:.4g} hours"
        yield ("timeseries",), f"{case.hours:,} rows are not whole years; {each}"


def _weight_warnings(case: Case, weights: Floats) -> Iterator[Problem]:
    if abs(weights.sum() / HOURS_PER_YEAR - 1) > 0.01:
        yield (
            ("time", "weight"),
            f"the rows stand for {weights.sum():,.6g} hours, but costs are for a year of 8,760",
        )


def _load_name_warnings(spec: Spec) -> Iterator[Problem]:
    for name, zone in spec.zones.items():
        unit = re.search(r"\b([kg])wh?\b", " ".join(words(str(zone.load).lower())))
        if unit and 0.01 < zone.load_scale < 100:
            remedy = f"load_scale = {0.001 if unit[1] == 'k' else 1000} converts it"
            yield ("zones", name, "load"), f"{zone.load!r} is read as MW, whatever its name; {remedy}"


def _load_scale_warnings(case: Case) -> Iterator[Problem]:
    zones = {name: zone for name, zone in case.spec.zones.items() if zone.is_electric}
    resources = [keys for _, _, keys in case.spec.resources() if case.spec.zone_of(keys) in zones]
    peak_mw = float(case.system_load_mw(next(iter(case.specs))).max())
    existing_mw = sum(keys.existing_mw or 0 for keys in resources)
    can_build = any(keys.existing_mw is None for keys in resources)
    is_huge = peak_mw > _LARGEST_LOAD_MW or (not can_build and peak_mw > _WIDEST_RATIO * existing_mw > 0)
    is_exported = len(zones) < len(case.spec.zones)
    if is_huge or (peak_mw <= existing_mw / _WIDEST_RATIO and not is_exported):
        largest = max(zones, key=lambda name: case.hourly(zones[name].load).max() * zones[name].load_scale)
        against = f" against {existing_mw:,.0f} MW of existing plant" if existing_mw else ""
        question = f"is it in {'kW' if is_huge else 'GW, or a shape'}? load_scale converts it"
        yield ("zones", largest, "load"), f"the system peaks at {peak_mw:,.9g} MW{against}; {question}"


def _cap_warnings(case: Case, year: int | None) -> Iterator[Problem]:
    spec = case.specs[year]
    load_mwh = float(case.system_load_mw(year).mean()) * HOURS_PER_YEAR
    horizon_years = (spec.time.end_year or 0) + 1 - min(spec.time.periods, default=0)
    for key, years in (("co2_cap_t", 1), ("co2_budget_t", horizon_years)):
        limit_t = getattr(spec.policy, key)
        if limit_t and load_mwh and (key == "co2_cap_t" or spec is case.spec):
            t_per_mwh = limit_t / years / load_mwh
            if not 1e-5 < abs(t_per_mwh) < 20:
                other = "kg or lb" if abs(t_per_mwh) > 1 else "Mt"
                scale = f"{t_per_mwh:.2g} t per MWh of load"
                yield ("policy", key), f"{limit_t:,.12g} looks like {other}, but is read as tonnes: {scale}"


def _availability_warnings(case: Case) -> Iterator[Problem]:
    for name, plant in case.spec.generators_in_use().items():
        path, column = ("generators", name, "availability"), plant.availability
        values = case.hourly(column)
        label = " ".join(words(f"{name} {column} {' '.join(plant.tags)}"))
        is_bare = plant.fuel is None and not _WITH_STORE.search(label)
        if "availability" not in plant.model_fields_set:
            if (
                is_bare
                and plant.max_capacity_factor is None
                and (_SOLAR.search(label) or _WIND.search(label))
            ):
                yield path, "not given, so this plant can run at its full MW in every hour"
        elif isinstance(column, str) and not values.any():
            yield path, f"the column {column!r} is 0 in every hour"
        elif isinstance(column, str) and is_bare and _SOLAR.search(label) and not case.spec.time.weight:
            yield from ((path, message) for message in _sun_at_night(case, column))
        most = plant.max_capacity_factor
        if most is not None and (least := (case.hourly(plant.min_output) * values).mean()) > most * (
            1 + 1e-9
        ):
            message = f"it forces a capacity factor of about {least:.3g}, above max_capacity_factor, {most:g}"
            yield ("generators", name, "min_output"), message


def _sun_at_night(case: Case, column: str) -> Iterator[str]:
    stamps = case.timestamps
    if stamps is None and case.hours % case.steps_per_day:
        return
    counted = (np.arange(case.hours) * case.step_hours).astype(np.int64) % HOURS_PER_DAY
    clock = counted if stamps is None else stamps.hour.to_numpy(np.int64)
    sun = _by_hour(clock, case.series[column])
    remedy = "Check the time zone of its file"
    if stamps is None or stamps[0].tzname() != "UTC":
        if (share := sun[list(_NIGHT_HOURS)].sum() / sun.sum()) > _MOST_SUN_AT_NIGHT:
            yield f"{column!r} has {share:.0%} of its output at night, from 21:00 to 04:00. {remedy}"
        return
    # UTC does not tell when it is night, but the load does.
    load = _by_hour(clock, case.system_load_mw(next(iter(case.specs))))
    after_trough = (int(sun.argmax()) - int(load.argmin())) % HOURS_PER_DAY
    if load.min() < 0.95 * load.max() and abs(after_trough - _HOURS_FROM_TROUGH_TO_NOON) > 4:
        peaks = f"peaks at {sun.argmax():02}:00 UTC, but load is lowest at {load.argmin():02}:00"
        yield f"{column!r} seems to shine at night: it {peaks}. {remedy}"


def _by_hour(clock: Integers, values: Floats) -> Floats:
    return np.asarray(np.bincount(clock, values, HOURS_PER_DAY), dtype=float)
