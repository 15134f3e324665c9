"""Printing in any encoding, with users' text kept as text: no markup or control characters take effect."""

import codecs
import io
import sys

from rich.console import Console
from rich.text import Text

PAGE_COLUMNS, PAGE_LINES = 100, 50
"""The most that a large run prints."""
_SPELL_OUT = "expansion_spell_out"
_SPELLINGS = {"Γ": "Gamma", "Δ": "Delta", "Σ": "Sum", "–": "-", "−": "-", "─": "-", "×": "x", "…": "..."}
_SPELLINGS |= {"≤": "<=", "≥": ">=", "±": "+/-", "→": "->", "’": "'", "€": "EUR", "£": "GBP"}


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """Signs as words, and other characters as escapes, so that no two names come to look alike."""
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(_SPELLINGS.get(char) or ascii(char)[1:-1] for char in lacking), error.end


codecs.register_error(_SPELL_OUT, _spell_out)


def accept_any_character() -> None:
    """Spell out what the output's encoding lacks, as in a Windows pipe, whoever prints it."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_SPELL_OUT)


def console(*, stderr: bool = False) -> Console:
    """A console for results, or for messages and progress. Plain strings are never read as markup."""
    made = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not made.is_terminal:
        # A file or a pipe has no edge at which to cut a table.
        made.width = max(made.width, 200)
    return made


def printable(text: str) -> str:
    """The text as it will appear, and so at its true width.

    Control characters other than line breaks are spelled out, as is what the output's encoding lacks.
    """
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    visible = "".join(char if char.isprintable() or char == "\n" else repr(char)[1:-1] for char in text)
    return visible.encode(encoding, _SPELL_OUT).decode(encoding)


def print_error(message: str) -> None:
    _print_message("error", "bold red", message)


def print_warning(message: str) -> None:
    _print_message("warning", "bold yellow", message)


def _print_message(label: str, style: str, message: str) -> None:
    console(stderr=True).print(Text.assemble((f"{label}: ", style), printable(message)), soft_wrap=True)
