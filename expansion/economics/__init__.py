"""The formulas of the four published methods, as pure functions. The names here are the public API."""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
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

_NAMES_IN = {
    "covariation": ("adjusted_lcoe",),
    "finance": ("capital_recovery_factor", "tax_factor"),
    "lace": ("Project", "Slices", "appraise"),
    "life_cycle": ("OperatingYears", "Plant", "life_cycle"),
    "markup": ("Backup", "Region", "Technology", "markup"),
    "metrics": ("covariation",),
    "price_taker": ("plant_output", "storage_schedule"),
}


class _Package(ModuleType):
    """Imports each name on first use. Three share their name with a module, which must not replace them."""

    def __getattr__(self, name: str) -> Any:
        for module, names in _NAMES_IN.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __setattr__(self, name: str, value: Any) -> None:
        if not (name in __all__ and isinstance(value, ModuleType)):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return __all__


sys.modules[__name__].__class__ = _Package
