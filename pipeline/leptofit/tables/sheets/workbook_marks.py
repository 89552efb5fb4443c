"""What the parser leaves out of a sheet, and how it is put in. Places count from 0."""

from array import array
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from leptofit.tables.log import Log
from leptofit.tables.sheets.sheet import Sheet, check_size

NO_VALUE = "#FORMULA!"
"""The text of a formula that was stored without its value."""
ERROR_CODES = {
    0x00: "#NULL!",
    0x07: "#DIV/0!",
    0x0F: "#VALUE!",
    0x17: "#REF!",
    0x1D: "#NAME?",
    0x24: "#NUM!",
    0x2A: "#N/A",
    0x2B: "#GETTING_DATA",
}
ERRORS = frozenset(
    [*ERROR_CODES.values(), "#SPILL!", "#CALC!", "#FIELD!", "#BLOCKED!", "#CONNECT!", "#UNKNOWN!"]
)
OTHER_ERROR = "#VALUE!"


def error_text(shown: str) -> str:
    return shown if shown in ERRORS else OTHER_ERROR


class SheetMarks:
    def __init__(self) -> None:
        self._blocks: dict[str, array[int]] = defaultdict(partial(array, "i"))
        self._merges: list[tuple[range, range, int, int]] = []
        self._height = self._width = 0

    def put(self, text: str, row: int, column: int, height: int = 1, width: int = 1) -> None:
        """Give a text to a cell, or to a block of them."""
        self._blocks[text].extend((row, row + height, column, column + width))
        self._height = max(self._height, row + height)
        self._width = max(self._width, column + width)

    def merge(self, rows: range, columns: range, height: int, width: int) -> None:
        """A merged cell of this size starts at each of these rows and columns."""
        self._merges.append((rows, columns, height, width))

    def applied(self, sheet: Sheet, log: Log) -> Sheet:
        height = max(self._height, int(sheet.rows.max(initial=0)))
        width = max(self._width, sheet.cells.shape[1])
        check_size(height, width, log)
        if not sheet.merged:
            sheet = replace(sheet, merged=list(self._merged(height, width, log)))
        if not self._blocks:
            return sheet
        cells = self._texts(sheet, height, width)
        read = sheet.rows - 1, slice(sheet.cells.shape[1])
        cells[read] = np.where(cells[read] == "", sheet.cells, cells[read])
        filled = np.flatnonzero((cells != "").any(axis=1))
        lengths = np.full(len(filled), width)
        return replace(sheet, cells=cells[filled], rows=filled + 1, lengths=lengths)

    def _merged(self, height: int, width: int, log: Log) -> Iterator[tuple[range, range]]:
        """Those that start among the cells, as a format may repeat them to a sheet's very end."""
        count = 0
        for rows, columns, down, across in self._merges:
            tops = range(rows.start + 1, min(rows.stop, height) + 1)
            lefts = range(columns.start, min(columns.stop, width))
            check_size(count := count + len(tops) * len(lefts), 1, log)
            for top, left in product(tops, lefts):
                yield range(top, top + down), range(left, left + across)

    def _texts(self, sheet: Sheet, height: int, width: int) -> np.ndarray:
        """The marks alone, but for those that a merged cell hides."""
        cells = np.full((height, width), "", object)
        for text, blocks in self._blocks.items():
            for top, bottom, left, right in zip(*[iter(blocks)] * 4, strict=True):
                cells[top:bottom, left:right] = text
        for rows, columns in sheet.merged:
            block = cells[rows.start - 1 : rows.stop - 1, columns.start : columns.stop]
            block[1:] = block[:1, 1:] = ""
        return cells
