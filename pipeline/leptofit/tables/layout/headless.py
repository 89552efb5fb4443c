"""A table without a header, whose columns only their letters can name."""

from dataclasses import replace

import numpy as np

from leptofit.errors import LeptofitError
from leptofit.tables.cells.numbers import number
from leptofit.tables.cells.periods import is_year
from leptofit.tables.cells.vocabulary import shortened
from leptofit.tables.layout.blocks import Block
from leptofit.tables.layout.header import Header
from leptofit.tables.log import Log
from leptofit.tables.options import answer
from leptofit.tables.sheets.sheet import Sheet, column_letter

_SHOWN = 3


def with_letters(sheet: Sheet) -> Block:
    """Under a header of its own, as row 0, whose names mean nothing."""
    used = (sheet.cells != "").any(axis=0)
    names = [f"Column{column_letter(n).lower()}" if has else "" for n, has in enumerate(used)]
    cells = np.vstack([np.array(names, object), sheet.cells])
    rows, lengths = np.r_[0, sheet.rows], np.r_[sheet.lengths[0], sheet.lengths]
    header = Header([], [[name] if name else [] for name in names], 0, 1)
    return Block(replace(sheet, cells=cells, rows=rows, lengths=lengths), header)


def which_column(sheet: Sheet, measure: str, log: Log) -> LeptofitError:
    """The largest figures come first, as a total does before its parts."""
    rows = sheet.cells[:_SHOWN]
    places = [
        n for n in np.flatnonzero(sheet.numbers[0]).tolist() if not all(map(is_year, rows[:, n]))
    ]
    places.sort(
        key=lambda place: -sum(found.value for found in map(number, rows[:, place]) if found)
    )
    remedy = "Add a first row that names the columns, such as: region,year,cases."
    if not places:
        return log.stop("has no header.", remedy, sheet.rows[0])
    excerpt = "\n".join(
        f"{column_letter(place)}  {' | '.join(shortened(cell, 24) for cell in cells)}"
        for place, cells in enumerate(rows.T[:12])
    )
    choices = [answer(column=f"{measure}={column_letter(place)}") for place in places]
    otherwise = "Or add a first row that names the columns, such as: region,year,cases."
    return log.ask("has no header.", choices, sheet.rows[0], excerpt=excerpt, otherwise=otherwise)
