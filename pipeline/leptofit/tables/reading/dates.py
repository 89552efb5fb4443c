"""The period that each row names, from one column or several."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from leptofit.tables.cells.periods import NEVER, span
from leptofit.tables.cells.vocabulary import fold, says
from leptofit.tables.columns.column import Column
from leptofit.tables.columns.numbering import check_months
from leptofit.tables.columns.plan import Plan
from leptofit.tables.columns.timing import period_columns
from leptofit.tables.log import Log
from leptofit.tables.options import SKIP, Options, answer
from leptofit.tables.sheets.sheet import Sheet, each
from leptofit.tables.tidy import skipping

YEAR, HALF, QUARTER, MONTH, WEEK, DAY = range(len(NEVER))
_ORDERS = {"dmy": "day first", "mdy": "month first"}
_EXAMPLES = {
    "year": "the year with four digits",
    "month": "a month, such as 3, March or 2023-03",
    "week": "a week from 1 to 53",
    "quarter": "a quarter from 1 to 4",
    "half": "a half-year, 1 or 2",
    "day": "a day from 1 to 31",
    "day_of_year": "a day from 1 to 366, beside its year",
}


@dataclass
class Dates:
    parts: np.ndarray
    """A `When` for each row."""
    columns: list[Column]
    readable: np.ndarray
    ends: np.ndarray | None = None
    """The same for the end of each row, if any says where it ends; 0 in those that do not."""

    @classmethod
    def none(cls, rows: int) -> "Dates":
        return cls(np.zeros((rows, len(NEVER)), int), [], np.ones(rows, bool))


def row_dates(body: Sheet, is_empty: np.ndarray, plan: Plan, options: Options, log: Log) -> Dates:
    """A row that `is_empty` of figures needs no period."""
    columns = period_columns(plan, body.rows, log)
    check_months(plan, columns, options, log)
    order = _row_order(body, columns, plan, options, log)
    dates = Dates.none(len(body.rows))
    dates.columns = columns
    for column in sorted(columns, key=lambda column: column.role == "day_of_year"):
        if column.role == "day_of_year":
            first = last = _from_day_of_year(dates.parts[:, YEAR], column.values)
        else:
            first, last = _stretches(body.cells[:, column.place], column.role, order)
        unread = ~first.any(axis=1)
        _report(body, column, unread & ~is_empty & dates.readable, plan, log)
        dates.readable &= ~unread
        if [each.role for each in columns] == ["start", "end"] and column.role == "end":
            dates.ends = last
            continue
        if (is_stretch := (first != last).any(axis=1)).any():
            dates.ends = np.where(is_stretch[:, None], last, 0)
        clash = ((dates.parts != first) & (dates.parts > 0) & (first > 0)).any(axis=1)
        choices = [answer(column=f"ignore={plan.flag_name(column)}"), SKIP]
        for row in body.rows[clash]:
            remedy = f"Correct it, or choose one column with --column {column.role}=HEADING."
            log.fault("disagrees with the row's other period.", remedy, row, column.name, choices)
        dates.parts = np.maximum(dates.parts, first)
        dates.readable &= ~clash
    return dates


def _report(body: Sheet, column: Column, unread: np.ndarray, plan: Plan, log: Log) -> None:
    remedy = f"Write {_EXAMPLES.get(column.role, 'a real date, such as 2023-12-31')}."
    cells = body.cells[unread, column.place]
    choices = skipping(len(cells), len(unread))
    for row, cell in zip(body.rows[unread], cells, strict=True):
        if says(fold(cell), "undated") or (plan.is_line_list and not cell):
            log.warn("has no date, so the row is not counted.", remedy, row, column.name)
        elif cell:
            log.fault(f"cannot read '{cell:.60}'.", remedy, row, column.name, choices)
        else:
            log.fault("is empty.", "Fill it in, or delete the row.", row, column.name, choices)


def _stretches(cells: np.ndarray, role: str, order: str) -> tuple[np.ndarray, np.ndarray]:
    """The first and the last period that each cell names."""
    both = each(
        cells, lambda cell: span(cell, role, order) or (NEVER, NEVER), (np.int16, (2, len(NEVER)))
    )
    return both[..., 0, :], both[..., 1, :]


def _from_day_of_year(years: np.ndarray, numbers: np.ndarray) -> np.ndarray:
    new_year = (years - 1970).astype("datetime64[Y]")
    days = new_year.astype("datetime64[D]") + np.nan_to_num(numbers).astype(int) - 1
    months = days.astype("datetime64[M]")
    parts = np.zeros((len(years), len(NEVER)), int)
    parts[:, MONTH], parts[:, DAY] = months.astype(int) % 12 + 1, (days - months).astype(int) + 1
    return parts * ((days.astype("datetime64[Y]") == new_year) & (years > 0))[:, None]


def header_order(header: Sheet, options: Options, log: Log) -> str:
    cells = header.cells.reshape(1, -1)
    return _order(cells, [""], [], options, log, lambda *_: (header.rows[-1], ""))


def _row_order(body: Sheet, columns: list[Column], plan: Plan, options: Options, log: Log) -> str:
    if not columns:
        return "dmy"
    cells, roles = body.cells[:, [c.place for c in columns]].T, [c.role for c in columns]
    beside = [body.cells[:, c.place] for c in plan.having("month") if c not in columns]
    months = [_stretches(named, "month", "dmy")[0][:, MONTH] for named in beside]
    return _order(
        cells, roles, months, options, log, lambda n, at: (body.rows[at], columns[n].name)
    )


def _order(
    cells: np.ndarray,
    roles: list[str],
    months: list[np.ndarray],
    options: Options,
    log: Log,
    place: Callable[[int, int], tuple[int, str]],
) -> str:
    """Whether `01/02/2023` is in February or in January, if anything in the table shows it."""
    read = {
        order: np.stack(
            [_stretches(line, role, order)[0] for line, role in zip(cells, roles, strict=True)]
        )
        for order in _ORDERS
    }
    differs = np.argwhere((read["dmy"] != read["mdy"]).any(axis=2))
    if not len(differs):
        return "dmy"
    if options.date_order:
        log.obey("date_order")
        return options.date_order

    def days(order: str) -> np.ndarray:
        parts = read[order].astype(int)
        return parts[..., YEAR] * 372 + parts[..., MONTH] * 31 + parts[..., DAY]

    def merits(order: str) -> tuple[float, ...]:
        numbered = days(order)
        in_order = roles != ["start", "end"] or bool((numbered[0] <= numbered[1]).all())
        agrees = all((month == read[order][0][:, MONTH]).all() for month in months)
        starts = np.unique(numbered[0][numbered[0] > 0])
        every_month = len(starts) > 12 and bool((np.diff(starts) == 31).all())
        return read[order].any(axis=2).sum(), in_order, agrees, every_month

    scores = {order: merits(order) for order in _ORDERS}
    if scores["dmy"] != scores["mdy"]:
        order = log.shown["date_order"] = max(scores, key=scores.__getitem__)
        log.notes.append(f"Dates are {_ORDERS[order]}, as the other order does not fit them.")
        return order
    if known := log.known.date_order:
        log.notes.append(f"Dates are {_ORDERS[known]}, as in the table's other files.")
        return known
    ranked = list(_ORDERS)
    if not says(fold(place(*differs[0])[1]), "day_first"):  # then firsts of months are likelier
        ranked.sort(key=lambda order: read[order][..., DAY].max() > 1)
    choices = [answer(_ORDERS[order], date_order=order) for order in ranked]
    message = f"'{cells[tuple(differs[0])]}' may have its day or its month first."
    raise log.ask(message, choices, *place(*differs[0]), otherwise="Or write year-month-day.")
