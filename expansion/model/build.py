"""From a case and its hours to the ledger."""

from collections.abc import Collection

import pandas as pd

from expansion.case.case import Case
from expansion.model.added import enter_added
from expansion.model.features import FEATURES
from expansion.model.ledger import Ledger
from expansion.model.owners import AssetKey
from expansion.model.size import check_memory_for, check_size
from expansion.timeline.periods import Period
from expansion.timeline.steps import Timeline


def build_ledger(
    case: Case, timeline: Timeline, only: Collection[AssetKey] | None = None, only_in: Period | None = None
) -> Ledger:
    """The case's ledger on this timeline, with what its `customize` adds.

    A part of it, for `only` some assets or run `only_in` one period, is not customized.
    """
    ledger = rebuild_ledger(case, timeline, None, only, only_in)
    if case.customize is not None and only is None and only_in is None:
        from expansion.model.pyomo_model.customizing import additions_by

        enter_added(ledger, additions_by(case.customize, ledger))
    return ledger


def rebuild_ledger(
    case: Case,
    timeline: Timeline,
    added: pd.DataFrame | None,
    only: Collection[AssetKey] | None = None,
    only_in: Period | None = None,
) -> Ledger:
    """The ledger with the additions of an earlier one on the same steps. It runs no code of the user's."""
    ledger = Ledger(case, timeline, only, only_in)
    check_size(case.name, variables := _least_variables(ledger))
    check_memory_for(variables)
    for add_feature in FEATURES:
        add_feature(ledger)
    if added is not None:
        enter_added(ledger, added)
    return ledger


def _least_variables(ledger: Ledger) -> int:
    """Counted before anything is built, so that a model far too large is refused at once."""
    spec, names = ledger.case.spec, {name for name, _ in ledger.only or ()}
    per_step = len(spec.zones) + sum(
        variables
        for table, variables in ((spec.generators, 1), (spec.storage, 3), (spec.lines, 2))
        for name, keys in table.items()
        if keys.enabled and (ledger.only is None or name in names)
    )
    return per_step * ledger.timeline.steps * len(ledger.operated_periods)
