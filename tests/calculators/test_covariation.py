import pandas as pd
import pytest

from expansion.calculators.tariff import read_tariff

COLUMNS = ("--price", "price", "--output", "sun")
TARIFF = """
holidays = [2023-07-04]
[seasons]
summer = { from = "05-15", to = "10-31" }
winter = { from = "11-01", to = "05-14" }
[[periods]]
price_usd_per_mwh = 100
[[periods]]
season = "summer"
days = "weekdays"
hours = "12:30-18"
price_usd_per_kwh = 0.3
[[periods]]
season = "winter"
days = ["sat", "Sunday"]
hours = "22-06"
price_usd_per_mwh = 0
"""


@pytest.mark.parametrize(("output", "expected"), [("wind_cf", 0.762), ("solar_cf", 1.937)])
def test_texas_in_2019(answer, shared, output, expected):
    file = shared / "data/ercot/ercot_2019.csv"
    found = answer("covariation", file, "--price", "price_da_usd_per_mwh", "--output", output)
    assert found["covariation"] == pytest.approx(expected, abs=5e-4)


def test_the_exact_value_the_daily_mean_and_the_adjusted_lcoe(answer, hours):
    file = hours(
        start="2023-05-31",
        count=48,
        price=lambda stamp: 60 if stamp.month == 5 else 20,
        sun=lambda stamp: 0.3 if stamp.month == 5 else 0.1,
    )
    found = answer("covariation", file, *COLUMNS, "--lcoe", 50)
    assert (found["covariation"], found["daily_mean_covariation"]) == pytest.approx((1.25, 1))
    assert found["adjusted_lcoe_usd_per_mwh"] == pytest.approx(40)
    assert [day["day"] for day in found["days"]] == ["2023-05-31", "2023-06-01"]
    assert {each["season"]: each["mean_price_usd_per_mwh"] for each in found["seasons"]} == {
        "Mar-May": 60,
        "Jun-Aug": 20,
    }
    assert "not whole years" in found["warnings"][0]


def test_a_day_without_output_is_named(answer, hours):
    file = hours(count=48, price=lambda stamp: 30, sun=lambda stamp: stamp.day - 1)
    found = answer("covariation", file, *COLUMNS)
    assert found["daily_mean_covariation"] is None
    assert "2023-01-01, there is no output" in found["undefined"]["daily_mean_covariation"]
    assert found["defined_days_mean_covariation"] == pytest.approx(1)


@pytest.mark.parametrize(
    ("rows", "reason"), [("10,0\n20,0\n", "there is no output"), ("-10,1\n10,2\n", "the mean price is zero")]
)
def test_what_is_undefined_says_why(answer, write, rows, reason):
    found = answer("covariation", write("rows.csv", "price,sun\n" + rows), *COLUMNS, "--lcoe", 50)
    assert (found["covariation"], found["adjusted_lcoe_usd_per_mwh"]) == (None, None)
    assert found["undefined"]["covariation"] == reason


@pytest.mark.parametrize(
    ("stamp", "expected"),
    [
        ("2023-07-03 11:00", 100),
        ("2023-07-03 12:00", 200),
        ("2023-07-03 17:00", 300),
        ("2023-07-03 18:00", 100),
        ("2023-07-04 14:00", 100),
        ("2023-07-08 14:00", 100),
        ("2023-05-12 14:00", 100),
        ("2023-05-15 14:00", 300),
        ("2023-01-07 23:00", 0),
        ("2023-01-07 05:00", 0),
        ("2023-01-07 06:00", 100),
    ],
)
def test_the_price_that_a_tariff_sets(tmp_path, write, stamp, expected):
    tariff = read_tariff(tmp_path / write("tariff.toml", TARIFF))
    assert tariff.prices_usd_per_mwh(pd.DatetimeIndex([stamp])) == pytest.approx([expected])


def test_a_tariff_follows_its_own_clock(answer, hours, write):
    # 17:00 standard time is 18:00 in summer, when the peak is over.
    file = hours(
        start="2023-07-03",
        count=24,
        offset="-08:00",
        price=lambda stamp: 0,
        sun=lambda stamp: int(stamp.hour == 17),
    )
    for zone, captured in (("", 300), ('timezone = "America/Los_Angeles"\n', 100)):
        found = answer(
            "covariation", file, "--output", "sun", "--tariff", write("tariff.toml", zone + TARIFF)
        )
        assert found["captured_price_usd_per_mwh"] == pytest.approx(captured)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[[periods]]\nprice_usd_per_mwh = 100\n", "", "no period covers Monday 00:00 in 'summer'"),
        (
            'season = "winter"\ndays = ["sat", "Sunday"]\nhours = "22-06"',
            'hours = "17-19"',
            "both cover Monday 17:00",
        ),
        ('to = "05-14"', 'to = "05-13"', "05-14 (month-day) is in no season"),
        ('to = "05-14"', 'to = "05-15"', "in both 'summer' and 'winter'"),
        ('to = "05-14"', 'to = "14-05"', "not a month and a day"),
        ('season = "summer"', 'season = "sumer"', "Did you mean 'summer'"),
        ('"weekdays"', '"weekday"', "Did you mean 'weekdays'"),
        ('"12:30-18"', '"noon-6pm"', "24-hour clock"),
        ('"12:30-18"', "[12, 18]", "24-hour clock"),
        ("price_usd_per_kwh = 0.3", "", "give either price_usd_per_mwh or price_usd_per_kwh"),
    ],
)
def test_a_faulty_tariff_is_refused(refusal, write, old, new, message):
    assert message in refusal(
        "covariation", "--example", "--tariff", write("t.toml", TARIFF.replace(old, new))
    )


def test_bad_input_is_refused(refusal, write):
    file, tariff = write("rows.csv", "price,sun\n10,1\n"), write("tariff.toml", TARIFF)
    assert "no dates and times" in refusal("covariation", file, "--output", "sun", "--tariff", tariff)
    assert "either --price" in refusal("covariation", file, *COLUMNS, "--tariff", tariff)
    assert "'wind'" in refusal("covariation", file, "--price", "price", "--output", "wind")
    assert "--lcoe" in refusal("covariation", file, *COLUMNS, "--lcoe", "nan")
