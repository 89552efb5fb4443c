"""Columns of numbers that name periods in some other way than the calendar does."""

import re

import numpy as np
import pandas as pd

from leptofit.tables.cells.periods import HIGHEST, NEVER, NUMBER_AND_YEAR, in_full, when
from leptofit.tables.cells.vocabulary import fold, says, without
from leptofit.tables.columns.column import Column
from leptofit.tables.columns.plan import Plan
from leptofit.tables.log import Log
from leptofit.tables.options import Options, answer
from leptofit.tables.sheets.grouping import kinds
from leptofit.tables.sheets.sheet import each

WEIGHED = 2_000
"""So many rows are enough to compare two columns."""
_UNDER = {("month", 31): "day", ("year", 12): "month", ("year", 52): "week", ("year", 53): "week"}
_IN_A_YEAR = {"month": (12,), "week": (52, 53)}


def name_the_stub(plan: Plan) -> None:
    """A grid's first column needs no heading: 1 to 31 beside months are days."""
    stub = plan.columns[0]
    has_labels = any(column.content in ("text", "periods") for column in plan.columns)
    if plan.is_wide and not (stub.heading or stub.chosen or has_labels) and stub.is_serial:
        above = "month" if plan.slots[0].when.month else "year"
        stub.role = _UNDER.get((above, int(np.nanmax(stub.values))), stub.role)


def renumber(columns: list[Column], log: Log) -> None:
    """Write such cells as a calendar has them."""
    by_role = {column.role: column for column in columns}
    if "year" in by_role:
        _with_centuries(by_role["year"], log)
    for unit in _IN_A_YEAR:
        if len(columns) == 2 and {"year", unit} <= set(by_role):
            _within_years(by_role[unit], by_role["year"])
    if "dekad" in by_role:
        _as_days(by_role["dekad"])


def _with_centuries(years: Column, log: Log) -> None:
    """Years that count from 1 are a model's, and have one digit at first."""
    if years.sample and all(re.fullmatch(r"\d\d", cell) for cell in years.sample):
        short = each(years.cells, lambda cell: bool(re.fullmatch(r"\d\d", cell)), bool)
        years.cells[short] = each(years.cells[short], lambda cell: str(in_full(int(cell))))
        years.keep(years.cells)
        message = f"has years of two digits, which are read as in {years.cells[short][0]}."
        log.warn(message, "If that is wrong, write all four.", column=years.name)


def _within_years(column: Column, years: Column) -> None:
    """Months or weeks that are numbered on from one year to the next start again in each."""
    numbers = pd.Series(column.values)
    if years.content != "years" or numbers.isna().any() or np.isnan(years.values).any():
        return
    by_year = numbers.groupby(years.values)
    firsts, lasts = by_year.min().to_numpy(), by_year.max().to_numpy()
    are_whole = np.isin((lasts - firsts + 1)[:-1], _IN_A_YEAR[column.role]).all()
    if len(firsts) > 1 and are_whole and (firsts[1:] == lasts[:-1] + 1).all():
        column.cells[:] = (numbers - by_year.transform("min") + 1).map("{:.0f}".format)
        column.keep(column.cells)


def _as_days(dekads: Column) -> None:
    """The thirds of a month start on its 1st, 11th and 21st."""

    def third(cell: str) -> int:
        return (when(without(fold(cell), "dekad"), "day") or NEVER).day

    thirds = each(dekads.cells, third, int)
    if np.isin(thirds[dekads.cells != ""], [1, 2, 3]).all():
        dekads.cells[thirds > 0] = (10 * thirds[thirds > 0] - 9).astype(str)
        dekads.role = "day"
        dekads.keep(dekads.cells)


def is_index(column: Column, others: list[Column]) -> bool:
    """Whether a `week` or a `month` only numbers the periods that the others name."""
    units = {unit for other in others for unit in other.units}
    if (
        column.chosen
        or column.content != "figures"
        or column.role not in _IN_A_YEAR
        or units <= {"year"}
    ):
        return False
    cells, numbers = [other.cells[:WEIGHED] for other in others], np.unique(column.values[:WEIGHED])
    adds_nothing = kinds(*cells) == kinds(column.cells[:WEIGHED], *cells) == len(numbers)
    runs_over = np.nanmax(numbers) > getattr(HIGHEST, column.role)
    in_step = len(numbers) > 2 and (np.diff(numbers) == 1).all()
    counts_months = column.role == "week" and "week" not in units and in_step
    return adds_nothing and bool(runs_over or counts_months)


def _is_a_season(cell: str) -> bool:
    """`2009-10` among its like is not October."""
    return cell[:4].isdecimal() and cell[5:] == f"{(int(cell[:4]) + 1) % 100:02}"


def check_months(plan: Plan, columns: list[Column], options: Options, log: Log) -> None:
    """`6/2025` may be a week, where something in the table speaks of weeks."""
    across = [column.stack[-1] for column in plan.read if column.when.month]
    down = [] if across else [column for column in columns if column.role in ("period", "date")]
    cells = across or [cell for column in down for cell in column.sample]
    if len(cells) < 2 or not all(map(NUMBER_AND_YEAR.fullmatch, cells)):
        return
    if all(_is_a_season(cell) for cell in cells):
        remedy = "Give each row its first and last day, in columns 'start' and 'end'."
        raise log.stop(f"'{cells[-1]}' seems to be a season that runs over a new year.", remedy)
    texts = [
        fold(text) for text in (plan.title, plan.file_name, *(c.heading for c in plan.columns))
    ]
    of_weeks, of_months = (any(says(text, x) for text in texts) for x in ("of_weeks", "month"))
    if options.period == "week":
        for column in down:
            column.role = "week"
    elif of_weeks and not (of_months or options.period):
        choices = [answer(period="week"), answer(period="month")]
        raise log.ask(f"'{cells[-1]}' may be a month or a week.", choices)
