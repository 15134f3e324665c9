"""How a study was measured, in sentences."""

from collections.abc import Iterator, Sequence

from expansion.studies.comparison import horizon
from expansion.studies.days import day_groups
from expansion.studies.figures import Figures
from expansion.studies.runs import Run
from expansion.studies.tabulating import Outcomes, reference_of
from expansion.timeline.periods import periods_of

_MOST_NAMES = 4


def study_notes(runs: Sequence[Run], outcomes: Outcomes, scenario: str | None) -> Iterator[str]:
    solved = {run: outcome for run in runs if isinstance(outcome := outcomes[run.name], Figures)}
    if not solved:
        yield "No run has an optimum."
        return
    yield _days_note(solved)
    if scenario:
        yield f"Every point applies the scenario {scenario}."
    yield from _full_year_notes(solved)
    yield from _reference_notes(list(solved), reference_of(runs, outcomes))


def _full_year_notes(solved: dict[Run, Figures]) -> Iterator[str]:
    misses = {run: text for run, figures in solved.items() if (text := figures.row["full_year_misses"])}
    if misses:
        example = "in the first, " * (len(misses) > 1) + next(iter(misses.values()))
        yield f"Run on every hour, the plan misses in {_names([*misses])}: {example}. Try more days, or all."
    unchecked = [run for run, figures in solved.items() if _lacks_check(figures)]
    if unchecked:
        yield f"The plan could not be run on every hour in {_names(unchecked)}."


def _lacks_check(figures: Figures) -> bool:
    return bool(figures.row["representative_days"]) and figures.row["full_year_total_cost_usd"] is None


def _days_note(solved: dict[Run, Figures]) -> str:
    runs = list(solved)
    groups = day_groups(runs)
    if not groups:
        lengths = {run.case.hours for run in runs}
        rows = "time slices" if runs[0].case.spec.time.weight else "hours"
        return f"Every run is solved on all {f'{lengths.pop():,}' if len(lengths) == 1 else 'its'} {rows}."
    days = solved[groups[0].runs[0]].row["representative_days"]
    others = [run for run in runs if run not in groups[0].runs]
    if others:
        return (
            f"The runs do not all use the same days: {days} representative days serve all but "
            f"{_names(others)}. Judge those by the changes on the full year."
        )
    refined = f", refined from {groups[0].count}" if days and days > groups[0].count else ""
    checked = "" if any(map(_lacks_check, solved.values())) else ", and each plan is then run on every hour"
    return f"Every run uses the same {days} representative days{refined}{checked}."


def _reference_notes(solved: Sequence[Run], reference: Run | None) -> Iterator[str]:
    if reference is None:
        yield "The base has no optimum, so no change can be measured."
        return
    apart = [run for run in solved if horizon(run.case) != horizon(reference.case)]
    if apart:
        yield f"The years in {_names(apart)} are not those in {reference.name}, so totals are not compared."
    rate = periods_of(reference.case)[0].discount_rate
    discounted = [run for run in solved if run not in apart and periods_of(run.case)[0].discount_rate != rate]
    if discounted:
        yield (
            f"The discount rate in {_names(discounted)} is not that in {reference.name}, so part of the "
            "change in present value comes from discounting. `periods.csv` has the yearly figures."
        )


def _names(runs: Sequence[Run]) -> str:
    names = [run.name for run in runs]
    if len(names) > _MOST_NAMES:
        names[_MOST_NAMES - 1 :] = [f"{len(names) - _MOST_NAMES + 1} more"]
    return " and ".join(filter(None, [("; " if runs[0].point else ", ").join(names[:-1]), names[-1]]))
