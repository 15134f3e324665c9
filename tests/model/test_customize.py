"""What `customize` adds is solved, priced, put in the accounts, saved and checked."""

import subprocess
import sys

import pandas as pd
import pyomo.environ as pyo
import pytest

import expansion
from expansion.results.storing import write_results
from tests.random_cases import random_draft
from tests.small_cases import gas_plant, plant, town, windy_town

GAS_USD_PER_MW = 50_000 + 30 * 8760
PATHWAY = {"periods": [2030, 2035], "end_year": 2039}


def two_plants(**tables):
    """100 MW of steady load. Gas costs 312,800 USD/MW-year, and wind, which is always there, 400,000."""
    return town(generators={"gas": gas_plant(), "wind": plant(400_000)}, **tables)


def pathway(**time):
    draft = two_plants(time=PATHWAY | time, finance={"cost_of_capital": 0.0, "discount_rate": 0.05})
    for keys in draft.tables["generators"].values():
        keys |= {"life_years": 10, "capital_cost_usd_per_kw": 10 * keys["capital_cost_usd_per_kw"]}
    return draft


def price(results, name):
    return results.policies.set_index("policy").at[name, "shadow_price"]


def of(results, column):
    return results.resources.set_index("resource")[column].to_dict()


def save_tables(results, folder):
    """Without the report, which takes longer."""
    folder.mkdir()
    write_results(results, folder)


def land(m):
    m.land = pyo.Constraint(expr=2 * m.capacity_mw["gas"] <= 120)


def test_a_limit_is_priced_and_paid_for_so_that_built_plants_earn_zero():
    results = two_plants().solve(customize=land)
    assert of(results, "capacity_mw") == pytest.approx({"gas": 60, "wind": 40})
    row = results.policies.set_index("policy").loc["land"]
    assert (row["limit"], row["level"], row["shadow_price"]) == pytest.approx((120, 120, 87_200 / 2))
    assert of(results, "lpm_usd_per_mwh") == pytest.approx({"gas": 0, "wind": 0}, abs=1e-6)
    assert of(results, "lcoe_usd_per_mwh")["gas"] == pytest.approx(GAS_USD_PER_MW / 8760)
    paid = results.accounts.query("item == 'added_constraints'").set_index("resource")["usd_per_year"]
    assert paid.to_dict() == pytest.approx({"gas": -60 * 87_200, "policy:land": 60 * 87_200})
    assert results.equilibrium.holds


def test_an_unbuilt_plant_is_tried_at_the_added_prices():
    def fuel(m):
        m.fuel = pyo.Constraint(expr=m.generation_mwh["gas"] + m.generation_mwh["dear_gas"] <= 60 * 8760)

    draft = two_plants()
    draft.tables["generators"]["dear_gas"] = gas_plant(60_000)
    results = draft.solve(customize=fuel)
    assert of(results, "margin_usd_per_kw_year")["dear_gas"] == pytest.approx(-10)
    assert results.equilibrium.holds


def limits(capacity=0.0, annual=0.0, hourly=0.0):
    def customize(m):
        last = (m.periods.last(),) if m.periods else ()
        m.site = pyo.Constraint(expr=m.capacity_mw["wind", *last] <= 400 + capacity)
        m.co2 = pyo.Constraint(expr=m.emissions_t["gas", *last] <= 3_000_000 + annual)
        m.pipe = pyo.Constraint(m.steps, rule=lambda m, t: m.output_mw["gas", *last, t] <= 750 + hourly)

    return customize


@pytest.fixture(scope="module")
def limited():
    generators = {
        "gas": gas_plant(90_000),
        "wind": plant(80_000, availability="wind"),
        "nuclear": plant(600_000, 10.0),
        "oil": plant(20_000, 150.0),
    }
    days = {"representative_days": 2, "refine": False}
    years = {"periods": [2030, 2031], "end_year": 2031}
    finance = {"cost_of_capital": 0.0, "discount_rate": 0.1}
    cases = {
        name: windy_town(count, generators=generators, policy={}, time=time, finance=finance).load()
        for name, count, time in (("all hours", 2, {}), ("days", 4, days), ("pathway", 2, years))
    }
    return {name: expansion.solve(case, customize=limits()) for name, case in cases.items()}


@pytest.mark.parametrize("setting", ["all hours", "days", "pathway"])
@pytest.mark.parametrize(
    ("name", "kind", "step", "hours"),
    [("site", "capacity", 0.01, 1), ("co2", "annual", 10.0, 1), ("pipe", "hourly", 0.01, 8760)],
)
def test_a_shadow_price_is_the_saving_from_one_more_unit(limited, setting, name, kind, step, hours):
    results = limited[setting]
    eased = expansion.solve(results.case, customize=limits(**{kind: step}))
    saving = (results.total_cost_usd - eased.total_cost_usd) / step / results.totals["weight_years"].iloc[-1]
    assert saving > 0.1
    assert price(results, name) * hours == pytest.approx(saving, rel=1e-4)
    assert results.equilibrium.holds


def test_a_new_process_verifies_saved_results_and_solves_a_plain_case_without_pyomo(limited, tmp_path):
    for name, results in limited.items():
        save_tables(results, tmp_path / name)
    code = "import sys, expansion; assert all(expansion.verify(each).holds for each in sys.argv[1:]); "
    code += "expansion.solve({'zones': {'town': {'load': 1}}, 'generators': {'gas': {'existing_mw': 2}}}); "
    code += "import expansion.solving.highs as x; assert 'pyomo' not in sys.modules"
    subprocess.run([sys.executable, "-c", code, *(tmp_path / name for name in limited)], check=True)
    loaded = expansion.load_results(tmp_path / "days")
    with pytest.raises(expansion.InputError, match="code is never saved"):
        expansion.solve(loaded.case)
    loaded.added.loc[loaded.added["quantity"].isna(), "coefficient"] *= 0.9
    assert not expansion.verify(loaded).holds


@pytest.mark.parametrize(
    ("change", "name", "gas_mw", "shadow_price"),
    [
        (lambda m: m.capacity_mw["gas"].setub(60), "capacity_mw[gas].max", 60, 87_200),
        (lambda m: m.capacity_mw["wind"].setlb(30), "capacity_mw[wind].min", 70, 87_200),
        (lambda m: m.capacity_mw["wind"].fix(30), "capacity_mw[wind].equal", 70, -87_200),
        (lambda m: m.output_mw["gas", :].setub(60), "output_mw[gas].max", 60, 87_200 / 8760),
        (lambda m: m.output_mw.setub(60), "output_mw[gas].max", 60, 87_200 / 8760),
    ],
)
def test_fixing_and_bounding_are_priced_too(change, name, gas_mw, shadow_price):
    results = two_plants().solve(customize=change)
    assert of(results, "capacity_mw")["gas"] == pytest.approx(gas_mw)
    assert price(results, name) == pytest.approx(shadow_price)
    assert results.equilibrium.holds


def test_new_variables_and_costs():
    def offsets(m):
        m.offsets = pyo.Var(bounds=(-5, 100_000))
        m.net = pyo.Constraint(expr=m.emissions_t["gas"] - m.offsets <= 0)
        m.total_cost_usd.expr += (
            4 * m.offsets + 2 * m.generation_mwh["gas"] + 1000 * m.capacity_mw["wind"] + 7
        )

    results, gas_mw = two_plants().solve(customize=offsets), 100_000 / (0.5 * 8760)
    expected = gas_mw * (GAS_USD_PER_MW + 2 * 8760) + (100 - gas_mw) * 401_000 + 400_000 + 7
    assert results.total_cost_usd == pytest.approx(expected, rel=1e-10)
    lcoe = {"gas": GAS_USD_PER_MW / 8760 + 2, "wind": 401_000 / 8760}
    assert of(results, "lcoe_usd_per_mwh") == pytest.approx(lcoe)
    assert price(results, "offsets.max") == pytest.approx(price(results, "net") - 4)
    assert expansion.verify(results).holds


def everything(m):
    """Every kind of addition, on whatever case."""
    periods = [(year,) for year in m.periods] or [()]
    m.over = pyo.Var(range(len(periods)), m.steps, within=pyo.NonNegativeReals)
    m.room = pyo.Var()
    m.block = pyo.Block()
    m.block.land = pyo.ConstraintList()
    for at in periods:
        m.block.land.add(pyo.inequality(3, m.capacity_mw["wood", *at] + m.capacity_mw["turbine", *at], 900))
        m.block.land.add(m.capacity_mw["turbine", *at] - m.room <= 20)

    @m.Constraint(range(len(periods)), m.steps)
    def pipe(m, period, t):
        burnt = sum(m.generation_mw[name, *periods[period], t] for name in ("turbine", "ngcc"))
        return burnt <= 40 + m.over[period, t]

    m.wood = pyo.Constraint(
        expr=m.generation_mwh["wood", *periods[-1]] >= 0.3 * m.load_mwh["north", *periods[-1]]
    )
    m.total_cost_usd.expr += 9000 * m.room + 4000 * sum(m.over.values())
    m.total_cost_usd.expr += 2 * sum(m.emissions_t[name, *periods[0]] for name in m.generators)


@pytest.mark.parametrize(("seed", "is_pathway", "days"), [(6, False, 1), (6, True, None)])
def test_on_random_cases_it_is_the_lp_that_pyomo_solves(seed, is_pathway, days):
    case = random_draft(seed, (2, 2) if days else (1, 1), is_pathway).load({"time.refine": False})
    results = expansion.solve(case, days=days, customize=everything)
    model = expansion.build_model(case, days=days, customize=everything)
    pyo.SolverFactory("highs").solve(model)
    assert results.total_cost_usd == pytest.approx(model.total_cost_usd(), rel=1e-8)
    assert results.equilibrium.holds, results.equilibrium.problems
    assert bool(results.summary["full_year"]) == bool(days)


def budget(m):
    m.budget = pyo.Constraint(expr=sum(m.years[p] * m.emissions_t["gas", p] for p in m.periods) <= 3e6)


@pytest.mark.parametrize("days", ["all", 1])
def test_a_row_over_all_periods_is_the_built_in_budget(days):
    ours = pathway().solve({"policy.co2_budget_t": 3e6}, days=days)
    added = pathway().solve(customize=budget, days=days)
    assert added.total_cost_usd == pytest.approx(ours.total_cost_usd)
    assert price(added, "budget") == pytest.approx(price(ours, "co2_budget"))
    assert added.equilibrium.holds


def test_a_myopic_run_takes_earlier_capacity_as_given_and_refuses_to_look_ahead():
    def growth(m):
        m.start = pyo.Constraint(expr=m.capacity_mw["wind", 2030] >= 10)
        m.growth = pyo.Constraint(expr=m.capacity_mw["wind", 2035] >= 3 * m.capacity_mw["wind", 2030])

    results = pathway(myopic=True).solve(customize=growth)
    assert results.vintages.query("resource == 'wind'")["capacity_mw"].tolist() == pytest.approx([10, 20])
    assert results.equilibrium.holds, results.equilibrium.problems
    with pytest.raises(expansion.InputError, match="budget links the operation in 2030 with 2035"):
        pathway(myopic=True).solve(customize=budget)


def test_the_full_year_enforces_hourly_rows_and_measures_annual_ones():
    def customize(m):
        m.floor = pyo.Constraint(m.steps, rule=lambda m, t: m.output_mw["wind", t] >= 10)
        m.co2 = pyo.Constraint(expr=m.emissions_t["gas"] <= 1e9)

    # The day that is modelled has wind of 0.5 in every hour. The other has none in two hours.
    wind, load = [0.5] * 24 + [0.0, 0.0] + [12 / 22] * 22, [101] + [100] * 47
    generators = {"gas": gas_plant(), "wind": plant(400_000, availability="wind")}
    draft = town(load, {"wind": wind}, generators=generators, time={"refine": False})
    check = draft.solve(days=1, customize=customize).summary["full_year"]
    assert "floor is broken in 2 of its 48 rows, by up to 10" in check["misses"]
    assert [(each["policy"], each["level"]) for each in check["limits"]] == [
        ("co2", pytest.approx(check["emissions_t"]))
    ]


def test_it_is_applied_again_on_refined_days():
    steps = []

    def pipe(m):
        steps.append(len(m.steps))
        m.pipe = pyo.Constraint(m.steps, rule=lambda m, t: m.output_mw["gas", t] <= 300)

    results = windy_town(10).solve(days=2, customize=pipe)
    assert {48, 240} < set(steps)
    assert results.dispatch.query("resource == 'gas'")["output_mw"].max() == pytest.approx(300)
    assert results.equilibrium.holds


def test_an_infeasible_addition_is_named():
    def customize(m):
        m.too_much = pyo.Constraint(m.steps, rule=lambda m, t: m.output_mw["gas", t] >= 150)

    with pytest.raises(expansion.SolveError, match=r"(?s)infeasible.*too_much.* by 50"):
        town().solve(customize=customize)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("m.c = pyo.Constraint(expr=m.capacity_mw['gas'] ** 2 <= 4)", "c is not linear"),
        ("m.total_cost_usd.expr += m.capacity_mw['gas'] ** 2", "total_cost_usd is not linear"),
        ("m.n = pyo.Var(within=pyo.Binary)", "n is an integer"),
        ("m.capacity_mw['gas'].domain = pyo.NonNegativeIntegers", r"capacity_mw\[gas\] is an integer"),
        ("m.capacity_mw['gas'].domain = pyo.Reals; m.capacity_mw['gas'].setlb(-1)", "cannot go below 0"),
        ("m.capacity_mw['gas'].fix()", "fixed without a value"),
        ("m.capacity_mw['gas'] = 5", "does not hold it there"),
        ("m.capacity_mw['old'].setub(20)", r"capacity_mw\[old\] is 10 in the case"),
        ("m.capacity_mw['old'].fix(5)", r"capacity_mw\[old\] is 10 in the case"),
        ("m.energy_balance.deactivate()", "energy_balance was deactivated"),
        ("m.energy_balance['town', 3].deactivate()", r"energy_balance\[town,3\] was deactivated"),
        ("[row.deactivate() for row in m.energy_balance.values()]", r"energy_balance\[town,0\] was deact"),
        ("m.energy_balance['town', 3] = m.output_mw['gas', 3] >= 0", r"energy_balance\[town,3\] was changed"),
        ("del m.energy_balance['town', 3]", "energy_balance was removed"),
        ("m.del_component(m.energy_balance)", "energy_balance was removed"),
        ("m.emissions_t['gas'].set_value(0)", r"emissions_t\[gas\] was changed"),
        ("m.generators.remove('gas')", "generators was changed"),
        ("m.total_cost_usd.deactivate()", "total_cost_usd was deactivated"),
        ("m.total_cost_usd.expr = m.emissions_t['gas']", "objective total_cost_usd was replaced"),
        ("m.total_cost_usd.sense = pyo.maximize", "objective total_cost_usd was replaced"),
        ("m.o = pyo.Objective(expr=m.emissions_t['gas'])", "o is a second objective"),
        ("m.s = pyo.SOSConstraint(var=m.capacity_mw, sos=1)", "s is a SOSConstraint"),
        ("m.c = m.capacity_mw['gas'] <= 4", "c is not a constraint"),
        ("return pyo.Constraint(expr=m.capacity_mw['gas'] <= 4)", "what it returns is not used"),
        ("m.c = pyo.Constraint(expr=float('nan') * m.capacity_mw['gas'] <= 4)", "c has nan"),
        ("m.c = pyo.Constraint(expr=1e-10 * m.capacity_mw['gas'] <= 1e-9)", "smaller units"),
        ("x = pyo.Var(); x.construct(); m.c = pyo.Constraint(expr=x <= 4)", "no part of the model"),
        ("m.capacity_mw['gaz'].fix(1)", r"mine.py, line 3: KeyError: .* Did you mean 'gas'"),
        ("m.output_mw['gas'].fix(1)", r"Its index is \[name, step\]"),
        ("1 +", "not valid Python"),
    ],
)
def test_what_cannot_be_priced_is_refused_by_name(tmp_path, code, message):
    file = tmp_path / "mine.py"
    file.write_text(f"import pyomo.environ as pyo\ndef customize(m):\n    {code}\n")
    with pytest.raises(expansion.InputError, match=message):
        town(generators={"gas": gas_plant(), "old": {"existing_mw": 10}}).solve(customize=file)


def test_studies_send_a_lambda_to_their_workers():
    case = two_plants(scenarios={"tax": {"policy": {"carbon_price_usd_per_t": 10}}}).load()
    study = expansion.compare(case, customize=lambda m: m.capacity_mw["gas"].setub(60), workers=2)
    assert study.tables["technologies"]["capacity_mw"].tolist() == pytest.approx([60, 40, 60, 40])
    assert expansion.verify(study.results("tax")).holds


def test_the_command_line_takes_a_file_and_a_study_resumes_until_its_data_changes(cli, tmp_path, monkeypatch):
    for module in ("api", "studies_api"):
        monkeypatch.setattr(f"expansion.{module}.write_report", lambda *_, **__: None)
    case, file, data = two_plants().write(tmp_path / "case"), tmp_path / "mine.py", tmp_path / "mw"
    file.write_text(f"def customize(m):\n    m.capacity_mw['gas'].setub(float(open({str(data)!r}).read()))\n")
    options = (
        "--vary",
        "zones.town.load=100",
        "--workers",
        1,
        "--customize",
        file,
        "--out",
        tmp_path / "out",
    )
    for mw, is_reused in ((60, False), (60, True), (50, False)):
        data.write_text(str(mw))
        assert ("Reused 1" in cli("sweep", case, *options).out) == is_reused
        assert pd.read_csv(tmp_path / "out/technologies.csv")["capacity_mw"][0] == pytest.approx(mw)
    run = cli("run", case, "--customize", file, "--out", tmp_path / "run")
    assert run.status == 0
    assert "capacity_mw[gas].max" in run.out


def test_stress_keeps_saved_annual_rows_and_asks_for_the_code_of_hourly_ones(limited, tmp_path):
    draft = windy_town(2)
    weather = draft.write(tmp_path / "case") / "hourly.csv"
    save_tables(limited["all hours"], tmp_path / "hourly")
    with pytest.raises(expansion.InputError, match="code is never saved"):
        expansion.stress(tmp_path / "hourly", [weather])
    again = expansion.stress(tmp_path / "hourly", [weather], customize=limits())
    assert again.years["total_cost_usd"].item() == pytest.approx(
        limited["all hours"].total_cost_usd, rel=1e-6
    )

    def dear(m):
        m.total_cost_usd.expr += 3 * m.generation_mwh["gas"]

    save_tables(results := draft.solve(customize=dear), tmp_path / "annual")
    cost_usd = expansion.stress(tmp_path / "annual", [weather]).years["total_cost_usd"].item()
    assert cost_usd == pytest.approx(results.total_cost_usd, rel=1e-6)
