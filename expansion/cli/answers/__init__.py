"""What the calculators' commands share: their options, and printing and saving an Answer."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from expansion.cli.terminal import console, print_warning, printable
from expansion.errors import InputError

if TYPE_CHECKING:
    from expansion.calculators.answer import Answer

JsonOption = Annotated[bool, typer.Option("--json", help="Print every table as JSON.")]
OutOption = Annotated[
    Path | None,
    typer.Option(metavar="PATH", help="Save to a folder, or to one .csv, .xlsx, .json or .md file."),
]
ExampleOption = Annotated[bool, typer.Option("--example", help="Run the example in place of FILE.")]
SaveExampleOption = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Write the example inputs to a folder, to start from.")
]


def calculate_on(
    command: str, file: Path | None, example: bool, calculate: Callable[[Path], "Answer"]
) -> "Answer":
    """The answer for the user's file, or for the command's example."""
    if (file is not None) == example:
        raise InputError(
            f"give either FILE or --example. For files to start from: expansion {command} --save-example DIR"
        )
    if file is not None:
        return calculate(file)
    from tempfile import TemporaryDirectory

    from expansion.calculators.examples import example_files

    with TemporaryDirectory() as folder:
        files = example_files(command)
        for name, text in files.items():
            Path(folder, name).write_text(text, "utf-8")
        return calculate(Path(folder, next(iter(files))))


def save_example(command: str, folder: Path) -> None:
    from expansion.calculators.examples import example_files
    from expansion.cli.answers.saving import write_new

    files = {folder / name: text.encode() for name, text in example_files(command).items()}
    write_new(files)
    _say_saved(list(files))
    _say("The first line of each .toml file is the command that runs it.")


def deliver(command: str, answer: "Answer", *, as_json: bool, out: Path | None) -> None:
    from expansion.cli.answers.printing import print_answer
    from expansion.cli.answers.saving import save, stale_files

    saved = [] if out is None else save(command, answer, out)
    for warning in answer.warnings:
        print_warning(warning)
    if as_json:
        print(json.dumps(answer.as_json(), indent=2, allow_nan=False))
    else:
        print_answer(answer)
    if out is not None:
        _say_saved(saved)
        for path in stale_files(command, out, saved):
            print_warning(f"{path} is not part of this answer. It was there before.")


def _say_saved(paths: list[Path]) -> None:
    _say(f"Saved {', '.join(path.name for path in paths)} in {paths[0].parent}")


def _say(message: str) -> None:
    console(stderr=True).print(printable(message), soft_wrap=True)
