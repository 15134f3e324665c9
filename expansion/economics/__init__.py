"""The formulas of the four published methods, as pure functions. The names here are the public API."""

from expansion.economics.covariation import adjusted_lcoe
from expansion.economics.finance import capital_recovery_factor, tax_factor
from expansion.economics.lace import Project, Slices, appraise
from expansion.economics.life_cycle import OperatingYears, Plant, life_cycle
from expansion.economics.markup import Backup, Region, Technology, markup
from expansion.economics.metrics import covariation
from expansion.economics.price_taker import plant_output, storage_schedule

__all__ = [
    "Backup",
    "OperatingYears",
    "Plant",
    "Project",
    "Region",
    "Slices",
    "Technology",
    "adjusted_lcoe",
    "appraise",
    "capital_recovery_factor",
    "covariation",
    "life_cycle",
    "markup",
    "plant_output",
    "storage_schedule",
    "tax_factor",
]
