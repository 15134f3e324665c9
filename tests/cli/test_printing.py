"""What a run prints: at any size, in any currency and in any encoding."""

import io
import re
import sys
from dataclasses import replace

import pytest

from expansion.cli import progress, run_summary
from expansion.cli.commands import IN_HELP_ORDER
from expansion.cli.main import main
from expansion.results.sentences import price_range
from tests.random_cases import Draft
from tests.small_cases import gas_plant, plant, town


def rows_of(text):
    return {line.split()[0]: line.split()[1:] for line in text.splitlines() if line.strip()}


def printed(results, capsys, **options):
    capsys.readouterr()
    run_summary.print_run(results, **options)
    return capsys.readouterr().out


def ring(zones, name, **tables):
    """Each zone has 100 MW of load, 30 MW of old solar, and room for 20 MW of new. Gas serves the rest."""
    names = [name.format(index) for index in range(zones)]
    kinds = {
        "solar_photovoltaic": {"existing_mw": 30, "technology": "solar"},
        "utilitypv_class1": plant(8760, max_new_mw=20, technology="solar"),
        "gas": gas_plant(43_800),
        "nuclear": plant(876_000),
    }
    generators = {f"{zone}_{kind}": keys | {"zone": zone} for zone in names for kind, keys in kinds.items()}
    lines = {
        f"{one}-{other}": {"from": one, "to": other, "existing_mw": 10, "loss_rate": 0.1}
        for one, other in zip(names, [*names[1:], names[0]], strict=True)
    }
    draft = town(zones={zone: {"load": 100} for zone in names}, generators=generators, lines=lines, **tables)
    return Draft(draft.tables | {"timeseries": "hourly.csv"}, {"unused": [0.0]})


def test_a_large_run_prints_whole_technologies_and_every_zone_on_a_page(capsys):
    results = ring(34, "Z{}").solve()
    text = printed(results, capsys)
    assert len(text.splitlines()) < 50
    assert max(map(len, text.splitlines())) <= 100
    rows = rows_of(text)
    # 34 × (30 + 20) MW, of which 680 are new, all year. The new 40% costs 1 $/MWh, and gas sets the price.
    assert rows["solar"][:6] == ["1,700", "680", "0", "14.9", "0.4", "35.0"]
    assert rows["nuclear"][:1] + rows["nuclear"][-1:] == ["+", "65.0"]  # It costs 100 $/MWh.
    assert {f"Z{index}" for index in range(34)} <= {*text.split()}
    assert "Z7_nuclear" not in text
    assert rows_of(printed(results, capsys, every_plant=True))["Z7_nuclear"][:2] == ["not", "built"]


def test_a_pathway_of_many_zones_with_long_names_and_many_notes_keeps_to_the_page(capsys):
    time = {"periods": list(range(2030, 2032)), "end_year": 2031}
    results = ring(26, "the zone with the long name number {}", time=time).solve()
    text = printed(replace(results, summary=results.summary | {"notes": ["A long note. " * 12] * 9}), capsys)
    assert len(text.splitlines()) < 50
    assert max(map(len, text.splitlines())) <= 100
    assert re.search(r"\d+ others", text)
    assert "further note" in text


def test_the_bill_a_duty_cycle_and_a_subsidy_are_shown(capsys):
    # Firm capacity costs 43,800 $/MW-year, and load buys 120 MW of it: 6 $/MWh beside gas's 30 for energy.
    # Oil would cost 50 + 87,600 / 4,380 at half time, and earn 30 + 43,800 / 4,380.
    # With a subsidy it would run all year, and lack 20 + 43,800 / 8,760.
    oil = plant(87_600, 50.0, capacity_credit=1, duty_cycle_capacity_factor=0.5)
    generators = {"gas": gas_plant(43_800, capacity_credit=1), "oil": oil}
    text = printed(town(generators=generators, reserves={"planning_margin": 0.2}).solve(), capsys)
    assert "Load pays 36.00 $/MWh: 30.00 for energy and 6.00 for capacity." in text
    assert rows_of(text)["oil"][5:] == ["70.0*", "40.0*", "–", "0.57*", "-43.8", "25.0", "0"]
    assert "* It would not run" in text


@pytest.mark.parametrize(
    ("low", "high", "text"),
    [
        (2175, 4412, "2,175.00 to 4,412.00"),
        (3, float("inf"), "3.00 or more"),
        (5, 5, ""),
        (float("nan"),) * 2 + ("",),
    ],
)
def test_a_range_is_shown_only_for_a_price_that_is_not_unique(low, high, text):
    assert price_range({"shadow_price_low": low, "shadow_price_high": high}) == text


def test_a_village_has_no_figure_rounded_to_nothing(cli, shared, tmp_path):
    run = cli("run", shared / "faults" / "minigrid", "--out", tmp_path)
    rows = rows_of(run.out)
    assert [(rows[name][1], rows[name][-1]) for name in ("pv", "diesel")] == [
        ("0.004", "8.76"),
        ("0.002", "8.76"),
    ]
    assert rows["resource"][-1] == "MWh"
    assert "$2,891" in run.out
    assert "builds 0.004 MW of pv and 0.002 MW of diesel" in (tmp_path / "report.html").read_text("utf-8")


def test_yen_are_called_yen_and_all_load_is_100_per_cent(cli, shared, tmp_path):
    yen = ("run", shared / "faults" / "yen", "--out", tmp_path, "--set", "currency=JPY")
    lost = cli(*yen)
    assert "100% of load" in lost.out
    served = cli(*yen, "--set", "value_of_lost_load_usd_per_mwh=1e6")
    assert "Load pays 12,750.00 JPY/MWh" in served.out
    assert "Total cost: JPY 11.17 billion" in served.out  # 876,000 MWh × 12,750.
    assert not re.search(r"\$|USD", lost.out + lost.err + served.out + served.err)


@pytest.mark.parametrize(("encoding", "name"), [("cp1252", r"gaz_é\u98a8"), ("ascii", r"gaz_\xe9\u98a8")])
def test_a_run_prints_in_any_encoding_with_its_columns_in_line(encoding, name, tmp_path, monkeypatch):
    case = town(generators={"gaz_é風": gas_plant(), "oil": plant(90_000, 90.0)}).write(tmp_path / "case")
    out = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", out)
    with pytest.raises(SystemExit) as stop:
        main(["run", str(case), "--out", str(tmp_path / "out")])
    out.flush()
    lines = {
        line.split()[0]: line for line in out.buffer.getvalue().decode(encoding).splitlines() if line.strip()
    }
    assert stop.value.code == 0
    assert "Gamma" in lines["resource"]
    assert lines["resource"].index("status") == lines[name].index("built") == lines["oil"].index("not built")


def test_results_are_saved_even_if_printing_fails(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(run_summary, "print_run", lambda *_, **__: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        cli("run", town().write(tmp_path / "case"), "--out", tmp_path / "out")
    assert cli("verify", tmp_path / "out").status == 0


def test_verify_says_that_it_has_not_run_the_full_year(cli, tmp_path):
    case = town([100.0] * 24 + [120.0] * 24).write(tmp_path / "case")
    for days, is_said in (("1", True), ("all", False)):
        cli("run", case, "--out", tmp_path / "out", "--days", days, "--no-refine")
        assert ("Not checked: full_year" in cli("verify", tmp_path / "out").out) == is_said


def test_a_log_keeps_every_note_and_ever_fewer_phrases(capsys, monkeypatch):
    clock = iter(range(1000))
    monkeypatch.setattr(progress, "time", type("Clock", (), {"monotonic": lambda: next(clock)}))
    with progress.showing_progress() as report:
        report("Note: it needs 2 GB")
        for second in range(1, 100):
            report(f"step {second}")
    note, *steps = capsys.readouterr().err.splitlines()
    assert note == "Note: it needs 2 GB"
    assert [int(line.split()[-1]) for line in steps] == [2, 4, 8, 16, 32, 64]


def test_no_help_gives_a_flag_a_type(cli):
    for command in ([], *([name] for name in IN_HELP_ORDER[:2])):
        shown = cli(*command, "--help").out
        assert "--help" in shown
        assert "bool" not in shown
