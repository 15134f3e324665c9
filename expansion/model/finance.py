"""A resource's keys, turned into the yearly figures that the LP needs."""

from dataclasses import dataclass

from expansion.case.schema.resources import Resource
from expansion.case.schema.spec import Spec
from expansion.economics import finance
from expansion.model.items import Item
from expansion.model.ledger import Book
from expansion.model.linear import Linear


@dataclass(frozen=True)
class Ageing:
    """Degradation and tax credits, levelized over some years of a plant's life."""

    derate: float = 1.0
    ptc_usd_per_mwh: float = 0.0
    capture_credit_usd_per_t: float = 0.0


def ageing(spec: Spec, resource: Resource, years: slice | None = None) -> Ageing:
    """x̄ = Σ x_i g^i / Σ g^i, and each credit / (1 − a) × Σ_{i ≤ term} x_i g^i / Σ x_i g^i.

    The sums run over `years` of the life, or all of it.
    """
    terms = spec.financing_of(resource)
    if resource.life_years is None or terms.cost_of_capital is None:
        return Ageing()
    years = years or slice(0, resource.life_years)
    factors = finance.discount_factors(terms.cost_of_capital, resource.life_years)[years]
    output = factors * finance.degradation_factors(resource.degradation_per_year, resource.life_years)[years]
    tax_rate = finance.combined_tax_rate(terms.federal_tax_rate, terms.state_tax_rate)

    def levelized(credit: float, term_years: int) -> float:
        return finance.levelized_credit(credit, max(term_years - years.start, 0), tax_rate, output)

    return Ageing(
        derate=float(output.sum() / factors.sum()),
        ptc_usd_per_mwh=levelized(resource.ptc_usd_per_mwh, resource.ptc_years),
        capture_credit_usd_per_t=levelized(resource.capture_credit_usd_per_t, resource.capture_credit_years),
    )


def pay_fixed_costs(
    book: Book, spec: Spec, resource: Resource, size: Linear, capital_per_k: float | None, om_per_k: float
) -> None:
    """(capital × (1 + 0.04 × construction years) × Δ / Σ g^i + fixed O&M) × size.

    The size is in MW or MWh and the costs are per kW or kWh. What the ITC takes off Δ is an item of its own.
    """
    size_k = finance.KW_PER_MW * size
    book.pay(Item.FIXED_OM, om_per_k * size_k)
    terms = spec.financing_of(resource)
    if not capital_per_k or resource.life_years is None or terms.cost_of_capital is None:
        return
    without_itc, with_itc = (
        finance.annual_capital_cost(
            capital_per_k,
            cost_of_capital=terms.cost_of_capital,
            life_years=resource.life_years,
            construction_years=resource.construction_years,
            tax_factor=finance.tax_factor(
                **dict(terms), itc=itc, itc_basis_reduction=resource.itc_basis_reduction
            ),
        )
        for itc in (0.0, resource.itc)
    )
    book.pay(Item.CAPITAL, without_itc * size_k)
    book.pay(Item.INVESTMENT_CREDIT, (with_itc - without_itc) * size_k)


def pay_credits(
    book: Book, actual: Ageing, expected: Ageing, output: Linear, captured_t_per_mwh: float
) -> None:
    """Credits lower the cost of each MWh. What an investor expects to lose of them later is noted apart."""
    book.pay_hourly(Item.PRODUCTION_CREDIT, -actual.ptc_usd_per_mwh * output)
    book.pay_hourly(Item.CAPTURE_CREDIT, -actual.capture_credit_usd_per_t * captured_t_per_mwh * output)
    lost_usd_per_mwh = (actual.ptc_usd_per_mwh - expected.ptc_usd_per_mwh) + captured_t_per_mwh * (
        actual.capture_credit_usd_per_t - expected.capture_credit_usd_per_t
    )
    book.pay_hourly(Item.CREDIT_EXPIRY, lost_usd_per_mwh * output)
