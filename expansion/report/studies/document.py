"""The order in which a study's report tells its story."""

from expansion.report.assumptions import assumption_tables
from expansion.report.document import Document, Notice, Section
from expansion.report.studies import along_key, answer, by_run, runs_table
from expansion.report.studies.curves import Curves
from expansion.report.studies.view import View
from expansion.report.units import using_currency
from expansion.studies.study import Study

_COSTS = ("Total cost", "Resource cost", "Cost per tonne", "Load pays", "Energy price", "CO2 price")


def study_document(study: Study) -> Document:
    with using_currency(study.currency):
        return _document(study)


def _document(study: Study) -> Document:
    view = View(study)
    curves = Curves(view) if study.varied else None
    if view.solved.empty:
        sentences, sections = (
            ["No run has an optimum."],
            [Section("Runs", tables=[runs_table.levels_table(view)])],
        )
    elif curves:
        sentences, sections = [*answer.sweep_answer(view, curves)], _sweep_sections(view, curves)
    else:
        sentences, sections = [*answer.comparison_answer(view)], _comparison_sections(view)
    return Document(
        "Sweep" if curves else "Comparison",
        study.name,
        f"Varying {' and '.join(study.varied)}." if curves else "",
        sentences,
        list(answer.key_figures(view)),
        list(answer.notices(view)),
        sections,
    )


def _comparison_sections(view: View) -> list[Section]:
    return [
        Section("Cost and CO2", by_run.trade_off_charts(view), [runs_table.levels_table(view)], terms=_COSTS),
        Section(
            "Emissions and prices",
            [by_run.bill(view), *(by_run.period_charts(view) or by_run.level_charts(view))],
        ),
        *_common_sections(view),
    ]


def _sweep_sections(view: View, curves: Curves) -> list[Section]:
    return [
        Section(
            "Cost and CO2",
            [
                along_key.abatement_chart(view, curves),
                by_run.bill(view),
                *along_key.level_charts(view, curves),
            ],
            [runs_table.levels_table(view)],
            terms=_COSTS,
        ),
        Section("Over time", by_run.period_charts(view)),
        Section("Entry", [along_key.entry_chart(view, curves)], [along_key.entry_table(view, curves)]),
        Section("Wind and sun", along_key.market_value_charts(view, curves), terms=["Γ", "LACE"]),
        *_common_sections(view),
    ]


def _common_sections(view: View) -> list[Section]:
    keys = Notice(
        "", f"The keys are those of {view.solved.index[0]}. Each run's folder has its own case.toml."
    )
    return [
        Section("Who pays", [by_run.payers_chart(view)], [runs_table.payers_table(view)], terms=["Parties"]),
        Section("Capacity and generation", by_run.mix_charts(view)),
        Section(
            "Value and cost",
            [by_run.value_chart(view)],
            runs_table.measure_tables(view),
            terms=["LCOE", "LACE", "LPM", "Value-cost ratio", "Credits", "Subsidy"],
        ),
        Section("Full-year check", tables=[runs_table.full_year_table(view)]),
        Section(
            "Assumptions",
            tables=[
                runs_table.descriptions_table(view),
                *(assumption_tables(view.case) if view.case else []),
            ],
            notices=[keys] if view.case else [],
        ),
    ]
