"""Digests that tell whether saved work still answers the question."""

import hashlib
import json
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from expansion.arrays import Integers
from expansion.case.case import Case
from expansion.errors import InputError
from expansion.model.build import build_ledger
from expansion.studies.bases import PackedBases
from expansion.studies.tasks import Settings, timeline_of
from expansion.version import __version__


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def fingerprint(*inputs: Any) -> str:
    """Of the inputs, and of the code that turns them into results."""
    return digest(json.dumps([__version__, _code_digest(), *inputs], default=str).encode())


def case_fingerprint(case: Case, stand_in: Integers | None) -> str:
    """Of the keys as resolved and the series as read, so a new comment or a moved folder changes nothing.

    `customize` counts by what it adds on these days, since its code does not tell what data it reads.
    """
    series = {column: digest(values.tobytes()) for column, values in case.series.items()}
    stamps = case.timestamps
    times = None if stamps is None else (stamps.dtype, digest(stamps.to_numpy("datetime64[ns]").tobytes()))
    added = case.customize and _added_digest(case, stand_in)
    return fingerprint(case.name, case.scenario, case.tables, case.hours, series, times, added)


def _added_digest(case: Case, stand_in: Integers | None) -> str:
    try:
        added = build_ledger(case, timeline_of(case, stand_in)).added
    except InputError as error:
        raise InputError(*(f"{case.scenario}: {problem}" for problem in error.problems)) from error
    assert added is not None
    return digest(pd.util.hash_pandas_object(added).to_numpy().tobytes())


def run_fingerprint(case: Case, stand_in: Integers | None, start: PackedBases, settings: Settings) -> str:
    """The start counts too: where prices are not unique, it decides which are found."""
    days = None if stand_in is None else stand_in.tolist()
    bases = {name: digest(values.tobytes()) for name, values in start.items()}
    return fingerprint(case_fingerprint(case, stand_in), days, bases, replace(settings, time_limit_s=None))


@cache
def _code_digest() -> str:
    """A checkout changes while its version stays."""
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return digest(b"".join(file.read_bytes() for file in sources) + version("highspy").encode())
