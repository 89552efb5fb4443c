"""Where the table is in a sheet: below its title, under one or more rows of headings."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from leptofit.tables.cells.marks import opens_a_note
from leptofit.tables.cells.numbers import is_figure
from leptofit.tables.cells.periods import is_year, split_heading, when, years_in
from leptofit.tables.cells.vocabulary import fold, roles_in, without
from leptofit.tables.log import Log
from leptofit.tables.sheets.sheet import Sheet

MAX_TITLE_ROWS = 50
MAX_HEADER_ROWS = 6
_SEARCHED_COLUMNS = 60

Row = list[str]


@dataclass(frozen=True)
class Header:
    lines: list[str]
    """The rows above it, as text."""
    stacks: list[list[str]]
    """For each column, the cells above it from the top down, with merged ones repeated."""
    top: int
    body: int
    """Where in the sheet the header starts, and where the rows under it do."""

    @property
    def title(self) -> str:
        return " ".join(self.lines)


def find_header(sheet: Sheet, log: Log) -> Header:
    """The first rows that name every column; failing that, those that come nearest."""
    whole = sheet.cells[: MAX_TITLE_ROWS + 20]
    firsts = (whole != "").argmax(axis=1)
    places = np.union1d(np.flatnonzero((whole != "").any(axis=0))[:_SEARCHED_COLUMNS], firsts)
    rows: list[Row] = whole[:, places].tolist()
    best, top, end = (0.0, 0), 0, 1
    for start, row in enumerate(rows[:MAX_TITLE_ROWS]):
        is_a_note = start and len(_filled(row)) < 3 and opens_a_note(row[_filled(row)[0]])
        if is_a_note or not may_head(row) or _is_label_and_value(row, rows[start + 1 : start + 4]):
            continue
        if best[1] == 2 and any(_is_data(line, rows[top:end]) for line in rows[end:start]):
            break
        stop = start + 1
        while stop < min(len(rows), start + MAX_HEADER_ROWS) and _continues(rows, start, stop):
            stop += 1
        cover, known = _merit(rows[start:stop], rows[stop : stop + 10])
        if (score := (cover * bool(known), min(known, 2))) > best:
            best, top, end = score, start, stop
        if best == (1, 2) or (best == (1, 1) and end < len(rows) and not may_head(rows[end])):
            break
    if not may_head(rows[top]):
        remedy = "Add a first row that names the columns, such as: region,year,cases."
        raise log.stop("has no header.", remedy, sheet.rows[top])

    titles, block = rows[:top], whole[top:end].tolist()
    while len(block) > 1 and len(filled := _filled(block[0])) == 1:
        place, cell = filled[0], block[0][filled[0]]
        titles = [*titles, block[0]]
        if place > _filled(block[1])[0]:
            break
        is_stub = len(fold(cell).split()) <= 4 and bool(roles_in(fold(cell))) and not years_in(cell)
        if is_stub and not any(row[place] for row in block[1:]):
            block[1][place] = cell
        del block[0]
    if end < len(rows) and _numbers_the_columns(rows, end):
        end += 1
    lines = [" ".join(filter(None, row)) for row in titles]
    return Header(lines, _stacks(block), top, end)


def _filled(row: Row) -> list[int]:
    return [place for place, cell in enumerate(row) if cell]


def _is_label_and_value(row: Row, below: list[Row]) -> bool:
    """A centred title has `TAHUN` in one cell and `2023` in the next."""
    places = _filled(row)
    if len(places) != 2 or places[1] != places[0] + 1 or is_figure(row[places[0]]):
        return False
    label, value = (fold(row[place]) for place in places)
    is_pair = not without(label, "year", "month", "region") and not roles_in(value)
    wider = (line for line in below if len(_filled(line)) > 2 and _filled(line)[0] < places[0])
    return is_pair and any(map(may_head, wider))


def _is_data(row: Row, header: list[Row]) -> bool:
    """Whether it fills most of the header's columns, one of them with a figure."""
    named = {place for line in header for place in _filled(line)}
    filled = named.intersection(_filled(row))
    return 2 * len(filled) > len(named) > 1 and any(is_figure(row[place]) for place in filled)


def _counts_up(cells: list[str]) -> bool:
    """As the numbers of weeks or months do, which start again with each year."""
    if len(cells) < 3 or not all(re.fullmatch(r"[0-9]{1,2}", cell) for cell in cells):
        return False
    steps = pairwise(map(int, cells))
    return all(b == a + 1 or (b == 1 and a in (4, 12, 52, 53)) for a, b in steps)


def may_head(row: Row) -> bool:
    """Headings are words and periods. A row with a figure, or a date or two, is data."""
    cells = [cell for cell in row if cell]
    figures = [cell for cell in cells if is_figure(cell) and not is_year(cell)]
    if len(figures) > 2 and all(split_heading(cell, "dmy")[0].month for cell in figures):
        figures = []  # such as 202301
    dates = sum(1 for cell in cells if _is_date(cell))
    if cells[0].endswith(":") or cells[0].startswith("# ") or any(c[0] == ":" for c in cells):
        return False
    return (not figures or _counts_up(figures)) and dates not in (1, 2)


def _is_date(cell: str) -> bool:
    return any((found := when(cell, order=order)) and found.day for order in ("dmy", "mdy"))


def is_known(cell: str) -> bool:
    return bool(roles_in(fold(cell))) or when(cell) is not None or _is_date(cell)


def _continues(rows: list[Row], start: int, at: int) -> bool:
    """Whether a row is more of the header above it."""
    block, row = rows[start:at], rows[at]
    if not may_head(row) or _numbers_the_columns(rows, at):
        return False
    stub = min(_filled(line)[0] for line in [*block, row])
    above = [line[stub] for line in block if line[stub]]
    if not above or row[stub] == above[-1]:
        return _has_spans(block[-1], row) or row == block[-1]
    if not row[stub]:
        return any(map(is_known, row)) or not any(map(is_figure, row)) or _has_spans(block[0], row)
    cells = [cell for cell in row if cell]
    if all(re.fullmatch(r"[(\[]\D*[)\]]", cell) for cell in cells):
        return True
    named = sum(
        bool(roles_in(fold(cell))) or (when(cell) and not is_year(cell)) or 0 for cell in cells
    )
    periods = sum(when(cell) is not None for cell in block[-1])
    return periods > 1 and _has_spans(block[-1], row) and named > max(1, len(cells) / 2)


def _has_spans(upper: Row, lower: Row) -> bool:
    """Whether a cell of the upper row is merged, or repeated, over several of the lower."""
    return any(not upper[n] or (n and upper[n] == upper[n - 1]) for n in _filled(lower))


def _numbers_the_columns(rows: list[Row], at: int) -> bool:
    """A row such as `(1) (2) (3)`, which a spreadsheet may hold as -1 -2 -3."""
    cells = [cell for cell in rows[at] if cell]
    if len(cells) > 1 and all(re.match(r"[(\[]\d+[)\]]", cell) for cell in cells):
        return True
    below = rows[at + 1] if at + 1 < len(rows) else []
    labelled = any(cell and (is_year(cell) or not is_figure(cell)) for cell in below[:3])
    whole = _filled(rows[at])[0] <= min(_filled(below), default=0)
    counted = [cell.removeprefix("-") for cell in cells]
    return labelled and whole and counted[0] == "1" and _counts_up(counted)


def _merit(block: list[Row], below: list[Row]) -> tuple[float, int]:
    """The share of the columns in use that the rows name, and how many names are known."""
    named = {place for row in block for place in _filled(row)}
    lines = [row for row in below if len(_filled(row)) > 1]
    used = np.flatnonzero(2 * (np.array(lines, object) != "").sum(axis=0) > len(lines))
    wanted = set(used[1:].tolist()) or named
    known = sum(is_known(cell) for row in block for cell in row if cell)
    alone = len(named) == 1 and bool(lines)
    if not below:
        return 0.01, known
    return len(wanted & named) / len(wanted) / (1 + alone), known


def _stacks(block: list[Row]) -> list[list[str]]:
    """A merged cell has its text in its first column, and reaches over the headings under it."""
    if len(block) > 1:  # what pandas calls an empty heading
        block = [["" if cell.startswith("Unnamed: ") else cell for cell in row] for row in block]
    width = len(block[0])
    starts = [False] * width
    for depth, row in enumerate(block[:-1]):
        starts = [start or bool(cell) for start, cell in zip(starts, row, strict=True)]
        for place in range(1, width):
            if not starts[place] and any(lower[place] for lower in block[depth + 1 :]):
                row[place] = row[place - 1]
    columns = [[*filter(None, stack)] for stack in zip(*block, strict=True)]
    return [_without_repeats(stack, columns) for stack in columns]


def _without_repeats(stack: Row, columns: list[Row]) -> Row:
    """A cell that is merged downwards is given once. `P` under a `P` that has others is two."""

    def has_others(depth: int) -> bool:
        under = {
            other[depth] for other in columns if other[depth:] and other[:depth] == stack[:depth]
        }
        return len(under) > 1

    return [
        cell
        for depth, cell in enumerate(stack)
        if cell not in stack[:depth] or (len(cell) == 1 and has_others(depth))
    ]
