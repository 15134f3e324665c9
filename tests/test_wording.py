import math

import pytest

from expansion.wording import amount, amounts, in_currency, large, money, percent


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (999_999.9999, "1.00 million"),
        (999_000, "999,000"),
        (-1e-9, "0"),
        (23.846e9, "23.85 billion"),
        (8.7612, "8.76"),
        (0.004, "0.004"),
    ],
)
def test_large_numbers(value, text):
    assert large(value) == text


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ([0.004, 0.002, 0], ["0.004", "0.002", "0"]),
        ([7198.2, 0.31, 1e-9, math.nan], ["7,198", "0.3", "0", "–"]),
        ([50, 12.5], ["50.0", "12.5"]),
        ([50.00001], ["50"]),
    ],
)
def test_a_column_of_amounts_reads_at_any_size(values, texts):
    assert amounts(values) == texts


def test_a_sign_for_money_joins_the_figure_and_a_code_stands_apart():
    assert [money(-4.38e6, each) for each in ("USD", "€", "JPY")] == [
        "-$4.38 million",
        "-€4.38 million",
        "JPY -4.38 million",
    ]
    assert [in_currency("USD/MWh", each) for each in ("USD", "A$", r"\1")] == ["$/MWh", "A$/MWh", r"\1/MWh"]


def test_shares_become_percentages():
    assert amount(0.15, "share of peak") == "15.0% of peak"
    assert [percent(share) for share in (1, 0.123, 2.1e-5)] == ["100%", "12%", "0.0021%"]
