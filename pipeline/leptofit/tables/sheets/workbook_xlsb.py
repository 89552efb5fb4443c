"""The errors and the merged cells of an XLSB workbook. The records are [MS-XLSB]'s."""

import struct
from collections.abc import Iterable, Iterator

from leptofit.tables.sheets.workbook_archive import WorkbookArchive
from leptofit.tables.sheets.workbook_marks import ERROR_CODES, OTHER_ERROR, SheetMarks

_ROW, _ERROR, _FORMULA_ERROR, _SHEET, _MERGE = 0, 3, 11, 156, 176
_WANTED = {_ROW, _ERROR, _FORMULA_ERROR, _SHEET, _MERGE}


def xlsb_marks(archive: WorkbookArchive, book: str) -> dict[str, SheetMarks]:
    parts, sheets = archive.linked_parts(book), {}
    for kind, body in _records(archive.chunks(book)):
        if kind == _SHEET:
            link, rest = _string(body[8:])
            if link in parts:
                sheets[_string(rest)[0]] = _marks(archive.chunks(parts[link]))
    return sheets


def _marks(chunks: Iterable[bytes]) -> SheetMarks:
    marks, row = SheetMarks(), 0
    for kind, body in _records(chunks):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", body)
        elif kind in (_ERROR, _FORMULA_ERROR):
            column, code = struct.unpack_from("<I4xB", body)
            marks.put(ERROR_CODES.get(code, OTHER_ERROR), row, column)
        elif kind == _MERGE:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            size = bottom - top + 1, right - left + 1
            marks.merge(range(top, top + 1), range(left, left + 1), *size)
    return marks


def _string(body: bytes) -> tuple[str, bytes]:
    """The text at the start, and what follows it."""
    end = 4 + 2 * int.from_bytes(body[:4], "little")
    return body[4:end].decode("utf-16-le", "replace"), body[end:]


def _records(chunks: Iterable[bytes]) -> Iterator[tuple[int, bytes]]:
    held = bytearray()
    for chunk in chunks:
        held += chunk
        done = 0
        while True:
            kind, at = _number(held, done)
            size, at = _number(held, at)
            if at + size > len(held):
                break
            done = at + size
            if kind in _WANTED:
                yield kind, bytes(held[at:done])
        del held[:done]


def _number(held: bytearray, at: int) -> tuple[int, int]:
    """A number of seven bits a byte, and where it ends: past `held`, if it is cut short."""
    number = 0
    for shift in (0, 7, 14, 21):
        byte, at = held[at] if at < len(held) else 0, at + 1
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number, at
