"""The former name of `expansion.case.warnings`."""

from expansion.case.warnings import case_warnings as likely_slips
from expansion.case.warnings import warnings_of

__all__ = ["likely_slips", "warnings_of"]
