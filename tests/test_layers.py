import re
from pathlib import Path

import pytest

import expansion

LAYERS = [
    "economics",
    "reading",
    "case",
    "importers",
    "timeline",
    "model",
    "solving",
    "results",
    "studies",
    "report",
    "cli",
]


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_no_package_imports_one_to_its_right(layer):
    files = list((Path(expansion.__file__).parent / layer).rglob("*.py"))
    imported = {
        name
        for file in files
        for name in re.findall(r"(?:from|import) expansion\.(\w+)", file.read_text("utf-8"))
    }
    assert files
    assert not imported & set(LAYERS[LAYERS.index(layer) + 1 :])


def test_every_public_name_can_be_had():
    assert all(getattr(expansion, name) is not None for name in expansion.__all__)
    assert callable(expansion.solve)
