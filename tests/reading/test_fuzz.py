import ast
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
def test_damaged_files_give_a_result_or_an_input_error():
    root = Path(__file__).parents[2]
    run = subprocess.run(
        [sys.executable, "-m", "tests.reading.fuzz", "0", "120"], cwd=root, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout + run.stderr
    outcomes = ast.literal_eval(run.stdout)
    assert min(outcomes["read"], outcomes["refused"]) > 20
