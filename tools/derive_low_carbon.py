"""Write the fuels, technologies and regions of cases/low_carbon from the tables of Morris et al. (2019).

    python tools/derive_low_carbon.py

What stands above the marked line of its case.toml is kept.
"""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from expansion.calculators.published.morris import regions, technologies
from expansion.economics.finance import construction_factor
from expansion.economics.markup import CO2_PER_CARBON, Region, Technology

CASE_FILE = Path(__file__).resolve().parents[1] / "cases/low_carbon/case.toml"
MARK = "# From here on: the paper's figures, as tools/derive_low_carbon.py writes them.\n"
NOTES = """\
# Variable O&M includes the paper's cost of transmission and distribution, and nuclear's costs are × 1.5.
# Dispatchable plant is available, and credited, at the paper's capacity factor.
# The capacity credits of wind and solar are assumed.
"""
GJ_PER_MMBTU = 1.055056
NUCLEAR_MARKUP_FACTOR = 1.5
BLEND = "coal_with_biomass"
LEFT_OUT = ("beccs", "gas_advanced_ccs")
WITHOUT_CAPTURE = {"coal_ccs": "coal", "gas_ccs": "gas", "coal_bio_ccs": "coal"}
INTERMITTENT_CREDITS = {"wind": 0.1, "solar": 0.2}
OTHER_REGIONS = {"europe": "EUR", "china": "CHN", "india": "IND"}

Keys = dict[str, Any]


def total_capital(plant: Technology) -> float:
    factor = construction_factor(plant.construction_years) + plant.extra_capital_share
    return plant.capital_cost_usd_per_kw * factor


def dearer(plant: Technology, factor: float) -> Technology:
    """Every cost but the fuel's, times the factor."""
    return replace(
        plant,
        capital_cost_usd_per_kw=factor * plant.capital_cost_usd_per_kw,
        fixed_om_usd_per_kw_year=factor * plant.fixed_om_usd_per_kw_year,
        variable_om_usd_per_mwh=factor * plant.variable_om_usd_per_mwh,
        transmission_usd_per_mwh=factor * plant.transmission_usd_per_mwh,
    )


def with_capture_at_half_cost(plant: Technology, plain: Technology) -> Technology:
    """Each cost per kW or MWh, and the heat rate, halfway to those of the plant without capture."""
    heat_rate = (plant.heat_rate_gj_per_mwh + plain.heat_rate_gj_per_mwh) / 2
    capital_ratio = total_capital(plain) / total_capital(plant)
    return replace(
        plant,
        capital_cost_usd_per_kw=plant.capital_cost_usd_per_kw * (1 + capital_ratio) / 2,
        fixed_om_usd_per_kw_year=(plant.fixed_om_usd_per_kw_year + plain.fixed_om_usd_per_kw_year) / 2,
        variable_om_usd_per_mwh=(plant.variable_om_usd_per_mwh + plain.variable_om_usd_per_mwh) / 2,
        heat_rate_gj_per_mwh=heat_rate,
        co2_storage_usd_per_t=plant.co2_storage_usd_per_t / 2 * plant.heat_rate_gj_per_mwh / heat_rate,
    )


def plant_keys(plant: Technology, region: Region) -> Keys:
    """The model adds the cost of construction time itself, so nuclear's extra capital joins the overnight."""
    overnight = total_capital(plant) / construction_factor(plant.construction_years)
    keys: Keys = {
        "capital_cost_usd_per_kw": overnight * region.capital_scalar,
        "construction_years": plant.construction_years,
        "life_years": plant.life_years,
        "fixed_om_usd_per_kw_year": plant.fixed_om_usd_per_kw_year,
        "variable_om_usd_per_mwh": plant.variable_om_usd_per_mwh + plant.transmission_usd_per_mwh,
        "availability": plant.capacity_factor,
        "capacity_credit": plant.capacity_factor,
    }
    if plant.fuel:
        keys["fuel"] = BLEND if plant.biomass_cofire_share else plant.fuel
        keys["heat_rate_mmbtu_per_mwh"] = plant.heat_rate_gj_per_mwh / GJ_PER_MMBTU
    if plant.capture_rate:
        keys |= {"capture_rate": plant.capture_rate, "co2_storage_usd_per_t": plant.co2_storage_usd_per_t}
    return keys


def backed_up_wind(name: str, both: Technology, region: Region) -> dict[str, Keys]:
    """The wind, and the generator that it names as its backup."""
    assert both.backup
    backup = replace(
        both,
        capital_cost_usd_per_kw=both.backup.capital_cost_usd_per_kw,
        fixed_om_usd_per_kw_year=both.backup.fixed_om_usd_per_kw_year,
        variable_om_usd_per_mwh=both.backup.variable_om_usd_per_mwh,
        capacity_factor=both.backup.standalone_capacity_factor,
    )
    backup_name = f"{both.fuel}_backup"
    firm = {"availability": "wind_cf", "capacity_credit": backup.capacity_factor, "backup": backup_name}
    return {
        name: plant_keys(replace(both, fuel=None), region) | firm,
        backup_name: {"enabled": False} | plant_keys(backup, region),
    }


def generators(region: Region) -> dict[str, Keys]:
    plants = technologies()
    plants["nuclear"] = dearer(plants["nuclear"], NUCLEAR_MARKUP_FACTOR)
    tables: dict[str, Keys] = {}
    for name, plant in plants.items():
        tables |= backed_up_wind(name, plant, region) if plant.backup else {name: plant_keys(plant, region)}
    for name, credit in INTERMITTENT_CREDITS.items():
        tables[name] |= {"availability": f"{name}_cf", "capacity_credit": credit, "tags": ["intermittent"]}
    for name in LEFT_OUT:
        tables[name] = {"enabled": False} | tables[name]
    for name, plain in WITHOUT_CAPTURE.items():
        cheap = with_capture_at_half_cost(plants[name], plants[plain])
        tables[f"cheap_{name}"] = {"enabled": False} | plant_keys(cheap, region)
    return tables


def fuels(region: Region) -> dict[str, Keys]:
    """Biomass counts the tenth of its CO2 that the paper prices. Co-firing offsets what is not captured."""
    plants = technologies()
    burners = {name: plants[name] for name in ("coal", "gas", "biomass", "nuclear")}
    tables: dict[str, Keys] = {}
    for name, plant in (burners | {BLEND: plants["coal_bio_ccs"]}).items():
        usd_per_gj = sum(share * region.fuel_usd_per_gj[fuel] for fuel, share in plant.fuel_shares)
        tables[name] = {"price_usd_per_mmbtu": usd_per_gj * GJ_PER_MMBTU}
        if plant.carbon_kg_per_gj:
            tables[name]["co2_t_per_mmbtu"] = plant.carbon_kg_per_gj * CO2_PER_CARBON * GJ_PER_MMBTU / 1000
    tables["nuclear"]["price_usd_per_mmbtu"] *= NUCLEAR_MARKUP_FACTOR
    tables["biomass"]["biogenic_share"] = 1 - (plants["biomass"].priced_emissions_share or 0)
    tables[BLEND]["biogenic_share"] = 1 - plants["coal_bio_ccs"].capture_rate
    return tables


def assignment(key: str, value: Any) -> str:
    return f"{key} = {f'{value:.5g}' if isinstance(value, float) else json.dumps(value)}"


def sections(region: Region) -> dict[str, dict[str, Keys]]:
    return {"fuels": fuels(region), "generators": generators(region)}


def lines() -> Iterator[str]:
    usa = sections(regions()["USA"])
    for section, tables in usa.items():
        for name, keys in tables.items():
            yield f"\n[{section}.{name}]"
            yield from (assignment(key, value) for key, value in keys.items())
    for scenario, code in OTHER_REGIONS.items():
        yield f"\n[scenarios.{scenario}]"
        yield assignment("description", f"{scenario.title()}'s fuel prices and capital costs.")
        for section, tables in sections(regions()[code]).items():
            for name, keys in tables.items():
                changed = {key: value for key, value in keys.items() if value != usa[section][name][key]}
                yield from (assignment(f"{section}.{name}.{key}", value) for key, value in changed.items())


def case_text() -> str:
    kept = CASE_FILE.read_text(encoding="utf-8").partition(MARK)[0]
    return kept + MARK + NOTES + "\n".join(lines()) + "\n"


if __name__ == "__main__":
    CASE_FILE.write_text(case_text(), encoding="utf-8")
