"""The order in which a run's report tells its story."""

from expansion.report.assumptions import assumption_tables
from expansion.report.break_even import break_even_chart
from expansion.report.document import Document, Section
from expansion.report.runs import answer, checks, hours, pathway, plants
from expansion.report.technologies import Technologies
from expansion.results.results import Results

_METRICS = ("LCOE", "LACE", "LPM", "Value-cost ratio", "Credits", "Γ", "Margin")


def run_document(results: Results) -> Document:
    case = results.case
    technologies = Technologies(results.resources, case.spec)
    year = list(case.specs)[-1]
    resources, accounts = hours.in_period(results.resources, year), hours.in_period(results.accounts, year)
    limits = results.limits[results.limits["shadow_price"].abs() >= 0.005]
    sections = [
        *(_pathway_sections if case.is_pathway else _year_sections)(results, technologies),
        Section("Income and cost", plants.accounts_charts(resources, accounts, year)),
        Section(
            "Dispatch and prices",
            [*hours.dispatch_charts(results, technologies, year), hours.duration_chart(results)],
            [checks.zones_table(hours.in_period(results.prices, year), year)],
            terms=["Energy price"],
        ),
        Section(
            "Shadow prices",
            tables=[
                checks.shadow_prices_table(results.policies, "Policies and reserves"),
                checks.shadow_prices_table(limits, "Limits on capacity that bind", is_folded=True),
            ],
            terms=["Shadow price", "CO2 price"],
        ),
        Section(
            "Equilibrium check",
            notices=[answer.verdict(results)],
            tables=[checks.margins_table(results), checks.full_year_table(results)],
        ),
        Section("Assumptions", tables=assumption_tables(case), terms=["Total cost"]),
    ]
    return Document(
        "Pathway" if case.is_pathway else "Run",
        case.name if case.scenario == "base" else f"{case.name}: {case.scenario}",
        case.spec.description,
        answer.answer(results, technologies),
        list(answer.key_figures(results)),
        list(answer.notices(results)),
        sections,
    )


def _year_sections(results: Results, technologies: Technologies) -> list[Section]:
    rows = results.resources
    caption = "Hollow marks are not built, or closed."
    return [
        Section("Capacity and generation", plants.mix_charts(rows, technologies)),
        Section(
            "Value and cost",
            [
                break_even_chart(rows.assign(name=rows["resource"]), technologies, caption),
                plants.ratio_chart(rows, technologies),
            ],
            [plants.plants_table(rows, technologies)],
            terms=[*_METRICS, "Capacity factor"],
        ),
    ]


def _pathway_sections(results: Results, technologies: Technologies) -> list[Section]:
    caption = "Each vintage that is built, over its whole life."
    return [
        Section("Capacity and generation", pathway.mix_charts(results, technologies)),
        Section("Emissions and prices", pathway.trend_charts(results)),
        Section(
            "Value and cost",
            [
                pathway.covariation_chart(results, technologies),
                pathway.margin_chart(results, technologies),
                break_even_chart(pathway.built_vintages(results), technologies, caption),
                pathway.life_chart(results, technologies),
            ],
            [
                pathway.vintages_table(results, technologies, are_built=True),
                pathway.vintages_table(results, technologies, are_built=False),
                pathway.periods_table(results, technologies),
            ],
            terms=[*_METRICS, "Vintage"],
        ),
    ]
