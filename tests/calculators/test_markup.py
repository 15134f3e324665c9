import html
import json
import re
from pathlib import Path

import pytest

OWN = """
[regions.here]
electricity_usd_per_mwh = 100
fuel_usd_per_gj.hydrogen = 10
capital_scalar = 2
[technologies.turbine]
capital_cost_usd_per_kw = 876
capacity_factor = 0.5
cost_of_capital = 0
fuel = "hydrogen"
heat_rate_gj_per_mwh = 9
"""


def markups(found):
    return {each["technology"]: each["markup"] for each in found["markups"]}


def test_the_default_is_tables_1_and_2(answer):
    found = markups(answer("markup"))
    assert [found[name] for name in ("coal", "nuclear", "wind_gas")] == pytest.approx(
        [1.03, 1.51, 1.73], abs=0.006
    )


def test_every_technology_has_a_markup_in_every_region(answer):
    found = answer("markup", "--region", "all")["markups"]
    assert len({(each["region"], each["technology"]) for each in found if each["markup"] > 0}) == 13 * 18


def test_other_regions_use_the_consistent_basis_and_not_the_fitted_one(answer):
    capital = 1031 * 1.42 * 1.08 * 0.105671
    lcoe = (capital + 30) / 7.446 + 2.8 + 6.76 * 7.11 * 1.03
    found = markups(answer("markup", "--region", "eur", "--technology", "gas"))
    assert found == {"gas": pytest.approx((lcoe + 30) / (139 * 1.03), rel=1e-6)}


def test_options_set_the_base_case(answer):
    assert markups(answer("markup", "--carbon-price", 30))["gas"] == pytest.approx(1.00, abs=0.01)
    assert markups(answer("markup", "--life", 60))["nuclear"] == pytest.approx(1.33, abs=0.01)
    assert markups(answer("markup", "--backup-share", 0))["wind_bio"] == pytest.approx(1.59, abs=0.01)


def test_a_backup_can_pay_for_all_of_its_fuel(answer):
    (found,) = answer("markup", "--technology", "wind_gas", "--full-backup-fuel")["markups"]
    assert found["fuel_usd_per_mwh"] == pytest.approx(9.02 * 4.16 * 7 / 42)


def test_a_technology_and_a_region_of_the_users_own(answer, write):
    found = answer("markup", write("own.toml", OWN))
    assert markups(found)["turbine"] == pytest.approx((20 + 90 + 30) / 100)
    assert found["markups"][0]["undefined"]["markup"] == "here has no price for coal"


def test_a_table_changes_only_the_keys_that_it_states(answer, write):
    text = '[technologies.half]\nbased_on = "wind_bio"\nbackup_share = 0.5\n'
    text += "[regions.USA]\nfuel_usd_per_gj.gas = 8.32\n"
    found = markups(answer("markup", write("own.toml", text)))
    assert (found["half"], found["coal"], found["gas"]) == pytest.approx(
        (2.53, 1.03, 0.89 + 28.1 / 92.4), abs=0.01
    )


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("[regions.USA]\nelectricity_usd_per_mwh = 0", "price is not positive"),
        ("[regions.USA]\ncarbon_price_usd_per_t = 50", "does not say what BECCS pays"),
        ("[technologies.beccs]\ncapacity_factor = 0", "no output"),
    ],
)
def test_what_is_undefined_says_why(answer, write, text, reason):
    (found,) = answer("markup", write("own.toml", text), "--technology", "beccs", "--sensitivity")["markups"]
    assert found["markup"] is None
    assert reason in found["undefined"]["markup"]


def test_sensitivities_to_fuel_price_and_capacity_factor(answer, write):
    options = ("--vary", "fuel_price_change=-0.5", "--vary", "capacity_factor_change=-0.5,2")
    found = answer("markup", write("own.toml", OWN), "--technology", "turbine", *options)
    assert [each["markup"] for each in found["sensitivities"]] == pytest.approx([0.95, 1.6, 1.3])


def test_the_tornado_has_its_widest_bar_first_and_keeps_names_as_text(cli, write):
    own = write("own.toml", '[technologies."<b>gas</b>"]\nbased_on = "gas"\n')
    assert cli("markup", own, "--technology", "<b>gas</b>", "--out", "chart.html").status == 0
    page = Path("chart.html").read_text("utf-8")
    assert "&lt;b&gt;gas&lt;/b&gt; in USA: 0.89" in page
    assert "<script src" not in page
    _, higher = json.loads(html.unescape(re.search('data-figure="([^"]*)"', page)[1]))["data"]
    assert (higher["y"][0], higher["text"][0]) == ("Carbon price", "100 $/t: 1.26")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--region", "EU"), "Did you mean 'EUR'"),
        (("--backup-share", 50), "write 0.5"),
        (("--carbon-price", "nan"), "--carbon-price"),
        (("--life", 0), "--life"),
        (("--vary", "capital=0.1"), "Did you mean 'capital_change'"),
        (("--vary", "life_years"), "not a parameter and its numbers"),
    ],
)
def test_bad_options_are_refused(refusal, options, message):
    assert message in refusal("markup", *options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[technologies.x]\nbased_on = "wnd"', "Did you mean 'wind'"),
        ("[technologies.x]\ncapacity_factor = 0.5", "capital_cost_usd_per_kw: this key is required"),
        ('[technologies.gas]\nfuel = "gass"', "Did you mean 'gas'"),
        ("[technologies.wind]\nbackup_share = 0.5", "has no backup"),
        ("[technologies.solar.backup]\ncapacity_factor = 0.1", "backup.capital_cost_usd_per_kw"),
    ],
)
def test_bad_files_are_refused(refusal, write, text, message):
    assert message in refusal("markup", write("own.toml", text))


def test_an_empty_file_is_not_the_published_table(cli, tmp_path):
    (tmp_path / "mine.toml").write_text("# to do\n")
    outcome = cli("markup", tmp_path / "mine.toml")
    assert (outcome.status, outcome.out) == (2, "")
    assert "the file has no [technologies]" in outcome.err
