"""The `expansion` program: gathers the commands and turns failures into messages and exit statuses."""

import atexit
import gc
import importlib
import sys
from typing import Annotated, Any

import typer

from expansion.cli import commands
from expansion.cli.terminal import accept_any_character, print_error
from expansion.errors import ExpansionError, InputError
from expansion.version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"expansion {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Choose what a power system builds, price it from the duals, and check the equilibrium."""


for _name in commands.IN_HELP_ORDER:
    importlib.import_module(f"{commands.__name__}.{_name}").register(app)


def _without_flag_types(command: Any) -> Any:
    """Typer's help shows `<bool>` after a flag, as if it took a value."""
    for parameter in command.get_params(command.context_class(command)):
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    for each in getattr(command, "commands", {}).values():
        _without_flag_types(each)
    return command


def main(arguments: list[str] | None = None) -> None:
    """Run one command and exit: 0 done, 1 no optimum or no equilibrium, 2 bad input."""
    accept_any_character()
    if arguments is None:
        # Libraries make a million objects that live to the end. Searching them for cycles takes seconds.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    try:
        _without_flag_types(typer.main.get_command(app))(args=arguments, prog_name="expansion")
    except ExpansionError as error:
        for problem in error.problems if isinstance(error, InputError) else [str(error)]:
            print_error(problem)
        sys.exit(error.exit_status)
    except MemoryError:
        print_error("out of memory. Use fewer days, plants or periods.")
        sys.exit(1)
