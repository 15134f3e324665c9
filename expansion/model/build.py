"""The features of the model, in the order in which they write into the ledger."""

from collections.abc import Collection

from expansion.case.case import Case
from expansion.model.demand import add_demand
from expansion.model.generators import add_generators
from expansion.model.ledger import Ledger
from expansion.model.lines import add_lines
from expansion.model.owners import AssetKey
from expansion.model.policies import add_policies
from expansion.model.reserves import add_reserves
from expansion.model.size import check_size
from expansion.model.storage import add_storage
from expansion.timeline.periods import Period
from expansion.timeline.steps import Timeline

# Reserves and policies act on what the features before them have measured.
FEATURES = (add_demand, add_generators, add_storage, add_lines, add_reserves, add_policies)


def build_ledger(
    case: Case, timeline: Timeline, only: Collection[AssetKey] | None = None, only_in: Period | None = None
) -> Ledger:
    """The case's ledger on this timeline, or the part for `only` some assets, run `only_in` one period."""
    ledger = Ledger(case, timeline, only, only_in)
    check_size(case.name, _least_variables(ledger))
    for add_feature in FEATURES:
        add_feature(ledger)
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
