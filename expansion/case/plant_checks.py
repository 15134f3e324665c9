"""Checks on the keys of finance, start-ups and stores."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from expansion.case import chronology
from expansion.case.case import Case
from expansion.case.document import KeyPath, Problem
from expansion.case.fields import LARGEST_NUMBER
from expansion.case.inheritance import is_capital_cost
from expansion.case.period_checks import period_warnings
from expansion.case.schema.resources import COMMITMENT_KEYS, Generator, Resource, Storage
from expansion.case.schema.spec import Spec
from expansion.wording import large

_KEYS_OF_AGEING = ("degradation_per_year", "ptc_usd_per_mwh", "capture_credit_usd_per_t")
_KEYS_ON_OVERNIGHT_COST = ("itc", "construction_years", "construction_finance_factor")
_RAMP_KEYS = ("ramp_per_hour", "ramp_down_per_hour")
_KEYS_THAT_LINK_STEPS = (*_RAMP_KEYS, *COMMITMENT_KEYS[1:])
_MOST_STEPS_IN_A_WINDOW = 700
_ROUNDING = 1 + 1e-9


def plant_problems(spec: Spec) -> Iterator[Problem]:
    for path, keys in _resources(spec):
        if keys.existing_mw is None:
            yield from _finance_problems(spec, path, keys)
        if isinstance(keys, Generator) and keys.start_fuel_mmbtu_per_mw and keys.fuel is None:
            yield (*path, "fuel"), "missing: start_fuel_mmbtu_per_mw needs a fuel"
        if isinstance(keys, Storage):
            yield from _store_problems(path, keys)


def plant_series_problems(case: Case) -> Iterator[Problem]:
    shortest_hours = chronology.length_hours(case).min()
    for spec in case.specs.values():
        for path, keys in _resources(spec):
            if isinstance(keys, Storage):
                yield from _level_problems(case, path, keys)
            for key in _RAMP_KEYS:
                # Above 1, a ramp limits only rows that are shorter than an hour.
                if (ramp := getattr(keys, key, None) or 0) > max(1, _ROUNDING / shortest_hours):
                    yield (*path, key), f"a fraction is due: write {ramp / 100:g} for {ramp:g}%"
            for key in ("min_up_hours", "min_down_hours"):
                if min(getattr(keys, key, 0) / shortest_hours, case.hours) > _MOST_STEPS_IN_A_WINDOW:
                    yield (*path, key), f"spans over {_MOST_STEPS_IN_A_WINDOW} rows, which is the limit"


def plant_warnings(case: Case) -> Iterator[Problem]:
    yield from period_warnings(case)
    yield from _lone_row_warnings(case)
    for spec in case.specs.values():
        for path, keys in _resources(spec):
            if isinstance(keys, Storage):
                yield from _store_warnings(path, keys)
            if isinstance(keys, Generator):
                yield from _commitment_warnings(path, keys)


def _resources(spec: Spec) -> Iterator[tuple[KeyPath, Resource]]:
    """With the generators that only back another up."""
    yield from ((("generators", name), plant) for name, plant in spec.generators_in_use().items())
    yield from (((table, name), keys) for table, name, keys in spec.resources() if table != "generators")


def _finance_problems(spec: Spec, path: KeyPath, keys: Resource) -> Iterator[Problem]:
    costs = [key for key in keys.model_fields_set if is_capital_cost(key)]
    if not costs:
        return
    has_overnight_cost = not all(key.endswith("_year") for key in costs)
    is_levelized = has_overnight_cost or any(getattr(keys, key) for key in _KEYS_OF_AGEING)
    if keys.life_years is None and (is_levelized or spec.time.periods or keys.recovery_years):
        yield (*path, "life_years"), "missing: a candidate needs it"
    if is_levelized and spec.financing_of(keys).cost_of_capital is None:
        yield ("finance", "cost_of_capital"), "missing: candidates need it"
    if keys.life_years and (keys.recovery_years or 0) > keys.life_years:
        yield (*path, "recovery_years"), f"{keys.recovery_years} is above life_years, {keys.life_years}"
    for key in () if has_overnight_cost else _KEYS_ON_OVERNIGHT_COST:
        if getattr(keys, key):
            yield (*path, key), "applies to an overnight cost, but the capital is given as a yearly charge"


def _store_problems(path: KeyPath, store: Storage) -> Iterator[Problem]:
    for key in ("min_duration_hours", "max_duration_hours"):
        if store.duration_hours and getattr(store, key):
            yield (*path, key), "is for energy that is sized apart, but duration_hours fixes it"
    if store.max_duration_hours and store.min_duration_hours > store.max_duration_hours:
        most = f"max_duration_hours, {store.max_duration_hours:g}"
        yield (*path, "min_duration_hours"), f"{store.min_duration_hours:g} is above {most}"
    if store.charge_fixed_om_usd_per_kw_year and store.charge_capital_cost_usd_per_kw is None:
        yield (*path, "charge_fixed_om_usd_per_kw_year"), "needs charge_capital_cost_usd_per_kw"
    for row, count in Counter(row for row, _ in store.set_levels_mwh).items():
        if count > 1:
            yield (*path, "set_levels_mwh"), f"row {row} is given {count} times"


def _level_problems(case: Case, path: KeyPath, store: Storage) -> Iterator[Problem]:
    least, most = case.hourly(store.min_level), case.hourly(store.max_level)
    if (crossed := np.flatnonzero(least > most)).size:
        row = crossed[0]
        yield (*path, "min_level"), f"in row {row + 1}, {least[row]:g} is above max_level, {most[row]:g}"
    for row, mwh in store.set_levels_mwh:
        if row > case.hours:
            yield (*path, "set_levels_mwh"), f"there is no row {row:,}: the series has {case.hours:,}"
        elif mwh > (room_mwh := most[row - 1] * _existing_mwh(store)) * _ROUNDING:
            yield (*path, "set_levels_mwh"), f"{large(mwh)} MWh is above the {large(room_mwh)} that it holds"
    if store.min_release_mw and not store.charge_mw_per_mw:
        lengths, starts = chronology.length_hours(case), chronology.run_starts(case)
        inflow, release = (
            np.add.reduceat(lengths * case.hourly(mw), starts)
            for mw in (store.inflow_mw, store.min_release_mw)
        )
        water = inflow + (store.initial_level_mwh or 0.0)
        if (short := np.flatnonzero(release > water * _ROUNDING)).size:
            due, there = large(release[short[0]]), large(water[short[0]])
            yield (*path, "min_release_mw"), f"it takes {due} MWh, but the reservoir gets only {there}"


def _existing_mwh(store: Storage) -> float:
    """For a candidate, the most that a case can state."""
    if store.existing_mw is None or store.duration_hours is None:
        return LARGEST_NUMBER
    return store.existing_mw * store.duration_hours


def _store_warnings(path: KeyPath, store: Storage) -> Iterator[Problem]:
    if store.ptc_usd_per_mwh and store.charge_mw_per_mw:
        effect = "so the store may cycle for the credit alone and waste power. Stores usually take itc"
        yield (*path, "ptc_usd_per_mwh"), f"is paid on all that is discharged, {effect}"
    if (store.initial_level_mwh or 0) > _existing_mwh(store) * _ROUNDING:
        yield (*path, "initial_level_mwh"), f"is above the {large(_existing_mwh(store))} MWh that it holds"
    if not (store.charge_mw_per_mw or store.inflow_mw or store.initial_level_mwh):
        yield (*path, "charge_mw_per_mw"), "is 0 and there is no inflow_mw, so the store never has any energy"
    if store.spill_cost_usd_per_mwh and not (store.inflow_mw or store.min_release_mw):
        yield (*path, "spill_cost_usd_per_mwh"), "has no effect without inflow_mw"


def _commitment_warnings(path: KeyPath, plant: Generator) -> Iterator[Problem]:
    given = [key for key in COMMITMENT_KEYS if getattr(plant, key)]
    if given == ["min_stable_output"] and not plant.max_reserve_share:
        cause = "without a start-up cost or a least time up or down, the fleet follows any output freely"
        yield (
            (*path, "min_stable_output"),
            f"has no effect: {cause}. For output that must run, use min_output",
        )
    if given and not plant.min_stable_output:
        cause = "the fleet can stay online at no output, and never needs a start"
        yield (*path, given[0]), f"has no effect without min_stable_output: {cause}"


def _lone_row_warnings(case: Case) -> Iterator[Problem]:
    run_lengths = np.diff(chronology.run_starts(case), append=case.hours)
    alone = int((run_lengths == 1).sum()) if case.spec.time.weight else 0
    if not alone:
        return
    cause = (
        f"{alone:,} of {case.hours:,} rows differ from both neighbours in time.weight, or are far from "
        "them in time"
    )
    remedy = "If the rows do follow each other, give time.step_hours or time.consecutive"
    for path, keys in _resources(case.spec):
        if isinstance(keys, Storage):
            yield path, f"{cause}, so it cannot shift energy in those. {remedy}"
        for key in _KEYS_THAT_LINK_STEPS:
            if getattr(keys, key, None) not in (None, 1.0 if key in _RAMP_KEYS else 0.0):
                yield (*path, key), f"{cause}, so it does not apply in those. {remedy}"
