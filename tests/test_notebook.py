"""The notebook and the examples of the Python pages run, and say what is true."""

import ast
import json
import re
from pathlib import Path

import pytest

import expansion

DOCS = Path(__file__).parents[1] / "docs"


def run_cell(code, names):
    """As Jupyter does, it gives the value of a last expression."""
    module = ast.parse(code)
    last = module.body.pop() if isinstance(module.body[-1], ast.Expr) else None
    exec(compile(module, "cell", "exec"), names)
    return last and eval(compile(ast.Expression(last.value), "cell", "eval"), names)


def examples_in(page):
    return re.findall(r"```python\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


@pytest.fixture(scope="module")
def notebook(tmp_path_factory):
    cells, names = json.loads((DOCS / "notebook.ipynb").read_bytes())["cells"], {}
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("notebook"))
        codes = ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
        return names, [run_cell(code, names) for code in codes]


def test_the_notebook_goes_from_dataframes_through_a_constraint_to_charts(notebook):
    names, shown = notebook
    results, plants = names["results"], names["results"].resources.set_index("resource")
    assert results.policies["shadow_price"].item() == pytest.approx(names["saving"], rel=1e-4)
    assert names["saving"] > 0
    assert (plants.loc[["wind", "solar"], "status"] == "built").all()
    assert plants.loc[["wind", "solar"], "lpm_usd_per_mwh"].tolist() == pytest.approx([0, 0], abs=1e-6)
    assert sum(hasattr(value, "to_plotly_json") for value in shown) == 3
    assert "<table" in names["case"]._repr_html_() and "<table" in results._repr_html_()
    assert shown[-1] is True


def test_the_examples_of_the_pyomo_page_run_on_the_notebooks_case(notebook):
    names = dict(notebook[0])
    for code in examples_in("pyomo.md"):
        exec(code, names)
    assert names["model"].total_cost_usd() == pytest.approx(names["free"].total_cost_usd)
    assert {"land", "pipeline", "net_co2"} <= set(names["results"].policies["policy"])
    assert names["results"].equilibrium.holds


def test_the_pyomo_page_names_only_components_that_exist(notebook):
    text = (DOCS / "pyomo.md").read_text("utf-8").split("## The components")[1].split("### In a pathway")[0]
    cells = re.findall(r"^\| (`.*?) \|", text, re.MULTILINE)
    named = {name for cell in cells for name in re.findall(r"`(\w+)", cell)}
    line = {"from": "region", "to": "other", "existing_mw": 1}
    keys = {"zones.other.load": 1, "lines.line": line, "storage.battery.zone": "region"}
    keys |= {f"generators.{name}.zone": "region" for name in notebook[0]["plants"]["name"]}
    model = expansion.build_model(notebook[0]["case"].replace(keys))
    assert len(named) > 25
    assert [name for name in named if not hasattr(model, name)] == []


def test_the_python_page_has_every_public_name():
    text = (DOCS / "python.md").read_text("utf-8")
    assert [name for name in expansion.__all__ if f"`{name}" not in text] == []
