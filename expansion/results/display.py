"""Results as a notebook shows them."""

from html import escape

from expansion.results.results import Results
from expansion.results.sentences import bill_sentence, cost_sentence, days_sentence, verdict_sentence
from expansion.wording import EMPTY, in_currency, number, significant

_HEADINGS = {
    "period": "Period",
    "technology": "Technology",
    "capacity_mw": "MW",
    "new_mw": "New MW",
    "generation_mwh": "MWh a year",
    "lcoe_usd_per_mwh": "LCOE, USD/MWh",
    "lace_usd_per_mwh": "LACE, USD/MWh",
    "value_cost_ratio": "Value/cost",
    "margin_usd_per_kw_year": "Margin, USD/kW-year",
}
_MOST_ROWS = 60


def as_html(results: Results) -> str:
    case, verdict, totals = results.case, results.equilibrium, results.by_technology
    table = totals[[column for column in _HEADINGS if column in totals]]
    formats = {
        str(column): significant
        if str(column).endswith(("_mw", "generation_mwh"))
        else lambda value: number(value, 2)
        for column in table.select_dtypes("float64")
    }
    shown = table.assign(**{column: table[column].map(how) for column, how in formats.items()})
    shown = shown.rename(columns=lambda column: in_currency(_HEADINGS[column], case.spec.currency))
    before = " ".join(say(results) for say in (days_sentence, cost_sentence, bill_sentence))
    after = [verdict_sentence(verdict, case.spec.time.myopic, case.spec.currency), *verdict.problems]
    after += [*results.summary.get("notes", ()), *results.summary["warnings"]]
    if totals["on_trial"].notna().any():
        after.insert(0, "A technology without capacity has the figures of one MW on trial.")
    # The two classes keep a notebook from reading the text between dollar signs as mathematics.
    return "".join(
        [
            '<div class="tex2jax_ignore mathjax_ignore">',
            f"<p><strong>{escape(case.name)}, {escape(case.scenario)}</strong></p>",
            f"<p>{escape(before)}</p>",
            shown.to_html(index=False, na_rep=EMPTY, max_rows=_MOST_ROWS, border=0),
            *(f"<p>{escape(sentence)}</p>" for sentence in after),
            "</div>",
        ]
    )
