"""Another tool's model as a case."""

from expansion.importers.pypsa import from_pypsa

__all__ = ["from_pypsa"]
