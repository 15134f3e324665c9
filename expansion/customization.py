"""A user's `customize` function, in a form that can travel to worker processes."""

import pickle
import sys
import types
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from expansion.case.case import Case
from expansion.errors import InputError

Function = Callable[[Any], object]
Customize = Function | str | PathLike[str]
"""A function of the Pyomo model, or a Python file that defines `customize(m)`."""


def customized(case: Case, customize: Customize | None) -> Case:
    """It takes the place of any that the case has."""
    return case if customize is None else replace(case, customize=_function(customize))


def _function(customize: Customize) -> Function:
    if isinstance(customize, _FromFile | _Portable):
        return customize
    if isinstance(customize, str | PathLike):
        return _FromFile.read(Path(customize))
    if not callable(customize):
        raise InputError(
            f"customize must be a function of the model or a Python file, not {type(customize).__name__}"
        )
    return _Portable(customize)


@dataclass(frozen=True)
class _Portable:
    """Pickle alone cannot send a lambda, or a function that is defined in a notebook or a script."""

    function: Function

    def __call__(self, model: Any) -> object:
        return self.function(model)

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle

        try:
            return _unpickled, (cloudpickle.dumps(self.function),)
        except Exception as error:
            raise InputError(
                f"customize cannot be sent to another process ({error}). "
                "Let it use plain data, or set workers=1."
            ) from error


def _unpickled(function: bytes) -> _Portable:
    return _Portable(pickle.loads(function))


@dataclass(frozen=True)
class _FromFile:
    """It holds the text as it was first read, so every run of a study gets the same code."""

    path: Path
    source: bytes = field(repr=False)

    @staticmethod
    def read(path: Path) -> "_FromFile":
        try:
            source = path.read_bytes()
            compile(source, path, "exec")
        except OSError as error:
            raise InputError(
                f"{path}: {error.strerror}. Give a Python file that defines customize(m)."
            ) from None
        except (SyntaxError, ValueError) as error:
            raise InputError(f"{path}: not valid Python: {error}") from None
        return _FromFile(path.absolute(), source)

    def __call__(self, model: Any) -> object:
        """As a script would, the file can import the modules beside it."""
        module, folder = types.ModuleType("expansion_customize"), str(self.path.parent)
        module.__file__ = str(self.path)
        sys.modules[module.__name__] = module
        if folder not in sys.path:
            sys.path.append(folder)
        exec(compile(self.source, self.path, "exec"), vars(module))
        if not callable(function := getattr(module, "customize", None)):
            raise InputError(f"{self.path} defines no function customize(m)")
        return function(model)
