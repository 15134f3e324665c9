import json
import os
import signal
import subprocess
import sys

import highspy
import pytest

from tests.small_cases import HOURS, gas_plant, plant, town, windy_town

HEAVY_LIBRARIES = {"pandas", "pyomo", "scipy", "plotly", "highspy", "pydantic", "numpy"}


def test_a_run_prints_the_build_the_prices_and_the_verdict(cli, tmp_path):
    # 50,000 / 8760 + 30 = 35.7 USD/MWh; wind at 50 USD/MWh meets the cap, at (50 − 35.7) / 0.5 USD/t.
    generators = {"gas": gas_plant(), "[red]wind": plant(50 * 8760)}
    case = town(generators=generators, policy={"co2_cap_t": 219_000}).write(tmp_path / "case")
    run = cli("run", case, "--out", tmp_path / "out")
    rows = {line.split()[0]: line.split() for line in run.out.splitlines() if line.strip()}
    assert run.status == 0
    assert rows["[red]wind"][1:9] == ["built", "50", "1.00", "1.00", "50.0", "50.0", "0.00", "1.00"]
    assert rows["co2_cap"][-2:] == ["28.58", "$/t"]
    assert "Equilibrium holds" in run.out
    assert cli("verify", tmp_path / "out").status == 0


def test_lost_load_and_its_price_are_pointed_out(cli, tmp_path):
    draft = town(90.0 + 20 * (HOURS == 18), generators={"gas": gas_plant(max_new_mw=100)})
    run = cli("run", draft.write(tmp_path / "case"), "--out", tmp_path / "out")
    assert "Lost load: 3,650 MWh a year" in run.out
    assert "1,000 USD/MWh, in 365 h" in run.out


def test_the_written_lp_has_readable_names_and_the_same_optimum(cli, tmp_path):
    draft = windy_town(12, time={"representative_days": 3})
    draft.tables["generators"] |= {"2 é/b": gas_plant(60_000, 60.0), "2 e b": gas_plant(61_000, 59.0)}
    file = tmp_path / "model.lp"
    assert (
        cli("run", draft.write(tmp_path / "case"), "--out", tmp_path / "out", "--write-lp", file).status == 0
    )
    assert "wind_output_mw(5)" in file.read_text()
    assert "policy_co2_cap_t" in file.read_text()
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(file))
    highs.run()
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert highs.getObjectiveValue() == pytest.approx(summary["total_cost_usd"], rel=1e-9)


def test_the_lp_is_written_even_without_an_optimum_but_never_over_a_case(cli, tmp_path):
    case = town(policy={"co2_cap_t": -1}).write(tmp_path / "case")
    assert cli("run", case, "--out", tmp_path / "out", "--write-lp", tmp_path / "a.lp").status == 1
    assert "co2_cap" in (tmp_path / "a.lp").read_text()
    assert cli("run", case, "--out", tmp_path / "out", "--write-lp", case / "case.toml").status == 2


@pytest.mark.parametrize("method", ["direct", "fast"])
def test_out_of_time_gives_no_results(cli, tmp_path, method):
    case = windy_town(365).write(tmp_path / "case")
    run = cli("run", case, "--out", tmp_path / "out", "--time-limit", 0.05, "--method", method)
    assert run.status == 1
    assert "out of time" in run.err
    assert not (tmp_path / "out").exists()


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_ctrl_c_stops_a_solve_that_would_take_minutes(tmp_path):
    announce = """
import highspy, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
def run(highs, run=highspy.Highs.run):
    print("solving", flush=True)
    return run(highs)
highspy.Highs.run = run
from expansion.cli.main import main
main()
"""
    case = windy_town(3 * 365).write(tmp_path / "case")
    command = [sys.executable, "-c", announce, "run", case, "--out", tmp_path / "out", "--method", "direct"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == "solving\n"
            process.send_signal(signal.SIGINT)
            _, messages = process.communicate(timeout=20)
        finally:
            process.kill()
    assert process.returncode == 130
    assert "Traceback" not in messages
    assert not (tmp_path / "out").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits on memory")
def test_a_model_over_the_size_limit_is_refused_within_a_cap_on_memory_and_time(tmp_path):
    generators = {f"gas{index}": gas_plant() for index in range(2500)}
    case = town([100.0] * 8760, generators=generators).write(tmp_path / "case")
    capped = """
import resource
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
from expansion.cli.main import main
main()
"""
    command = [sys.executable, "-c", capped, "run", case, "--out", tmp_path / "out"]
    single_threaded = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    run = subprocess.run(command, capture_output=True, text=True, env=single_threaded, check=False)
    assert run.returncode == 2
    assert "20,000,000 variables" in run.stderr


def test_help_imports_no_heavy_library():
    program = "import sys, expansion.cli.main; print(*sys.modules)"
    imported = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert not HEAVY_LIBRARIES & set(imported.stdout.split())
