"""`expansion new`"""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from expansion.case.shipped import copy_case, shipped_cases
from expansion.cli.commands import INPUT_PANEL
from expansion.cli.terminal import console, printable


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=INPUT_PANEL)(new)


def new(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put the copy.")],
    shipped: Annotated[
        str, typer.Option("--from", metavar="NAME", help=f"One of {', '.join(shipped_cases())}.")
    ] = "southwest",
) -> None:
    """Copy a shipped case, to edit into your own."""
    files = copy_case(shipped, folder)
    case, results = _as_argument(folder), _as_argument(folder / "results")
    message = (
        f"Copied {shipped} to {folder}: {', '.join(files)}\n"
        f"Edit {folder / 'case.toml'}, then:\n"
        f"  expansion check {case}\n"
        f"  expansion run {case} --out {results}"
    )
    console().print(printable(message), soft_wrap=True)


def _as_argument(path: Path) -> str:
    """The path as it must be typed in a shell."""
    text = f"./{path}" if str(path).startswith("-") else str(path)
    return f'"{text}"' if os.name == "nt" else shlex.quote(text)
