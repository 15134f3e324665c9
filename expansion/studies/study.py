"""The results of a comparison or a sweep, as an object and as a folder."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from expansion.errors import InputError, SolveError, suggest
from expansion.results.results import Results
from expansion.results.storing import PRODUCT, load_results, read_table, write_table
from expansion.studies.columns import COLUMNS, SOLVED
from expansion.studies.migration import completed
from expansion.version import __version__
from expansion.wording import DEFAULT_CURRENCY

FORMAT_VERSION = 1
STUDY_FILE = "study.json"
TABLE_FILES = tuple(f"{name}.csv" for name in COLUMNS)

Kind = Literal["compare", "sweep"]

# Spreadsheets take such text for a formula, unless it has an apostrophe in front.
_FORMULA = r"'*\s*[=+\-@]"


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """Many runs of one case. Each table is the CSV file of the same name."""

    kind: Kind
    name: str
    """The case's."""
    varied: tuple[str, ...]
    """A sweep's keys. `comparison` has a column for each."""
    folder: Path | None
    """Where it is saved, if it is."""
    tables: dict[str, pd.DataFrame]
    notes: tuple[str, ...] = ()
    """Sentences on how it was measured: first the days, then what a reader should not miss."""
    _unsaved: Mapping[str, Results] = field(default_factory=dict)
    currency: str = DEFAULT_CURRENCY
    """The case's label for money."""

    @property
    def comparison(self) -> pd.DataFrame:
        return self.tables["comparison"]

    @property
    def is_pathway(self) -> bool:
        return "periods" in self.tables

    @property
    def succeeded(self) -> bool:
        """Whether every run has an optimum that is an equilibrium."""
        return bool(self.comparison["equilibrium_holds"].fillna(False).all())

    def results(self, scenario: str) -> Results:
        """One run in full, by its name in `comparison`. Raises `SolveError` if it has no optimum."""
        rows = self.comparison.set_index("scenario")
        if scenario not in rows.index:
            raise InputError(f"the study has no run {scenario!r}. {suggest(scenario, rows.index)}")
        if rows.at[scenario, "status"] != SOLVED:
            raise SolveError(f"{scenario} has no results: {rows.at[scenario, 'reason']!s}")
        if self.folder is None:
            return self._unsaved[scenario]
        name = rows.at[scenario, "folder"]
        if not is_folder_name(name):
            raise InputError(f"{self.folder / 'comparison.csv'}: {name!r} is not a folder of this study")
        return load_results(self.folder / str(name))

    def __repr__(self) -> str:
        solved = (self.comparison["status"] == SOLVED).sum()
        return f"<Study of {self.name!r}, {self.kind}: {solved} of {len(self.comparison)} runs solved>"


def is_folder_name(name: Any) -> bool:
    """Whether it can only name a folder directly inside the study's."""
    return isinstance(name, str) and bool(re.fullmatch(r"\w[\w .,%+=-]*", name))


def holds_study(folder: Path) -> bool:
    """Whether this or an earlier release wrote a study there, finished or not."""
    try:
        _read_manifest(folder)
    except InputError:
        return False
    return True


def load_study(folder: str | PathLike[str]) -> Study:
    """Read the comparison or the sweep that is saved in a folder."""
    path = Path(folder)
    manifest = _read_manifest(path)
    if "tables" not in manifest:
        raise InputError(f"{path}: the study is not finished. The same command resumes it.")
    try:
        types = {name: dict(manifest["tables"][name]) for name in COLUMNS if name in manifest["tables"]}
        varied, notes = tuple(manifest["varied"]), tuple(manifest["notes"])
        name, _ = manifest["case"], (types["comparison"], types["technologies"])
    except (KeyError, TypeError, ValueError):
        raise InputError(f"{path / STUDY_FILE}: not as `expansion {manifest['kind']}` wrote it") from None
    tables = {table: _read_table(path / f"{table}.csv", columns) for table, columns in types.items()}
    study = Study(
        manifest["kind"],
        name,
        varied,
        path,
        tables,
        notes,
        currency=str(manifest.get("currency", DEFAULT_CURRENCY)),
    )
    return replace(study, tables=completed(tables, study.results))


def manifest_text(kind: Kind, finished: Study | None = None) -> str:
    """`study.json`. Until the study is finished, it only marks the folder as ours."""
    manifest: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "product": PRODUCT,
        "version": __version__,
        "kind": kind,
    }
    if finished:
        types = {name: table.dtypes.map(_type_name).to_dict() for name, table in finished.tables.items()}
        manifest |= {
            "case": finished.name,
            "currency": finished.currency,
            "varied": finished.varied,
            "notes": finished.notes,
            "tables": types,
        }
    return json.dumps(manifest, indent=2) + "\n"


def _type_name(dtype: Any) -> str:
    """The same in every version of pandas."""
    return "str" if isinstance(dtype, pd.StringDtype) else str(dtype)


def write_study_table(table: pd.DataFrame, file: Path) -> None:
    write_table(_replace_in_text(table, f"^({_FORMULA})", r"'\1"), file)


def _replace_in_text(table: pd.DataFrame, pattern: str, replacement: str) -> pd.DataFrame:
    changed = table.copy()
    for column in [name for name, kind in table.dtypes.items() if _type_name(kind) == "str"]:
        changed[column] = table[column].str.replace(pattern, replacement, regex=True)
    return changed


def _read_manifest(folder: Path) -> dict[str, Any]:
    file, advice = folder / STUDY_FILE, "Give a folder that `expansion compare` or `expansion sweep` wrote."
    try:
        manifest = json.loads(file.read_bytes())
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}. {advice}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file}: not valid JSON: {error}") from None
    is_ours = isinstance(manifest, dict) and manifest.get("product") == PRODUCT
    if not is_ours or manifest.get("kind") not in ("compare", "sweep"):
        raise InputError(f"{file}: not a study's. {advice}")
    if manifest.get("format_version") not in range(1, FORMAT_VERSION + 1):
        raise InputError(f"{file}: its format_version is not one that this release reads. Upgrade expansion.")
    return dict(manifest)


def _read_table(file: Path, types: dict[str, str]) -> pd.DataFrame:
    return _replace_in_text(read_table(file, types), f"^'({_FORMULA})", r"\1")
