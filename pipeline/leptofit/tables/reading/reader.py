"""From a file to a tidy table: the steps in their order."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from leptofit.decoding import read_bytes
from leptofit.errors import LeptofitError, suggest
from leptofit.tables.cells.periods import years_in
from leptofit.tables.cells.vocabulary import has_words, quoted
from leptofit.tables.conflicts import merge_duplicates
from leptofit.tables.log import Log, Table
from leptofit.tables.needs import Needs
from leptofit.tables.reading import series
from leptofit.tables.reading.body import data_rows, split_notes, total_rows, well_formed
from leptofit.tables.reading.dates import header_order
from leptofit.tables.reading.header import find_header
from leptofit.tables.reading.options import Options
from leptofit.tables.reading.places import chosen_regions
from leptofit.tables.reading.plan import Plan, make_plan, table_kind
from leptofit.tables.reading.records import TidyRows, records
from leptofit.tables.reading.roles import describe
from leptofit.tables.reading.stacking import stack_regions
from leptofit.tables.reading.totals import check_totals, without_overall
from leptofit.tables.reading.values import read_figures, settle_dashes
from leptofit.tables.sheets.dataframe import NamedFrame, frame_sheet
from leptofit.tables.sheets.sheet import Sheet, text_sheet
from leptofit.tables.sheets.workbook import is_workbook, workbook_sheets
from leptofit.tables.tidy import COUNTS, tidy

MIN_ESTIMATE = 10_000
"""A population with decimals is an estimate above this, and more likely in thousands below."""


@dataclass(frozen=True)
class Request:
    table: str | None = None
    """Which of the four tables is wanted; without it, the one that the file looks like."""
    needs: Needs = Needs()  # noqa: RUF009
    options: Options = Options()  # noqa: RUF009
    stored: bool = False
    """A dataset's own table: every row is meant, so none is a total, and none is rounded."""
    follows: bool = False
    """Another table was read first, and a sheet that is named may be that one's."""
    spare_year: int | None = None
    """For a population that names no year."""


def read_table(source: Path | NamedFrame, request: Request) -> Table:
    """Faults in single cells and rows are in the table's log; any other is raised."""
    if isinstance(source, NamedFrame):
        log = Log(source.name)
        return _read_sheet(frame_sheet(source.frame, log), "", request, log)
    return _read_file(source, request)


def _read_file(path: Path, request: Request) -> Table:
    log, raw = Log(str(path)), read_bytes(path)
    if len(years := years_in(path.stem)) == 1:
        request = replace(request, spare_year=years.pop())
    if not is_workbook(raw):
        sheet = text_sheet(raw, request.options.encoding, log)
        del raw
        return _read_sheet(sheet, path.stem, request, log)
    wanted = [name.casefold() for name in request.options.sheet]
    sheets = workbook_sheets(raw, wanted, log)
    named = [sheet for sheet in sheets if sheet.name.casefold() in wanted]
    sheet = _choose_sheet(sheets, named, request, log)
    log.notes.append(f"Read the sheet '{sheet.name}'.")
    table = _read_sheet(sheet, path.stem, request, log)
    return replace(table, sheets=(sheet.name, *(other.name for other in sheets)))


def check_names(options: Options, tables: Sequence[Table]) -> None:
    """Every sheet and column that a flag names must be in one of the files."""
    log = Log(tables[0].log.file)
    sheets = [name for table in tables for name in table.sheets]
    for name in options.sheet:
        if name.casefold() not in map(str.casefold, sheets):
            raise log.stop(f"has no sheet '{name}'.", suggest(name, dict.fromkeys(sheets)))
    header = {name for table in tables for name in table.header}
    columns = [name for _, name in options.column if name]
    for name in [*columns, *(name for name, _ in options.where), *options.sum_over]:
        if name not in header and not any(has_words(heading, name) for heading in header):
            headings = sorted(heading for heading in header if not heading.isupper())
            raise log.stop(f"has no column '{name}'.", suggest(name, headings))


def _choose_sheet(sheets: list[Sheet], named: list[Sheet], request: Request, log: Log) -> Sheet:
    if not sheets:
        raise log.stop("is empty.", "Add a header and at least one row.")
    choices = named or sheets
    if len(choices) > 1 or request.follows:
        fitting = [sheet.name for sheet in sheets if _fits(sheet, request)]
        among = [choices, sheets] if request.follows else [choices]
        choices = next(
            filter(None, ([s for s in some if s.name in fitting] for some in among)), choices
        )
    if len(choices) > 1:
        message = f"the table could be on the sheets {quoted((s.name for s in choices), 20)}."
        raise log.stop(message, f'Choose one, as in --sheet "{choices[0].name}".')
    return choices[0]


def _fits(sheet: Sheet, request: Request) -> bool:
    """Whether a sheet has figures, and of the kind that is wanted."""
    log = Log("")
    try:
        header = find_header(sheet, log)
    except LeptofitError:
        return False
    columns = describe(header, sheet.cells[header.body :], "", "dmy")
    kind = table_kind(columns, f"{header.title} {sheet.name}", "")
    has_table = len(columns) > 1 and any(c.content not in ("text", "") for c in columns)
    return (
        has_table and request.table in (None, kind) and any(c.roles or any(c.when) for c in columns)
    )


def _read_sheet(sheet: Sheet, file_name: str, request: Request, log: Log) -> Table:
    options, needs = request.options, request.needs
    if not len(sheet.rows):
        raise log.stop("is empty.", "Add a header and at least one row.")
    header = find_header(sheet, log)
    body, lone = split_notes(sheet, header, log)
    order = header_order(sheet.take(slice(header.top, header.body)), options, log)
    columns = describe(header, body.cells[~lone], options.period or "", order)
    body, lone, columns = stack_regions(body, lone, columns, options, log)
    title = f"{header.title} {sheet.name}"
    table = request.table or table_kind(columns, title, file_name)
    wanted = {"cases": needs.columns - {"cases", "deaths"}, "covariates": needs.covariates}
    plan = make_plan(table, columns, title, sorted(wanted.get(table, ())), options, log)

    body = data_rows(body, lone, plan, options, log)
    body = well_formed(body, sheet.lengths[header.top : header.body].max(), plan, log)
    body, is_sum = total_rows(body, plan, log)
    counts = (COUNTS | needs.counts) if table != "covariates" else frozenset()
    figures = read_figures(body, plan, counts, options, log)
    proven = check_totals(figures, body, is_sum, plan, log)
    if is_sum.any():
        body, figures = body.take(~is_sum), {at: v[~is_sum] for at, v in figures.items()}
    settle_dashes(figures, body, plan, proven, options, log)

    spare_year = request.spare_year if table == "population" else None
    found = records(body, figures, plan, spare_year, options, log)
    _describe(plan, found, request.stored, log)
    frame = _finish(found.frame, plan, counts, request, log)
    names = tuple(name for column in columns for name in (*column.names, column.letter))
    has_population = bool(plan.having("population")) or bool(
        plan.by_row and "population" in plan.by_row.row_measures
    )
    return Table(table, frame, log, names, has_population=has_population)


def _describe(plan: Plan, found: TidyRows, stored: bool, log: Log) -> None:
    used = [*found.used, *plan.read]
    layout = "one row for each case" if plan.is_line_list else "periods down the rows"
    layout = "periods across the columns" if plan.is_wide else layout
    sources = defaultdict(list)
    for column in used:
        sources[column.role or "region"].append(column.name)
    renamed = [
        f"{role} from " + (quoted(names) if len(names) < 3 else f"'{names[0]}' to '{names[-1]}'")
        for role, names in sources.items()
        if names != [role]
    ]
    log.notes.insert(0, "; ".join([f"A table of {plan.table}, with {layout}", *renamed]) + ".")
    places = {c.place for c in used} | {c.place for t, parts in plan.totals for c in (t, *parts)}
    unused = [column.name for column in plan.columns if column.place not in places]
    if unused and not plan.is_line_list:
        log.notes.append(f"Not part of this table: {quoted(unused)}.")
    for name in unused if stored else []:
        log.warn("is not used.", f"The columns in use are: {', '.join(sources)}.", column=name)


def _finish(
    frame: pd.DataFrame, plan: Plan, counts: frozenset[str], request: Request, log: Log
) -> pd.DataFrame:
    """Check the records, and make of them one row for each region and period."""
    options, table = request.options, plan.table
    measures = plan.measures
    if table == "surveys" and "end" in frame:
        frame = frame.drop(columns="start").rename(columns={"end": "date"})
    if table == "population" and not request.stored and "population" in frame:
        frame = _whole_people(frame, log)
    frame = tidy(frame, table, measures, counts, log)
    frame = merge_duplicates(frame, log, quiet=table == "population" and bool(plan.having("cases")))
    once = ["population"] if plan.having("cases") else []
    if table == "covariates":
        frame = series.mean_of_parts(frame, measures, log)
    else:
        frame = series.add_parts(frame, measures, once)
    if table == "population":
        frame = series.by_year(frame, log)
    if request.stored or frame.empty:
        return frame

    if options.observed_until and "end" in frame:
        frame = frame[frame["end"] <= np.datetime64(options.observed_until)]
    asked = []
    if options.region and "region" in frame:
        asked = chosen_regions(list(frame["region"].unique()), options.region, log)
    if table in ("cases", "population") and not plan.is_line_list:
        frame = without_overall(frame, measures[0], set(asked), log)
    if table == "cases" and len(frame):
        if options.cumulative:
            frame = series.from_running_totals(frame, measures, log)
            frame = tidy(frame, table, measures, counts, log)
        fill = options.absent == "zero" if options.absent else plan.is_line_list
        if "start" in frame and fill:
            frame = series.with_absent_as_zero(frame, measures, log)
        if "start" in frame and not log.faults:
            series.check_plausibility(frame, options, log)
    return series.in_order(log.narrow(frame, asked) if asked else frame)


def _whole_people(frame: pd.DataFrame, log: Log) -> pd.DataFrame:
    people = frame["population"]
    if (small := (people % 1 > 0) & (people < MIN_ESTIMATE)).any():
        message = f"{people[small].iloc[0]:.12g} is not a whole number of people."
        remedy = "If the figures are in thousands, pass --thousands."
        raise log.stop(message, remedy, frame.index[small][0], "population")
    if (people % 1 > 0).any():
        log.notes.append("Populations are rounded to whole people.")
    return frame.assign(population=people.round())
