"""The authors' tables, as printed. README.md in this folder credits each one."""

import csv
from importlib.resources import files

Row = dict[str, str]


def rows(table: str) -> list[Row]:
    """The cells stay text, so that they keep their printed precision."""
    return list(csv.DictReader((files(__name__) / f"{table}.csv").read_text("utf-8").splitlines()))
