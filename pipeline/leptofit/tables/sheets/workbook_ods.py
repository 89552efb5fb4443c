"""The errors, the formulas without a value, and the merged cells of an ODS workbook."""

import re

from leptofit.tables.sheets.workbook_archive import WorkbookArchive
from leptofit.tables.sheets.workbook_marks import ERRORS, NO_VALUE, SheetMarks, error_text
from leptofit.tables.sheets.workbook_markup import (
    PREFIX,
    attributes,
    elements,
    start_tag,
    unescaped,
    whole_rows,
)

_SIGNS = (b"-spanned", b'"error"', b"'error'", b">#", b">Err:")
_BARE_FORMULA = re.compile(rb"table-cell\s(?=[^<]*:formula\s*=)(?![^<]*[:-]value\s*=)")
_VALUES = {b"value", b"string-value", b"date-value", b"time-value", b"boolean-value"}
_COMMENT = re.compile(rb"<%sannotation[\s>].*annotation\s*>" % PREFIX, re.DOTALL)
_TAG = re.compile(rb"<[^<>]*+>")


def ods_marks(archive: WorkbookArchive) -> dict[str, SheetMarks]:
    sheets: dict[str, SheetMarks] = {}
    marks, row = SheetMarks(), 0
    for xml in whole_rows(archive.chunks("content.xml"), b"table-row"):
        is_suspect = _is_suspect(xml)
        for name, tag, cells in elements(xml, b"table-row|table"):
            if name == b"table":
                marks, row = SheetMarks(), 0
                sheets.setdefault(unescaped(attributes(tag).get(b"name", b"")), marks)
                continue
            height = _count(attributes(tag), b"rows-repeated") if b"-repeated" in tag else 1
            if is_suspect and _is_suspect(cells):
                _mark_rows(cells, range(row, row + height), marks)
            row += height
    return sheets


def _is_suspect(xml: bytes) -> bool:
    if any(sign in xml for sign in _SIGNS):
        return True
    return b":formula" in xml and bool(_BARE_FORMULA.search(xml))


def _count(facts: dict[bytes, bytes], what: bytes) -> int:
    return max(1, int(facts.get(b"number-" + what, 1)))


def _mark_rows(xml: bytes, rows: range, marks: SheetMarks) -> None:
    column = 0
    for name, tag, content in elements(xml, b"table-cell|covered-table-cell"):
        facts = attributes(tag)
        width = _count(facts, b"columns-repeated")
        if name == b"table-cell":
            span = _count(facts, b"rows-spanned"), _count(facts, b"columns-spanned")
            if span != (1, 1):
                marks.merge(rows, range(column, column + width), *span)
            if text := _text(tag, facts, b"" if tag.endswith(b"/") else content):
                marks.put(text, rows.start, column, len(rows), width)
        column += width


def _text(tag: bytes, facts: dict[bytes, bytes], content: bytes) -> str:
    """Nothing, if the parser's text is right."""
    # LibreOffice gives two types, under different prefixes.
    is_error = bool(re.search(rb"""value-type\s*=\s*["']error""", tag))
    if not is_error and b"formula" not in facts:
        return ""
    content = _COMMENT.sub(b"", content)
    shown = unescaped(_TAG.sub(b"", content)).strip()
    # OpenOffice stores an error as the number 0, and only its text tells.
    if is_error or shown in ERRORS or re.fullmatch(r"Err:\d+", shown):
        return error_text(shown or unescaped(facts.get(b"string-value", b"")))
    kind = facts.get(b"value-type")
    is_text = start_tag(b"p").search(content) and (kind == b"string" or not (kind or shown))
    return "" if is_text or _VALUES & facts.keys() else NO_VALUE
