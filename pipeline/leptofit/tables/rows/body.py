"""The rows under the header: which are data, and which are notes, headings or faults."""

import re
from itertools import pairwise

import numpy as np

from leptofit.errors import suggest
from leptofit.tables.cells.marks import opens_a_note
from leptofit.tables.cells.numbers import is_figure, is_unknown
from leptofit.tables.cells.periods import When, is_period, years_in
from leptofit.tables.cells.region_names import kind_alone
from leptofit.tables.cells.vocabulary import WORDS, fold, is_total
from leptofit.tables.columns.column import PERIODS, Column
from leptofit.tables.columns.plan import Plan
from leptofit.tables.layout.footnotes import first_footnote, is_unsplit
from leptofit.tables.layout.header import Header
from leptofit.tables.log import Log
from leptofit.tables.options import SKIP, Options, answer
from leptofit.tables.sheets.grouping import kinds
from leptofit.tables.sheets.ledger import LABELS, Ledger
from leptofit.tables.sheets.sheet import Sheet, column_letter, each

PARTS = ("sex", "age", "part")
NAMING = ("region", "station", "code", "name", *PARTS, "serial", *PERIODS)
"""The roles of the columns that say what a row is."""
SHARED = tuple(role for role in NAMING if role not in ("serial", "code"))
"""Those in which a total agrees with the rows that it sums."""
NOTES = "they are in titles or notes"
MANY_GAPS = 0.25


def under_header(sheet: Sheet, header: Header, ledger: Ledger, log: Log) -> Sheet:
    """The rows under the header, without footnotes and repeated headers."""
    _check_above(sheet, header, log)
    ledger.rows(NOTES, sheet.rows[: header.top])
    ledger.rows(LABELS, sheet.rows[header.top : header.body])
    body = sheet.take(slice(header.body, None))
    repeated = np.zeros(len(body.rows), bool)
    for row in sheet.cells[header.top : header.body]:
        if any(cell and not is_figure(cell) for cell in row):
            place = int(np.argmax(row != ""))
            at = np.flatnonzero(body.cells[:, place] == row[place])
            repeated[at] |= (body.cells[at] == row).all(axis=1)
    ledger.rows(LABELS, body.rows[repeated])

    notes = each(
        body.cells[:, 0],
        lambda cell: cell.startswith("# ") or (cell[:1] == "#" and cell[1:2].islower()),
        bool,
    )
    notes[:3] |= each(body.cells[:3], _is_unit, bool).all(axis=1)
    notes[first_footnote(sheet, header) - header.body :] = True
    ledger.rows(NOTES, body.rows[notes & ~repeated])
    return body.take(~(notes | repeated))


def _check_above(sheet: Sheet, header: Header, log: Log) -> None:
    """A row above the header that is filled like those under it is data that would be lost."""
    if not header.top or header.body == len(sheet.rows):
        return
    usual = sheet.numbers[header.body]
    for at in np.flatnonzero(
        (sheet.numbers[: header.top] == usual).all(axis=1) & (usual.sum() > 1)
    ):
        if ((sheet.cells[at] != "") == (sheet.cells[header.body] != "")).all():
            cells = f"A{sheet.rows[header.top]}:{column_letter(len(usual) - 1)}"
            choices = [answer("leaves out all above the header", cells=cells)]
            message = "is like a row of the table, but stands above its header."
            raise log.ask(message, choices, sheet.rows[at], otherwise="Or move it.")


def _is_unit(cell: str) -> bool:
    return bool(re.fullmatch(r"[-–:=]*|[(\[]\D*[)\]]", cell))


def lone_rows(body: Sheet, header: Header) -> np.ndarray:
    return ((body.cells != "").sum(axis=1) == 1) & (sum(map(bool, header.stacks)) > 1)


def spell_out_initials(body: Sheet, plan: Plan) -> None:
    """Rows that are labelled P and M in turn hold the cases and the deaths."""
    pairs = [key.split() for key, meaning in WORDS["initials"].items() if meaning == "cases deaths"]
    for column in plan.having("", "measure", "outcome", "name") if plan.table == "cases" else []:
        labels = [*map(fold, column.cells[:4])]
        if labels[:2] in pairs and labels[2:] in ([], labels[:2]) and len(column.sample) == 2:
            names = dict(zip(column.cells[:2], ("cases", "deaths"), strict=True))
            cells = body.cells[:, column.place]
            cells[:] = [names.get(cell, cell) for cell in cells]
            column.role = ""


def data_rows(
    body: Sheet, lone: np.ndarray, plan: Plan, options: Options, ledger: Ledger, log: Log
) -> Sheet:
    """Repeat the labels of merged cells, and keep the rows that hold data and are asked for."""
    labels = plan.having("region", "station", "code", "disease", *When._fields[:4])
    labels += [c for c in plan.having(*PARTS) if c.content == "text"]
    heading = _headings(body, lone, labels, plan, log)
    if not plan.is_line_list:
        _fill_down(body, labels, plan, log)
    for column in plan.having("region"):
        _add_kinds(body.cells, heading, column)
    ledger.rows(LABELS, body.rows[heading])
    kept = ~heading
    for name in dict(options.where):
        for column in plan.named(name.removesuffix("!").strip())[:1]:
            values = [value for other, value in options.where if other == name]
            kept &= _where(body, column, values, name.endswith("!"), log)
            column.is_filtered = not name.endswith("!")
            log.obeyed |= {("where", name, value) for value in values}
    ledger.rows("--where asks", body.rows[~kept & ~heading])
    return body.take(kept)


def _headings(
    body: Sheet, lone: np.ndarray, labels: list[Column], plan: Plan, log: Log
) -> np.ndarray:
    """Of the rows with one cell, those that head a group of rows, or are no part of the table."""
    heading = lone.copy()
    dated = [c for c in plan.having(*PERIODS, "time") if years_in(" ".join(c.sample))]
    has_years = bool(dated) or any(column.when.year for column in plan.columns)
    for at in np.flatnonzero(lone):
        place = int(np.argmax(body.cells[at] != ""))
        cell, below = body.cells[at, place], body.cells[at + 1 : at + 2, place]
        opens_group = any(c.place == place for c in labels) and below.tolist() == [""]
        if is_unsplit(cell):
            log.fault("is not split into cells.", "Use the header's separator.", body.rows[at])
        elif years_in(cell) and not (opens_group or has_years or opens_a_note(cell)):
            remedy = "Add a column of years, or keep one year in the file."
            log.fault("seems to start the table of another year.", remedy, body.rows[at])
        elif any(column.place == place for column in plan.having("serial")) and is_figure(cell):
            continue
        elif not opens_group and (is_figure(cell) or is_period(cell)):
            heading[at] = False
        elif not (opens_group or kind_alone(cell) or opens_a_note(cell) or is_unknown(cell)):
            log.warn("has only one cell, and is skipped.", "Fill it or delete it.", body.rows[at])
    return heading


def _fill_down(body: Sheet, labels: list[Column], plan: Plan, log: Log) -> None:
    """A label that is written once for a group of rows is never the same twice running."""
    others = [c.place for c in plan.having(*NAMING, "measure", "ignore") if c.role != "serial"]
    others += [column.place for column in plan.having("") if column.content == "text"]
    for column in labels:
        cells = body.cells[:, column.place]
        may_be_linked = column.role == "region" and column.heading != "region"
        if (
            may_be_linked
            and len(column.sample) > 1
            and {*filter(is_figure, column.sample)} == {"0"}
        ):
            cells[cells == "0"] = ""  # as a formula shows an empty cell
        if (cells != "").all() or ((cells[1:] == cells[:-1]) & (cells[1:] != "")).any():
            continue
        recur = (cells == "").mean() < MANY_GAPS and kinds(cells) < len(cells) / 3
        if recur or (cells[:4] == "").all():
            continue  # then the gaps are true ones
        above = cells[np.maximum.accumulate(np.where(cells != "", np.arange(len(cells)), 0))]
        gaps = (cells == "") & (body.cells[:, others] != "").any(axis=1) & (above != "")
        gaps &= ~each(above, is_total, bool)
        rest = body.cells[:, [place for place in others if place != column.place]]
        gaps[1:] &= ((rest[1:] != rest[:-1]) & (rest[1:] != "")).any(axis=1)
        for larger in plan.having("region"):
            if column.role == "region" and larger.place < column.place:
                own = body.cells[:, larger.place]
                gaps[1:] &= (own[1:] == own[:-1]) | (own[1:] == "")
        if gaps.any():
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


def _where(body: Sheet, column: Column, values: list[str], negated: bool, log: Log) -> np.ndarray:
    """A value as it is written, or else whatever its case and punctuation."""
    cells = body.cells[:, column.place]
    found = np.zeros(len(cells), bool)
    for value in values:
        same = each(cells, str.casefold) == value.casefold()
        same = same if same.any() or not fold(value) else each(cells, fold) == fold(value)
        if not same.any():
            remedy = suggest(value, dict.fromkeys(cells[:50_000]))
            if not negated:
                raise log.stop(f"no row has '{value}'.", remedy, column=column.name)
            log.warn(f"no row has '{value}', so none is left out.", remedy, column=column.name)
        found |= same
    return found != negated


def well_formed(body: Sheet, header_length: int, plan: Plan, log: Log) -> np.ndarray:
    """In text, a cell too many or too few moves figures under the wrong heading."""
    read = max((column.place for column in plan.read), default=0)
    named = max((column.place for column in plan.columns if column.heading), default=0)
    extra = body.cells[:, named + 1 :]
    if read == named:  # then text that follows the last figure can only be a note
        extra = np.where(each(extra[:, :1], is_figure, bool), extra, "")
    long = (body.lengths > header_length) & (extra != "").any(axis=1)
    ragged = long | (body.lengths <= read)
    for row in body.rows[ragged]:
        message = f"the cells do not line up with the {named + 1} columns of the header."
        log.fault(
            message,
            "Give the row one cell a column, and quote any that holds a comma.",
            row,
            answers=[SKIP] if ragged.mean() <= 0.5 else [],
        )
    shifted = _shifted(body, plan) & ~ragged
    for row in body.rows[shifted]:
        message = "has a figure in place of its region: its cells seem to have slipped to the left."
        log.fault(message, "Move them under their headings.", row, answers=[SKIP])
    counts = [column for column in plan.read if column.role != "population"]
    for rows, places in body.merged:
        covered = [column for column in counts if column.place in places]
        top, end = np.searchsorted(body.rows, [rows.start, rows.stop])
        if len(covered) * (end - top) > 1 and is_figure(body.cells[top, covered[0].place]):
            remedy = "Unmerge it, and give each region and period its own figure."
            log.fault("is one figure merged over several cells.", remedy, rows[0], covered[0].name)
    return ~(ragged | shifted)


def _shifted(body: Sheet, plan: Plan) -> np.ndarray:
    """Rows that have a name where the others have a number, and a number where those a name."""
    found = np.zeros(len(body.rows), bool)
    for left, right in pairwise(plan.columns):
        if left.is_numeric and right.content == "text" and right.role == "region":
            at = np.flatnonzero(body.numbers[:, right.place] & ~body.numbers[:, left.place])
            found[at] = [bool(cell) and not is_total(cell) for cell in body.cells[at, left.place]]
    return found
