"""The keys of `[finance]`."""

from expansion.case.fields import (
    Depreciation,
    Rate,
    key,
)
from expansion.reading.validation import StrictModel


class Financing(StrictModel):
    """The terms on which a plant is financed and taxed."""

    cost_of_capital: Rate | None = key("Real, after tax. A candidate needs one.", None)
    inflation: Rate = key("Yearly inflation, which erodes the worth of depreciation.", 0.0)
    federal_tax_rate: Rate = key("Federal income tax rate.", 0.0)
    state_tax_rate: Rate = key("State income tax rate, deductible from federal income.", 0.0)
    federal_depreciation: Depreciation = key(
        "`bonus_100`, `macrs_5`, `macrs_7`, `macrs_15`, `macrs_20`, `declining_balance_20`, "
        "`straight_line_N`, or a list of shares from year 0.",
        "straight_line_20",
    )
    state_depreciation: Depreciation = key("As `federal_depreciation`.", "straight_line_20")


class Finance(Financing):
    """Finance and tax. Any resource may override these keys, other than `discount_rate`."""

    discount_rate: Rate | None = key(
        "Weighs investment periods. Default: `cost_of_capital`.", None, by_year=False
    )
