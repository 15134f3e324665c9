"""Opening a network, and reading its components so that no attribute can be overlooked."""

import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from expansion.arrays import Floats
from expansion.errors import ExpansionError, InputError
from expansion.importers.pypsa.findings import Findings

_KINDS_READ = (
    "Bus", "Load", "Generator", "StorageUnit", "Store", "Link", "Process", "Line", "Transformer",
    "GlobalConstraint",
)  # fmt: skip
_KINDS_OUTSIDE_THE_LP = ("Carrier", "LineType", "TransformerType", "SubNetwork", "Shape", "ShuntImpedance")
_LABELS = "name|type|control|unit|location|weight|length|terrain_factor|build_year|lifetime|active"
_ALTERNATING_CURRENT = "q_set|v_mag_pu_(set|min|max)|v_ang_min"
_WITHIN_IMPEDANCE = "v_nom|[xrgb]|num_parallel|model|tap_(ratio|side|position)"
_WITHIN_CAPITAL_COST = "overnight_cost|discount_rate"
_OF_PERIODS = ".*_per_period"
# These act only along with `committable`, `maintainable` or a delay, which are refused.
_OF_REFUSED_FEATURES = (
    r"(start_up|shut_down|stand_by)_cost|min_(up|down)_time|down_time_before|maintenance_.*|cyclic_delay\d*"
)
_WITHOUT_EFFECT = re.compile(
    f"{_LABELS}|{_ALTERNATING_CURRENT}|{_WITHIN_IMPEDANCE}|{_WITHIN_CAPITAL_COST}|{_OF_PERIODS}|{_OF_REFUSED_FEATURES}"
)
_WHY_NOT = {
    "committable": "whole units that switch on and off are not linear. Set it to False, and then give the "
    "case's generator min_stable_output and start_cost_usd_per_mw for linear start-ups",
    "maintainable": "choosing when to do maintenance is not linear",
    "marginal_cost_quadratic": "a quadratic cost is not linear",
}
_LONGEST_CAUSE = 200


@contextmanager
def open_network(source: Any) -> Iterator[Any]:
    """The network itself, or the one at a path. Meanwhile PyPSA is quiet and stays off the internet."""
    try:
        import pypsa
    except ImportError:
        raise ExpansionError(
            "reading a PyPSA network needs PyPSA, which is not installed. Install it with "
            '`pip install pypsa`, or install this package with its extra: `pip install ".[pypsa]"`.'
        ) from None
    logger, root = logging.getLogger("pypsa"), logging.getLogger()
    level, guard = logger.level, logging.NullHandler()
    logger.setLevel(logging.ERROR)
    # Without a handler on the root logger, PyPSA would set up logging for the whole program.
    root.addHandler(guard)
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            pypsa.option_context("general.allow_network_requests", False),
        ):
            if isinstance(source, str | PathLike):
                yield _loaded(pypsa.Network(name=Path(source).resolve().stem), Path(source))
            elif isinstance(source, pypsa.Network):
                yield source
            else:
                raise InputError(f"a pypsa.Network or a path is due, not {type(source).__name__}.")
    finally:
        logger.setLevel(level)
        root.removeHandler(guard)


def _loaded(network: Any, path: Path) -> Any:
    if not path.exists():
        raise InputError(f"{path}: no such file or folder.")
    if path.is_dir() and not (path / "buses.csv").exists():
        raise InputError(f"{path}: this folder has no buses.csv, so it is not a PyPSA network.")
    name = network.name
    try:
        (network.import_from_csv_folder if path.is_dir() else network.import_from_netcdf)(path.resolve())
    except Exception as error:  # PyPSA passes on whatever pandas and xarray raise.
        cause = " ".join(str(error).split())[:_LONGEST_CAUSE]
        raise InputError(
            f"{path}: PyPSA cannot read this as a network in netCDF or in a folder of CSV files ({cause})."
        ) from None
    network.name = name if network.name in ("", "Unnamed Network") else network.name
    return network


@dataclass
class Component:
    """One bus, generator or the like. It remembers which of its attributes were read."""

    network: "Network"
    kind: str
    name: str
    static: dict[str, Any]
    read: set[str] = field(default_factory=set)

    def __getitem__(self, attribute: str) -> Any:
        self.read.add(attribute)
        return self.static[attribute]

    def hourly(self, attribute: str, *, may_be_empty: bool = False) -> Floats:
        """The value in each snapshot."""
        self.read.add(attribute)
        varying = self.network.varying(self.kind).get(attribute, {})
        given = varying.get(self.name, self.static.get(attribute, np.nan))
        values = np.broadcast_to(np.asarray(given, dtype=float), len(self.network.snapshots))
        if np.isinf(values).any() or not (may_be_empty or np.isfinite(values).all()):
            self.refuse(attribute, "a value is missing or infinite")
            return np.ones(len(values))
        return values

    def constant(self, attribute: str, *, may_be_empty: bool = False) -> float:
        values = self.hourly(attribute, may_be_empty=may_be_empty)
        if len(np.unique(values)) > 1:
            self.refuse(attribute, "it varies in time, but a case has one value for it")
        return float(values[0])

    def pass_over(self, *attributes: str) -> None:
        """For attributes that have no effect on this component."""
        self.read.update(attributes)

    def refuse(self, attribute: str, why: str) -> None:
        self.network.findings.refused[self.kind, attribute, why].append(self.name)

    def note(self, attribute: str, remark: str) -> None:
        self.network.findings.noted[self.kind, attribute, remark].append(self.name)


class Network:
    """A view of a `pypsa.Network`, which is never changed."""

    def __init__(self, network: Any) -> None:
        self.pypsa, self.findings = network, Findings()
        self._varying: dict[str, dict[str, dict[str, Floats]]] = {}
        self._components: dict[str, list[Component]] = {}
        self.name = "".join(filter(str.isprintable, str(network.name)))
        self.snapshots: pd.Index = network.snapshots
        self._refuse_other_shapes()

    def _refuse_other_shapes(self) -> None:
        problems = []
        if self.pypsa.has_scenarios:
            problems.append(
                "Network, scenarios: a case has one future. Import each with n.get_scenario(name)."
            )
        if isinstance(self.snapshots, pd.MultiIndex):
            problems.append(
                "Network, investment_periods: a case's periods share one series and build in every period, "
                "which PyPSA's do not. Import one period, and then give the case time.periods."
            )
        if self.pypsa.c.buses.static.empty or self.snapshots.empty:
            problems.append("the network has no buses or no snapshots.")
        if problems:
            raise InputError(*problems)

    def weights(self, purpose: str) -> Floats:
        """Of `objective`, `stores` or `generators`."""
        return np.asarray(self.pypsa.snapshot_weightings[purpose], dtype=float)

    def active(self, *kinds: str) -> list[Component]:
        for kind in kinds:
            if kind not in self._components:
                rows: dict[Any, Any] = self._static(kind).to_dict("index")
                every = [Component(self, kind, str(name), row) for name, row in rows.items()]
                self._components[kind] = [each for each in every if each.static.get("active", True)]
                for each in every:
                    if not each.static.get("active", True):
                        each.note("active", "False, so it is left out")
        return [each for kind in kinds for each in self._components[kind]]

    def varying(self, kind: str) -> dict[str, dict[str, Floats]]:
        """By attribute and component, the values that are given for each snapshot."""
        if kind not in self._varying:
            self._varying[kind] = {
                attribute: dict(zip(map(str, table), table.reindex(self.snapshots).to_numpy().T, strict=True))
                for attribute, table in self.pypsa.c[kind].dynamic.items()
                if len(table.columns)
            }
        return self._varying[kind]

    def of_carriers(self, attribute: str) -> dict[str, Any]:
        carriers = self.pypsa.c.carriers.static
        return dict(carriers[attribute].dropna()) if attribute in carriers else {}

    def _static(self, kind: str) -> pd.DataFrame:
        """With the values that PyPSA derives before it builds its LP."""
        components = self.pypsa.c[kind]
        table: pd.DataFrame = (
            (self._grid if kind in ("Line", "Transformer") else self.pypsa).c[kind].static.copy()
        )
        if "capital_cost" in table and len(table):
            table["capital_cost"] = components.capital_cost
        if kind in ("Link", "Store"):
            of_bus = table["bus0" if kind == "Link" else "bus"].map(self.pypsa.c.buses.static["carrier"])
            table["carrier"] = table["carrier"].where(table["carrier"] != "", of_bus.fillna(""))
        return table

    @cached_property
    def _grid(self) -> Any:
        """A copy of the lines and transformers, with their standard types and per-unit impedances applied."""
        grid = type(self.pypsa)(ignore_standard_types=True)
        for kind in ("Bus", "Line", "Transformer", "LineType", "TransformerType"):
            grid.c[kind].static = self.pypsa.c[kind].static.copy()
        for kind in ("Line", "Transformer"):
            table, known = grid.c[kind].static, grid.c[f"{kind}Type"].static.index
            for name in table.index[(table["type"] != "") & ~table["type"].isin(known)]:
                self.findings.refused[kind, "type", "the network has no such type"].append(name)
                table.loc[name, "type"] = ""
        grid.calculate_dependent_values()
        return grid

    def account_for_the_rest(self) -> None:
        """Refuses each input that was not read and is not at its default, also those of later PyPSAs."""
        for components in self.pypsa.components.values():
            kind = components.name
            if kind in _KINDS_READ:
                self._refuse_unread(kind, components)
            elif kind not in _KINDS_OUTSIDE_THE_LP:
                for name in components.static.index:
                    self.findings.refused[kind, "all attributes", "a case has no such component"].append(name)
        for name in self.pypsa.c["ShuntImpedance"].static.index:
            self.findings.noted["ShuntImpedance", "g and b", "left out, as in PyPSA's own LP"].append(name)

    def _refuse_unread(self, kind: str, components: Any) -> None:
        inputs = components.defaults[components.defaults["status"].str.startswith("Input")]
        defaults = {
            name: value for name, value in inputs["default"].items() if not _WITHOUT_EFFECT.fullmatch(name)
        }
        curves = {
            attribute: set(table.columns.get_level_values(0))
            for attribute, table in components.piecewise.items()
            if not table.empty
        }
        for each in self.active(kind):
            for attribute in (name for name in curves if each.name in curves[name]):
                each.refuse(attribute, "a case has no piecewise curves")
            for attribute in (name for name in defaults if name not in each.read):
                default = defaults[attribute]
                given = (
                    self.varying(kind).get(attribute, {}).get(each.name, each.static.get(attribute, default))
                )
                if not np.all(pd.isna(given) if pd.isna(default) else given == default):
                    each.refuse(attribute, _WHY_NOT.get(attribute, "a case has nothing that does this"))
