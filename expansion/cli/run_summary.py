"""One run, as the terminal shows it: plant by plant where that fits a page, and otherwise by technology."""

from collections.abc import Sequence

import pandas as pd
from rich.console import Console
from rich.text import Text

from expansion.cli import run_tables
from expansion.cli.tables import print_table
from expansion.cli.terminal import PAGE_COLUMNS, PAGE_LINES, console, printable
from expansion.report.runs import shown
from expansion.results import sentences
from expansion.results.equilibrium import Equilibrium
from expansion.results.results import Results
from expansion.wording import in_year

_MOST_PROBLEMS_SHOWN = 25
_MOST_PLANTS = 25
_LINES_FOR_FINDINGS = 14
_LINES_FOR_THE_COMMAND = 3
"""For where the results are saved."""
_LINES_AROUND_A_TABLE = 4
_STATUS_STYLES = {"built": "bold", "at_limit": "bold", "forced": "bold", "retired": "dim", "not_built": "dim"}


def print_run(results: Results, *, every_plant: bool = False) -> None:
    out = console()
    if every_plant or _fits_a_page(results):
        _print_by_plant(out, results)
    else:
        out.width = min(out.width, PAGE_COLUMNS)
        _print_by_technology(out, results)


def print_verdict(
    out: Console, equilibrium: Equilibrium, is_myopic: bool, currency: str, most: int = _MOST_PROBLEMS_SHOWN
) -> None:
    verdict = sentences.verdict_sentence(equilibrium, is_myopic, currency)
    out.print(Text(printable(verdict), "bold green" if equilibrium.holds else "bold red"))
    for problem in equilibrium.problems[:most]:
        out.print(f"  {printable(problem)}", soft_wrap=most == _MOST_PROBLEMS_SHOWN)
    if len(equilibrium.problems) > most:
        out.print(f"  and {len(equilibrium.problems) - most} more")


def _fits_a_page(results: Results) -> bool:
    if results.resources["resource"].nunique() > _MOST_PLANTS:
        return False
    trial = console()
    with trial.capture() as page:
        _print_by_plant(trial, results)
    return page.get().count("\n") <= PAGE_LINES - _LINES_FOR_THE_COMMAND


def _print_by_plant(out: Console, results: Results) -> None:
    _print_heading(out, results)
    currency = results.case.spec.currency
    if results.case.is_pathway:
        print_table(out, run_tables.periods(results, by="resource"))
        rows = shown.by_status(shown.vintages(results))
        columns = run_tables.vintages(rows, currency, results.case.spec.time.myopic)
    else:
        rows = shown.by_status(shown.plants(results.resources))
        columns = run_tables.plants(rows, currency)
    print_table(out, columns, [_STATUS_STYLES.get(status, "") for status in rows["status"]])
    keys = {
        sentences.TRIAL_KEY: (rows["capacity_mw"] == 0).any(),
        sentences.DUTY_CYCLE_KEY: rows["mark"].any(),
    }
    if any(keys.values()):
        out.print(Text("".join(f"{key}\n" for key, applies in keys.items() if applies), "dim"))
    if len(zones := shown.zones(results)) > 1:
        print_table(out, run_tables.zones(zones, results, out.width, most_lines=len(zones)))
    if len(results.policies):
        print_table(out, run_tables.policies(results.policies, currency))
    _print_findings(out, results, results.summary["notes"], _MOST_PROBLEMS_SHOWN)


def _print_by_technology(out: Console, results: Results) -> None:
    """The words come first in the share of the page, and the tables take what is left."""
    year, rows, zones = shown.last_year(results), shown.technologies(results), shown.zones(results)
    with out.capture() as heading:
        _print_heading(out, results)
    with out.capture() as key:
        out.print(Text(printable(_key_to_technologies(results, rows)), "dim"))
        out.print()
    periods, in_service = (_periods(out, results, by) for by in (None, "technology"))
    findings = _short_findings(out, results)
    taken = sum(text.count("\n") for text in (heading.get(), key.get(), periods, findings))
    room = PAGE_LINES - _LINES_FOR_THE_COMMAND - taken - _LINES_AROUND_A_TABLE * (1 + (len(zones) > 1))
    zone_lines = run_tables.zone_lines(zones, results, out.width, room - len(rows)) if len(zones) > 1 else 0
    technology_lines = min(len(rows), max(room - zone_lines, (room + 1) // 2, 2))
    if in_service.count("\n") - periods.count("\n") <= room - technology_lines - zone_lines:
        periods = in_service
    out.file.write(heading.get())
    columns = run_tables.technologies(rows, results.case.spec.currency, in_year(year), technology_lines)
    print_table(out, columns)
    out.file.write(key.get() + periods)
    if zone_lines:
        print_table(out, run_tables.zones(zones, results, out.width, max(room - technology_lines, 1)))
    out.file.write(findings)


def _periods(out: Console, results: Results, by: str | None) -> str:
    with out.capture() as table:
        if results.case.is_pathway:
            print_table(out, run_tables.periods(results, by))
    return table.get()


def _key_to_technologies(results: Results, rows: pd.DataFrame) -> str:
    marks = [
        f"{shown.TRIAL_MARK} None is in service: one MW of its best plant." if rows["is_trial"].any() else "",
        f"{shown.DUTY_CYCLE_MARK} It would not run: at its duty cycle." if rows["mark"].any() else "",
    ]
    remarks = [
        "What is built, costs and margins are over all periods." if results.case.is_pathway else "",
        "" if shown.is_candidate(results.resources).all() else "Existing plant has no capital in its LCOE.",
        "--plants prints every plant.",
    ]
    return "\n".join(" ".join(filter(None, parts)) for parts in (marks, remarks) if any(parts))


def _short_findings(out: Console, results: Results) -> str:
    """With as many of the notes as there is room for."""
    notes = results.summary["notes"]
    for count in range(min(len(notes), _LINES_FOR_FINDINGS), -1, -1):
        rest = [f"The report has {len(notes) - count} further note(s)."] if count < len(notes) else []
        with out.capture() as findings:
            if binding := sentences.binding_sentence(results, most=2):
                out.print(printable(binding))
            _print_findings(out, results, [*notes[:count], *rest], most_problems=2)
        if findings.get().count("\n") <= _LINES_FOR_FINDINGS:
            break
    return findings.get()


def _print_heading(out: Console, results: Results) -> None:
    out.print(Text(printable(sentences.title_of(results)), "bold"))
    out.print(printable(sentences.days_sentence(results)), end="\n\n")


def _print_findings(out: Console, results: Results, notes: Sequence[str], most_problems: int) -> None:
    spec, check = results.case.spec, results.summary["full_year"]
    out.print(printable(sentences.cost_sentence(results)))
    if bill := sentences.bill_sentence(results):
        out.print(printable(bill))
    for note in notes:
        out.print(Text(printable(note), "yellow"))
    if check:
        out.print(Text(printable(sentences.full_year_sentence(results)), "yellow" if check["misses"] else ""))
    print_verdict(out, results.equilibrium, spec.time.myopic, spec.currency, most_problems)
