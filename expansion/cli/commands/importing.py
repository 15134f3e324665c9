"""`expansion import`"""

from pathlib import Path
from typing import Annotated

import typer

from expansion.cli.commands import INPUT_PANEL
from expansion.cli.terminal import console, printable


def register(app: typer.Typer) -> None:
    app.command("import", rich_help_panel=INPUT_PANEL)(import_network)


def import_network(
    source: Annotated[
        Path, typer.Argument(metavar="SOURCE", help="A netCDF file, or a folder of CSV files.")
    ],
    out: Annotated[Path, typer.Argument(metavar="OUT", help="A new or empty folder for the case.")],
) -> None:
    """Write a PyPSA network as a case with the same optimum."""
    from expansion.importers import from_pypsa
    from expansion.importers.writing import check_import_destination, write_import
    from expansion.reading.remarks import counted

    check_import_destination(out)
    case = from_pypsa(source)
    files = write_import(case, out)
    spec = case.spec
    counts = {
        "zone": len(spec.zones),
        "generator": len(spec.generators),
        "store": len(spec.storage),
        "converter": len(spec.converters),
        "line": len(spec.lines),
        "row": case.hours,
    }
    contents = ", ".join(counted(count, noun) for noun, count in counts.items() if count)
    lines = [
        f"Wrote {' and '.join(files)} to {out}: {contents}.",
        *(f"Note: {note}" for note in case.notes),
        f"Edit {out / 'case.toml'} as you like, and solve it with `expansion run`.",
    ]
    console().print(printable("\n".join(lines)), soft_wrap=True)
