"""The features of the model, in the order in which they write into the ledger."""

from expansion.model.demand import add_demand
from expansion.model.generators import add_generators
from expansion.model.lines import add_lines
from expansion.model.policies import add_policies
from expansion.model.reserves import add_reserves
from expansion.model.storage import add_storage

# Reserves and policies act on what the features before them have measured.
FEATURES = (add_demand, add_generators, add_storage, add_lines, add_reserves, add_policies)
