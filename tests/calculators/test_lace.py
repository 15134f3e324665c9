import pytest

SLICES = "hours,price,out,in\n6570,20,0,0.4\n2190,80,1,0\n"
SLICED = 'timeseries = "slices.csv"\ntime.weight = "hours"\n[market]\nprice_usd_per_mwh = "price"\n'
HOURLY = 'timeseries = "hours.csv"\n[market]\nprice_usd_per_mwh = "price"\n'
# 87,600 $/MW a year.
PLANT = "[plants.it]\ncapital_cost_usd_per_kw = 876\nfixed_charge_factor = 0.1\n"


@pytest.fixture
def appraised(answer, write):
    write("slices.csv", SLICES)
    return lambda text: answer("lace", write("lace.toml", text))["plants"][0]


def test_the_eia_example(answer):
    found = answer("lace", "--example")
    (wind,) = found["plants"]
    assert (wind["lcoe_usd_per_mwh"], wind["lace_usd_per_mwh"]) == pytest.approx((83.714, 76.150), abs=5e-4)
    assert wind["value_cost_ratio"] == pytest.approx(0.9096, abs=5e-5)
    parts = [wind[f"{part}_usd_per_mw_year"] for part in ("energy", "capacity", "spinning_reserve")]
    assert parts == pytest.approx([193_552, 9_000, -2_429.375])
    assert found["slices"][0]["energy_usd_per_mw_year"] == pytest.approx(638)


def test_the_four_parts_of_lace_for_a_plant_that_runs_when_it_pays(appraised):
    found = appraised(
        f"{SLICED}reserve_price_usd_per_mwh = 5\ncapacity_payment_usd_per_mw_year = 43800\n{PLANT}"
        "fuel_cost_usd_per_mwh = 30\navailability = 0.8\nreserve_offered = 0.2\ncapacity_credit = 0.8\n"
        "limit_cost_usd_per_mw_year = 1752\nlevelized_credit_usd_per_mwh = 4\n"
    )
    parts = ("energy", "capacity", "spinning_reserve", "intermittent_limit", "lace", "lcoe")
    assert [found[f"{part}_usd_per_mwh"] for part in parts] == pytest.approx([80, 20, 5, -1, 104, 80])
    assert found["value_cost_ratio"] == pytest.approx(104 / 76)


def test_lcos_on_slices_includes_the_charge(appraised):
    found = appraised(SLICED + PLANT + 'output = "out"\ncharge = "in"\n')
    assert found["lcos_usd_per_mwh"] == pytest.approx(40 + 1.2 * 20)


def test_storage_on_hours_finds_its_own_schedule(appraised, hours):
    hours(count=48, price=lambda stamp: 80 if stamp.hour >= 12 else 20)
    found = appraised(HOURLY + PLANT + "duration_hours = 6\nround_trip_efficiency = 0.8\n")
    assert (found["lcos_usd_per_mwh"], found["lace_usd_per_mwh"]) == pytest.approx((40 + 25, 80))


def test_the_fixed_charge_factor_can_follow_from_finance(appraised):
    plant = "[plants.it]\ncapital_cost_usd_per_kw = 876\nlife_years = 10\nitc = 0.3\n"
    assert appraised(f"{SLICED}[finance]\ncost_of_capital = 0\n{plant}")["lcoe_usd_per_mwh"] == pytest.approx(
        7
    )


def test_a_plant_that_never_runs_keeps_its_margin_per_kw(appraised):
    found = appraised(SLICED + PLANT + "fuel_cost_usd_per_mwh = 99\n")
    assert found["undefined"]["value_cost_ratio"] == "there is no output"
    assert found["margin_usd_per_kw_year"] == pytest.approx(-87.6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SLICED, "plants: this key is required"),
        (SLICED.replace('"hours"', '"price"') + PLANT, "sums to 100 hours"),
        (SLICED + PLANT + 'output = "price"\n', "out of range for plants.it.output"),
        (SLICED + PLANT + "life_years = 20\n", "already part of `fixed_charge_factor`"),
        (SLICED + "[plants.it]\ncapital_cost_usd_per_kw = 1\n", "cost_of_capital: this key is required"),
        (SLICED + PLANT + "duration_hours = 4\n", "time slices, which have no order"),
        (SLICED + PLANT + "reserve_offered = 0.5\n", "together exceed the capacity"),
    ],
)
def test_bad_input_is_refused(refusal, write, text, message):
    write("slices.csv", SLICES)
    assert message in refusal("lace", write("lace.toml", text))
