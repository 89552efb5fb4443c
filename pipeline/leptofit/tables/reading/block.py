"""From one table in a sheet to tidy rows: the steps in their order."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from leptofit.tables.columns.figures import choose_figures
from leptofit.tables.columns.headings import describe
from leptofit.tables.columns.leftovers import reasons, weigh_unknown
from leptofit.tables.columns.plan import Plan, assign_roles
from leptofit.tables.conflicts import merge_duplicates
from leptofit.tables.layout.blocks import Block
from leptofit.tables.layout.captions import Caption
from leptofit.tables.log import Log, Table
from leptofit.tables.parts.part import diseases_in
from leptofit.tables.reading.dates import header_order
from leptofit.tables.reading.description import describe_marked_periods, describe_reading
from leptofit.tables.reading.mixture import check_resolutions
from leptofit.tables.reading.narrowing import Narrowing
from leptofit.tables.reading.population import whole_people
from leptofit.tables.reading.records import TidyRows, records
from leptofit.tables.request import Request
from leptofit.tables.rows.body import (
    data_rows,
    lone_rows,
    spell_out_initials,
    under_header,
    well_formed,
)
from leptofit.tables.rows.gaps import drop_codes, settle_dashes
from leptofit.tables.rows.sums import sums_of_parts, total_rows, unlabelled_rows
from leptofit.tables.rows.totals import Totals, check_totals
from leptofit.tables.rows.values import ColumnValues, read_figures
from leptofit.tables.series import merging
from leptofit.tables.sheets.ledger import CHECKED, LABELS, USED, Account, Ledger
from leptofit.tables.sheets.sheet import Sheet
from leptofit.tables.tidy import KEYS, tidy


@dataclass
class BlockRead:
    table: Table
    account: Account
    regions: list[str]
    """All that it has, whether they were asked for or not."""
    sums: list[str]
    """Those that were left out as totals."""
    has_no_sums: bool
    """Whether its own total shows that no region is one."""


def read_block(block: Block, captions: Sequence[Caption], request: Request, log: Log) -> BlockRead:
    """Faults in single cells and rows go to the log; any other is raised."""
    ledger = Ledger(block.sheet)
    plan, body, is_sum = _plan(block, captions, request, ledger, log)
    figures, body, totals = _figures(body, is_sum, plan, request, ledger, log)
    found = records(body, figures, plan, captions, request, ledger, log)
    fates = reasons(plan, found.used)
    if not request.stored:
        fates |= weigh_unknown(fates, plan, request.options, log)
    unused = [column for column, fate in fates.items() if fate not in (LABELS, CHECKED)]
    describe_reading(plan, found.used, unused, request, log)

    frame = _tidied(found, plan, request, ledger, log)
    header = tuple(column.name for column in plan.columns)
    table = Table(plan.table, frame, log, header, (), plan.has_population, plan.is_line_list)
    table.title, table.is_scaled = plan.title, plan.is_scaled
    table.diseases = diseases_in(f"{plan.title} {plan.file_name}")
    describe_marked_periods(block, plan, log)
    if request.stored and not plan.is_wide:
        table.unread = pd.DataFrame({column.name: column.cells for column in unused}, body.rows)
    narrowing = Narrowing(found, request, ledger, log)
    if not request.stored and len(frame):
        frame = narrowing.observed(frame)
        table.frame = narrowing.of_regions(frame, totals, plan)
        if plan.table == "cases" and "start" in frame and len(frame):
            table.outline = frame[["start", "end", *plan.measures]].agg(["min", "max"])
            check_resolutions(table.frame, body.rows, plan, log)

    ledger.records(USED, found.frame.index, found.places)
    for column, fate in fates.items():
        ledger.column(fate, column.place, column.name)
    ledger.close(log)
    return BlockRead(table, ledger.account, found.names, narrowing.sums, totals.count_each_row_once)


def _plan(
    block: Block, captions: Sequence[Caption], request: Request, ledger: Ledger, log: Log
) -> tuple[Plan, Sheet, np.ndarray]:
    """What the columns are, the rows that are asked for, and which of those are totals."""
    sheet, header, options = block.sheet, block.header, request.options
    body = under_header(sheet, header, ledger, log)
    lone = lone_rows(body, header)
    order = header_order(sheet.take(slice(header.top, header.body)), options, log)
    columns = describe(header, body.without(lone).cells, options.period or "", order)
    title, sheet_name, file_name = (caption.text for caption in captions)
    table, title = request.table or "cases", f"{title} {sheet_name}"
    plan = Plan(table, columns, title, file_name, request.wanted, request.letters)
    assign_roles(plan, options, log)
    spell_out_initials(body, plan)

    body = data_rows(body, lone, plan, options, ledger, log)
    body, is_sum = total_rows(body, plan, ledger, log)
    plan.keep(body.without(is_sum))
    choose_figures(plan, options, log)
    whole = well_formed(body, sheet.lengths[header.top : header.body].max(), plan, log)
    return plan, body.without(~whole), is_sum[whole]


def _figures(
    body: Sheet, is_sum: np.ndarray, plan: Plan, request: Request, ledger: Ledger, log: Log
) -> tuple[ColumnValues, Sheet, Totals]:
    """The numbers in the rows that are not totals, those rows, and what the totals show."""
    figures = read_figures(body, plan, request.counts, request.options, log)
    drop_codes(figures, body, plan, request, ledger, log)
    if not request.stored:
        is_sum, is_idle = unlabelled_rows(figures, body, is_sum, plan)
        is_sum = is_sum | sums_of_parts(figures, body, is_sum, plan)
        ledger.rows("they are in rows without a name", body.rows[is_idle])
        body, is_sum = body.without(is_idle), is_sum[~is_idle]
        figures = {place: values[~is_idle] for place, values in figures.items()}
    totals = check_totals(figures, body, is_sum, plan, log)
    ledger.rows("they sum up other rows" if plan.table == "covariates" else CHECKED, totals.rows)
    body, figures = body.without(is_sum), {place: x[~is_sum] for place, x in figures.items()}
    plan.keep(body)
    settle_dashes(figures, body, plan, totals.proven, request.options, log)
    return figures, body, totals


def _tidied(
    found: TidyRows, plan: Plan, request: Request, ledger: Ledger, log: Log
) -> pd.DataFrame:
    """Check the records, and make of them one row for each region and period."""
    frame, table, options = found.frame, plan.table, request.options
    if table == "surveys" and "end" in frame:
        frame = frame.drop(columns="start").rename(columns={"end": "date"})
    if table == "population" and not request.stored and "population" in frame:
        frame = whole_people(frame, plan.is_scaled, log)
    frame = tidy(frame, table, plan.measures, request.counts, log, bool(options.period))
    if options.skip_faults:
        _skip_faults(plan, ledger, log)
    if not plan.by_row:
        keep = "last" if options.duplicates == "last" else "first"
        repeats = frame.index[frame.duplicated(frame.columns.intersection(KEYS), keep)]
        ledger.records("they repeat other rows", repeats, found.places)
    is_repeated = table == "population" and bool(plan.having("cases"))
    frame = merge_duplicates(
        frame, None if request.stored else options, log, found.unlike, is_repeated
    )
    if table == "covariates":
        return merging.mean_of_parts(frame, plan.measures, log)
    frame = merging.add_parts(frame, plan.measures, ["population"] if is_repeated else [])
    return merging.by_year(frame, log) if table == "population" else frame


def _skip_faults(plan: Plan, ledger: Ledger, log: Log) -> None:
    """A faulty figure is left out alone, and a faulty label takes its row with it."""
    places = {column.name: column.place for column in plan.read}
    for fault in log.skip_faults():
        if fault.column in places:
            ledger.cells("they are faulty", np.array([fault.row]), [places[fault.column]])
        else:
            ledger.rows("they are faulty", np.array([fault.row]))
