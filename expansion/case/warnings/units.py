"""Numbers so far from any real one that their unit is probably another."""

from collections.abc import Iterator
from dataclasses import dataclass

from expansion.case.document import Problem
from expansion.case.keys import entries_in_use
from expansion.case.resolving import Specs, dated
from expansion.case.schema.resources import Generator
from expansion.case.schema.spec import MMBTU_PER_MWH, Spec
from expansion.wording import in_currency

DEAREST_FUEL_USD_PER_MMBTU = 75
_LIKE_DOLLARS = ("USD", "$", "US$", "EUR", "€", "GBP", "£", "CHF", "CAD", "AUD", "NZD", "SGD")


@dataclass(frozen=True)
class _Usual:
    """The widest range of real values, and what one above or below it is probably given in. 0 is usual."""

    unit: str
    most: float = float("inf")
    if_above: str = ""
    least: float = 0.0
    if_below: str = ""


_PER_TONNE = _Usual("$/t", least=0.5, if_below="$/kg")
_CAPACITY = _Usual("MW", 5e6, "kW")
_USUAL = {
    "capital_cost_usd_per_kw": _Usual("$/kW", 50_000, "$/MW", 15, "$/W or million $/MW"),
    "capital_cost_usd_per_kwh": _Usual("$/kWh", 4000, "$/MWh"),
    "fixed_om_usd_per_kw_year": _Usual("$/kW-year", 2000, "$/MW-year"),
    "fixed_om_usd_per_kwh_year": _Usual("$/kWh-year", 400, "$/MWh-year"),
    "variable_om_usd_per_mwh": _Usual("$/MWh", least=0.1, if_below="$/kWh"),
    "ptc_usd_per_mwh": _Usual("$/MWh", least=0.2, if_below="$/kWh"),
    "value_of_lost_load_usd_per_mwh": _Usual("$/MWh", least=100, if_below="$/kWh"),
    "reinforcement_usd_per_mw_year": _Usual("$/MW-year", 5e5, "$/MW of overnight cost", 500, "$/kW-year"),
    "heat_rate_mmbtu_per_mwh": _Usual("MMBtu/MWh", 100, "Btu/kWh", MMBTU_PER_MWH, "an efficiency or MWh/MWh"),
    "price_usd_per_mmbtu": _Usual(
        "$/MMBtu", DEAREST_FUEL_USD_PER_MMBTU, "cents, or $ per MWh, barrel or tonne"
    ),
    "co2_t_per_mmbtu": _Usual("t/MMBtu", 0.15, "kg or lb, or per MWh"),
    "carbon_price_usd_per_t": _PER_TONNE,
    "capture_credit_usd_per_t": _PER_TONNE,
    "co2_storage_usd_per_t": _PER_TONNE,
    "existing_mw": _CAPACITY,
    "min_new_mw": _CAPACITY,
    "degradation_per_year": _Usual("a fraction", 0.09, "a percentage"),
    "loss_rate": _Usual("a fraction", 0.3, "a percentage, or an efficiency"),
    "cost_of_capital": _Usual("a fraction", 0.4, "a percentage"),
    "discount_rate": _Usual("a fraction", 0.4, "a percentage, or a discount factor"),
    "round_trip_efficiency": _Usual("a fraction", least=0.2, if_below="the share that is lost"),
}


def unit_warnings(specs: Specs) -> Iterator[Problem]:
    return dated({year: list(_unusual(spec)) for year, spec in specs.items()})


def _unusual(spec: Spec) -> Iterator[Problem]:
    for path, table in entries_in_use(spec):
        for key, value in table:
            usual = _USUAL.get(key)
            if usual is None or not isinstance(value, float):
                continue
            # Plant without fuel is often given a token cost, to break ties.
            if key == "variable_om_usd_per_mwh" and not (isinstance(table, Generator) and table.fuel):
                continue
            if "$" in usual.unit and not is_like_dollars(spec):
                continue
            if value > usual.most or 0 < value < usual.least:
                other = usual.if_above if value > usual.most else usual.if_below
                said = f"{value:,.12g} looks like {other}, but is read as {usual.unit}"
                is_unlabelled = "$" in usual.unit and value > usual.most and spec.currency == "USD"
                hint = ". If the money is not dollars, set currency" if is_unlabelled else ""
                yield (*path, key), in_currency(said.replace("$", "USD"), spec.currency) + hint


def is_like_dollars(spec: Spec) -> bool:
    """In any other currency, the usual range of a cost is not known."""
    return spec.currency.upper() in _LIKE_DOLLARS
