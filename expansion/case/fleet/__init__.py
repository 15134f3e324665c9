"""A fleet: plants from a table of keys, or from a list in its publisher's own layout."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from expansion.case.document import Document, KeyPath, Tables
from expansion.case.fleet.grouping import grouped, unique_names
from expansion.case.fleet.matching import LABEL_TABLES as LABEL_TABLES
from expansion.case.fleet.matching import Matcher
from expansion.case.fleet.source import FleetSource
from expansion.case.fleet.units import Listing, Unit, read_listing
from expansion.case.frames import folder_of
from expansion.case.keys import FLEET
from expansion.case.schema.spec import RESOURCE_TABLES
from expansion.reading import validation
from expansion.reading.remarks import counted
from expansion.wording import large

_EVERY_PLANT = {(table,) for table in RESOURCE_TABLES}
_MOST_PROBLEMS = 20


@dataclass
class FleetReader:
    """Reads each file once for all the scenarios of a case."""

    folder: Path
    _listings: dict[Any, Listing] = field(default_factory=dict)

    def add_plants(self, document: Document, labels: Tables) -> None:
        """Puts the plants in place of the `fleet` key. `labels` holds the case's LABEL_TABLES."""
        places: dict[str, str] = {}
        for source, is_published in list(_sources(document)):
            listing = self._listing(source, document, is_published)
            problems = list(listing.problems)
            document.remarks.notes += listing.remarks.notes
            document.remarks.warnings += listing.remarks.warnings
            matcher = Matcher(source, labels, is_published=is_published)
            units = list(matcher.matched(listing))
            plants = grouped(units, source.group_by, labels, problems) if source.group_by else units
            told = len(document.remarks.warnings)
            matcher.tell(listing, document.remarks)
            if listing.units and not units:
                problems += document.remarks.warnings[told:]
                del document.remarks.warnings[told:]
            if is_published and plants:
                size = f"{large(sum(plant.mw for plant in plants))} MW in {counted(len(units), 'row')}"
                document.remarks.notes.append(f"{listing.name}: {size} make {counted(len(plants), 'plant')}.")
            names = unique_names(plants, places) if is_published else map(_stated_name, plants)
            for name, plant in list(zip(names, plants, strict=True)):
                if not name:
                    problems.append(f"{plant.place}: the plant has no name")
                elif name in places:
                    problems.append(f"{plant.place}: {name!r} already stands at {places[name]}")
                else:
                    places[name] = plant.place
                    _add(document, name, plant, listing.lost_keys)
            if is_published and problems[_MOST_PROBLEMS:]:
                problems[_MOST_PROBLEMS:] = [
                    f"{listing.name}: and {len(problems) - _MOST_PROBLEMS:,} more problems"
                ]
            document.problems += problems
            if not listing.is_whole:
                document.lost |= _EVERY_PLANT

    def _listing(self, source: FleetSource, document: Document, is_published: bool) -> Listing:
        options = source.model_dump(exclude={"technologies", "zones"})
        request = repr(options), is_published, document.frames.get(source.file)
        if request not in self._listings:
            with folder_of(source.file, self.folder, document.frames) as folder:
                self._listings[request] = read_listing(
                    folder / source.file, source, is_published=is_published
                )
        return self._listings[request]


def _sources(document: Document) -> Iterator[tuple[FleetSource, bool]]:
    """Takes the `fleet` key out of the document. A file given with options counts as published."""
    given = document.tables.pop(FLEET, [])
    for index, item in enumerate(given if isinstance(given, list) else [given]):
        at: KeyPath = (FLEET, index) if isinstance(given, list) and given[1:] else (FLEET,)
        options = {"file": item} if isinstance(item, str) and item else item
        if not isinstance(options, dict):
            problems = [(at, "give a file, a table with `file`, or a list of those")]
        else:
            problems = [
                ((*at, *path), message) for path, message in validation.problems(FleetSource, options)
            ]
        if problems:
            document.problems += [document.describe(*problem) for problem in problems]
            document.lost |= _EVERY_PLANT
        else:
            yield FleetSource.model_validate(options), options is item


def _stated_name(unit: Unit) -> str:
    return " ".join(unit.labels["name"])


def _add(document: Document, name: str, plant: Unit, lost_keys: set[str]) -> None:
    """`case.toml` may have added keys to the plant."""
    path = (str(plant.table), name)
    plants = document.tables.setdefault(path[0], {})
    if not isinstance(plants, dict) or not isinstance(stated := plants.get(name, {}), dict):
        return
    document.origins[path] = f"{plant.place}: "
    document.origins |= {(*path, key): f"{document.file}: " for key in stated}
    twice = [key for key in plant.keys if key in stated]
    document.problems += [document.describe((*path, key), f"also given at {plant.place}") for key in twice]
    keys = {key: value for key, value in plant.keys.items() if value is not None}
    document.lost |= {(*path, key) for key in (*lost_keys, *plant.keys.keys() - keys.keys())}
    plants[name] = keys | stated
