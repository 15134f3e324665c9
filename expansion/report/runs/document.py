"""The order in which a run's report tells its story."""

from expansion.report.assumptions import assumption_tables
from expansion.report.break_even import break_even_chart
from expansion.report.document import Document, Notice, Section
from expansion.report.runs import accounts, answer, checks, features, hours, mix, pathway, plants, shown
from expansion.report.runs.stores import stores_section
from expansion.report.runs.zones import zones_section
from expansion.report.technologies import Technologies
from expansion.report.units import using_currency
from expansion.results.results import Results
from expansion.results.sentences import LEAST_PRICE, optimality_sentence, title_of

_METRICS = ("LCOE", "LACE", "LPM", "Value-cost ratio", "Credits", "Γ", "Margin", "Subsidy")


def run_document(results: Results) -> Document:
    case = results.case
    technologies = Technologies(results.resources, case.spec)
    with using_currency(case.spec.currency):
        return Document(
            "Pathway" if case.is_pathway else "Run",
            title_of(results),
            case.spec.description,
            answer.answer(results, technologies),
            list(answer.key_figures(results)),
            list(answer.notices(results)),
            _sections(results, technologies),
        )


def _sections(results: Results, technologies: Technologies) -> list[Section]:
    year = shown.last_year(results)
    resources = shown.plants(shown.in_period(results.resources, year))
    payments = shown.in_period(results.accounts, year)
    distance = results.equilibrium.optimality
    limits = results.limits[results.limits["shadow_price"].abs() >= LEAST_PRICE]
    mix_charts = (
        pathway.mix_charts(results, technologies)
        if year
        else mix.mix_charts(resources[resources["carrier"] == shown.ELECTRICITY], technologies)
    )
    return [
        Section("Technologies", mix_charts, [mix.technologies_table(results, technologies)]),
        Section("Emissions and prices", pathway.trend_charts(results) if year else []),
        zones_section(results, technologies),
        (_pathway_value if year else _year_value)(results, technologies),
        Section("Income and cost", accounts.accounts_charts(resources, payments, technologies, year)),
        Section(
            "Dispatch and prices",
            [*hours.dispatch_charts(results, technologies, shown.ELECTRICITY), hours.duration_chart(results)],
            terms=["Energy price", "Load pays"],
        ),
        stores_section(results, technologies),
        *features.carrier_sections(results, technologies),
        features.firmness_section(results, technologies),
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
            notices=[
                answer.verdict(results),
                *([Notice("", optimality_sentence(distance))] if distance else []),
            ],
            tables=[checks.margins_table(results), checks.full_year_table(results)],
        ),
        Section("Assumptions", tables=assumption_tables(results.case), terms=["Total cost"]),
    ]


def _year_value(results: Results, technologies: Technologies) -> Section:
    rows = shown.plants(results.resources)
    caption = "Hollow marks are not built, or closed."
    return Section(
        "Value and cost",
        [
            break_even_chart(rows.assign(name=rows["resource"]), technologies, caption),
            plants.ratio_chart(rows, technologies),
        ],
        [plants.plants_table(rows, technologies)],
        terms=[
            *_METRICS,
            "Capacity factor",
            *(["Capacity value"] if rows["capacity_value"].notna().any() else []),
        ],
    )


def _pathway_value(results: Results, technologies: Technologies) -> Section:
    caption = "Each vintage that is built, over its whole life."
    return Section(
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
    )
