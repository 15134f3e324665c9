import pandas as pd
import pytest

from expansion.errors import InputError
from expansion.reading import read_table

EXPECTED = ("name", "existing_mw", "heat_rate")
CLEAN = "name,existing_mw,heat_rate\n007,1200,7.125\n#2 Müller,50.5,\n"
PLANTS = [("007", 1200, 7.125), ("#2 Müller", 50.5, None)]


@pytest.fixture
def table(tmp_path):
    def run(content):
        (tmp_path / "fleet.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(tmp_path / "fleet.csv", EXPECTED)

    return run


def plants(table):
    assert table.columns == list(EXPECTED)
    return [(row.text("name"), row.number("existing_mw"), row.number("heat_rate")) for row in table.rows]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("cp1252"),
        CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
        "Fleet, as of 2024\n\n" + CLEAN.replace("existing_mw", " Existing MW"),
        CLEAN.replace("rate\n", "rate\n,MW,MMBtu/MWh\n# retired,1,1\n"),
        CLEAN.replace("\n", ",\n") + "Total,1250.5,\nSource: own survey\n",
        pd.DataFrame(PLANTS, columns=EXPECTED).to_csv(),
        pd.DataFrame(PLANTS, columns=EXPECTED).to_parquet(),
    ],
    ids=range(8),
)
def test_resavings(table, content):
    assert plants(table(content)) == PLANTS


def test_the_sheet_with_the_expected_columns_is_read(workbook):
    read = read_table(workbook(notes=[["name"], ["x"]], fleet=[EXPECTED, *PLANTS]), EXPECTED)
    assert plants(read) == PLANTS
    assert read.rows[1].place == "book.xlsx, sheet 'fleet', row 3"


def test_a_failed_formula_is_not_an_empty_cell(workbook):
    row = read_table(workbook(fleet=[EXPECTED, ["a", "#N/A", True]]), EXPECTED).rows[0]
    assert row.text("heat_rate") == "true"
    with pytest.raises(InputError, match="row 2, column 'existing_mw': '#N/A' is not a number"):
        row.number("existing_mw")


def test_a_plant_may_be_named_total(table):
    assert table(CLEAN + "Total,300,9\n").rows[-1].text("name") == "Total"


def test_text_doubt_and_absence(table):
    row = table("name;existing_mw;heat_rate\na;1.200;wind_cf\n").rows[0]
    assert (row.is_number("existing_mw"), row.is_number("heat_rate"), row.text("other")) == (
        True,
        False,
        None,
    )
    with pytest.raises(InputError, match=r"fleet.csv, line 2, column 'existing_mw': '1.200' could have"):
        row.number("existing_mw")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,existing_mw,Existing MW\na,1,2\n", "columns 2 and 3 are both named 'existing_mw'"),
        ("name,,heat_rate\na,1,2\n", "column 2 has values but no name"),
        ("name,existing_mw\nSmith, Jones,2\n", "line 2: 3 cells under a header of 2"),
    ],
)
def test_refusals(table, text, cause):
    with pytest.raises(InputError, match=cause):
        table(text)


def test_a_formula_that_was_never_calculated_is_not_zero(workbook):
    row = read_table(workbook(fleet=[EXPECTED, ["a", "=2*40", 0]]), EXPECTED).rows[0]
    assert row.number("heat_rate") == 0
    for ask in (row.text, row.number, row.is_number):
        with pytest.raises(InputError, match="column 'existing_mw': the formula in cell B2 was never calc"):
            ask("existing_mw")
