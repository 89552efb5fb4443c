"""The errors, and the formulas without a value, of an XLS workbook. The records are [MS-XLS]'s."""

import io
import struct
from collections.abc import Iterator

import olefile

from leptofit.tables.sheets.workbook_marks import ERROR_CODES, NO_VALUE, OTHER_ERROR, SheetMarks

_FORMULA, _END, _WRITER, _SHEET, _BOOL_OR_ERROR, _BEGIN = 0x06, 0x0A, 0x5C, 0x85, 0x205, 0x809
_CODE_PAGE = 0x42
_WANTED = {_FORMULA, _WRITER, _SHEET, _BOOL_OR_ERROR, _CODE_PAGE}
_WINDOWS_PAGES = {874, 932, 936, 949, 950, *range(1250, 1259)}
_HEADER = struct.Struct("<HH")
_BIFF8 = b"\x00\x06"
_NOT_A_NUMBER, _ERROR, _EMPTY = b"\xff\xff", 2, 3
_XLWT = b"None "
"""How xlwt signs a file. It calculates nothing, and stores the empty string for every formula."""


def xls_marks(raw: bytes) -> dict[str, SheetMarks]:
    with olefile.OleFileIO(io.BytesIO(raw)) as file:
        stream = file.openstream("Workbook" if file.exists("Workbook") else "Book").read()
    names, is_calculated, encoding = {}, True, "cp1252"
    for kind, body in _records(stream, 0, len(stream)):
        if kind == _WRITER:
            is_calculated = not body.startswith(_XLWT)
        elif kind == _CODE_PAGE and (page := int.from_bytes(body, "little")) in _WINDOWS_PAGES:
            encoding = f"cp{page}"
        elif kind == _SHEET:
            name = _name(body) if stream[4:6] == _BIFF8 else body[7:].decode(encoding, "replace")
            names[int.from_bytes(body[:4], "little")] = name
    starts = sorted(names)
    return {
        names[start]: _marks(_records(stream, start, stop), is_calculated)
        for start, stop in zip(starts, [*starts[1:], len(stream)], strict=False)
    }


def _name(body: bytes) -> str:
    length, is_wide = body[6], body[7] & 1
    return body[8:].decode("utf-16-le" if is_wide else "latin-1", "replace")[:length]


def _records(stream: bytes, at: int, stop: int) -> Iterator[tuple[int, bytes]]:
    """Those of the workbook or of one sheet, without those of any chart in it."""
    depth = 0
    while at + _HEADER.size <= stop:
        kind, size = _HEADER.unpack_from(stream, at)
        at += _HEADER.size + size
        if kind in _WANTED and depth == 1:
            yield kind, stream[at - size : at]
        elif kind == _BEGIN:
            depth += 1
        elif kind == _END and (depth := depth - 1) <= 0:
            return


def _marks(records: Iterator[tuple[int, bytes]], is_calculated: bool) -> SheetMarks:
    marks = SheetMarks()
    for kind, body in records:
        if text := _text(kind, body[6:14], is_calculated):
            marks.put(text, *struct.unpack_from("<HH", body))
    return marks


def _text(kind: int, value: bytes, is_calculated: bool) -> str:
    """Nothing, if the parser's text is right."""
    if kind == _BOOL_OR_ERROR and value[1]:
        return ERROR_CODES.get(value[0], OTHER_ERROR)
    if kind == _FORMULA and value[6:] == _NOT_A_NUMBER:
        if value[0] == _ERROR:
            return ERROR_CODES.get(value[2], OTHER_ERROR)
        if value[0] == _EMPTY and not is_calculated:
            return NO_VALUE
    return ""
