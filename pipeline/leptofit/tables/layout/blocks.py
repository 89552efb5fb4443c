"""The tables in a sheet, of which offices often keep several, each under its own title."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile

import numpy as np

from leptofit.errors import LeptofitError
from leptofit.tables.cells.marks import opens_a_note
from leptofit.tables.cells.periods import (
    is_period,
    is_year,
    split_heading,
    when,
    without_periods,
    years_in,
)
from leptofit.tables.cells.vocabulary import fold, is_total, roles_in, without
from leptofit.tables.layout.beside import side_by_side
from leptofit.tables.layout.header import Header, find_header, is_known, may_head
from leptofit.tables.log import Log
from leptofit.tables.sheets.ledger import Account
from leptofit.tables.sheets.sheet import Sheet, column_letter, column_number, each

MOST_TITLE_ROWS = 8
MOST_BLOCKS = 2_000


@dataclass(frozen=True)
class Block:
    sheet: Sheet
    """Its cells, from its title to its footnotes."""
    header: Header
    cells: str = ""
    """Where it is, such as `A1:F20`, if the sheet has other tables."""


def blocks(sheet: Sheet, cells: str | None, account: Account, log: Log) -> list[Block]:
    """`cells` is the user's choice. The account gets the figures that are in no table."""
    if cells:
        chosen = _within(sheet, cells, log)
        account.add("they are outside --cells", int(sheet.numbers.sum() - chosen.numbers.sum()))
        log.obey("cells")
        block = Block(chosen, find_header(chosen, log))
        _warn_of_next_period(sheet, block, log)
        return _sections(block)
    found = [b for strip in side_by_side(sheet, account, log) for b in _stacked(strip, log)]
    if len(found) > 1:
        found = [replace(block, cells=_extent(block.sheet)) for block in found]
    return [section for block in found for section in _sections(block)]


def _within(sheet: Sheet, cells: str, log: Log) -> Sheet:
    (left, top), (right, bottom) = re.findall(r"([A-Z]+)(\d*)", cells)
    first, last = (column_number(letters.encode()) - 1 for letters in (left, right))
    rows = (sheet.rows >= int(top)) & (sheet.rows <= int(bottom or sheet.rows[-1]))
    chosen = sheet.take(rows).only(range(first, last + 1))
    if not len(chosen.rows):
        raise log.stop(f"has nothing in the cells {cells}.", f"Its cells are {_extent(sheet)}.")
    return chosen


def _warn_of_next_period(sheet: Sheet, block: Block, log: Log) -> None:
    """A table with periods across outgrows the cells that it once had."""
    header, place = block.header, block.sheet.cells.shape[1]
    rows = np.isin(sheet.rows, block.sheet.rows[header.top : header.body])
    for heading in sheet.cells[rows, place : place + 1].ravel():
        if any(split_heading(heading, "dmy")[0]):
            message = "is left out, as it is just outside --cells."
            log.warn(message, "If it is part of the table, pass wider --cells.", column=heading)


def _extent(sheet: Sheet) -> str:
    used = np.flatnonzero((sheet.cells != "").any(axis=0))
    return f"{column_letter(used[0])}{sheet.rows[0]}:{column_letter(used[-1])}{sheet.rows[-1]}"


def _stacked(sheet: Sheet, log: Log) -> list[Block]:
    """A table that goes on under its header again, without a title, keeps the one that it had."""
    header = find_header(sheet, log)
    starts = _starts(sheet, header)
    pieces = [sheet.take(slice(a, b)) for a, b in pairwise([*starts, len(sheet.rows)])]
    try:
        found = [Block(piece, find_header(piece, log)) for piece in pieces] if starts[1:] else []
    except LeptofitError:
        found = []
    for n, block in enumerate(found[1:], 1):
        before, own = found[n - 1].header, block.header
        if own.stacks == before.stacks and not without(fold(own.title), "continued"):
            found[n] = replace(block, header=replace(own, lines=before.lines))
    return found or [Block(sheet, header)]


def _starts(sheet: Sheet, header: Header) -> list[int]:
    """A header starts a new table if it is set off from the rows above, or has other words."""
    has_figures = sheet.numbers.sum(axis=1) > 0
    usual = {cell for row in sheet.cells[header.top : header.body] for cell in row}
    starts, titled = [0], set(fold(header.title).split())
    for at in _other_headers(sheet, header):
        start = _title_start(sheet, at, header)
        if start <= starts[-1] or not has_figures[max(starts[-1], header.body) : start].any():
            continue
        rows = takewhile(may_head, sheet.cells[at : at + header.body - header.top].tolist())
        new = " ".join(cell for row in rows for cell in row if cell not in usual)
        words = set(without(fold(new), "continued").split()) - (set() if starts[1:] else titled)
        follows_end = not has_figures[at - 1] or any(map(is_total, sheet.cells[at - 1]))
        if start < at or follows_end or words:
            starts.append(start)
    return starts


def _other_headers(sheet: Sheet, header: Header) -> list[int]:
    """Rows that start as the header does, or that follow an empty row and name several things."""
    again = np.zeros(len(sheet.rows), bool)
    for row in sheet.cells[header.top : header.body]:
        place = int(np.argmax(row != ""))
        cell, column = row[place], sheet.cells[:, place]
        if place and is_period(cell):
            again |= (sheet.cells[:, :place] == "").all(axis=1) & each(column, is_year, bool)
        elif not sheet.numbers[header.top, place]:
            again |= (column == cell) | (column == cell.upper()) | (column == cell.title())
    has_figures = sheet.numbers.sum(axis=1) > 0
    after_gap = np.append(False, np.diff(sheet.rows) > 1) & ~has_figures
    after_gap[:-1] &= has_figures[1:]
    found = []
    for at in np.flatnonzero(again | after_gap)[:MOST_BLOCKS]:
        row = [cell for cell in sheet.cells[at] if cell]
        if header.body < at < len(sheet.rows) - 1 and len(row) > 1 and may_head(row):
            known = sum(map(is_known, row))
            roles = {role for cell in row for role in roles_in(fold(cell))[:1]}
            names_things = len(roles) > 1 or known > 3 or row[0] == "time"
            if names_things or (again[at] and 2 * known >= len(row) - 1):
                found.append(int(at))
    return found


def _title_start(sheet: Sheet, at: int, first: Header) -> int:
    """A later title is worded like the first, or else is the text that precedes its header."""
    usual, start = [without_periods(fold(line)) for line in first.lines], at
    while at - start < MOST_TITLE_ROWS and start > first.body:
        wording = without_periods(fold(" ".join(sheet.cells[start - 1])))
        if not (wording and wording in usual) and not _is_title(sheet, start - 1):
            break
        start -= 1
        if usual[:1] == [wording] and wording not in usual[1:]:
            break
    return start


def _is_title(sheet: Sheet, at: int) -> bool:
    row = [cell for cell in sheet.cells[at] if cell]
    is_footnote = opens_a_note(row[0])
    if len(row) == 1 or row[0].endswith(":") or row[1].startswith(":"):
        return not is_footnote and (is_year(row[0]) or not sheet.numbers[at, 0])
    return not is_footnote and not sheet.numbers[at].any() and may_head(row) and "-" not in row


def _sections(block: Block) -> list[Block]:
    """Rows that hold only a year, or a month and its year, divide a table that has no years."""
    sheet, header = block.sheet, block.header
    filled = (sheet.cells != "").sum(axis=1)
    lone = np.flatnonzero(filled[header.body :] == 1)[:MOST_BLOCKS] + header.body
    texts = {int(at): "".join(sheet.cells[at]) for at in lone}
    titles = {at: text for at, text in texts.items() if (p := when(text)) and p.year and not p.day}
    labels = sheet.cells[header.body :][filled[header.body :] > 1][:200, :4]
    dated = each(labels, lambda cell: bool(years_in(cell)) and is_period(cell), bool)
    headings = " ".join(cell for stack in header.stacks for cell in stack)
    if not titles or years_in(headings) or not len(labels) or dated.any():
        return [block]
    if header.body < min(titles) and not years_in(header.title):
        return [block]
    found, ends = [], [*titles, len(sheet.rows)]
    if ends[0] > header.body:
        found.append(replace(block, sheet=sheet.take(slice(ends[0]))))
    undated = [re.sub(r"(19|20)\d\d", "", line) for line in header.lines]
    for start, end in pairwise(ends):
        if end > start + 1:
            rows = np.r_[header.top : header.body, start + 1 : end]
            own = Header([*undated, titles[start]], header.stacks, 0, header.body - header.top)
            found.append(Block(sheet.take(rows), own, block.cells))
    return found or [block]
