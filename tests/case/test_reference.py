"""The page of case keys, and the JSON Schema for editors."""

import json
import re
import tomllib

import pytest

import expansion
from expansion.case.keys import TABLES, keys_of
from expansion.case.shipped import shipped_cases
from tests.random_cases import random_draft
from tools.write_case_reference import DOCS, generated_files

PAGE = (DOCS / "case-keys.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def validator():
    draft_4 = pytest.importorskip("jsonschema").Draft4Validator
    schema = json.loads((DOCS / "case.schema.json").read_text(encoding="utf-8"))
    draft_4.check_schema(schema)
    return draft_4(schema)


def test_both_are_current():
    stale = [
        path.name for path, text in generated_files().items() if path.read_text(encoding="utf-8") != text
    ]
    assert not stale, "run python tools/write_case_reference.py"


def test_the_page_has_every_key():
    keys = {key for table in TABLES for key in keys_of(table)}
    assert [key for key in keys if not re.search(rf"`{key}`|[\[.]{key}[.\]]", PAGE)] == []


def test_the_examples_on_the_page_load(folder):
    _, scenario, by_year = re.findall(r"```toml\n(.*?)```", PAGE, re.DOTALL)
    more = f"{scenario}{by_year}life_years = 30\n[time]\nperiods = [2030, 2040]\nend_year = 2049"
    spec = expansion.load_case(folder.write(more), "cap").specs[2040]
    assert spec.generators["wind"].capital_cost_usd_per_kw == (1230 + 950) / 2


def test_the_schema_accepts_shipped_and_random_cases(validator):
    for folder in shipped_cases().values():
        validator.validate(tomllib.loads((folder / "case.toml").read_text(encoding="utf-8")))
    for seed in range(10):
        validator.validate(random_draft(seed, pathway=True).tables)


def test_the_schema_accepts_shared_cases(validator, shared):
    cases = [tomllib.loads(file.read_text(encoding="utf-8")) for file in shared.glob("cases/*/case.toml")]
    assert {validator.is_valid(case) for case in cases} == {True}


@pytest.mark.parametrize(
    ("line", "is_valid"),
    [
        ('timeseries = [{ file = "a.xlsx", time_columns = "Date", where = { node = 5 } }, "b.csv"]', True),
        ('scenarios.a = { generators.wind = "unset", fleet = "unset", zones.a.load_scale.2030 = 1 }', True),
        ('fleet = { file = "a.csv", where = { Year = { min = 2020 } }, group_by = "zone" }', True),
        ('technologies.wind = { availability = "wind_cf", itc = { 2030 = 0.3 }, colour = "#fff" }', True),
        ("technologies.wind.itc = 30", False),
        ('timeseries = { timezone = "UTC" }', False),
        ("policy.co2_cap = 1", False),
        ('policy.co2_cap_t = "unset"', False),
        ("scenarios.a.policy.co2_cap = 1", False),
        ("generators.wind.availability = 35", False),
        ("generators.wind.itc = { 2030 = 30 }", False),
        ("generators.wind.existing_mw = { 2030 = 30 }", False),
        ("finance.cost_of_capital = 1", False),
        ("policy.shares.rps.min = 0.2", False),
    ],
)
def test_the_schema_tells_good_from_bad(validator, line, is_valid):
    assert validator.is_valid(tomllib.loads(f"zones.a.load = 1\n{line}")) is is_valid
