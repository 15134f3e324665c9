"""A study's folder while it runs: what is saved, and what may be used again."""

import json
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from zipfile import BadZipFile
from zlib import error as ZlibError

import numpy as np
from numpy.typing import NDArray

from expansion.errors import ExpansionError, InputError
from expansion.folders import check_destination, replacing_file
from expansion.results.results import Results
from expansion.results.storing import RESULT_FILES, holds_results, load_results
from expansion.studies.bases import PackedBases
from expansion.studies.fingerprints import digest
from expansion.studies.study import (
    STUDY_FILE,
    TABLE_FILES,
    Kind,
    Study,
    holds_study,
    manifest_text,
    write_study_table,
)

RESUME_FOLDER = ".resume"


@dataclass(frozen=True)
class StudyFolder:
    path: Path
    save_results: Callable[[Results, Path], None]
    report_files: Collection[str]
    """The names of the files that a report may have."""

    def check(self, run_folders: Iterable[str]) -> None:
        check_destination(self.path, holds_study)
        for name in (*run_folders, RESUME_FOLDER):
            if (self.path / name).is_symlink():
                raise InputError(f"{self.path / name} is a link, and a study writes only inside its folder")
            check_destination(self.path / name, holds_results if name != RESUME_FOLDER else lambda _: True)

    def leftovers(self, run_folders: Iterable[str]) -> list[str]:
        """A warning if an earlier study left runs that this one lacks. They stay, for one that has them."""
        sealed = {file.stem.removeprefix("run-") for file in (self.path / RESUME_FOLDER).glob("run-*.npz")}
        left = sorted(name for name in sealed - {*run_folders} if (self.path / name).is_dir())
        listed = "; ".join(left[:3]) + "; ..." * (len(left) > 3)
        return [f"{self.path} also holds runs that are not part of this study: {listed}"] if left else []

    def begin(self, kind: Kind) -> None:
        """Until `finish`, the folder has no tables that could disagree with its runs."""
        self._write_text(STUDY_FILE, manifest_text(kind))
        _remove(self.path, (*TABLE_FILES, *self.report_files))

    def finish(self, study: Study) -> None:
        for name, table in study.tables.items():
            with replacing_file(self.path / f"{name}.csv") as draft:
                write_study_table(table, draft)
        self._write_text(STUDY_FILE, manifest_text(study.kind, study))

    def keep_run(self, folder: str, fingerprint: str, results: Results, bases: PackedBases) -> None:
        self.save_results(results, self.path / folder)
        self.keep(f"run-{folder}", self._seal(folder, fingerprint), bases)

    def recall_run(self, folder: str, fingerprint: str) -> tuple[Results, PackedBases] | None:
        """None unless the files are those that were saved for this fingerprint."""
        with suppress(OSError, InputError):
            bases = self.recall(f"run-{folder}", self._seal(folder, fingerprint))
            if bases is not None:
                return load_results(self.path / folder), bases
        return None

    def discard_run(self, folder: str) -> None:
        """Earlier results under the name of a run that has now failed would pass for its own."""
        _remove(self.path / folder, (*RESULT_FILES, *self.report_files))
        with suppress(OSError):
            (self.path / folder).rmdir()

    def keep(self, name: str, seal: str, arrays: dict[str, NDArray[Any]]) -> None:
        numbered: dict[str, Any] = {str(index): values for index, values in enumerate(arrays.values())}
        with replacing_file(self.path / RESUME_FOLDER / f"{name}.npz") as draft:
            np.savez_compressed(draft, seal=json.dumps([seal, *arrays]), **numbered)

    def recall(self, name: str, seal: str) -> dict[str, NDArray[Any]] | None:
        unreadable = suppress(OSError, ValueError, KeyError, EOFError, BadZipFile, ZlibError)
        with unreadable, np.load(self.path / RESUME_FOLDER / f"{name}.npz") as saved:
            saved_seal, *names = json.loads(str(saved["seal"]))
            if saved_seal == seal:
                return {name: saved[str(index)] for index, name in enumerate(names)}
        return None

    def _seal(self, folder: str, fingerprint: str) -> str:
        files = (self.path / folder / name for name in RESULT_FILES)
        return " ".join([fingerprint, *(digest(file.read_bytes()) for file in files if file.exists())])

    def _write_text(self, name: str, text: str) -> None:
        with replacing_file(self.path / name) as draft:
            draft.write_text(text, encoding="utf-8")


def _remove(folder: Path, names: Iterable[str]) -> None:
    for name in names:
        try:
            (folder / name).unlink(missing_ok=True)
        except OSError as error:
            raise ExpansionError(f"could not replace {folder / name}: {error.strerror}") from None
