"""The options of a solve from a basis."""

from expansion.solving.methods import _DUAL

DUAL = _DUAL
