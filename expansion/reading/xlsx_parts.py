"""Preparing the XML of a workbook for calamine, which trusts a file's size and blanks its failed cells."""

import re
from functools import partial

from expansion.errors import InputError
from expansion.reading import limits
from expansion.reading.cells import UNCALCULATED

_TAG = rb"(?:\w{1,9}:)?"
_ATTRIBUTES = rb"[^<>]{0,400}+"
_CELL_WITH_CONTENT = re.compile(
    rb"<%bc\s(?:[^<>]{0,400}?\s)?r=[\"']([A-Za-z]+)(\d{1,12})%b(?<!/)>" % (_TAG, _ATTRIBUTES)
)
_CELL_WITHOUT_PLACE = re.compile(rb"<%bc(?:\s(?![^<>]{0,400}?\br=)%b)?(?<!/)>" % (_TAG, _ATTRIBUTES))
_ROW = re.compile(rb"<%brow\b(?:[^<>]{0,400}?\sr=[\"'](\d{1,12}))?" % _TAG)
_CELL = re.compile(rb"<%bc[\s>/]" % _TAG)
_SHARED_TEXT = re.compile(rb"t=[\"']s[\"']%b>\s*<%bv>(\d{1,12})" % (_ATTRIBUTES, _TAG))
_TEXT_ITEM = re.compile(rb"<%bsi[\s>/]" % _TAG)
_FAILED_CELL = re.compile(rb'(<%bc\s[^<>]{0,400}?\bt=)"e"' % _TAG)
_FORMULA_CELL = re.compile(
    rb"<(?P<tag>%b)c(?P<attributes>\s%b)?(?<!/)>\s*<%bf\b%b>(?:(?<=/>)|[^<]*+</%bf>)\s*"
    rb"(?:<%bv\s?/>|<%bv>(?P<result>[^<]*+)</%bv>)?\s*</%bc>"
    % (_TAG, _ATTRIBUTES, _TAG, _ATTRIBUTES, _TAG, _TAG, _TAG, _TAG, _TAG)
)
_PLACE = re.compile(rb"\sr=[\"'](\w+)[\"']")
_AWAITS_CALCULATION = re.compile(rb"fullCalcOnLoad=[\"'](1|true)")


def prepared(members: dict[str, bytes], name: str) -> dict[str, bytes]:
    """The parts of a workbook that is within the limits, with errors such as #N/A turned into text."""
    strings = b"".join(part for path, part in members.items() if path.lower().endswith("sharedstrings.xml"))
    text_starts = [found.start() for found in _TEXT_ITEM.finditer(strings)]
    text_bytes = [
        end - start for start, end in zip(text_starts, [*text_starts[1:], len(strings)], strict=False)
    ]
    sheets = {path: part for path, part in members.items() if b"sheetData" in part}
    cells = unpacked_bytes = 0
    for sheet in sheets.values():
        cells += _area(sheet, name)
        indices = (int(found[1]) for found in _SHARED_TEXT.finditer(sheet))
        unpacked_bytes += sum(text_bytes[index] for index in indices if index < len(text_bytes))
        limits.check_size(name, cells=cells, unpacked_bytes=unpacked_bytes)
    has_stand_ins = any(
        _AWAITS_CALCULATION.search(part)
        for path, part in members.items()
        if path.lower().endswith("workbook.xml")
    )
    return members | {path: _with_failures_as_text(sheet, has_stand_ins) for path, sheet in sheets.items()}


def _area(sheet: bytes, name: str) -> int:
    """Calamine lays out the whole rectangle around a sheet's cells, however few they are."""
    height, last_letters = 0, b""
    for found in _CELL_WITH_CONTENT.finditer(sheet):
        letters, row = found.groups()
        height = max(height, int(row))
        if (len(letters), letters) > (len(last_letters), last_letters):
            last_letters = letters
    width = sum(26**power * (letter & 31) for power, letter in enumerate(reversed(last_letters[:5])))
    if _CELL_WITHOUT_PLACE.search(sheet):
        rows = list(_ROW.finditer(sheet))
        ends = [*(row.start() for row in rows[1:]), len(sheet)]
        height = max([height, *(int(row[1]) for row in rows if row[1])]) + sum(not row[1] for row in rows)
        width += max(
            (len(_CELL.findall(sheet, r.end(), e)) for r, e in zip(rows, ends, strict=False)), default=0
        )
    limits.check_size(name, rows=height, columns=width)
    if height * width > limits.CELLS:
        raise InputError(
            f"{name}: a sheet spans {height:,} rows and {width:,} columns, over the limit of "
            f"{limits.CELLS:,} cells. Delete any stray cell far from the table."
        )
    return height * width


def _with_failures_as_text(sheet: bytes, has_stand_ins: bool) -> bytes:
    if b't="e"' in sheet:
        sheet = _FAILED_CELL.sub(rb'\1"str"', sheet)
    if b"f>" in sheet:
        sheet = _FORMULA_CELL.sub(partial(_marked_if_uncalculated, has_stand_ins=has_stand_ins), sheet)
    return sheet


def _marked_if_uncalculated(cell: re.Match[bytes], has_stand_ins: bool) -> bytes:
    """Programs that write formulas leave the result out, or put a 0 and ask for calculation on opening."""
    attributes, result = cell["attributes"] or b"", cell["result"] or b""
    if has_stand_ins:
        is_calculated = result not in (b"", b"0", b"0.0")
    else:
        is_calculated = bool(result) or b't="str"' in attributes
    if is_calculated:
        return cell[0]
    tag, place = cell["tag"], _PLACE.search(attributes)
    text = UNCALCULATED.encode() + (place[1] if place else b"")
    return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % (tag, place[0] if place else b"", tag, text, tag, tag)
