"""The features of the model, in the order in which they write into the ledger."""

from expansion.model.converters import add_converters
from expansion.model.demand import add_demand
from expansion.model.generators import add_generators
from expansion.model.limits import add_limits
from expansion.model.lines import add_lines
from expansion.model.policies import add_policies
from expansion.model.power_flow import add_power_flow
from expansion.model.reserve_markets import add_reserves
from expansion.model.storage import add_storage

# From power flow on, each acts on what the features before it have measured.
FEATURES = (
    add_demand,
    add_generators,
    add_storage,
    add_converters,
    add_lines,
    add_power_flow,
    add_reserves,
    add_policies,
    add_limits,
)
