"""What the rule for ties minimises, in turn: the distances of capacities, operation and prices.

Each weight is in inverse proportion to the size of what it weighs, so that a plant counts the same whole
or in parts. `docs/ties.md` states the rule.
"""

from collections import Counter
from dataclasses import dataclass, fields

import numpy as np

from expansion.arrays import Booleans, Floats
from expansion.case.consistency import REINFORCEMENT_SUFFIX
from expansion.economics.finance import HOURS_PER_YEAR
from expansion.model.items import Measure
from expansion.model.ledger import Ledger, Market, Variable
from expansion.model.owners import TABLE_OF, Asset
from expansion.solving.program import ROUNDING, Program
from expansion.solving.ties.nearest import Distance

# Holding a MWh for an hour counts this much of moving one, so that levels follow from the flows.
_WEIGHT_OF_STORED_ENERGY = 1e-3
_MOST_PROPAGATIONS = 5


@dataclass(frozen=True, eq=False)
class ColumnTerms:
    is_capacity: Booleans
    """What is built or kept. What follows from it, such as MW let to a retrofit, counts as operation."""
    hours: Floats
    """The discounted hours that each column stands for."""
    importance: Floats
    size_mw: Floats
    """Of a capacity, what it is measured against. Of any other column, the same if nothing limits it."""
    preferred_mw: Floats

    def of(self, columns: Booleans) -> "ColumnTerms":
        return ColumnTerms(*(getattr(self, each.name)[columns] for each in fields(self)))


@dataclass(frozen=True, eq=False)
class RowTerms:
    is_own: Booleans
    """The row is one owner's operating limit."""
    is_shared: Booleans
    """It is a market of the whole system or of a zone."""
    is_build_limit: Booleans
    is_line_limit: Booleans
    """Under the voltage law these stand in for the cycles, whose choice depends on the lines' names."""
    is_hourly: Booleans
    hours: Floats

    @property
    def is_reported(self) -> Booleans:
        return self.is_shared | self.is_build_limit | self.is_line_limit

    def of(self, rows: Booleans) -> "RowTerms":
        return RowTerms(*(getattr(self, each.name)[rows] for each in fields(self)))


def capacity_distance(columns: ColumnTerms) -> Distance:
    """Σ years × (MW − preferred MW)² / size. It prefers to build nothing, and to keep all that exists."""
    return Distance(columns.is_capacity * columns.hours / columns.size_mw, columns.preferred_mw)


def operating_distance(columns: ColumnTerms, available: Floats) -> Distance:
    """Σ hours × (quantity + available)² / available.

    Its slope at full use is twice that at none. So tied plants share pro rata, and yet no store cycles and
    no line carries power merely to even out their use.
    """
    weights = columns.importance * columns.hours / np.where(available > 0, available, np.inf)
    return Distance(np.where(columns.is_capacity, 0.0, weights), -available)


def price_distances(
    program: Program, columns: ColumnTerms, rows: RowTerms, quantities: Floats, preferred_duals: Floats
) -> tuple[Distance, Distance]:
    """Σ hours × (price − preferred price)², of shared markets, and then of the limits on plants and lines.

    A price that is not hourly counts all year, as the most that it adds to an hour of any one column.
    """
    usd_per_mwh, is_yearly = 1 / rows.hours, ~rows.is_own & ~rows.is_hourly
    yearly, effects = program.matrix[is_yearly].tocoo(), np.zeros(is_yearly.sum())
    np.maximum.at(effects, yearly.row, np.abs(yearly.data) / columns.hours[yearly.col])
    usd_per_mwh[is_yearly] = np.where(effects > 0, effects, usd_per_mwh[is_yearly])
    weights = rows.hours * usd_per_mwh**2
    sizes = rows.is_build_limit.astype(float)
    if rows.is_line_limit.any():
        line_mw = abs(program.matrix[rows.is_line_limit]) @ np.abs(quantities)
        sizes[rows.is_line_limit] = np.where(line_mw > ROUNDING, line_mw, 1.0)
    return Distance(weights * rows.is_shared, preferred_duals), Distance(weights * sizes, 0.0 * weights)


def available_mw(program: Program, columns: ColumnTerms, rows: RowTerms, quantities: Floats) -> Floats:
    """The most of each operating quantity that its owner's limits allow at these capacities.

    Limits are passed on from row to row, as from MW to committed MW to output. The first one found stands.
    """
    own = program.restricted(rows.is_own, ~columns.is_capacity, quantities)
    entries, most = own.matrix.tocoo(), own.upper.copy()
    # Each side of a row, as Σ coefficient × quantity ≤ limit.
    limits = np.concatenate([own.row_upper, -own.row_lower])
    sides = np.concatenate([entries.row, entries.row + len(own.row_lower)])
    is_limited = np.isfinite(limits[sides])
    sides, places = sides[is_limited], np.tile(entries.col, 2)[is_limited]
    coefficients = np.concatenate([entries.data, -entries.data])[is_limited]
    for _ in range(_MOST_PROPAGATIONS):
        is_open = (coefficients > 0) & np.isinf(most)[places]
        if not is_open.any():
            break
        eased = np.where(coefficients < 0, -coefficients * most[places], 0.0)
        room = limits + np.bincount(sides, eased, len(limits))
        np.minimum.at(most, places[is_open], room[sides[is_open]] / coefficients[is_open])
    available = columns.size_mw.copy()
    available[~columns.is_capacity] = np.where(np.isinf(most), available[~columns.is_capacity], most)
    return np.where(available > ROUNDING, available, 0.0)


def column_terms(ledger: Ledger) -> ColumnTerms:
    count, peak_mw = ledger.column_count, _peak_load_mw(ledger)
    terms = ColumnTerms(
        np.zeros(count, bool), np.ones(count), np.ones(count), np.full(count, peak_mw), np.zeros(count)
    )
    for variable in ledger.variables:
        terms.hours[variable.columns] = variable.period.weight_years * _hours(ledger, variable)
        if variable.name.endswith("_mwh"):
            terms.importance[variable.columns] = _WEIGHT_OF_STORED_ENERGY
    for asset, size_mw in _sizes(ledger, peak_mw).items():
        for capacity in filter(None, (asset.capacity_mw, asset.energy_mwh, asset.charge_mw)):
            terms.is_capacity[capacity.columns], terms.size_mw[capacity.columns] = True, size_mw
        terms.preferred_mw[asset.capacity_mw.columns] = size_mw if asset.role == "retirable" else 0.0
    return terms


def row_terms(ledger: Ledger) -> RowTerms:
    blocks, all_years = ledger.row_blocks(), sum(period.weight_years for period in ledger.periods)
    count = blocks[-1][1].stop
    terms = RowTerms(*np.zeros((5, count), bool), np.ones(count))  # type: ignore[call-arg]
    cycles = [market for market in ledger.markets.values() if market.kind == "voltage_law"]
    meshed = {trade.owner for market in cycles for trade in market.trades}
    for block, span in blocks:
        if isinstance(block, Market):
            terms.is_build_limit[span] = block.listed_in == "limits"
            terms.is_shared[span] = block.listed_in != "limits" and block.kind != "voltage_law"
            terms.is_hourly[span] = is_hourly = block.is_hourly
        else:
            terms.is_own[span] = True
            is_hourly = span.stop - span.start == ledger.timeline.steps
            terms.is_line_limit[span] = block.owner in meshed
        hours = ledger.timeline.weight_hours if is_hourly else HOURS_PER_YEAR
        terms.hours[span] = hours * (block.period.weight_years if block.period else all_years)
    return terms


def _hours(ledger: Ledger, variable: Variable) -> Floats | float:
    count, weights = variable.columns.stop - variable.columns.start, ledger.timeline.weight_hours
    return weights if count == len(weights) and not variable.is_capacity else weights.sum() / count


def _peak_load_mw(ledger: Ledger) -> float:
    loads = ledger.measured(ledger.operated_periods[0], Measure.LOAD_MW).values()
    return float(np.max(sum(load.constants for load in loads))) or 1.0


def _sizes(ledger: Ledger, peak_mw: float) -> dict[Asset, float]:
    """The MW that exist or may be built. Identical candidates without a limit divide the peak load."""
    keys = {asset: _keys_of(ledger, asset) for asset in ledger.assets}
    likeness = {asset: (asset.decided_in, repr(each)) for asset, each in keys.items()}
    copies = Counter(likeness.values())
    return {
        asset: getattr(keys[asset], "max_new_mw" if asset.role == "candidate" else "existing_mw", None)
        or peak_mw / copies[likeness[asset]]
        for asset in ledger.assets
    }


def _keys_of(ledger: Ledger, asset: Asset) -> object:
    table = getattr(ledger.spec(asset.decided_in), TABLE_OF[asset.kind])
    return table.get(asset.name) or table[asset.name.removesuffix(REINFORCEMENT_SUFFIX)]
