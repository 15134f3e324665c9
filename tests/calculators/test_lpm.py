import pytest

# Without discounting, this plant costs 10 $/MWh if it always runs.
PLANT = "[plant]\ncapital_cost_usd_per_kw = 1752\nlife_years = 20\ncost_of_capital = 0\n"
ANNUAL = PLANT + "capacity_factor = 0.5\n"
HOURLY = 'timeseries = "hours.csv"\n[market]\nprice_usd_per_mwh = "price"\n'
MARKET = "[market]\nprice_usd_per_mwh = 30\ncovariation = 0.9\n"


def day_and_night(stamp):
    return 50 if stamp.hour >= 12 else -10


@pytest.fixture
def results(answer, write):
    return lambda text, *options: answer("lpm", write("plant.toml", text), *options)["results"]


def test_one_set_of_annual_figures_needs_no_dates(results):
    (found,) = results(ANNUAL + MARKET)
    assert (found["vintage"], found["belief"]) == (None, "stationary")
    assert (found["lcoe_usd_per_mwh"], found["lpm_usd_per_mwh"]) == pytest.approx((20, 7))
    assert found["npv_usd_per_kw"] == pytest.approx(7 * 4.38 * 20)


def test_the_example_gives_the_papers_margins(answer):
    found = {(each["vintage"], each["belief"]): each for each in answer("lpm", "--example")["results"]}
    assert found[2012, "stationary"]["lpm_usd_per_mwh"] == pytest.approx(-17.2, abs=0.35)
    assert found[2019, "steady_state"]["lpm_usd_per_mwh"] == pytest.approx(1.0, abs=0.35)


def test_a_published_plant_between_two_vintages(answer):
    found = answer(
        "lpm", "--published", "tx-wind", "--belief", "forecast", "--vintage", 2019, "--vintage", 2012
    )
    (change,) = found["change"]
    assert change["cost_usd_per_mwh"] == pytest.approx(62.6 - 32.7, abs=0.2)
    assert change["lpm_change_usd_per_mwh"] == pytest.approx(-2.5 + 17.9, abs=0.35)


def test_a_forecast_runs_straight_between_its_years_and_then_stays_level(answer, write):
    write("outlook.csv", "year,price_usd_per_mwh,covariation\n2021,40,1\n2023,60,\n")
    text = 'forecast = "outlook.csv"\n' + ANNUAL + "[years.2020]\nprice_usd_per_mwh = 30\ncovariation = 0.9\n"
    years = answer("lpm", write("plant.toml", text), "--belief", "forecast")["operating_years"]
    assert [year["captured_price_usd_per_mwh"] for year in years[:5]] == pytest.approx([27, 40, 50, 60, 60])


def test_the_plant_runs_at_negative_prices_only_while_its_credit_lasts(results, hours):
    hours(price=day_and_night)
    # A credit of 9 is worth 12 before tax. It runs fully for ten years at a mean of 20, then half at 50.
    (found,) = results(HOURLY + PLANT + "ptc_usd_per_mwh = 9\nfederal_tax_rate = 0.25\n")
    assert found["first_year_capacity_factor"] == 1
    assert found["lace_usd_per_mwh"] == pytest.approx((20 + 0.5 * 50) / 1.5)
    assert found["credits_usd_per_mwh"] == pytest.approx(12 / 1.5)
    assert found["covariation"] == pytest.approx(1.5)


@pytest.mark.parametrize(
    "premium", ["capacity_premium_usd_per_mwh = 40", "capacity_payment_usd_per_mw_year = 58400"]
)
def test_the_capacity_premium_enters_dispatch_price_and_covariation(results, hours, premium):
    hours(price=lambda stamp: 20)
    (found,) = results(
        f'{HOURLY}fuel_cost_usd_per_mwh = 30\n{premium}\n[peak_hours]\nhours = "16-20"\n{PLANT}'
    )
    assert found["first_year_capacity_factor"] == pytest.approx(1 / 6)
    assert found["mean_price_usd_per_mwh"] == pytest.approx(20 + 40 / 6)
    assert found["lroe_usd_per_mwh"] == pytest.approx(60)


def test_a_trend_in_hourly_prices_carries_into_the_forecast(answer, write, hours):
    def price(stamp):
        return 40 * 0.98 ** (stamp.year - 2023) if stamp.hour >= 12 else 40

    hours(start="2022-01-01", count=2 * 8760, price=price, sun=lambda stamp: 0.5 * (stamp.hour >= 12))
    text = HOURLY + PLANT + 'availability = "sun"\n[forecast.2024]\nprice_usd_per_mwh = 30\n'
    eleventh = answer("lpm", write("plant.toml", text), "--belief", "forecast")["operating_years"][10]
    assert eleventh["covariation"] == pytest.approx(2 * 0.98**10 / (1 + 0.98**10))
    assert (eleventh["capacity_factor"], eleventh["mean_price_usd_per_mwh"]) == pytest.approx((0.25, 30))


def test_each_year_may_have_a_file_of_its_own(results, hours):
    for year, price in ((2022, 20), (2023, 40)):
        hours(f"{year}.csv", start=f"{year}-01-01", count=48, price=lambda stamp, price=price: price)
    years = '[years]\n2022.timeseries = "2022.csv"\n2023.timeseries = "2023.csv"\n'
    (found,) = results('[market]\nprice_usd_per_mwh = "price"\n' + PLANT + years, "--belief", "steady-state")
    assert found["lroe_usd_per_mwh"] == pytest.approx((40 + 19 * 30) / 20)


def test_storage_pays_for_its_charge_under_every_belief(results, hours):
    hours(price=lambda stamp: 50 if stamp.hour >= 12 else 10)
    store = "duration_hours = 4\nround_trip_efficiency = 0.8\ncapital_cost_usd_per_kwh = 292\n"
    stationary, forecast = results(HOURLY + PLANT + store + "[forecast.2024]\nprice_usd_per_mwh = 30\n")
    for found in (stationary, forecast):
        assert found["variable_cost_usd_per_mwh"] == pytest.approx(12.5)
        assert found["capacity_cost_usd_per_mwh"] == pytest.approx((1752 + 4 * 292) / 20 / 1.46)
        assert found["lroe_usd_per_mwh"] == pytest.approx(50)


def test_a_plant_that_never_runs_is_undefined_with_the_reason(cli, results, hours):
    hours(count=24, price=day_and_night)
    (found,) = results(HOURLY + "fuel_cost_usd_per_mwh = 80\n" + PLANT)
    assert (found["lpm_usd_per_mwh"], found["npv_usd_per_kw"]) == (None, pytest.approx(-1752))
    assert found["undefined"]["lpm_usd_per_mwh"] == "there is no output"
    assert "Undefined where there is no output." in cli("lpm", "plant.toml").out


def test_a_zero_mean_price_has_a_margin_but_no_covariation_or_forecast(results, hours):
    hours(price=lambda stamp: 50 if stamp.hour >= 12 else -50)
    stationary, forecast = results(HOURLY + PLANT + "[forecast.2024]\nprice_usd_per_mwh = 30\n")
    assert stationary["lpm_usd_per_mwh"] == pytest.approx(30)
    assert stationary["undefined"] == {"covariation": "the mean price is zero"}
    assert "positive mean price" in forecast["undefined"]["lpm_usd_per_mwh"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "market.price_usd_per_mwh: this key is required"),
        (MARKET, "plant.capital_cost_usd_per_kw: this key is required"),
        (ANNUAL + "ptc = 5\n" + MARKET, "Did you mean 'ptc_usd_per_mwh'"),
        (ANNUAL + "federal_tax_rate = 21\n" + MARKET, "write 0.21"),
        (ANNUAL + 'federal_depreciation = "macrs5"\n' + MARKET, "Did you mean 'macrs_5'"),
        (PLANT + MARKET, "give capacity_factor once"),
        (ANNUAL + MARKET + "capacity_factor = 0.3\n", "give capacity_factor once"),
        (ANNUAL + "[market]\nprice_usd_per_mwh = 30\n", "covariation: this key is required"),
        (ANNUAL + MARKET + "capacity_premium_usd_per_mwh = 9\n", "needs hourly prices"),
        (ANNUAL + "capture_credit_usd_per_t = 85\n" + MARKET, "captured_t_per_mwh"),
        (ANNUAL + MARKET + "[years.2020]\n[years.2022]\n[vintages.2020]\n", "operates in 2021"),
        (ANNUAL + MARKET + "[years.20]\n", "'20' is not a year"),
        (ANNUAL + MARKET + "[years.2020]\n[forecast.2020]\n", "starts after the last observed year"),
        (ANNUAL + MARKET + "[forecast.2030]\n", "name the year of the investment"),
        (
            ANNUAL + MARKET + "[years.2020]\nfuel_cost_usd_per_mwh = 9\n[forecast.2021]\n",
            "no year gives fuel_cost",
        ),
        (HOURLY + ANNUAL, "plant.capacity_factor: with hourly prices this is a result"),
        (HOURLY + PLANT + 'availability = "price"\n', "out of range for plant.availability"),
        (HOURLY + "capacity_premium_usd_per_mwh = 9\n" + PLANT, "needs a [peak_hours] table"),
        (HOURLY + PLANT + "duration_hours = 4\n", "round_trip_efficiency: this key is required"),
    ],
)
def test_bad_input_is_refused(refusal, write, hours, text, message):
    hours(count=24, price=day_and_night)
    assert message in refusal("lpm", write("plant.toml", text))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("year,price_usd_per_mwh,covariaton\n2020,30,1\n", "Did you mean 'covariation'"),
        ("year,price_usd_per_mwh,covariation\n2020,30,1\n2020,31,1\n", "line 3: 2020 is given twice"),
        ("year,price_usd_per_mwh,capacity_factor\n2020,30,45\n", "line 2: capacity_factor"),
    ],
)
def test_a_bad_table_of_years_is_refused(refusal, write, table, message):
    write("years.csv", table)
    assert message in refusal("lpm", write("plant.toml", 'years = "years.csv"\n' + ANNUAL))


def test_a_table_of_years_may_have_remarks(answer, write):
    plant = write("plant.toml", 'years = "years.csv"\n' + ANNUAL)
    write("years.csv", "year,price_usd_per_mwh,covariation\n2020,30,1\n")
    clean = answer("lpm", plant)
    write("years.csv", "year,price_usd_per_mwh,covariation,Remarks\n2020,30,1,mild\n")
    assert answer("lpm", plant) == clean


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ((), "give either FILE or --example"),
        (("--example", "--belief", "steady"), "Did you mean 'steady_state'"),
        (("--example", "--vintage", 2015), "Choose from 2012, 2019"),
        (("--published", "TX-coal"), "unknown plant"),
        (("absent.toml",), "absent.toml"),
    ],
)
def test_bad_options_are_refused(refusal, options, message):
    assert message in refusal("lpm", *options)
