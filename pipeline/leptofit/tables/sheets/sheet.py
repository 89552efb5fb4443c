"""A file, as rectangles of text."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice
from typing import Any

import numpy as np
import pandas as pd

from leptofit.decoding import WESTERN, decode
from leptofit.tables.cells.numbers import is_number
from leptofit.tables.log import Log

MAX_CELLS = 30_000_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 16_384

_DELIMITERS = ",;\t|"
_INVISIBLE = re.compile("[\u200b-\u200f\u2060\ufeff\xad]|\x1b\\[[0-9;]*m|[\0-\x08\x0e-\x1b\x7f]")


@dataclass(frozen=True)
class Sheet:
    cells: np.ndarray
    """Text, in rows and columns. Blank rows are left out."""
    rows: np.ndarray
    """The number of each row in the file."""
    lengths: np.ndarray
    """How many cells each row had, empty ones included."""
    name: str = ""
    delimiter: str = ""
    merged: Sequence[tuple[range, range]] = ()
    """The row numbers and the columns of each merged cell."""

    @cached_property
    def numbers(self) -> np.ndarray:
        """Which cells are numbers."""
        return np.column_stack([each(column, is_number, bool) for column in self.cells.T])

    def take(self, kept: np.ndarray | slice) -> "Sheet":
        taken = replace(
            self, cells=self.cells[kept], rows=self.rows[kept], lengths=self.lengths[kept]
        )
        if "numbers" in vars(self):
            vars(taken)["numbers"] = self.numbers[kept]
        return taken

    def without(self, rows: np.ndarray) -> "Sheet":
        return self.take(~rows) if rows.any() else self

    def only(self, places: range) -> "Sheet":
        """With the other columns emptied, so that these keep their letters."""
        cells = self.cells[:, : places.stop].copy()
        cells[:, : places.start] = ""
        narrow = replace(self, cells=cells, lengths=np.minimum(self.lengths, places.stop))
        return narrow.take((cells != "").any(axis=1))


def each(cells: np.ndarray, change: Callable[[Any], Any], dtype: Any = object) -> np.ndarray:
    """`change` of every cell, worked out once for each distinct one."""
    codes, distinct = pd.factorize(cells.ravel())
    changed = np.fromiter(map(change, distinct), dtype, len(distinct))
    return changed[codes].reshape(cells.shape + changed.shape[1:])


def column_letter(place: int) -> str:
    letters, rest = "", place + 1
    while rest:
        rest, digit = divmod(rest - 1, 26)
        letters = chr(65 + digit) + letters
    return letters


def column_number(letters: bytes) -> int:
    """1 for A."""
    number = 0
    for letter in letters.upper():
        number = 26 * number + letter - 64
    return number


def check_size(height: int, width: int, log: Log) -> None:
    if height > MAX_ROWS or width > MAX_COLUMNS or height * width > MAX_CELLS:
        limits = f"{MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells"
        remedy = "Keep only the rows and columns that you need."
        raise log.stop(f"is larger than the limit of {limits}.", remedy)


def sheet_of(rows: Iterable[Sequence[str]], log: Log, **facts: Any) -> Sheet:
    """Rows are taken a batch at a time, so that equal cells share their memory."""
    rows, batches, width = iter(rows), [], 1
    lengths: list[int] = []
    while batch := list(islice(rows, 5_000)):
        lengths += map(len, batch)
        width = max(width, *lengths[-len(batch) :])
        check_size(len(lengths), width, log)
        padded = chain.from_iterable([*row, *[""] * (width - len(row))] for row in batch)
        batches.append(each(np.fromiter(padded, object), _clean).reshape(-1, width))
    cells, top = np.full((len(lengths), width), "", object), 0
    for block in batches:
        cells[top : (top := top + len(block)), : block.shape[1]] = block
    filled = np.flatnonzero((cells != "").any(axis=1))
    return Sheet(cells[filled], filled + 1, np.array(lengths, int)[filled], **facts)


def text_sheet(raw: bytes, encoding: str | None, log: Log) -> Sheet:
    text, used = decode(raw, log.file, encoding)
    if encoding and used.startswith(encoding.removesuffix("-sig")):
        log.obey("encoding")
    elif encoding and not raw.isascii():
        log.defied.add("encoding")
    if used == WESTERN and not encoding:
        log.notes.append("Read as Western Windows text; if names look wrong, pass --encoding.")
    if re.match(r"\s*(<[!?a-z]|[\[{]\s*[{\"]|%PDF)", text, re.IGNORECASE):
        remedy = "Open it in a spreadsheet, and save it as XLSX or CSV."
        raise log.stop("is a web page, XML, JSON or PDF, not a table.", remedy)
    check_size(text.count("\n"), 1, log)
    if declared := re.match(r'"?sep=([^"\n ])"?.?\n', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda mark: _regularity(text[:100_000], mark))
    return sheet_of(_records(text, delimiter, log), log, delimiter=delimiter)


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in re.finditer(r".*\n|.+", text))


def _regularity(sample: str, delimiter: str) -> tuple[int, bool, int]:
    """How many rows the delimiter cuts into the same number of cells. Commas lose a tie."""
    rows = islice(csv.reader(_lines(sample), delimiter=delimiter, skipinitialspace=True), 200)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(((n, delimiter != ",", width) for width, n in widths.items()), default=(0, False, 0))


def _records(text: str, delimiter: str, log: Log) -> Iterator[list[str]]:
    """A quote that is never closed would swallow the rows after it, so it is a fault."""
    remedy = "Close the quotation mark, or remove it."
    reader = csv.reader(chain(_lines(text), ["\n"]), delimiter=delimiter, skipinitialspace=True)
    row, line, cells = 0, 0, [""]
    try:
        for row, cells in enumerate(reader, 1):
            if reader.line_num > line + 1 and any(_holds_rows(c, cells, delimiter) for c in cells):
                raise log.stop("a quotation mark runs on over other rows.", remedy, row)
            if len(cells) > MAX_COLUMNS:
                check_size(row, len(cells), log)
            line = reader.line_num
            yield cells
    except csv.Error:
        raise log.stop("a cell is too long: is a quotation mark open?", remedy, row + 1) from None
    if cells and cells[-1].endswith("\n"):
        raise log.stop("a quotation mark is never closed.", remedy, row)


def _holds_rows(cell: str, row: list[str], delimiter: str) -> bool:
    lines = cell.split("\n")[1:]
    return len(row) > 1 and any(
        line.count(delimiter) >= len(row) - 1 and re.search(rf"{re.escape(delimiter)}\d", line)
        for line in lines
    )


def _clean(cell: str) -> str:
    if not (cell.isascii() and cell.isprintable()):
        cell = re.sub("[\uff01-\uff5e]", lambda wide: chr(ord(wide[0]) - 0xFEE0), cell)
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    return " ".join(cell.split())
