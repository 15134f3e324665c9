"""From a document's tables to the validated keys of each period."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from expansion.case.additions import misspelt_names
from expansion.case.consistency import spec_problems
from expansion.case.document import Document, KeyPath, Problem, Tables, edited, lookup
from expansion.case.inheritance import heirs_of
from expansion.case.keys import FLEET
from expansion.case.salvage import UNKNOWN_KEY, salvaged, schema_problems, without, without_echoes
from expansion.case.schema.spec import Spec
from expansion.case.schema.time import Time
from expansion.case.trajectories import trajectory_problems
from expansion.case.years import interpolated, period_problems, year_table_problems, year_tables
from expansion.reading import validation

Specs = Mapping[int | None, Spec]


def resolve(document: Document, written: Tables) -> tuple[Specs, list[str]]:
    """What is valid of the keys in each period, and every problem found.

    `written` is the case before its overrides, against which a misspelt name is told from a new one.
    """
    tables = _with_source_tables(document.tables)
    specs, problems = _specs_by_year(tables, document.lost)
    if misspelt := misspelt_names(written, tables, problems):
        strays = [path for path, _ in misspelt]
        specs, others = _specs_by_year(edited(tables, dict.fromkeys(strays)), document.lost)
        own = [each for each in problems if any(each[0][: len(path)] == path for path in strays)]
        own = [(path, message) for path, message in own if path not in strays and "missing" not in message]
        problems = [*misspelt, *own, *others]
    return specs, list(dict.fromkeys(document.describe(*problem) for problem in problems))


def unknown_keys(scenario: Tables) -> Iterator[Problem]:
    """A scenario may lean on another for its names and values, but an unknown key is always wrong."""
    tables = edited(_with_source_tables(scenario), {(FLEET,): None})
    return (problem for problem in schema_problems(tables) if problem[1].startswith(UNKNOWN_KEY))


def dated(
    found: Mapping[int | None, Sequence[Problem]], by_year: Collection[KeyPath] = ()
) -> Iterator[Problem]:
    """Each problem once, in its first year. The year is left out if no table by year is involved."""
    always = set.intersection(*map(set, found.values())) if found else set()
    seen: set[Problem] = set()
    for year, problems in found.items():
        earlier = frozenset(seen)
        for path, message in dict.fromkeys(problems):
            kind = (path, kind_of(message))
            seen.add(kind)
            if kind not in earlier:
                is_timeless = path not in by_year and (path, message) in always
                yield path, message if is_timeless else f"in {year}, {message}"


def kind_of(message: str) -> str:
    """The message without its numbers."""
    return re.sub(r"-?\d[\d.,e+-]*", "", message)


def _with_source_tables(tables: Tables) -> Tables:
    """`timeseries` in its one full form: a list of tables."""
    given = tables.get("timeseries", [])
    items = given if isinstance(given, list | tuple) else [given]
    return tables | {"timeseries": [{"file": item} if isinstance(item, str) else item for item in items]}


def _specs_by_year(tables: Tables, lost: set[KeyPath]) -> tuple[Specs, list[Problem]]:
    stated = {"periods": lookup(tables, ("time", "periods")) or ()}
    periods = [] if validation.problems(Time, stated) else sorted({*Time.model_validate(stated).periods})
    faulty_tables = list(year_table_problems(year_tables(tables), periods))
    tables = without(tables, (path for path, _ in faulty_tables))
    by_year = year_tables(tables)

    specs: dict[int | None, Spec] = {}
    invalid: dict[int | None, list[Problem]] = {}
    years: list[int | None] = [*periods] or [None]
    for year in years:
        spec, invalid[year] = salvaged(edited(tables, interpolated(by_year, year)) if year else tables, lost)
        specs |= {year: spec} if spec else {}
    problems = [*dated(invalid), *without_echoes(faulty_tables, lost)]
    lost.update(each for path, _ in faulty_tables for each in (path, *heirs_of(tables, path)))
    if len(specs) < len(invalid):
        return {}, problems

    across = list(period_problems(next(iter(specs.values())).time))
    if periods and not across and not lost & {("time", "end_year")}:
        across += trajectory_problems(specs)
    within = {year: list(without_echoes(spec_problems(spec), lost)) for year, spec in specs.items()}
    return specs, [*problems, *without_echoes(across, lost), *dated(within, by_year)]
