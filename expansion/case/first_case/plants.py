"""A region's rows of a published list of plants."""

import csv
import io
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from expansion.case.first_case.publishers import FORM_860M, Publisher, recognised, time_zone_of
from expansion.case.fleet.matching import LABEL_JOINT
from expansion.case.fleet.source import LABELS, FleetSource
from expansion.case.fleet.units import Listing, chosen_rows
from expansion.errors import InputError
from expansion.reading import Row, validate
from expansion.reading.cells import folded, words
from expansion.wording import large, listed

_OUT_OF_SERVICE = "(OS)"


@dataclass(frozen=True)
class Plants:
    publisher: Publisher
    rename: dict[str, str]
    columns: list[str]
    rows: list[Row]
    regions: list[str]
    title: str
    warnings: list[str]

    @property
    def time_zone(self) -> str | None:
        zones = set(map(time_zone_of, self.regions))
        return zones.pop() if len(zones) == 1 else None

    def mw(self, rows: list[Row]) -> float:
        size = next(column for column, key in self.rename.items() if key == "existing_mw")
        return sum(row.number(size) or 0.0 for row in rows if row.is_number(size))

    def technologies(self) -> dict[str, str]:
        """The standard technology of each label that occurs."""
        columns = [column for column, key in self.rename.items() if key == "technology"]
        cells = {tuple(filter(None, map(row.text, columns))) for row in self.rows}
        present = {folded(LABEL_JOINT.join(each[:length])) for each in cells for length in (1, 2)}
        return {
            label: technology
            for technology, labels in self.publisher.technologies.items()
            for label in labels
            if folded(label) in present
        }

    def out_of_service(self) -> Iterator[tuple[str, str]]:
        """A remark on any plants that no longer run, and the condition that would leave them out."""
        if self.publisher is FORM_860M:
            idle = [row for row in self.rows if (row.text("Status") or "").startswith(_OUT_OF_SERVICE)]
            if idle:
                status = "".join(filter(str.isprintable, str(idle[0].text("Status")))).replace("'", "")
                yield f"{large(self.mw(idle))} MW that are out of service", f"Status = {{ not = '{status}' }}"
        elif years := [row.number("DateIn") or 0.0 for row in self.rows if row.is_number("DateIn")]:
            year = round(max(years))
            dated = (row for row in self.rows if row.is_number("DateOut"))
            if closed := [row for row in dated if (row.number("DateOut") or year) < year]:
                yield (
                    f"{large(self.mw(closed))} MW that closed before {year}",
                    f"DateOut = {{ min = {year} }}",
                )

    def as_csv(self) -> str:
        numeric = {column for column, key in self.rename.items() if key not in LABELS}
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(map(_as_text, self.columns))
        for row in self.rows:
            writer.writerow(
                row.number(column)
                if column in numeric and row.is_number(column)
                else _as_text(row.text(column))
                for column in self.columns
            )
        return text.getvalue()


def _as_text(cell: str | None) -> str:
    """An apostrophe keeps a spreadsheet from running it, and the reader from taking its row for a comment."""
    return f"'{cell}" if cell and cell.startswith(("=", "+", "@", "-", "#", "//")) else cell or ""


def read_plants(path: Path, sheet: str | None, where: Mapping[str, Any]) -> Plants:
    publisher, sheet, labels = recognised(path, sheet)
    present = set(map(folded, labels))
    rename = {column: key for column, key in publisher.rename.items() if folded(column) in present}
    region = next((column for column in publisher.region if folded(column) in present), None)
    where = {_meant(column, labels): condition for column, condition in where.items()}
    options = {"file": str(path), "sheet": sheet, "where": where, "rename": rename}
    kept = [
        column
        for column in (*rename, region, *publisher.others, *where)
        if column and folded(column) in present
    ]
    columns = list({folded(column): column for column in reversed(kept)}.values())[::-1]
    listing = Listing(path.name)
    source = validate(FleetSource, options, "--where")
    rows = chosen_rows(listing, path, source, columns, is_published=True).rows
    regions = list(dict.fromkeys(filter(None, (row.text(region or "") for row in rows))))
    if len(regions) > 1 and not where:
        raise InputError(
            f'{path.name} covers {listed(regions)}. Choose a region, as in --where "{region}={regions[0]}". '
            "Repeat the option to join several."
        )
    chosen = [value for condition in source.where.values() for value in condition.among]
    title = listed(regions if len(regions) == 1 else chosen or regions) if regions else path.stem
    return Plants(publisher, rename, columns, rows, regions, title, listing.remarks.warnings)


def _meant(column: str, labels: list[str]) -> str:
    """`State` will do for `Plant State`, if no other column has the word."""
    same = [label for label in labels if folded(label) == folded(column)]
    holding = [label for label in labels if column.casefold() in words(label)]
    return same[0] if same else holding[0] if len(holding) == 1 else column
