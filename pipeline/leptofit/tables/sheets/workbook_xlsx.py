"""The errors, and the formulas without a value, of an XLSX or XLSM workbook."""

import re
from collections.abc import Iterable

from leptofit.tables.sheets.sheet import column_number
from leptofit.tables.sheets.workbook_archive import WorkbookArchive
from leptofit.tables.sheets.workbook_marks import NO_VALUE, SheetMarks, error_text
from leptofit.tables.sheets.workbook_markup import (
    PREFIX,
    attributes,
    elements,
    start_tag,
    unescaped,
    whole_rows,
)

_BARE_FORMULA = re.compile(
    rb"f(?<=[<:]f)(?=[\s/>])[^<>]*+>(?:(?<=/>)|[^<]*+</%sf\s*+>)(?!\s*+<%sv>[^<])"
    % (PREFIX, PREFIX)
)
_USUAL_CELL = re.compile(
    rb'<c r="([A-Z]{1,3})(\d++)"(?: s="\d++")?+(?:><f>[^<]*+</f><v ?(?:/>|></v>)'
    rb'| t="e">(?:<f[^<]*+(?:</f>)?+)?+<v>([^<]++)</v>)</c>'
)
_REFERENCE = re.compile(rb"""\sr\s*+=\s*+["']\$?([A-Za-z]{0,3})\$?(\d++)""")
_LAST_ROW = re.compile(rb".*" + start_tag(b"row").pattern, re.DOTALL)


def xlsx_marks(archive: WorkbookArchive, book: str) -> dict[str, SheetMarks]:
    parts = archive.linked_parts(book)
    sheets = (attributes(tag) for _, tag, _ in elements(archive.read(book), b"sheet"))
    return {
        unescaped(sheet.get(b"name", b"")): _marks(archive.chunks(part))
        for sheet in sheets
        if (part := parts.get(unescaped(sheet.get(b"id", b""))))
    }


def _marks(chunks: Iterable[bytes]) -> SheetMarks:
    marks, row = SheetMarks(), 0
    for xml in whole_rows(chunks, b"row"):
        if not (_is_suspect(xml) and _is_suspect(xml := _mark_usual(xml, marks))):
            row = _last_row(xml, row)
            continue
        for _, tag, cells in elements(xml, b"row"):
            row = _row_number(tag, row)
            if _is_suspect(cells):
                _mark_row(cells, row, marks)
    return marks


def _is_suspect(xml: bytes) -> bool:
    return b'"e"' in xml or b"'e'" in xml or bool(_BARE_FORMULA.search(xml))


def _mark_usual(xml: bytes, marks: SheetMarks) -> bytes:
    """The quick way, for cells as Excel, LibreOffice and openpyxl write them. It empties them."""

    def mark(cell: re.Match[bytes]) -> bytes:
        letters, row, error = cell.groups()
        text = error_text(unescaped(error)) if error else NO_VALUE
        marks.put(text, int(row) - 1, column_number(letters) - 1)
        return b'<c r="%s%s"/>' % (letters, row)

    return _USUAL_CELL.sub(mark, xml)


def _row_number(tag: bytes, before: int) -> int:
    return int(place[2]) if (place := _REFERENCE.search(tag)) else before + 1


def _last_row(xml: bytes, row: int) -> int:
    """The number of the last row, where `row` came before the first."""
    if (last := _LAST_ROW.match(xml)) and _REFERENCE.search(last[2]):
        return _row_number(last[2], row)
    if xml.count(b"row") == 2 * (plain := xml.count(b"<row>")) == 2 * xml.count(b"</row>"):
        return row + plain
    for _, tag in start_tag(b"row").findall(xml):
        row = _row_number(tag, row)
    return row


def _mark_row(xml: bytes, row: int, marks: SheetMarks) -> None:
    column = 0
    for _, tag, content in elements(xml, b"c"):
        place = _REFERENCE.search(tag)
        column = column_number(place[1]) if place else column + 1
        if _is_suspect(tag + content) and (text := _text(tag, content)):
            marks.put(text, (int(place[2]) if place else row) - 1, column - 1)


def _text(tag: bytes, content: bytes) -> str:
    """Nothing, if the parser's text is right."""
    if tag.endswith(b"/"):
        return ""
    kind = attributes(tag).get(b"t")
    held = {name: rest.partition(b"<")[0].strip() for name, _, rest in elements(content, b"f|v|is")}
    if held.get(b"v"):
        return error_text(unescaped(held[b"v"])) if kind == b"e" else ""
    is_text = b"is" in held or (kind == b"str" and b"v" in held)
    return NO_VALUE if b"f" in held and not is_text else ""
