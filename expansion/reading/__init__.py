"""Users' files, read as they come: TOML, tables and time series."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from expansion.reading.source import SeriesSource
from expansion.reading.toml_file import read_toml
from expansion.reading.validation import StrictModel, problems, validate

if TYPE_CHECKING:
    from expansion.reading.series import HourlySeries, read_series
    from expansion.reading.table import Row, Table, read_table, table_headers

__all__ = [
    "HourlySeries",
    "Row",
    "SeriesSource",
    "StrictModel",
    "Table",
    "problems",
    "read_series",
    "read_table",
    "read_toml",
    "table_headers",
    "validate",
]

# These need pandas, which a command that reads only TOML should not wait for.
_MODULE_OF = {
    "HourlySeries": "series",
    "read_series": "series",
    "Row": "table",
    "Table": "table",
    "read_table": "table",
    "table_headers": "table",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)
