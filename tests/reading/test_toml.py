import pytest

from expansion.errors import InputError
from expansion.reading import read_toml


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    text = 'name = "Zürich – €"\n[a]\nb = 1.5\n'.replace("\n", line_end)
    (tmp_path / "case.toml").write_bytes(text.encode(encoding))
    assert read_toml(tmp_path / "case.toml") == {"name": "Zürich – €", "a": {"b": 1.5}}


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("b = “x”", "straight quotes"),
        ("b = 0,06", "decimal point"),
        ("b = 1,200.5", "no thousands separator"),
        ("b = { c = 0,5 }", "decimal point"),
        (r'b = "C:\Users\load.csv"', "write / for"),
        ("b = 6%", "0.06 for 6%"),
        ("b = .5", "digit on each side"),
        ("b = −5", "plain hyphen"),
        ("b\xa0= 5", "no-break"),
        ("b = True", "lower case"),
        ("b = 5 MW", "without a unit"),
        ("b = gas", "Put text in quotes"),
        ("b =", "no value"),
        ("b: 5", "equals sign"),
        ("a = 2", "given twice"),
        ('b = "x', "closing quote"),
        ("[zones.far west]", "name with spaces"),
    ],
)
def test_slips_are_explained(tmp_path, line, advice):
    (tmp_path / "case.toml").write_text(f"a = 1\n{line}\nz = 1\n", encoding="utf-8")
    with pytest.raises(InputError, match=r"^case.toml, line 2: ") as error:
        read_toml(tmp_path / "case.toml")
    assert advice in str(error.value)


def test_a_wrong_path_gets_the_nearest_file(tmp_path):
    (tmp_path / "case.toml").touch()
    with pytest.raises(InputError, match=r"no such file. Did you mean 'case.toml'"):
        read_toml(tmp_path / "cas.toml")
    with pytest.raises(InputError, match="is a folder"):
        read_toml(tmp_path)


def test_a_backslash_that_toml_takes_for_a_tab_is_named(tmp_path):
    with pytest.raises(InputError, match="write / for"):
        read_toml(tmp_path / "data\texas.toml")
