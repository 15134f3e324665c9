"""The manual's pages on results. Run this module to rewrite the column tables of docs/results.md."""

import re
from pathlib import Path

import expansion
from expansion.model.items import CASH_ITEMS
from expansion.results.columns import COLUMNS
from expansion.results.storing import RESULT_FILES
from tests.model.by_hand import existing, solve

DOCS = Path(__file__).parents[2] / "docs"


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def current_results_page():
    written, marker, _ = page("results.md").partition("-->\n")
    lines = []
    for table, columns in COLUMNS.items():
        if table != "limits":
            lines += ["", f"### {table}.csv", "", "| Column | Meaning |", "|---|---|"]
            lines += (f"| `{column}` | {meaning} |" for column, meaning in columns.items())
    return written + marker + "\n".join(lines) + "\n"


def test_the_column_tables_are_current():
    assert page("results.md") == current_results_page(), "run python -m tests.results.test_columns"


def test_every_file_summary_key_and_account_item_is_described():
    names = [*RESULT_FILES, *solve({"old": existing(100)}).summary]
    assert [name for name in names if f"`{name}`" not in page("results.md")] == []
    assert [item for item in CASH_ITEMS if f"`{item}`" not in page("metrics.md")] == []


def test_the_example_pathway_solves(tmp_path):
    (example,) = re.findall(r"```toml\n(.*?)```", page("pathways.md"), re.DOTALL)
    (tmp_path / "case.toml").write_text(example, encoding="utf-8")
    results = expansion.solve(expansion.load_case(tmp_path))
    assert results.equilibrium.holds
    assert results.summary["unserved_mwh"] < 1e-3


if __name__ == "__main__":
    (DOCS / "results.md").write_text(current_results_page(), encoding="utf-8")
