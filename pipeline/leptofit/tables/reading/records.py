"""The rows of a table, as one record for each row and slot in it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from leptofit.csv_files import unguard
from leptofit.tables.cells.numbers import is_error
from leptofit.tables.cells.vocabulary import fold, quoted, says
from leptofit.tables.columns.column import Column
from leptofit.tables.columns.places import finer_places, region_columns
from leptofit.tables.columns.plan import Plan
from leptofit.tables.layout.captions import Caption
from leptofit.tables.log import STRIDE, Log
from leptofit.tables.options import SKIP, Options, answer
from leptofit.tables.reading.by_row import spread, warn_of_deaths
from leptofit.tables.reading.dates import Dates, row_dates
from leptofit.tables.reading.dating import dated
from leptofit.tables.reading.hours import add_up_hours, clock_columns
from leptofit.tables.reading.mixture import check_ages, check_mixture, unlike_rows
from leptofit.tables.reading.names import renamed, row_regions
from leptofit.tables.reading.people import deaths_of
from leptofit.tables.request import Request
from leptofit.tables.rows.values import ColumnValues
from leptofit.tables.sheets.grouping import groups, kinds
from leptofit.tables.sheets.ledger import Ledger
from leptofit.tables.sheets.sheet import MAX_ROWS, Sheet, each
from leptofit.tables.tidy import PART


@dataclass
class TidyRows:
    frame: pd.DataFrame
    used: list[Column]
    """The columns that name the rows."""
    places: list[list[int]]
    """For each slot, where its figures are."""
    regions: pd.Series | None
    """The region of every record, even of one that has no period."""
    unlike: set[int]
    """Rows that may look like duplicates, and are not copies."""

    @property
    def names(self) -> list[str]:
        return [] if self.regions is None else list(self.regions.unique())


@dataclass
class _Labels:
    cells: dict[str, np.ndarray]
    """Each row's region, part, measure and source."""
    columns: dict[str, Column]
    keys: np.ndarray
    has_parts: bool


def records(
    body: Sheet,
    figures: ColumnValues,
    plan: Plan,
    captions: Sequence[Caption],
    request: Request,
    ledger: Ledger,
    log: Log,
) -> TidyRows:
    options, slots, height = request.options, plan.slots, len(body.rows)
    count = max(len(slots), 1)
    if count * height > MAX_ROWS:
        raise log.stop(f"has over {MAX_ROWS:,} periods.", "Keep only the rows that you need.")
    timed = plan.having("time")[:1] if not plan.having("start", "date") else []
    timed = [column for column in timed if column.chosen or not plan.having("year")]
    dates = Dates.none(height)
    if not timed and not (plan.table == "population" and slots and slots[0].when.year):
        is_empty = np.full(height, not plan.is_line_list and not request.stored)
        for column in plan.read:
            is_empty &= np.isnan(figures[column.place])
        dates = row_dates(body, is_empty, plan, options, log)
    clocks = clock_columns(dates, plan, options, log)
    periods = [*dates.parts.T, *(column.cells for column in (*timed, *clocks))]
    periods += [*dates.ends.T] if dates.ends is not None else []
    labels = _labels(plan, groups(*periods), clocks, dates, options, log)
    if "region" in labels.cells:
        _refuse_errors(labels, body.rows, log)
    if timed:
        labels.cells["time"] = figures[timed[0].place]

    data = {name: np.tile(cells, count) for name, cells in labels.cells.items()}
    data |= _measures(figures, plan, labels.columns, dates, height, log)
    if any(slot.region for slot in slots):
        names = np.array([slot.region for slot in slots], object)
        data["region"] = np.repeat(renamed(names, options, log), height)
    if plan.is_line_list:
        data |= {"cases": np.ones(height), "deaths": deaths_of(body, plan, log)}
    frame = pd.DataFrame(data, (np.arange(count)[:, None] * STRIDE + body.rows).ravel())
    if clocks and plan.table == "covariates" and count == 1:
        others = (column.cells for column in labels.columns.values())
        add_up_hours(frame, groups(*dates.parts.T, *others), clocks, plan, log)
    index, regions = frame.index, frame.get("region")
    where: list[list[int]] = [[] for _ in range(count)]
    numbered = {slot: n for n, slot in enumerate(slots)}
    for (slot, _), columns in plan.figures.items():
        where[numbered[slot]] += [column.place for column in columns]
    if plan.by_row:
        frame = spread(frame, plan)
    if not timed:
        frame = dated(frame, dates, plan, captions, request, log)
        if len(frame) < len(index):
            ledger.records("they have no real period", index.difference(frame.index), where)
    if plan.by_row:
        wanted = frame.pop("measure").isin(plan.measures)
        warn_of_deaths(plan.by_row, plan, figures, log)
        ledger.records("their rows hold other measures", frame.index[~wanted], where)
        frame = frame[wanted]
    used = [*labels.columns.values(), *timed, *dates.columns, *clocks]
    return TidyRows(
        frame, used, where, regions, unlike_rows(plan, labels.keys, body.rows, labels.has_parts)
    )


def _refuse_errors(labels: _Labels, rows: np.ndarray, log: Log) -> None:
    names, remedy = labels.cells["region"], "Type the name, or mend the formula."
    broken = each(names, is_error, bool)
    for row, name in zip(rows[broken], names[broken], strict=True):
        log.fault(f"holds the error {name}.", remedy, row, labels.columns["region"].name, [SKIP])
    names[broken] = ""


def _measures(
    figures: ColumnValues,
    plan: Plan,
    labels: dict[str, Column],
    dates: Dates,
    height: int,
    log: Log,
) -> dict[str, np.ndarray]:
    """The figures of each measure, slot after slot."""
    numbered = {slot: n for n, slot in enumerate(plan.slots)}
    values = {measure: np.full((len(numbered), height), np.nan) for _, measure in plan.figures}
    for (slot, measure), columns in plan.figures.items():
        parts = np.array([figures[column.place] for column in columns])
        values[measure][numbered[slot]] = parts.sum(axis=0)
        log.headings[numbered[slot], measure] = columns[0].name
    named = labels | dict(zip(("start", "end"), dates.columns, strict=False))
    for n in range(max(len(numbered), 1)):
        log.headings |= {(n, name): column.name for name, column in named.items()}
    return {measure: cells.ravel() for measure, cells in values.items()}


def _labels(
    plan: Plan, periods: np.ndarray, clocks: list[Column], dates: Dates, options: Options, log: Log
) -> _Labels:
    labels, used = dict[str, np.ndarray](), dict[str, Column]()
    if not plan.is_line_list and plan.having("source"):
        used["source"] = plan.having("source")[0]
    if (plan.by_row or plan.table == "surveys") and plan.having("measure"):
        used["measure"] = plan.by_row or plan.having("measure")[0]
    for name, column in used.items():
        labels[name] = each(column.cells, unguard)
    if plan.table == "surveys" and (options.measure or "measure" not in labels):
        labels["measure"] = np.full(len(periods), _survey_measure(plan, options, log), object)
    periods = groups(periods, labels.get("measure", periods))

    check_ages(plan, periods, log)
    parts = _part_columns(plan)
    regions = region_columns(plan, groups(periods, *(c.cells for c in parts)), log)
    parts += finer_places(plan, next(iter(regions), None))
    has_parts = bool(parts)
    parts = [c for c in parts if not plan.is_line_list and (c.role == "part" or kinds(c.cells) > 1)]
    labels[PART] = groups(np.zeros(len(periods)), *(c.cells for c in (*parts, *clocks)))
    keys = groups(periods, labels[PART])
    if regions:
        used |= {"region" + "'" * n: column for n, column in enumerate(regions)}
        labels["region"] = row_regions(regions, plan, keys, options, log)
        keys = groups(keys, labels["region"])
    keys = np.where(dates.readable, keys, -1 - np.arange(len(keys)))
    check_mixture(plan, keys, [*parts, *used.values(), *dates.columns], options, log)
    if plan.is_line_list or options.duplicates == "sum":
        labels[PART] = np.arange(len(periods))
    if options.duplicates == "sum" and kinds(keys) < len(keys) and not plan.is_line_list:
        log.obey("duplicates")
    if parts:
        how = "averaged" if plan.table == "covariates" else "added up"
        log.notes.append(f"Rows are {how} over {quoted(column.name for column in parts)}.")
        used |= {f"part {column.place}": column for column in parts}
    return _Labels(labels, used, keys, has_parts)


def _part_columns(plan: Plan) -> list[Column]:
    """Those over which rows are added up. A `full name` that goes with the place is no person's."""
    if plan.table == "covariates":
        return plan.having("part")
    places = [column.cells for column in plan.having("region")]
    people = [
        column
        for column in plan.having("person")
        if not places or plan.is_line_list or kinds(*places, column.cells) > kinds(*places)
    ]
    return plan.having("part") + plan.having("sex", "age") + people


def _survey_measure(plan: Plan, options: Options, log: Log) -> str:
    if options.measure:
        log.obey("measure")
        return options.measure
    if any(says(text, "rats") for text in (fold(plan.title), *(c.words for c in plan.columns))):
        log.notes.append("The survey is of rats, so its measure is rat_carriage.")
        return "rat_carriage"
    choices = [answer("or another name that a model observes", measure="rat_carriage")]
    raise log.ask(
        "does not say what was surveyed.", choices, otherwise="Or add a column 'measure'."
    )
