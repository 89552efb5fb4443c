"""What stands to the right of a table: more of its columns, another table, or notes."""

import numpy as np

from leptofit.errors import LeptofitError
from leptofit.tables.cells.numbers import is_figure, is_unknown
from leptofit.tables.cells.periods import NEVER, is_year, split_heading, years_in
from leptofit.tables.cells.vocabulary import fold, says
from leptofit.tables.layout.header import MAX_TITLE_ROWS, Header, find_header, is_known, may_head
from leptofit.tables.log import Log
from leptofit.tables.sheets.ledger import Account
from leptofit.tables.sheets.sheet import Sheet, column_letter

RUNS_ALONG = 0.8
"""Columns that are filled in this share of a table's rows belong to it."""
MOST_GAPS, NOTE_WIDTH = 40, 3
_LOOKED_AT = 500
_MEASURES = ("cases", "deaths", "population", "rainfall", "positive", "ratio", "figure")


def side_by_side(sheet: Sheet, account: Account, log: Log) -> list[Sheet]:
    """The sheet's tables from left to right, without the notes beside them."""
    top, width = sheet.take(slice(_LOOKED_AT)), sheet.cells.shape[1]
    whole = _header(top) if width > 2 else None
    for cut, has_gap in _cuts(sheet).items():
        left = top.only(range(cut))
        if not (header := _header(left)):
            continue
        is_summary = _is_a_summary(header, left, top, cut)
        if whole and not is_summary and _is_better(whole, top, header, left):
            continue
        if has_gap and _starts_again(header, left, top.only(range(cut, width))):
            return [
                sheet.only(range(cut)),
                *side_by_side(sheet.only(range(cut, width)), account, log),
            ]
        if is_summary or _is_note(header, left, top, cut, has_gap):
            where = f"columns {column_letter(cut)} to {column_letter(width - 1)}"
            account.add("notes beside the table", int(sheet.numbers[:, cut:].sum()), where)
            return [sheet.only(range(cut))]
    return [sheet]


def _cuts(sheet: Sheet) -> dict[int, bool]:
    """Where a note could start, and whether an empty column comes before it."""
    rows = sheet.cells[:_LOOKED_AT]
    used = np.flatnonzero((rows[(rows != "").sum(axis=1) > 1] != "").any(axis=0))
    after_gap = used[1:][np.diff(used) > 1][:MOST_GAPS].tolist()
    after_gap += _where_repeated(rows[:MAX_TITLE_ROWS])
    cuts = dict.fromkeys(used[-NOTE_WIDTH:-1].tolist(), False) | dict.fromkeys(after_gap, True)
    return {
        cut: cuts[cut]
        for cut in sorted(cuts, key=lambda c: (not cuts[c], c))
        if (used < cut).sum() > 1
    }


def _where_repeated(rows: np.ndarray) -> list[int]:
    """A long table may go on at its own right, under the same headings and without a gap."""
    for row in rows.tolist():
        if is_known(row[0]) and not _is_of_figures(row[0]) and row[0] in row[2:]:
            width = row.index(row[0], 2)
            return [width] if all(row[:width]) and row[width : 2 * width] == row[:width] else []
    return []


def _header(sheet: Sheet) -> Header | None:
    try:
        header = find_header(sheet, Log("")) if len(sheet.rows) > 1 else None
    except LeptofitError:
        return None
    return header if header and _known(header) else None


def _is_better(whole: Header, top: Sheet, header: Header, left: Sheet) -> bool:
    """Whether the full width has another header, which names more than that of the left alone."""
    is_other = top.rows[whole.body - 1] != left.rows[header.body - 1]
    return is_other and _known(whole) > _known(header) and bool(top.numbers[whole.body :].any())


def _known(header: Header) -> int:
    return sum(any(map(is_known, stack)) for stack in header.stacks)


def _starts_again(header: Header, left: Sheet, right: Sheet) -> bool:
    """Whether the right has the left's column of labels, and its own periods or the same rows."""
    if not (other := _header(right)) or not left.numbers[header.body :].any():
        return False
    mine, theirs = ([stack[-1] for stack in each.stacks if stack] for each in (header, other))
    labels = {fold(name) for name in mine[:2] if not _is_of_figures(name)}
    if len(theirs) < 2 or labels.isdisjoint(map(fold, theirs[:2])):
        return False
    is_level = left.rows[header.body - 1] == right.rows[other.body - 1]
    has_periods = any(split_heading(name, "dmy")[0] != NEVER for name in theirs)
    return bool(has_periods or (is_level and (mine == theirs or years_in(other.title))))


def _is_a_summary(header: Header, left: Sheet, whole: Sheet, cut: int) -> bool:
    """A table of its own repeats the heading of the left's regions or periods, in another row."""
    for at in range(header.top, header.body):
        labels = {cell for cell in left.cells[at] if is_known(cell) and not _is_of_figures(cell)}
        elsewhere = whole.cells[whole.rows != left.rows[at], cut][:MAX_TITLE_ROWS]
        if labels.intersection(elsewhere) - {*whole.cells[whole.rows == left.rows[at], cut]}:
            return True
    return False


def _is_of_figures(heading: str) -> bool:
    names_a_measure = any(says(fold(heading), measure) for measure in _MEASURES)
    return names_a_measure or split_heading(heading, "dmy")[0] != NEVER or len(heading) < 2


def _is_note(header: Header, left: Sheet, whole: Sheet, cut: int, has_gap: bool) -> bool:
    """Notes have labels of their own, and do not keep to the table's headings and rows."""
    rows = left.rows[header.body :][left.numbers[header.body :].any(axis=1)]
    heads = whole.cells[np.isin(whole.rows, left.rows[header.top : header.body]), cut:]
    headings, opening = [cell for cell in heads.ravel() if cell], " ".join(heads[:, 0]).strip()
    right = whole.only(range(cut, whole.cells.shape[1]))
    labels = [cell for cell in right.cells[right.rows > left.rows[header.body - 1], cut] if cell]
    is_label = [not is_unknown(x) and (not is_figure(x) or is_year(x)) for x in labels]
    has_labels = sum(is_label) > len(labels) / 2
    if not len(rows) or (opening and _is_of_figures(opening) and not has_labels):
        return False
    if headings and not may_head(headings):
        return has_gap or (bool(opening) and not is_figure(opening) and is_figure(headings[1]))
    is_short = bool(np.isin(rows, right.rows).mean() < RUNS_ALONG)
    overhangs = len(np.setdiff1d(right.rows[right.numbers.any(axis=1)], left.rows)) > 0
    if not has_gap:
        is_apart = is_short or overhangs or not headings or _header(right) is not None
        return has_labels and is_apart and headings in ([], [opening]) and not is_known(opening)
    if not any(map(is_known, headings)):
        return is_short or has_labels
    repeats_a_label = any(fold(opening) == fold(stack[-1]) for stack in header.stacks if stack)
    has_deaths = any(says(fold(cell), "deaths") for cell in headings)
    return has_labels and (is_short or (repeats_a_label and not has_deaths))
