"""The rows under the header: which are data, and which are notes, totals or faults."""

import re

import numpy as np

from leptofit.errors import suggest
from leptofit.tables.cells.numbers import is_figure
from leptofit.tables.cells.periods import When, when, years_in
from leptofit.tables.cells.region_names import kind_alone
from leptofit.tables.cells.vocabulary import fold, listed, says, without
from leptofit.tables.log import Log
from leptofit.tables.reading.header import Header
from leptofit.tables.reading.options import Options
from leptofit.tables.reading.plan import Plan
from leptofit.tables.reading.roles import PERIODS, Column
from leptofit.tables.sheets.sheet import Sheet, each

LABELS = ("region", "code", "name", "sex", "age", "serial", *PERIODS)


def split_notes(sheet: Sheet, header: Header, log: Log) -> tuple[Sheet, np.ndarray]:
    """The rows under the header without footnotes and repeated headers, and which hold one cell."""
    body = sheet.take(slice(header.body, None))
    skipped = np.zeros(len(body.rows), bool)
    for row in sheet.cells[header.top : header.body]:
        if any(cell and not is_figure(cell) for cell in row):
            skipped |= (body.cells == row).all(axis=1)
    skipped |= each(body.cells[:, 0], lambda cell: cell.startswith("# "), bool)
    skipped[:3] |= each(body.cells[:3], _is_unit, bool).all(axis=1)
    width = sum(map(bool, header.stacks))
    for at in reversed(range(len(body.rows))):
        if not _is_footnote([cell for cell in body.cells[at] if cell], width):
            break
        skipped[at] = True
    if skipped.any():
        log.notes.append(f"Skipped as notes or headings: {listed('row', body.rows[skipped])}.")
    body = body.take(~skipped)
    return body, ((body.cells != "").sum(axis=1) == 1) & (width > 1)


def _is_unit(cell: str) -> bool:
    return bool(re.fullmatch(r"[-–:=]*|[(\[]\D*[)\]]", cell))


def _is_footnote(cells: list[str], width: int) -> bool:
    if cells[0].endswith(":"):
        return sum(map(is_figure, cells)) < 2
    has_data = any(is_figure(cell) or _is_period(cell) or _is_unsplit(cell) for cell in cells)
    is_note = says(fold(cells[0]).partition(" ")[0], "note")
    return not has_data and (is_note or len(cells) <= width // 2)


def _is_period(cell: str) -> bool:
    return bool(when(cell) or when(cell, order="mdy"))


def _is_unsplit(cell: str) -> bool:
    """A whole row in one cell, as when it has another separator."""
    return bool(re.search(r"\d{4}[\d/-]{0,6}[,;|]\d", cell))


def data_rows(body: Sheet, lone: np.ndarray, plan: Plan, options: Options, log: Log) -> Sheet:
    """Repeat the labels of merged cells, and keep the rows that hold data and are asked for."""
    labels = plan.having("region", "code", "disease", *When._fields[:4])
    heading = lone.copy()
    dated = [
        c
        for c in plan.having(*PERIODS, "time")
        if c.role != "month" or years_in(" ".join(c.sample))
    ]
    has_years = bool(dated) or any(column.when.year for column in plan.read)
    for at in np.flatnonzero(lone):
        place = int(np.argmax(body.cells[at] != ""))
        cell, below = body.cells[at, place], body.cells[at + 1 : at + 2, place]
        opens_group = any(c.place == place for c in labels) and below.tolist() == [""]
        if _is_unsplit(cell):
            log.fault("is not split into cells.", "Use the header's separator.", body.rows[at])
        elif years_in(cell) and not (opens_group or has_years):
            remedy = "Add a column of years, or keep one year in the file."
            log.fault("seems to start the table of another year.", remedy, body.rows[at])
        elif not opens_group and (is_figure(cell) or _is_period(cell)):
            heading[at] = False
        elif not opens_group and not kind_alone(cell):
            log.warn("has only one cell, and is skipped.", "Fill it or delete it.", body.rows[at])
    if not plan.is_line_list:
        _fill_down(body, labels, plan, log)
    for column in plan.having("region"):
        _add_kinds(body.cells, heading, column)
    kept = ~heading
    for name in dict(options.where):
        for column in plan.named(name)[:1]:
            kept &= _where(body, column, [v for n, v in options.where if n == name], log)
    return body.take(kept)


def _fill_down(body: Sheet, labels: list[Column], plan: Plan, log: Log) -> None:
    """A label that is written once for a group of rows is never the same twice running."""
    others = [c.place for c in plan.having(*LABELS, "measure", "ignore") if c.role != "serial"]
    has_label = (body.cells[:, others] != "").any(axis=1)
    for column in labels:
        cells = body.cells[:, column.place]
        gaps = (cells == "") & has_label
        if gaps.any() and not ((cells[1:] == cells[:-1]) & (cells[1:] != "")).any():
            above = cells[np.maximum.accumulate(np.where(cells != "", np.arange(len(cells)), 0))]
            gaps &= ~each(above, is_total, bool)
            cells[gaps] = above[gaps]
            log.notes.append(f"An empty cell under '{column.name}' repeats the one above it.")


def _add_kinds(cells: np.ndarray, heading: np.ndarray, column: Column) -> None:
    """Names under a row that says only `Kota` are those of cities."""
    starts = np.flatnonzero(heading).tolist()
    for at, end in zip(starts, [*starts[1:], len(cells)], strict=False):
        if kind := kind_alone("".join(cells[at])):
            for row in cells[at + 1 : end]:
                name = re.sub(r"^\d\d?\.? ", "", row[column.place])
                if name and not is_total(name) and not kind_alone(name.partition(" ")[0]):
                    row[column.place] = f"{kind} {name}"


def _where(body: Sheet, column: Column, values: list[str], log: Log) -> np.ndarray:
    folded = each(body.cells[:, column.place], fold)
    for value in values:
        if not (folded == fold(value)).any():
            remedy = suggest(value, column.sample)
            raise log.stop(f"no row has '{value}'.", remedy, column=column.name)
    return np.isin(folded, [fold(value) for value in values])


def well_formed(body: Sheet, header_length: int, plan: Plan, log: Log) -> Sheet:
    """In text, a cell too many or too few moves figures under the wrong heading."""
    read = max((column.place for column in plan.read), default=0)
    named = max((column.place for column in plan.columns if column.heading), default=0)
    long = (body.lengths > header_length) & (body.cells[:, named + 1 :] != "").any(axis=1)
    ragged = long | (body.lengths <= read)
    for row in body.rows[ragged]:
        message = f"the cells do not line up with the {named + 1} columns of the header."
        log.fault(message, "Give the row one cell a column, and quote any that holds a comma.", row)
    counts = [column for column in plan.read if column.role != "population"]
    for rows, places in body.merged:
        covered = [column for column in counts if column.place in places]
        top, end = np.searchsorted(body.rows, [rows.start, rows.stop])
        if len(covered) * (end - top) > 1 and is_figure(body.cells[top, covered[0].place]):
            remedy = "Unmerge it, and give each region and period its own figure."
            log.fault("is one figure merged over several cells.", remedy, rows[0], covered[0].name)
    return body.take(~ragged)


def is_total(cell: str) -> bool:
    return not cell.isdigit() and says(fold(cell), "total")


def total_rows(body: Sheet, plan: Plan, log: Log) -> tuple[Sheet, np.ndarray]:
    """Drop the rates and means at the foot of a table, and say which rows are totals."""
    labels = [c for c in plan.having(*LABELS, "") if c.role or c is plan.columns[0]]
    labels = [c for c in labels if not plan.is_line_list or c.role != "name"]
    cells = body.cells[:, [column.place for column in labels]]
    totals: np.ndarray = np.count_nonzero(each(cells, is_total, bool), axis=1) > 0
    kept = np.ones(len(totals), bool)
    for at in reversed(range(max(0, len(totals) - 10), len(totals))):
        rates = [words for words in map(fold, cells[at]) if says(words, "ratio")]
        kept[at] = not any(totals[:at].any() or not without(words, "ratio") for words in rates)
        if kept[at] and not totals[at]:
            break
    if not kept.all():
        log.notes.append(f"Skipped as rates or means: {listed('row', body.rows[~kept])}.")
    return body.take(kept), totals[kept]
