"""From a document's tables to the validated keys of each period."""

from collections.abc import Iterator

from expansion.case.consistency import spec_problems
from expansion.case.document import Document, Problem, Tables
from expansion.case.overrides import misspelt_names
from expansion.case.reading.validation import problems as schema_problems
from expansion.case.reading.validation import validate
from expansion.case.schema import Spec, Time
from expansion.case.years import in_year, period_problems, year_table_problems, year_tables

_Specs = dict[int | None, Spec]


def resolve(document: Document, written: Tables) -> tuple[_Specs, list[str]]:
    """The keys by period, empty if they do not validate, and every problem found.

    `written` is the case before its overrides, against which a misspelt name is told from a new one.
    """
    specs, problems = _specs_by_year(_with_source_tables(document.tables), document.file)
    misspelt = misspelt_names(written, document.tables, problems)
    messages = [document.describe(*problem) for problem in (*misspelt, *problems)]
    return specs, list(dict.fromkeys(messages))


def unknown_keys(scenario: Tables) -> Iterator[Problem]:
    """A scenario may lean on another for its names and values, but an unknown key is always wrong."""
    tables = {key: value for key, value in _with_source_tables(scenario).items() if key != "fleet"}
    return (problem for problem in schema_problems(Spec, tables) if problem[1].startswith("unknown key"))


def _with_source_tables(tables: Tables) -> Tables:
    """`timeseries` in its one full form: a list of tables."""
    given = tables.get("timeseries", [])
    items = given if isinstance(given, list | tuple) else [given]
    return tables | {"timeseries": [{"file": item} if isinstance(item, str) else item for item in items]}


def _specs_by_year(tables: Tables, file: str) -> tuple[_Specs, list[Problem]]:
    time_table = tables.get("time", {})
    if schema_problems(Time, time_table):
        unreadable = year_tables(tables).keys() - {("time", key) for key in Time.model_fields}
        return {}, [problem for problem in schema_problems(Spec, tables) if problem[0] not in unreadable]
    time = validate(Time, time_table, file)
    problems = [*period_problems(time), *year_table_problems(tables, time.periods)]
    if problems:
        by_year = year_tables(tables)
        return {}, problems + [each for each in schema_problems(Spec, tables) if each[0] not in by_year]

    # A value out of range is wrong even in a year that only serves to interpolate.
    given_years = {int(year) for table in year_tables(tables).values() for year in table}
    specs: _Specs = {}
    found: dict[int | None, list[Problem]] = {}
    years: list[int | None] = [*time.periods, *sorted(given_years - {*time.periods})] or [None]
    for year in years:
        resolved = tables if year is None else in_year(tables, year)
        found[year] = list(schema_problems(Spec, resolved))
        if year is not None and year not in time.periods:
            stated = {path for path, table in year_tables(tables).items() if str(year) in table}
            found[year] = [problem for problem in found[year] if problem[0] in stated]
        elif not found[year]:
            specs[year] = validate(Spec, resolved, file)
            found[year] = list(spec_problems(specs[year]))
    is_whole = len(specs) == max(len(time.periods), 1)
    return specs if is_whole else {}, _dated(found, time.periods, {*year_tables(tables)})


def _dated(
    found: dict[int | None, list[Problem]], periods: tuple[int, ...], by_year: set[tuple[str | int, ...]]
) -> list[Problem]:
    """Each problem once, with its first year unless no table by year is involved."""
    dated: dict[Problem, Problem] = {}
    for year, problems in found.items():
        for path, message in problems:
            is_timeless = path not in by_year and all((path, message) in found[other] for other in periods)
            dated.setdefault((path, message), (path, message if is_timeless else f"in {year}, {message}"))
    return list(dated.values())
