"""A fleet as a table."""

import pytest
import xlsxwriter

import expansion

HEADER = "name existing_mw fuel heat_rate_mmbtu_per_mwh availability can_retire tags round_trip_efficiency"
ROWS = [
    [*HEADER.split(), "duration_hours"],
    ["Río 1.a", 1600.5, "gas", 9.75, 0.9, True, "", "", ""],
    ["Mesa", 250, "", "", "solar_cf", False, "renewable|local", "", ""],
    [7, 80, "", "", "", "", "", 0.75, 8],
]
AS_TOML = """
[generators]
"Río 1.a" = { existing_mw = 1600.5, fuel = "gas", heat_rate_mmbtu_per_mwh = 9.75, availability = 0.9, can_retire = true }
Mesa = { existing_mw = 250, availability = "solar_cf", tags = ["renewable", "local"] }
[storage]
7 = { existing_mw = 80, round_trip_efficiency = 0.75, duration_hours = 8 }
"""  # noqa: E501
CSV = "".join(",".join(map(str, row)) + "\n" for row in ROWS)
RESAVINGS = {
    "plain": CSV.encode(),
    "German Excel": CSV.replace(",", ";")
    .replace(".5", ",5")
    .replace(".75", ",75")
    .replace(".9", ",9")
    .encode("cp1252"),
    "Unicode text": CSV.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "titles": ("Our fleet\n\n" + CSV.replace("existing_mw", "Existing MW") + "\n,,,\n").encode("utf-8-sig"),
    "typed": CSV.replace("True", "Yes").replace("0.9", "90%").replace("Río ", "Río\xa0").encode(),
    "capitals": CSV.replace("gas", "GAS").encode(),
    "notes": CSV.replace("\n", ",Notes on it\n").encode(),
}


def load(folder, text, more="", scenario=None, **options):
    (folder.path / "fleet.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    return expansion.load_case(folder.write(more, top='fleet = "fleet.csv"'), scenario, **options)


@pytest.fixture
def in_toml(folder):
    return expansion.load_case(folder.write(AS_TOML)).spec.model_dump()


@pytest.mark.parametrize("dialect", RESAVINGS)
def test_a_table_gives_what_the_keys_give(folder, in_toml, dialect):
    assert load(folder, RESAVINGS[dialect]).spec.model_dump() == in_toml


def test_a_workbook_gives_what_the_keys_give(folder, in_toml):
    with xlsxwriter.Workbook(folder.path / "fleet.xlsx") as book:
        book.add_worksheet("About").write(0, 0, "Our plants")
        sheet = book.add_worksheet("Plants")
        for number, row in enumerate(ROWS, start=2):
            sheet.write_row(number, 1, row)
    assert expansion.load_case(folder.write(top='fleet = ["fleet.xlsx"]')).spec.model_dump() == in_toml


def test_the_case_adds_keys_and_a_scenario_changes_them(folder):
    more = "[generators.Mesa]\ncapacity_credit = 0.2\n[scenarios.big]\ngenerators.Mesa.existing_mw = 500"
    plants = load(
        folder, CSV, more, "big", overrides={'generators."Río 1.a".availability': 0.5}
    ).spec.generators
    assert (plants["Mesa"].capacity_credit, plants["Mesa"].existing_mw) == (0.2, 500)
    assert plants["Río 1.a"].availability == 0.5
    unquoted = load(folder, CSV, overrides={"generators.Río 1.a.availability": 0.4})
    assert unquoted.spec.generators["Río 1.a"].availability == 0.4


def test_a_scenario_replaces_the_fleet(folder):
    (folder.path / "later.csv").write_text("name,existing_mw\nDam,5\n")
    more = '[scenarios.later]\ngenerators.Dam.can_retire = true\nfleet = "later.csv"\n'
    more += '[scenarios.none]\nfleet = "unset"'
    own = {"old_gas", "ngcc", "solar"}
    assert load(folder, CSV, more, "later").spec.generators.keys() - own == {"Dam"}
    assert load(folder, CSV, more, "none").spec.generators.keys() == own


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name,existing\na,1", "fleet.csv: unknown column 'existing'. Did you mean 'existing_mw'?"),
        ("existing_mw,fuel\n1,gas", "fleet.csv: a fleet needs one column of names"),
        ("name,existing_mw\na,1\nb,n/a", "fleet.csv, line 3, column 'existing_mw': 'n/a' is not a number"),
        ("name,existing_mw\na,1\na,2", "fleet.csv, line 3: 'a' already stands at fleet.csv, line 2"),
        ("name,existing_mw\n,1\na,2", "fleet.csv, line 2: the plant has no name"),
        ("name,existing_mw,availability\na,1,90", "fleet.csv, line 2: generators.a.availability: a fraction"),
        ("name,existing_mw,can_retire\na,1,maybe", "line 2: generators.a.can_retire: expected true or false"),
        ("name,existing_mw,zone\na,1,Nort", "line 2: generators.a.zone: unknown zone 'Nort'. Did you mean"),
        ("name,existing_mw,kind\na,1,store", "line 2: unknown kind 'store'. Did you mean 'storage'?"),
        (
            "name,existing_mw,duration_hours\na,1,4",
            "line 2: storage.a.round_trip_efficiency: this key is req",
        ),
        ("name,existing_mw\nold_gas,1", "generators.old_gas.existing_mw: also given at fleet.csv, line 2"),
        ("name;existing_mw\na;1.250", "could have a decimal mark or a thousands separator"),
    ],
)
def test_a_faulty_table_is_one_problem_with_its_place(folder, text, words):
    with pytest.raises(expansion.InputError) as refusal:
        load(folder, text)
    [problem] = refusal.value.problems
    assert words in problem
