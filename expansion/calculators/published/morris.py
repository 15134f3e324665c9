"""The 13 technologies and 18 regions of Morris et al. (2019), in 2015 dollars."""

from dataclasses import replace

from expansion.calculators.published import Row, rows
from expansion.economics.finance import KW_PER_MW, construction_factor
from expansion.economics.markup import Backup, Region, Technology

# Table 1's fuel prices are this much above Table 3's, which appear to be in 2013 dollars.
TABLE_3_TO_2015_DOLLARS = 1.03
# Tables 1 and 2 print the scalar as 1.10. Their scaled costs need these digits.
_USA_CAPITAL_SCALAR = 1.1009
_TABLE_3_FUELS = ("coal", "gas", "biomass")


def technologies() -> dict[str, Technology]:
    printed = {row["technology"]: row for row in rows("morris_technologies")}
    wind = _technology(printed["wind"])
    return {
        name: _backed_up(wind, row) if row["backup"] else _technology(row) for name, row in printed.items()
    }


def regions() -> dict[str, Region]:
    """Table 3 in the dollars of the costs. For the USA, Tables 1 and 2 print those prices themselves."""
    usa = Region(
        electricity_usd_per_mwh=float(rows("morris_results")[0]["electricity_price_usd_per_kwh"]) * KW_PER_MW,
        fuel_usd_per_gj=_usa_fuel_prices(),
        capital_scalar=_USA_CAPITAL_SCALAR,
    )
    return table_3_regions(TABLE_3_TO_2015_DOLLARS) | {"USA": usa}


def table_3_regions(price_factor: float) -> dict[str, Region]:
    nuclear = {"nuclear": _usa_fuel_prices()["nuclear"]}
    return {
        row["region"]: Region(
            electricity_usd_per_mwh=float(row["electricity_usd_per_kwh"]) * KW_PER_MW * price_factor,
            fuel_usd_per_gj={fuel: float(row[f"{fuel}_usd_per_gj"]) * price_factor for fuel in _TABLE_3_FUELS}
            | nuclear,
            capital_scalar=float(row["capital_scalar"]),
        )
        for row in rows("morris_regions")
    }


def _usa_fuel_prices() -> dict[str, float]:
    fuelled = [row for row in rows("morris_technologies") if row["fuel"] != "none"]
    return {row["fuel"]: float(row["usa_fuel_price_usd_per_gj"]) for row in fuelled}


def _technology(row: Row) -> Technology:
    def share(name: str) -> float:
        return float(row[f"{name}_pct"]) / 100

    years = float(row["construction_years"])
    if row["overnight_cost_usd_per_kw"]:
        overnight = float(row["overnight_cost_usd_per_kw"])
    else:
        overnight = (
            float(row["usa_total_capital_usd_per_kw"]) / _USA_CAPITAL_SCALAR / construction_factor(years)
        )
    return Technology(
        capital_cost_usd_per_kw=overnight,
        capacity_factor=share("capacity_factor"),
        life_years=int(row["life_years"]),
        cost_of_capital=share("cost_of_capital"),
        construction_years=years,
        extra_capital_share=share("extra_capital"),
        fixed_om_usd_per_kw_year=float(row["fixed_om_usd_per_kw_year"]),
        variable_om_usd_per_mwh=float(row["variable_om_usd_per_kwh"]) * KW_PER_MW,
        transmission_usd_per_mwh=float(row["transmission_usd_per_kwh"]) * KW_PER_MW,
        fuel=None if row["fuel"] == "none" else row["fuel"],
        heat_rate_gj_per_mwh=float(row["heat_rate_mj_per_kwh"]),
        biomass_cofire_share=share("biomass_cofire"),
        carbon_kg_per_gj=float(row["carbon_content_kgc_per_gj"]),
        capture_rate=share("capture"),
        co2_storage_usd_per_t=float(row["co2_transport_storage_usd_per_t"]),
        priced_emissions_share=share("priced_emissions") if row["priced_emissions_pct"] else None,
    )


def _backed_up(wind: Technology, row: Row) -> Technology:
    """The paper prints wind and backup together, so the backup is what is left without the wind."""
    both, backup_factor = _technology(row), float(row["backup_capacity_factor_pct"]) / 100
    backup_variable_om = (
        both.capacity_factor * both.variable_om_usd_per_mwh
        - wind.capacity_factor * wind.variable_om_usd_per_mwh
    ) / backup_factor
    return replace(
        both,
        capital_cost_usd_per_kw=wind.capital_cost_usd_per_kw,
        capacity_factor=wind.capacity_factor,
        fixed_om_usd_per_kw_year=wind.fixed_om_usd_per_kw_year,
        variable_om_usd_per_mwh=wind.variable_om_usd_per_mwh,
        backup=Backup(
            capital_cost_usd_per_kw=both.capital_cost_usd_per_kw - wind.capital_cost_usd_per_kw,
            fixed_om_usd_per_kw_year=both.fixed_om_usd_per_kw_year - wind.fixed_om_usd_per_kw_year,
            variable_om_usd_per_mwh=backup_variable_om,
            capacity_factor=backup_factor,
            standalone_capacity_factor=float(row["backup_standalone_cf_pct"]) / 100,
        ),
    )
