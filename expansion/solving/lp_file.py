"""The LP as a file that people and other solvers can read."""

from pathlib import Path

from expansion.errors import InputError
from expansion.folders import replacing_file
from expansion.model.ledger import Ledger


def check_lp_file(file: Path) -> None:
    """The suffix keeps a slip of the hand from overwriting a case or its data."""
    if file.suffix.lower() != ".lp" or file.is_dir():
        raise InputError(f"{file}: the file for the LP must have a name that ends in .lp")


def write_lp(ledger: Ledger, file: Path) -> None:
    from pyomo.repn.plugins.lp_writer import LPWriter

    from expansion.model.pyomo_lp import pyomo_model, spelled_out

    with replacing_file(file) as draft, draft.open("w", encoding="utf-8", newline="") as stream:
        LPWriter().write(spelled_out(pyomo_model(ledger)), stream, symbolic_solver_labels=True)
