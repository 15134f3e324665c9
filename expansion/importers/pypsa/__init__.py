"""A PyPSA network as a case with the same optimum. docs/pypsa.md says what maps to what."""

from dataclasses import replace
from typing import Any

from expansion.case.case import Case
from expansion.case.loading import make_case
from expansion.errors import InputError
from expansion.importers.pypsa.branches import add_links, add_passive_branches
from expansion.importers.pypsa.buses import add_zones
from expansion.importers.pypsa.constraints import add_constraints
from expansion.importers.pypsa.draft import Draft
from expansion.importers.pypsa.generators import add_generators
from expansion.importers.pypsa.network import Network, open_network
from expansion.importers.pypsa.snapshots import add_time, series_table
from expansion.importers.pypsa.stores import add_storage_units, add_stores


def from_pypsa(network: Any) -> Case:
    """The case that has the optimum of a PyPSA network: `n.objective + n.objective_constant`.

    `network` is a `pypsa.Network`, which is left unchanged, or the path of a netCDF file or a CSV folder.
    The case's `notes` say what was assumed. Raises `InputError` with every component and attribute that
    would change the optimum and cannot be carried over.
    """
    with open_network(network) as opened:
        source, draft = Network(opened), Draft()
        draft.keys |= {"name": source.name, "allow_lost_load": False}
        for add in (
            add_zones,
            add_generators,
            add_storage_units,
            add_stores,
            add_links,
            add_passive_branches,
        ):
            add(source, draft)
        add_constraints(source, draft)
        add_time(source, draft)
        source.account_for_the_rest()
    if refusals := source.findings.refusals():
        raise InputError(*refusals)
    return replace(make_case(draft.tables(), series_table(source, draft)), notes=source.findings.notes())
