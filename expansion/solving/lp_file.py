"""The LP as a file that people and other solvers can read."""

import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from expansion.errors import InputError
from expansion.folders import replacing_file
from expansion.model.ledger import Ledger

_LONGEST_NAME = 240


def check_lp_file(file: Path) -> None:
    """The suffix keeps a slip of the hand from overwriting a case or its data."""
    if file.suffix.lower() != ".lp" or file.is_dir():
        raise InputError(f"{file}: the file for the LP must have a name that ends in .lp")


def write_lp(ledger: Ledger, file: Path) -> None:
    from pyomo.core.base.label import ShortNameLabeler
    from pyomo.repn.plugins.lp_writer import LPWriter

    from expansion.model.pyomo_model.mirror import market_name, pyomo_model

    keys = {(market_name(each), each.name): each.case_key for each in ledger.markets.values()}
    # Names that differ only in signs that the format forbids get a number to tell them apart.
    labeler = ShortNameLabeler(_LONGEST_NAME, "_", prefix="x_", labeler=partial(_label, keys))
    with replacing_file(file) as draft, draft.open("w", encoding="utf-8", newline="") as stream:
        LPWriter().write(pyomo_model(ledger, with_expressions=False), stream, labeler=labeler)


def _label(keys: Mapping[tuple[str, str], str], entry: Any) -> str:
    """`wind_2030_output_mw(17)` for output_mw["wind", 2030, 17]. A market goes by its key in the case."""
    component, index = entry.parent_component(), entry.index()
    parts = list(index) if isinstance(index, tuple) else [] if index is None else [index]
    step = f"({parts.pop()})" if getattr(component, "has_steps", False) else ""
    key = keys.get((component.local_name, parts[0])) if parts else None
    words = ["market", key, *parts[1:]] if key else [*parts, component.local_name]
    name = re.sub(r"[^A-Za-z0-9]+", "_", "_".join(map(str, words))).strip("_")
    # The format reads a leading digit as a number.
    return f"{'x_' * name[0].isdigit()}{name}{step}"
