"""The period that each row names, from one column or several."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from leptofit.tables.cells.periods import NEVER, when
from leptofit.tables.cells.vocabulary import fold, quoted, says
from leptofit.tables.log import Log
from leptofit.tables.reading.options import Options
from leptofit.tables.reading.plan import Plan
from leptofit.tables.reading.roles import PERIODS, Column
from leptofit.tables.sheets.sheet import Sheet, each

YEAR, HALF, QUARTER, MONTH, WEEK, DAY = range(len(NEVER))
_ORDERS = {"dmy": "day first", "mdy": "month first"}
_EXAMPLES = {
    "year": "the year with four digits",
    "month": "a month, such as 3, March or 2023-03",
    "week": "a week from 1 to 53",
    "quarter": "a quarter from 1 to 4",
    "half": "a half-year, 1 or 2",
}


@dataclass
class Dates:
    parts: np.ndarray
    """A `When` for each row."""
    columns: list[Column]
    readable: np.ndarray
    ends: np.ndarray | None = None
    """The same for the end of each row, if it has a column of its own."""


def row_dates(body: Sheet, plan: Plan, options: Options, log: Log) -> Dates:
    columns = _period_columns(plan, log)
    order = _row_order(body, columns, plan, options, log)
    readable = np.ones(len(body.rows), bool)
    parsed = []
    for column in columns:
        cells = body.cells[:, column.place]
        parsed.append(parts := _parts(cells, column.role, order))
        unread = ~parts.any(axis=1)
        readable &= ~unread
        remedy = f"Write {_EXAMPLES.get(column.role, 'a real date, such as 2023-12-31')}."
        for row, cell in zip(body.rows[unread], cells[unread], strict=True):
            if says(fold(cell), "undated") or (plan.is_line_list and not cell):
                log.warn("has no date, so the row is not counted.", remedy, row, column.name)
            elif cell:
                log.fault(f"cannot read '{cell:.60}'.", remedy, row, column.name)
            else:
                log.fault("is empty.", "Fill it in, or delete the row.", row, column.name)
    if [column.role for column in columns] == ["start", "end"]:
        return Dates(parsed[0], columns, readable, ends=parsed[1])
    merged = np.zeros((len(body.rows), len(NEVER)), int)
    for column, parts in zip(columns, parsed, strict=True):
        clash = ((merged != parts) & (merged > 0) & (parts > 0)).any(axis=1)
        for row in body.rows[clash]:
            remedy = f"Correct it, or choose one column with --column {column.role}=HEADING."
            log.fault("disagrees with the row's other period.", remedy, row, column.name)
        merged, readable = np.maximum(merged, parts), readable & ~clash
    return Dates(merged, columns, readable)


def _parts(cells: np.ndarray, role: str, order: str) -> np.ndarray:
    parse = partial(when, unit=role, order=order)
    return each(cells, lambda cell: parse(cell) or NEVER, (int, len(NEVER)))


def _has_days(column: Column) -> bool:
    found = (when(cell, column.role, order) for cell in column.sample for order in _ORDERS)
    return any(period and period.day and period.month for period in found)


def _period_columns(plan: Plan, log: Log) -> list[Column]:
    """A start and an end; or else one column of dates; or else years, months and weeks."""
    columns = [c for c in plan.having(*PERIODS) if c.content or c.role in ("start", "end")]
    starts, ends = plan.having("start"), plan.having("end")
    if len(starts) == len(ends) == 1 and not plan.is_line_list:
        return starts + ends
    dated = [column for column in columns if _has_days(column)]
    if chosen := [column for column in columns if column.chosen]:
        dated = [column for column in dated if column.chosen]
        columns = [c for c in columns if c.chosen or not _has_days(c)]
    if len(dated) > 1:
        dated = [c for c in dated if c.role in ("date", "start", "end")] or dated
    if len(dated) > 1:
        remedy = f'Choose one, as in --column "date={dated[0].name}".'
        raise log.stop(f"the dates could be those of {quoted(c.name for c in dated)}.", remedy)
    if dated:
        return dated
    years = [column for column in columns if column.role == "year"]
    of_weeks = [c for c in years if says(c.words, "iso") or says(c.words, "epi")]
    if len(years) > 1 and len(of_weeks) == 1 and plan.having("week") and not chosen:
        return [c for c in columns if c not in years or c in of_weeks]
    if not columns and plan.columns[0].content == "years" and not plan.columns[0].role:
        plan.columns[0].role = "year"
        return plan.columns[:1]
    return columns


def header_order(header: Sheet, options: Options, log: Log) -> str:
    cells = header.cells.reshape(1, -1)
    return options.date_order or _order(cells, [""], [], log, lambda *_: (header.rows[-1], ""))


def _row_order(body: Sheet, columns: list[Column], plan: Plan, options: Options, log: Log) -> str:
    if options.date_order or not columns:
        return options.date_order or "dmy"
    cells, roles = body.cells[:, [c.place for c in columns]].T, [c.role for c in columns]
    beside = [body.cells[:, c.place] for c in plan.having("month") if c not in columns]
    months = [_parts(named, "month", "dmy")[:, MONTH] for named in beside]
    return _order(cells, roles, months, log, lambda n, at: (body.rows[at], columns[n].name))


def _order(
    cells: np.ndarray,
    roles: list[str],
    months: list[np.ndarray],
    log: Log,
    place: Callable[[int, int], tuple[int, str]],
) -> str:
    """Whether `01/02/2023` is in February or in January, if anything in the table shows it."""
    read = {
        order: np.stack(
            [_parts(line, role, order) for line, role in zip(cells, roles, strict=True)]
        )
        for order in _ORDERS
    }
    differs = np.argwhere((read["dmy"] != read["mdy"]).any(axis=2))
    if not len(differs):
        return "dmy"

    def merits(order: str) -> tuple[float, ...]:
        parts = read[order]
        days = parts[..., YEAR] * 372 + parts[..., MONTH] * 31 + parts[..., DAY]
        in_order = roles != ["start", "end"] or bool((days[0] <= days[1]).all())
        agrees = all((month == parts[0][:, MONTH]).all() for month in months)
        starts = np.unique(days[0][days[0] > 0])
        every_month = len(starts) > 12 and bool((np.diff(starts) == 31).all())
        return parts.any(axis=2).sum(), in_order, agrees, every_month

    if merits("dmy") == merits("mdy"):
        message = f"'{cells[tuple(differs[0])]}' may have its day or its month first."
        remedy = "Write dates as year-month-day, or pass --date-order dmy or --date-order mdy."
        raise log.stop(message, remedy, *place(*differs[0]))
    order = max(_ORDERS, key=merits)
    log.notes.append(f"Dates are {_ORDERS[order]}, as the other order does not fit them.")
    return order


def week_system(texts: list[str], weeks: pd.DataFrame, options: Options, log: Log) -> str:
    """ISO weeks run from Monday, and epidemiological ones from Sunday."""
    from epiweeks import Year

    named = [name for name in ("epi", "iso") if any(says(fold(text), name) for text in texts)]
    long_years = weeks.loc[weeks["week"] == 53, "year"].tolist()
    possible = [
        name
        for name, system in (("iso", "iso"), ("epi", "cdc"))
        if all(Year(year, system).totalweeks() == 53 for year in long_years)
    ]
    system = options.weeks or [*named, *possible, "iso"][0]
    meaning = {"iso": "ISO weeks, from Monday", "epi": "epidemiological weeks, from Sunday"}[system]
    if options.weeks or named or len(possible) == 1:
        log.notes.append(f"Weeks are {meaning}.")
    else:
        remedy = (
            "Pass --weeks iso, or --weeks epi for those from Sunday; they differ by under a week."
        )
        log.warn(f"does not say which weeks it uses; they are read as {meaning}.", remedy)
    return system
