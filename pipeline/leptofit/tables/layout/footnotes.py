"""Where a table ends, and its notes, sources and signatures begin."""

import re

from leptofit.tables.cells.marks import opens_a_note
from leptofit.tables.cells.numbers import is_figure
from leptofit.tables.cells.periods import is_period, years_in
from leptofit.tables.cells.vocabulary import fold, says
from leptofit.tables.layout.header import Header
from leptofit.tables.sheets.sheet import Sheet

MOST_FOOTNOTES, MOST_WITH_FIGURES = 200, 3


def first_footnote(sheet: Sheet, header: Header) -> int:
    """After a source or a dated signature, a row with a single figure is part of the notes."""
    width = sum(map(bool, header.stacks))
    rows = [[*filter(None, row)] for row in sheet.cells[header.body :][-MOST_FOOTNOTES:]]
    first, with_figures = len(rows), 0
    for at, cells in reversed(list(enumerate(rows))):
        if _is_footnote(cells, width):
            opens = opens_a_note(cells[0]) or bool(years_in(" ".join(cells)))
            if not with_figures or (opens and 2 * with_figures < first - at):
                first, with_figures = at, 0
        elif with_figures < MOST_WITH_FIGURES and _is_label_and_figure(cells, width):
            with_figures += 1
        else:
            break
    return len(sheet.rows) - len(rows) + first


def _is_label_and_figure(cells: list[str], width: int) -> bool:
    """In a table of two columns, that is what its rows are too."""
    has_one = len(cells) < 3 and sum(_has_data([cell]) for cell in cells) == 1
    return has_one and (width > 2 or _is_reference(cells[0]))


def _is_reference(cell: str) -> bool:
    """The label of an office's or an officer's number."""
    return says(fold(cell).partition(" ")[0], "reference")


def _has_data(cells: list[str]) -> bool:
    return any(is_figure(cell) or is_period(cell) or is_unsplit(cell) for cell in cells)


def _is_footnote(cells: list[str], width: int) -> bool:
    is_legend = len(cells) > 1 and (
        any(cell.startswith((":", "=")) for cell in cells[:3]) or re.fullmatch(r"\*+\)?", cells[0])
    )
    if cells[0].endswith(":") or is_legend:
        return sum(map(is_figure, cells)) < 2
    is_labelled = opens_a_note(cells[0]) or _is_reference(cells[0])
    return not _has_data(cells) and (is_labelled or len(cells) <= width // 2)


def is_unsplit(cell: str) -> bool:
    """A whole row in one cell, as when it has another separator."""
    return bool(re.search(r"\d{4}[\d/-]{0,6}[,;|]\d", cell)) and cell.count(" ") < 6
