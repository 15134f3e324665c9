"""Printing that keeps users' text as text: no markup, emoji codes or control characters take effect."""

from rich.console import Console
from rich.text import Text


def console(*, stderr: bool = False) -> Console:
    """A console for results, or for messages and progress. Plain strings are never read as markup."""
    made = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not made.is_terminal:
        # A file or a pipe has no edge at which to cut a table.
        made.width = max(made.width, 200)
    return made


def printable(text: str) -> str:
    """The text with control characters, other than line breaks, spelled out."""
    return "".join(char if char.isprintable() or char == "\n" else repr(char)[1:-1] for char in text)


def print_error(message: str) -> None:
    _print_message("error", "bold red", message)


def print_warning(message: str) -> None:
    _print_message("warning", "bold yellow", message)


def _print_message(label: str, style: str, message: str) -> None:
    console(stderr=True).print(Text.assemble((f"{label}: ", style), printable(message)), soft_wrap=True)
