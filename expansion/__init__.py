"""Capacity expansion whose economics can be checked.

The names here, and those of `expansion.economics`, are the public API.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from expansion.errors import ExpansionError, InputError, SolveError
from expansion.version import __version__

if TYPE_CHECKING:
    from expansion.api import build_model, save_results, solve, verify
    from expansion.case.case import Case
    from expansion.case.loading import load_case, make_case
    from expansion.importers import from_pypsa
    from expansion.report import figures
    from expansion.results.results import Results
    from expansion.results.storing import load_results
    from expansion.studies.stress import Stress, stress
    from expansion.studies.study import Study, load_study
    from expansion.studies_api import compare, sweep

__all__ = [
    "Case",
    "ExpansionError",
    "InputError",
    "Results",
    "SolveError",
    "Stress",
    "Study",
    "__version__",
    "build_model",
    "compare",
    "figures",
    "from_pypsa",
    "load_case",
    "load_results",
    "load_study",
    "make_case",
    "save_results",
    "solve",
    "stress",
    "sweep",
    "verify",
]

# Imported on first use, so that `--help` and the calculators do not wait for pandas and Pyomo.
_MODULE_OF = {
    "Case": "case.case",
    "Results": "results.results",
    "Stress": "studies.stress",
    "Study": "studies.study",
    "build_model": "api",
    "compare": "studies_api",
    "figures": "report",
    "from_pypsa": "importers",
    "load_case": "case.loading",
    "load_results": "results.storing",
    "load_study": "studies.study",
    "make_case": "case.loading",
    "save_results": "api",
    "solve": "api",
    "stress": "studies.stress",
    "sweep": "studies_api",
    "verify": "api",
}


def __dir__() -> list[str]:
    """So that a notebook completes the names."""
    return __all__


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)
