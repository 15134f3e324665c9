import pytest

from expansion.wording import amount, dollars, large


@pytest.mark.parametrize(
    ("value", "text"),
    [(999_999.9999, "1.00 million"), (999_000, "999,000"), (-1e-9, "0"), (23.846e9, "23.85 billion")],
)
def test_large_numbers(value, text):
    assert large(value) == text


def test_the_sign_stands_before_the_dollar():
    assert (dollars(-4.38e6), dollars(12.0)) == ("-$4.38 million", "$12")


def test_shares_become_percentages():
    assert amount(0.15, "share of peak") == "15.0% of peak"
