"""A technology's cost over the price of electricity (Morris et al. 2019)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from expansion.economics.finance import KW_PER_MW, capital_recovery_factor, construction_factor
from expansion.economics.metrics import duty_cycle_lcoe
from expansion.errors import InputError

CO2_PER_CARBON = 44 / 12
_KG_PER_T = 1000


@dataclass(frozen=True, kw_only=True)
class Backup:
    """A kW of plant that stands by for a kW of wind. It burns the fuel of the technology that it backs."""

    capital_cost_usd_per_kw: float
    fixed_om_usd_per_kw_year: float
    variable_om_usd_per_mwh: float
    capacity_factor: float
    standalone_capacity_factor: float


@dataclass(frozen=True, kw_only=True)
class Technology:
    """Costs before the regional scalar. With a backup, the costs and capacity factor are the wind's alone."""

    capital_cost_usd_per_kw: float
    capacity_factor: float
    life_years: int
    cost_of_capital: float
    construction_years: float = 0.0
    extra_capital_share: float = 0.0
    fixed_om_usd_per_kw_year: float = 0.0
    variable_om_usd_per_mwh: float = 0.0
    transmission_usd_per_mwh: float = 0.0
    fuel: str | None = None
    heat_rate_gj_per_mwh: float = 0.0
    biomass_cofire_share: float = 0.0
    carbon_kg_per_gj: float = 0.0
    capture_rate: float = 0.0
    co2_storage_usd_per_t: float = 0.0
    priced_emissions_share: float | None = 1.0
    """None where it is not known, which leaves the markup undefined under a carbon price."""
    backup: Backup | None = None
    backup_share: float = 1.0

    @property
    def fuel_shares(self) -> list[tuple[str, float]]:
        """Each fuel that it buys, with its share of the heat."""
        shares = [(self.fuel, 1 - self.biomass_cofire_share), ("biomass", self.biomass_cofire_share)]
        return [(fuel, share) for fuel, share in shares if fuel is not None and share > 0]


@dataclass(frozen=True, kw_only=True)
class Region:
    electricity_usd_per_mwh: float
    fuel_usd_per_gj: Mapping[str, float]
    capital_scalar: float = 1.0
    carbon_price_usd_per_t: float = 0.0


@dataclass(frozen=True)
class Markup:
    """Each step of the calculation. The markup is None unless the electricity price is positive."""

    scaled_overnight_usd_per_kw: float
    total_capital_usd_per_kw: float
    capital_recovery_factor: float
    capacity_factor: float
    co2_t_per_mwh: float
    captured_t_per_mwh: float
    capital_usd_per_mwh: float
    fixed_om_usd_per_mwh: float
    variable_om_usd_per_mwh: float
    fuel_usd_per_mwh: float
    co2_storage_usd_per_mwh: float
    carbon_usd_per_mwh: float
    lcoe_usd_per_mwh: float
    transmission_usd_per_mwh: float
    electricity_usd_per_mwh: float
    markup: float | None


def markup(technology: Technology, region: Region, *, full_backup_fuel: bool = False) -> Markup | None:
    """markup = (LCOE + transmission) / electricity price, where

    capital = overnight × scalar × (1 + 0.04 × construction years + extra share), and
    LCOE = (capital × CRF + fixed O&M) / (8760 CF) + variable O&M + fuel + CO2 storage + carbon.

    None without output, or under a carbon price if the share of emissions that pays it is not known.
    """
    if technology.priced_emissions_share is None and region.carbon_price_usd_per_t:
        return None
    plant, fuelled_share, fuel_weight = _with_backup(technology)
    if plant.capacity_factor <= 0:
        return None
    overnight = plant.capital_cost_usd_per_kw * region.capital_scalar
    capital = overnight * (construction_factor(plant.construction_years) + plant.extra_capital_share)
    recovery = capital_recovery_factor(plant.cost_of_capital, plant.life_years)
    fuel_price = sum(share * region.fuel_usd_per_gj[fuel] for fuel, share in plant.fuel_shares)
    co2 = fuelled_share * plant.heat_rate_gj_per_mwh * plant.carbon_kg_per_gj * CO2_PER_CARBON / _KG_PER_T
    captured = co2 * plant.capture_rate
    costs = {
        "capital_usd_per_mwh": duty_cycle_lcoe(capital * recovery * KW_PER_MW, 0, plant.capacity_factor),
        "fixed_om_usd_per_mwh": duty_cycle_lcoe(
            plant.fixed_om_usd_per_kw_year * KW_PER_MW, 0, plant.capacity_factor
        ),
        "variable_om_usd_per_mwh": plant.variable_om_usd_per_mwh,
        "fuel_usd_per_mwh": (
            plant.heat_rate_gj_per_mwh * fuel_price * (fuelled_share if full_backup_fuel else fuel_weight)
        ),
        "co2_storage_usd_per_mwh": captured * plant.co2_storage_usd_per_t,
        "carbon_usd_per_mwh": (
            (co2 - captured) * (plant.priced_emissions_share or 0.0) * region.carbon_price_usd_per_t
        ),
    }
    lcoe, price = sum(costs.values()), region.electricity_usd_per_mwh
    return Markup(
        scaled_overnight_usd_per_kw=overnight,
        total_capital_usd_per_kw=capital,
        capital_recovery_factor=recovery,
        capacity_factor=plant.capacity_factor,
        co2_t_per_mwh=co2,
        captured_t_per_mwh=captured,
        **costs,
        lcoe_usd_per_mwh=lcoe,
        transmission_usd_per_mwh=plant.transmission_usd_per_mwh,
        electricity_usd_per_mwh=price,
        markup=(lcoe + plant.transmission_usd_per_mwh) / price if price > 0 else None,
    )


def _with_backup(wind: Technology) -> tuple[Technology, float, float]:
    """Wind and its backup as one plant, the share of output that burns fuel, and the paper's fuel weight.

    With u = backup share × the backup's capacity factor, CF = the wind's + u and the share is u / CF.
    The paper weights fuel by u / the backup's standalone capacity factor instead, which about halves it.
    """
    backup, share = wind.backup, wind.backup_share
    if backup is None:
        return wind, 1.0, 1.0
    # A backup can only fill the hours that the wind leaves.
    backup_output = min(share * backup.capacity_factor, 1 - wind.capacity_factor)
    capacity_factor = wind.capacity_factor + backup_output
    fuelled_share = backup_output / capacity_factor if capacity_factor else 0.0
    combined = replace(
        wind,
        capital_cost_usd_per_kw=wind.capital_cost_usd_per_kw + share * backup.capital_cost_usd_per_kw,
        fixed_om_usd_per_kw_year=wind.fixed_om_usd_per_kw_year + share * backup.fixed_om_usd_per_kw_year,
        variable_om_usd_per_mwh=(
            (1 - fuelled_share) * wind.variable_om_usd_per_mwh
            + fuelled_share * backup.variable_om_usd_per_mwh
        ),
        capacity_factor=capacity_factor,
        backup=None,
    )
    return combined, fuelled_share, backup_output / backup.standalone_capacity_factor


def varied(technology: Technology, region: Region, parameter: str, value: float) -> tuple[Technology, Region]:
    """The inputs with one parameter set. A `_change` is relative: −0.25 is a quarter less."""
    match parameter:
        case "carbon_price_usd_per_t":
            return technology, replace(region, carbon_price_usd_per_t=value)
        case "life_years":
            return replace(technology, life_years=int(value)), region
        case "capital_change":
            return technology, replace(region, capital_scalar=region.capital_scalar * (1 + value))
        case "fuel_price_change":
            prices = {fuel: price * (1 + value) for fuel, price in region.fuel_usd_per_gj.items()}
            return technology, replace(region, fuel_usd_per_gj=prices)
        case "capacity_factor_change":
            capacity_factor = min(1.0, technology.capacity_factor * (1 + value))
            return replace(technology, capacity_factor=capacity_factor), region
        case "backup_share":
            return replace(technology, backup_share=value), region
    raise InputError(f"unknown parameter {parameter!r}.")
