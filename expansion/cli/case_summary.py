"""A case as it was understood, for the terminal."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd
from rich.console import Console
from rich.text import Text

from expansion.arrays import Floats
from expansion.case.case import Case
from expansion.case.columns import column_uses
from expansion.case.display import technology_table, zone_table
from expansion.case.document import dotted, leaves
from expansion.cli.tables import Column, print_table
from expansion.cli.terminal import printable
from expansion.reading.remarks import counted
from expansion.wording import amounts, number

_MOST_NAMES_SHOWN = 12


def print_case(out: Console, case: Case) -> None:
    title = case.name if case.scenario == "base" else f"{case.name}: {case.scenario}"
    out.print(Text(printable(title), "bold"))
    for label, fact in _facts(case):
        out.print(printable(f"{label:<12}{fact}"), soft_wrap=True)
    out.print()
    print_zones(out, case)
    if case.spec.technologies or len(case.spec.resources()) > 2 * _MOST_NAMES_SHOWN:
        print_technologies(out, case)
    if case.series:
        _print_columns(out, case)
    if case.notes:
        out.print(printable("\n".join(case.notes)), end="\n\n", soft_wrap=True)


def print_scenarios(out: Console, cases: Mapping[str, Case | None]) -> None:
    if len(cases) > 1:
        width = max(map(len, cases)) + 2
        for name, case in cases.items():
            said = case.spec.description if case else "has a problem"
            is_inherited = name != "base" and (base := cases["base"]) and said == base.spec.description
            out.print(printable(f"{name:<{width}}{'' if is_inherited else said}".rstrip()), soft_wrap=True)
        out.print()


def _facts(case: Case) -> Iterator[tuple[str, str]]:
    spec, stamps = case.spec, case.timestamps
    hours = f"{case.hours:,}" if spec.timeseries else "all alike, as there is no series"
    if stamps is not None:
        hours += f", from {stamps[0].isoformat(' ', 'minutes')} to {stamps[-1].isoformat(' ', 'minutes')}"
    if isinstance(days := spec.time.representative_days, int):
        hours += f", on {counted(days, 'representative day')}"
    if case.step_hours != 1:
        hours += f", each {case.step_hours:g} hours long"
    yield "Slices" if spec.time.weight else "Hours" if case.step_hours == 1 else "Steps", hours
    if case.is_pathway:
        foresight = "myopic" if spec.time.myopic else "with perfect foresight"
        yield (
            "Periods",
            f"{', '.join(map(str, spec.time.periods))}, to the end of {spec.time.end_year}, {foresight}",
        )
    resources = spec.resources()
    everything = spec.generators | spec.storage | spec.converters | spec.lines
    limits = {"reserves": case.tables.get("reserves", {}), "policy": case.tables.get("policy", {})}
    groups = {
        "Existing": [name for _, name, keys in resources if keys.existing_mw is not None],
        "Candidates": [name for _, name, keys in resources if keys.existing_mw is None],
        "Lines": [name for name, line in spec.lines.items() if line.enabled],
        "Flexible": [name for name, load in spec.flexible_loads.items() if load.enabled],
        "Disabled": [name for name, keys in everything.items() if not keys.enabled],
        "Policies": [dotted(path[1:]) for path, value in leaves(limits) if value != {} and path[-1] != "tag"],
    }
    yield from ((label, _listed(names)) for label, names in groups.items() if names)


def _listed(names: Sequence[str], most: int = _MOST_NAMES_SHOWN) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if names[most:] else "")


def _mean(case: Case, values: Floats) -> float:
    return float(np.average(values, weights=case.hourly(case.spec.time.weight or 1.0)))


def print_zones(out: Console, case: Case) -> None:
    _print_frame(
        out, zone_table(case), f"zone, in {case.spec.time.periods[0]}" if case.is_pathway else "zone"
    )


def print_technologies(out: Console, case: Case) -> None:
    _print_frame(out, technology_table(case), "technology")


def _print_frame(out: Console, table: pd.DataFrame, title: str) -> None:
    figures = (
        Column(str(name), list(map(number, values)) if values.dtype.kind == "i" else amounts(values))
        for name, values in table.items()
    )
    print_table(out, [Column(title, list(table.index), is_text=True), *figures])


def _print_columns(out: Console, case: Case) -> None:
    users = defaultdict(list)
    for use in column_uses(case.spec):
        users[use.column].append(str(use.path[1]))
    series = [case.series[column] for column in users]
    decimals = [0 if abs(values).max() >= 1000 else 3 for values in series]
    columns = [
        Column("column", list(users), is_text=True),
        Column("minimum", list(map(number, (values.min() for values in series), decimals))),
        Column("mean", list(map(number, (_mean(case, values) for values in series), decimals))),
        Column("peak", list(map(number, (values.max() for values in series), decimals))),
        Column("used by", [_listed(names, 3) for names in users.values()], is_text=True, is_optional=True),
    ]
    print_table(out, columns)
