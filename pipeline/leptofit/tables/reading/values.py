"""The columns of figures, as numbers."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from leptofit.tables.cells.numbers import is_dash, is_figure, is_unknown, number
from leptofit.tables.cells.vocabulary import fold, says, without_rates
from leptofit.tables.log import Log
from leptofit.tables.reading.options import Options
from leptofit.tables.reading.plan import Plan
from leptofit.tables.reading.roles import Column
from leptofit.tables.sheets.sheet import Sheet, each

ColumnValues = dict[int, np.ndarray]
"""The values of each column, by its place."""

_MARKS = {"point": ".", "comma": ","}
_SCALES = {"thousands": 1e3, "millions": 1e6}


def read_figures(
    body: Sheet, plan: Plan, counts: frozenset[str], options: Options, log: Log
) -> ColumnValues:
    """A dash is 0 for now: the totals may prove it so. `counts` are the measures that are whole."""
    summed = [column for total, parts in plan.totals for column in (total, *parts)]
    columns = list(
        {column.place: column for column in [*plan.read, *summed, *plan.having("time")]}.values()
    )
    figures: ColumnValues = {}
    for measure in dict.fromkeys(column.role for column in columns):
        own = [column for column in columns if column.role == measure]
        scale = _scale(own[0], plan, options, log)
        values = _parse(body, own, measure in counts and scale == 1, plan, options, log)
        values = values if scale == 1 else np.round(values * scale)
        figures |= {column.place: values[:, n] for n, column in enumerate(own)}
    return figures


def _scale(column: Column, plan: Plan, options: Options, log: Log) -> float:
    if plan.table != "population":
        return 1
    texts = [column.words]
    if column.role == "population":
        units = [fold(cell) for unit in plan.having("unit") for cell in unit.sample]
        texts += [*units, fold(plan.title), "thousands" if options.thousands else ""]
    for name, scale in _SCALES.items():
        if any(says(without_rates(text), name) for text in texts):
            log.notes.append(f"'{column.name}' is in {name}.")
            return scale
    return 1


def _parse(
    body: Sheet, columns: list[Column], whole: bool, plan: Plan, options: Options, log: Log
) -> np.ndarray:
    cells = body.cells[:, [column.place for column in columns]]
    codes, texts = pd.factorize(cells.ravel())
    codes, numbers = codes.reshape(cells.shape), [number(text) for text in texts]
    values = np.array([found.value if found else np.nan for found in numbers])
    for at in np.flatnonzero(np.isnan(values)):
        if is_figure(texts[at]):
            values[at] = 0
    bad = np.isnan(values)
    bad[bad] = [not is_unknown(text) for text in texts[bad]]
    remedy = "a whole number, 0 for none" if whole else "a plain number such as 1234.5"
    for row, n in np.argwhere(bad[codes]):
        message = f"cannot read '{cells[row, n]:.60}'."
        log.fault(
            message, f"Write {remedy}, or nothing if unknown.", body.rows[row], columns[n].name
        )

    for mark in ".,":
        doubtful = np.array([bool(found and found.doubtful == mark) for found in numbers], bool)
        if not doubtful.any():
            continue
        if options.decimal:
            decimal = _MARKS[options.decimal]
        elif whole:  # a count has no decimals, unless its column shows them as in 0.000
            shown = rf"(0|\d{{4,}}){re.escape(mark)}000"
            decimal = mark if any(re.fullmatch(shown, text) for text in texts) else ""
        else:
            others = (cell for c in plan.columns if c.content == "figures" for cell in c.sample)
            is_plain_csv = (body.delimiter, mark) == (",", ".") and plan.table != "population"
            if not (decimal := _proven(texts) or _proven(others) or ("." if is_plain_csv else "")):
                row, n = np.argwhere(doubtful[codes])[0]
                message = f"in '{cells[row, n]}' the '{mark}' may mark thousands or decimals."
                remedy = "Say which mark the decimals have: --decimal point or --decimal comma."
                raise log.stop(message, remedy, body.rows[row], columns[n].name)
        if decimal != mark:
            values[doubtful] = np.round(values[doubtful] * 1000)
            example = f"'{texts[doubtful][0]}' is {values[doubtful][0]:.0f}"
            log.notes.append(f"'{mark}' marks thousands: {example}.")
    return values[codes]


def _proven(cells: Iterable[str]) -> str:
    marks = {found.decimal for found in map(number, cells) if found} - {""}
    return marks.pop() if len(marks) == 1 else ""


def settle_dashes(
    figures: ColumnValues, body: Sheet, plan: Plan, proven: set[int], options: Options, log: Log
) -> None:
    """`proven` are the places of the columns whose totals add up with a dash as 0."""
    meaning = ""
    for column in plan.read:
        dashes = each(body.cells[:, column.place], is_dash, bool)
        if not dashes.any():
            continue
        if plan.table == "population" or options.dash == "unknown":
            figures[column.place][dashes] = np.nan
            meaning = "unknown"
        elif options.dash or column.place in proven:
            meaning = "0" if options.dash else "0, as the totals show"
        else:
            remedy = "Say which: --dash zero or --dash unknown."
            raise log.stop(
                "'-' may mean none, or not known.", remedy, body.rows[dashes][0], column.name
            )
    if meaning:
        log.notes.append(f"'-' is {meaning}.")
