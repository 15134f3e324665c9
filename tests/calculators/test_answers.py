import csv
import doctest
import errno
import json
import os
import re
import shlex
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

from expansion.calculators.examples import example_files
from expansion.calculators.lace import LaceInput
from expansion.calculators.lpm.schema import LpmInput
from expansion.calculators.markup.schema import MarkupInput
from expansion.calculators.tariff import TariffInput

MANUAL = Path(__file__).parents[2] / "docs/calculators.md"
NAME = "=1+1 [bold]\x1b[2J"
LACE = """
timeseries = "prices.csv"
market.price_usd_per_mwh = "price"
[plants."=1+1 [bold]\\u001b[2J"]
capital_cost_usd_per_kw = 1
fixed_charge_factor = 0.1
availability = 0
"""


@pytest.fixture
def lace(write):
    write("prices.csv", "price\n10\n20\n")
    return write("lace.toml", LACE)


@pytest.mark.parametrize("command", ["lpm", "covariation", "lace", "markup"])
def test_each_saved_example_runs_as_its_first_line_says(cli, command):
    assert cli(command, "--save-example", ".").status == 0
    lines = [text.splitlines()[0] for name, text in example_files(command).items() if name.endswith(".toml")]
    assert lines
    for line in lines:
        outcome = cli(*shlex.split(line.removeprefix("# expansion ")))
        assert (outcome.status, outcome.err) == (0, "")
        assert "undefined" not in outcome.out


def test_an_edited_example_is_not_overwritten(refusal, write):
    write("own_plants.toml", "# mine")
    assert "would be lost" in refusal("markup", "--save-example", ".")
    assert Path("own_plants.toml").read_text() == "# mine"


def test_a_folder_gets_every_table_and_names_what_is_left_from_before(cli):
    printed = cli("markup", "--sensitivity", "--out", "out/new", "--json").out
    names = {path.name for path in Path("out/new").iterdir()}
    assert names == {"markup.json", "markup_markups.csv", "markup_sensitivities.csv", "markup_chart.html"}
    assert json.loads(Path("out/new/markup.json").read_text()) == json.loads(printed)
    assert "markup_chart.html is not part of this answer" in cli("markup", "--out", "out/new").err


def test_a_name_stays_text_everywhere(cli, lace):
    assert "=1+1 [bold]\\x1b[2J" in cli("lace", lace, "--out", "a.csv").out
    (row,) = csv.DictReader(Path("a.csv").read_text().splitlines())
    assert row["plant"] == f"'{NAME}"
    assert (row["lcoe_usd_per_mwh"], row["undefined"]) == ("", "there is no output")
    assert float(row["margin_usd_per_kw_year"]) == pytest.approx(-0.1)
    cli("lace", lace, "--out", "a.xlsx")
    assert (
        CalamineWorkbook.from_path("a.xlsx").get_sheet_by_name("plants").to_python()[1][0].startswith("=1+1")
    )


@pytest.mark.parametrize(
    ("out", "message"),
    [
        ("prices.csv", "is an input"),
        ("a.pdf", "cannot write a .pdf"),
        ("a.html", "no chart"),
        ("lace.toml/a", "a file stands"),
    ],
)
def test_a_bad_destination_is_refused(refusal, lace, out, message):
    assert message in refusal("lace", lace, "--out", out)
    assert sorted(path.name for path in Path().iterdir()) == ["lace.toml", "prices.csv"]


def test_a_full_disk_leaves_the_earlier_files_as_they_were(cli, monkeypatch):
    cli("markup", "--out", "out")
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    room, write_bytes = iter([True, False]), Path.write_bytes

    def fill_the_disk(path, content):
        write_bytes(path, content)
        if not next(room):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    outcome = cli("markup", "--life", 40, "--out", "out")
    assert outcome.status == 1
    assert "No space left" in outcome.err
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before


def test_a_wide_table_goes_on_below_instead_of_being_cut(cli, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("COLUMNS", "60")
    rows = [line for line in cli("markup", "--region", "all").out.splitlines() if line.startswith("coal ")]
    assert max(map(len, rows)) <= 60
    assert sum(len(row.split()) - 1 for row in rows) == 18


@pytest.mark.parametrize("model", [LpmInput, LaceInput, MarkupInput, TariffInput])
def test_the_manual_names_every_key(model):
    manual = MANUAL.read_text("utf-8")
    schema = model.model_json_schema()
    tables = [schema, *(table for name, table in schema["$defs"].items() if name != "SeriesSource")]
    keys = {key for table in tables for key in table["properties"]}
    assert {key for key in keys if not any(f"`{start}{key}" in manual for start in ("", "["))} == set()


def test_the_examples_in_the_manual_work(cli, write):
    plant, tariff = re.findall(r"```toml\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)
    assert cli("lpm", write("plant.toml", plant)).status == 0
    assert cli("covariation", "--example", "--tariff", write("tariff.toml", tariff)).status == 0
    failed, attempted = doctest.testfile(str(MANUAL), module_relative=False, encoding="utf-8")
    assert attempted and not failed
