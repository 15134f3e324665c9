import datetime as dt

import pytest
import xlsxwriter

from expansion.errors import InputError
from expansion.reading import SeriesSource, read_series


@pytest.fixture
def read(tmp_path):
    """Reads the column `load`, or others, from a file with this text or these bytes."""

    def run(content, *columns, hourly=True, step_hours=None, **options):
        (tmp_path / "f.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        wanted = dict.fromkeys(columns or ["load"], "zones.a.load")
        source = SeriesSource(file="f.csv", **options)
        return read_series([source], wanted, tmp_path, hourly=hourly, step_hours=step_hours)

    return run


@pytest.fixture
def refusal(read):
    """The message with which such a file is refused."""

    def run(*arguments, **options):
        with pytest.raises(InputError) as error:
            read(*arguments, **options)
        return str(error.value)

    return run


@pytest.fixture
def workbook(tmp_path):
    """Writes sheets, each a list of rows, as book.xlsx."""

    def write(first_row=0, first_column=0, **sheets):
        with xlsxwriter.Workbook(tmp_path / "book.xlsx", {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
            clock = book.add_format({"num_format": "hh:mm"})
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for line, row in enumerate(rows, first_row):
                    for column, value in enumerate(row, first_column):
                        if value == "#N/A":
                            sheet.write_formula(line, column, "=NA()", None, value)
                        else:
                            sheet.write(line, column, value, clock if isinstance(value, dt.time) else None)
        return tmp_path / "book.xlsx"

    return write
