"""From the labels in a fleet's file to the case's own technologies, zones and fuels."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from expansion.case.document import Tables, leaves, lookup
from expansion.case.fleet.source import IGNORE, FleetSource
from expansion.case.fleet.units import Listing, Unit
from expansion.case.inheritance import TECHNOLOGIES, is_capital_cost
from expansion.case.keys import ANY_NAME, keys_of
from expansion.case.schema.spec import RESOURCE_TABLES
from expansion.reading.cells import folded
from expansion.reading.remarks import Remarks, counted
from expansion.wording import large

LABEL_TABLES = (TECHNOLOGIES, "zones", "fuels", "policy", "storage", "converters")
"""The tables of a case that decide what a row means."""
LABEL_JOINT = " / "
_KEYS = {table: keys_of((table, ANY_NAME)).keys() for table in RESOURCE_TABLES}
_STORAGE_KEYS = _KEYS["storage"] - _KEYS["generators"] - _KEYS["converters"]
# A row with any of these says for itself how its plant runs.
_RUNNING_KEYS = {"fuel", "variable_om_usd_per_mwh", "availability", "round_trip_efficiency"}
_HEAT_KEYS = ("efficiency", "heat_rate_mmbtu_per_mwh")


class _Names:
    """Finds a name whatever its letter case and spacing."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = dict.fromkeys(names)
        self._by_folded = {folded(name): name for name in reversed(self._exact)}

    def find(self, label: str) -> str | None:
        return label if label in self._exact else self._by_folded.get(folded(label))

    def spell(self, label: str) -> str:
        """A label that is no name is spelt as it first came."""
        return self.find(label) or self._by_folded.setdefault(folded(label), label)

    def meaning(self, cells: tuple[str, ...], mapping: Mapping[str, str]) -> str | None:
        """By all the cells, or else by fewer, so that `Hydro` also covers `Hydro / Reservoir`."""
        for length in range(len(cells), -1 if not cells else 0, -1):
            label = LABEL_JOINT.join(cells[:length])
            if folded(label) in mapping:
                return self.spell(mapping[folded(label)])
            if label in self._exact or self._by_folded.get(folded(label)) in self._exact:
                return self.find(label)
        return None


def table_at(tables: Tables, *path: str) -> dict[str, Any]:
    found = lookup(tables, path)
    return found if isinstance(found, dict) else {}


class Matcher:
    """Gives each unit its technology, its zone and its table, and tells of those that have none."""

    def __init__(self, source: FleetSource, tables: Tables, *, is_published: bool) -> None:
        self._tables, self._is_published = tables, is_published
        self._mappings = {
            key: {folded(label): name for label, name in mapping.items()}
            for key, mapping in (("technology", source.technologies), ("zone", source.zones))
        }
        self._names = {
            key: _Names(table_at(tables, table))
            for key, table in (("technology", TECHNOLOGIES), ("zone", "zones"), ("fuel", "fuels"))
        }
        self._names |= dict.fromkeys(("from", "to"), self._names["zone"])
        self._tags = _Names(tag for path, tag in leaves(tables) if path[-1] == "tag" and isinstance(tag, str))
        self._left_out: dict[str, dict[str, list[Unit]]] = defaultdict(lambda: defaultdict(list))

    def matched(self, listing: Listing) -> Iterator[Unit]:
        for unit in listing.units:
            found = self._labelled(unit)
            if found and self._is_published and "existing_mw" in listing.keys and not self._has_size(found):
                self._left_out["with no MW"][unit.place].append(unit)
            elif found:
                yield self._in_table(found)

    def tell(self, listing: Listing, remarks: Remarks) -> None:
        """No MW is left out in silence."""
        for cause, by_label in self._left_out.items():
            sizes = {label: sum(unit.mw for unit in units) for label, units in by_label.items()}
            rows = counted(sum(map(len, by_label.values())), "row")
            start = f"{listing.name}: left out {rows} {cause}"
            if cause == "with no MW":
                remarks.warnings.append(f"{start}, the first at {next(iter(by_label))}")
                continue
            each = ", ".join(
                f"{label!r} {large(sizes[label])} MW" for label in sorted(sizes, key=lambda at: -sizes[at])
            )
            told = f"{start}, {large(sum(sizes.values()))} MW in all: {each}."
            if cause == "to be ignored":
                remarks.notes.append(told)
            else:
                option = "fleet.zones" if cause.endswith("zone") else "fleet.technologies"
                remarks.warnings.append(f'{told} Say in {option} what each label means, or "{IGNORE}"')

    def _labelled(self, unit: Unit) -> Unit | None:
        keys = dict(unit.keys)
        for key in ("zone", "technology"):
            if (cells := unit.labels.get(key)) is None:
                continue
            label, name = LABEL_JOINT.join(cells), self._names[key].meaning(cells, self._mappings[key])
            is_ignored = name is not None and name.casefold() == IGNORE
            if is_ignored or (name is None and self._must_match(unit, key)):
                self._left_out["to be ignored" if is_ignored else f"matching no {key}"][label].append(unit)
                return None
            if name or label:
                keys[key] = name or self._names[key].spell(label)
        for key in ("fuel", "from", "to"):
            if isinstance(keys.get(key), str):
                keys[key] = self._names[key].spell(keys[key])
        if keys.get("tags"):
            keys["tags"] = list(map(self._tags.spell, keys["tags"]))
        return replace(unit, keys=keys)

    def _must_match(self, unit: Unit, key: str) -> bool:
        """Kept without a technology, a unit would run for nothing in every hour."""
        if key == "zone":
            return bool(self._mappings[key]) or (self._is_published and bool(unit.labels[key]))
        takes_costs = self._is_published and not unit.keys.keys() & _RUNNING_KEYS
        return bool(self._mappings[key]) or (takes_costs and bool(table_at(self._tables, TECHNOLOGIES)))

    def _shared(self, unit: Unit) -> dict[str, Any]:
        return table_at(self._tables, TECHNOLOGIES, unit.keys.get("technology", ""))

    def _has_size(self, unit: Unit) -> bool:
        """A technology's capital cost does not count: a gap in the list must not become a candidate."""
        return "max_new_mw" in unit.keys or any(
            key == "existing_mw" or is_capital_cost(key) for key in unit.keys
        )

    def _in_table(self, unit: Unit) -> Unit:
        shared, name = self._shared(unit), " ".join(unit.labels.get("name", ()))
        table = unit.table or next(
            (at for at in ("storage", "converters") if name in table_at(self._tables, at)), None
        )
        if table is None:
            # A published list may give a duration for what the case takes as a generator, such as a dam.
            own = (
                unit.keys.keys() & {"round_trip_efficiency"}
                if self._is_published and shared
                else unit.keys.keys()
            )
            stated = {*own, *shared}
            table = (
                "storage"
                if stated & _STORAGE_KEYS
                else "converters"
                if {"from", "to"} <= stated
                else "generators"
            )
        keys = dict(unit.keys)
        if self._is_published:
            if table == "storage" and "efficiency" in keys:
                keys.setdefault("round_trip_efficiency", keys["efficiency"])
            if table == "generators" and "fuel" not in keys | shared:
                keys = {key: value for key, value in keys.items() if key not in _HEAT_KEYS}
            if all(key in keys for key in _HEAT_KEYS):
                del keys["efficiency"]
            keys = {key: value for key, value in keys.items() if key in _KEYS[table]}
        return replace(unit, table=table, keys=keys)
