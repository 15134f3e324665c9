import json
from datetime import datetime, timedelta

import pytest


@pytest.fixture(autouse=True)
def write(tmp_path, monkeypatch):
    """Every test works in a folder of its own. Writes a file there."""
    monkeypatch.chdir(tmp_path)

    def write(name, text):
        (tmp_path / name).write_text(text, "utf-8")
        return name

    return write


@pytest.fixture
def hours(write):
    """Writes a series, each column as a function of the hour's beginning."""

    def hours(name="hours.csv", *, start="2023-01-01", count=8760, offset="", **columns):
        stamps = [datetime.fromisoformat(start) + timedelta(hours=hour) for hour in range(count)]
        rows = [
            [stamp.isoformat() + offset, *(str(of(stamp)) for of in columns.values())] for stamp in stamps
        ]
        return write(name, "".join(",".join(row) + "\n" for row in [["timestamp", *columns], *rows]))

    return hours


@pytest.fixture
def answer(cli):
    """The JSON of a command that must succeed."""

    def answer(*arguments):
        outcome = cli(*arguments, "--json")
        assert outcome.status == 0, outcome.err
        return json.loads(outcome.out, parse_constant=pytest.fail)

    return answer


@pytest.fixture
def refusal(cli):
    """The message of a command that must refuse its input."""

    def refusal(*arguments):
        outcome = cli(*arguments)
        assert (outcome.status, outcome.out) == (2, "")
        return outcome.err

    return refusal
