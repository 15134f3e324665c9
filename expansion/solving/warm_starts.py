"""A basis filed under the names of the ledger's blocks, so that it also serves a ledger with more plants."""

from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np

from expansion.arrays import Booleans
from expansion.model.ledger import Ledger, Market
from expansion.solving.basis import Basis


def remember(basis: Basis, ledger: Ledger, bases: dict[Any, Any], label: Hashable) -> None:
    bases.update({(label, *key): flags.copy() for key, flags in _parts(basis, ledger)})


def recall(ledger: Ledger, bases: dict[Any, Any], label: Hashable) -> Basis:
    """A block that was not filed is left idle: its columns are at zero, and its rows do not bind."""
    rows, columns = ledger.row_blocks()[-1][1].stop, ledger.column_count
    basis = Basis(np.zeros(columns, bool), np.zeros(columns, bool), np.zeros(rows, bool))
    for key, flags in _parts(basis, ledger):
        if len(filed := bases.get((label, *key), ())) == len(flags):
            flags[:] = filed
    return basis


def _parts(basis: Basis, ledger: Ledger) -> Iterator[tuple[tuple[Hashable, ...], Booleans]]:
    """Views of the basis, each with a key that names it in any ledger of the case."""
    for variable in ledger.variables:
        if not variable.is_capacity:
            yield ("basic", *variable.key), basis.basic[variable.columns]
            yield ("at_upper", *variable.key), basis.at_upper[variable.columns]
    for block, rows in ledger.row_blocks():
        key = block.key if isinstance(block, Market) else (block.owner.name, block.owner.vintage, block.name)
        yield ("binding", *key), basis.binding[rows]
