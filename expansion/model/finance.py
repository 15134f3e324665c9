"""A resource's keys, turned into the yearly figures that the LP needs."""

from collections.abc import Mapping
from dataclasses import dataclass

from expansion.arrays import Floats
from expansion.case.schema.resources import Resource
from expansion.case.schema.spec import Spec
from expansion.economics import finance
from expansion.model.items import Item
from expansion.model.ledger import Book
from expansion.model.linear import Linear
from expansion.model.owners import Asset
from expansion.timeline.periods import Period

# Vintages are dispatched together only if their credits are equal, so rounding must not set them apart.
_SCALE_DECIMALS = 12


@dataclass(frozen=True)
class Ageing:
    """Degradation and tax credits, levelized over some years of a plant's life."""

    derate: float = 1.0
    ptc_usd_per_mwh: float = 0.0
    capture_credit_usd_per_t: float = 0.0


@dataclass(frozen=True)
class Life:
    """A candidate's operating years i = 1, 2, ..., discounted at its own cost of capital."""

    resource: Resource
    factors: Floats
    """g^i"""
    output: Floats
    """x_i g^i"""
    recovery_years: int
    tax_rate: float

    @staticmethod
    def of(spec: Spec, resource: Resource) -> "Life | None":
        """None for a resource that neither degrades nor earns a credit."""
        terms, years = spec.financing_of(resource), resource.life_years
        ages = resource.degradation_per_year or resource.ptc_usd_per_mwh or resource.capture_credit_usd_per_t
        if not ages or years is None or terms.cost_of_capital is None:
            return None
        factors = finance.discount_factors(terms.cost_of_capital, years)
        output = factors * finance.degradation_factors(resource.degradation_per_year, years)
        tax_rate = finance.combined_tax_rate(terms.federal_tax_rate, terms.state_tax_rate)
        return Life(resource, factors, output, resource.recovery_years or years, tax_rate)

    def derate(self, first: int, stop: int) -> float:
        """x̄ = Σ x_i g^i / Σ g^i, over the years from age `first` to age `stop`."""
        return float(self.output[first:stop].sum() / self.factors[first:stop].sum())

    def levelized_share(self, term_years: int) -> float:
        """Σ_{i ≤ term} x_i g^i / Σ_{i ≤ recovery} x_i g^i: a credit's levelized worth, per dollar of it."""
        return float(self.output[:term_years].sum() / self.output[: self.recovery_years].sum())

    def derate_in(self, period: Period, vintage: Period, stop: int) -> float:
        """The last period also stands for the years of the recovery period that lie beyond it."""
        age = period.age_of(vintage)
        end = max(age + period.years, self.recovery_years if period.is_last else 0)
        return self.derate(age, min(end, stop))

    def paid_share(self, period: Period, vintage: Period, term_years: int) -> float:
        """The share of the period's output that falls in a credit's term."""
        age = period.age_of(vintage)
        output = self.output[age : age + period.years]
        return float(output[: max(term_years - age, 0)].sum() / output.sum())

    def credit_scale(self, vintage: Period, service_share: Mapping[Period, float], term_years: int) -> float:
        """The factor on each period's credit that gives it the worth it has in the life-cycle formula.

        The horizon charges only the annuities that fall in it, so it may count only that part of a credit.
        """
        counted = due = 0.0
        for period, share in service_share.items():
            output = period.weight_years * share * self.derate_in(period, vintage, len(self.output))
            counted += output * self.paid_share(period, vintage, term_years)
            if repaying := period.share_within(vintage, self.recovery_years):
                due += period.weight_years * repaying * self.derate_in(period, vintage, self.recovery_years)
        return round(self.levelized_share(term_years) * due / counted, _SCALE_DECIMALS) if counted else 1.0

    def ageing(self, derate: float, ptc_share: float, capture_share: float) -> Ageing:
        keys = self.resource
        credits = (keys.ptc_usd_per_mwh * ptc_share, keys.capture_credit_usd_per_t * capture_share)
        return Ageing(derate, *(finance.credit_before_tax(credit, self.tax_rate) for credit in credits))

    @property
    def credit_terms(self) -> tuple[int, int]:
        return self.resource.ptc_years, self.resource.capture_credit_years


def ageing(spec: Spec, resource: Resource) -> Ageing:
    """Levelized over the recovery period, which is the whole life unless the resource says otherwise."""
    life = Life.of(spec, resource)
    if life is None:
        return Ageing()
    return life.ageing(life.derate(0, life.recovery_years), *map(life.levelized_share, life.credit_terms))


def ageing_by_period(spec: Spec, resource: Resource, asset: Asset) -> dict[Period, Ageing]:
    life, vintage = Life.of(spec, resource), asset.decided_in
    if life is None or vintage.year is None:
        return dict.fromkeys(asset.service_share, ageing(spec, resource))
    scales = [(term, life.credit_scale(vintage, asset.service_share, term)) for term in life.credit_terms]
    return {
        period: life.ageing(
            life.derate_in(period, vintage, len(life.output)),
            *(scale * life.paid_share(period, vintage, term) for term, scale in scales),
        )
        for period in asset.service_share
    }


def pay_for_power(book: Book, spec: Spec, resource: Resource, mw: Linear) -> None:
    overnight, yearly = resource.capital_cost_usd_per_kw, resource.capital_cost_usd_per_kw_year
    pay_fixed_costs(book, spec, resource, mw, overnight, resource.fixed_om_usd_per_kw_year, yearly)


def pay_fixed_costs(
    book: Book,
    spec: Spec,
    resource: Resource,
    size: Linear,
    overnight_per_k: float | None,
    om_per_k: float,
    yearly_capital_per_k: float | None = None,
) -> None:
    """(capital × construction factor × Δ / Σ g^i + fixed O&M) × size, with the sum over the recovery period.

    The size is in MW or MWh and the costs are per kW or kWh. What the ITC takes off Δ is an item of its own.
    """
    size_k = finance.KW_PER_MW * size
    book.pay(Item.FIXED_OM, om_per_k * size_k)
    without_itc = with_itc = yearly_capital_per_k or 0.0
    if overnight_per_k:
        without_itc, with_itc = (overnight_per_k * _annuity(spec, resource, itc) for itc in (0, resource.itc))
    repaying_k = _repaying_share(book, resource) * size_k
    book.pay(Item.CAPITAL, without_itc * repaying_k)
    book.pay(Item.INVESTMENT_CREDIT, (with_itc - without_itc) * repaying_k)


def _annuity(spec: Spec, resource: Resource, itc: float) -> float:
    """The yearly charge for a dollar of overnight cost."""
    terms, years = spec.financing_of(resource), resource.recovery_years or resource.life_years
    assert years is not None
    assert terms.cost_of_capital is not None
    return finance.annual_capital_cost(
        1.0,
        cost_of_capital=terms.cost_of_capital,
        life_years=years,
        construction_years=resource.construction_years,
        construction_finance_factor=resource.construction_finance_factor,
        tax_factor=finance.tax_factor(
            **dict(terms), itc=itc, itc_basis_reduction=resource.itc_basis_reduction
        ),
    )


def _repaying_share(book: Book, resource: Resource) -> float:
    """Of an asset's time in service in this period, the part in which its capital is being repaid."""
    asset = book.owner
    if resource.recovery_years is None or not isinstance(asset, Asset):
        return 1.0
    repaying = book.period.share_within(asset.decided_in, resource.recovery_years)
    return min(repaying / asset.service_share[book.period], 1.0)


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
