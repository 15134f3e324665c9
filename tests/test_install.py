"""The package as users install it: into a clean environment outside the checkout."""

import json
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PIP_INSTALL = ("install", "--quiet", "--no-compile", "--constraint", ROOT / "constraints.txt")

pytestmark = pytest.mark.skipif(
    os.environ.get("EXPANSION_TEST_INSTALL") != "1",
    reason="`make test-install` runs this, since it installs every dependency afresh",
)


def run(*command, cwd):
    clean = {
        name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "EXPANSION"))
    }
    done = subprocess.run(command, cwd=cwd, env=clean, capture_output=True, encoding="utf-8", timeout=900)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def built_wheel(folder):
    """By way of the source distribution, so that this is tried too."""
    run(sys.executable, "-m", "build", "--outdir", folder, ROOT, cwd=folder)
    [wheel] = folder.glob("*.whl")
    return wheel


def git_url():
    return f"git+{ROOT.as_uri()}@{run('git', 'rev-parse', 'HEAD', cwd=ROOT).strip()}"


def use(programs, folder):
    folder.mkdir()
    where = run(programs / "python", "-c", "import expansion; print(expansion.__file__)", cwd=folder)
    assert Path(where.strip()).resolve().is_relative_to(programs.parent)
    program = programs / "expansion"
    run(program, "new", "mine", cwd=folder)
    run(program, "run", "mine", "--days", "2", "--no-refine", "--out", "out", cwd=folder)
    assert json.loads((folder / "out" / "summary.json").read_bytes())["equilibrium"]["holds"]
    assert (folder / "out" / "report.html").stat().st_size
    assert "Equilibrium holds" in run(program, "verify", "out", cwd=folder)
    assert "Glenk" in run(program, "reproduce", cwd=folder)


def test_a_wheel_and_a_git_url_each_give_a_working_program():
    """The two share an environment in turn, so that the dependencies are installed once."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch).resolve()
        venv.create(folder / "env", symlinks=os.name != "nt")
        programs = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
        pip = (sys.executable, "-m", "pip", "--disable-pip-version-check", "--python", folder / "env")
        for name, source in (("from_wheel", built_wheel(folder)), ("from_git", git_url())):
            run(*pip, *PIP_INSTALL, source, cwd=folder)
            use(programs, folder / name)
            run(*pip, "uninstall", "--quiet", "--yes", "expansion", cwd=folder)
            left = {file.suffix for file in (folder / "env").glob("**/site-packages/expansion/**/*.*")}
            assert left <= {".nbi", ".nbc"}, "only Numba's compiled loops, which pip did not put there"
