"""The columns of figures, as numbers."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from leptofit.tables.cells.marks import unmarked
from leptofit.tables.cells.numbers import ParsedNumber, is_error, is_figure, is_unknown, number
from leptofit.tables.cells.vocabulary import fold, says, without_rates
from leptofit.tables.columns.column import Column
from leptofit.tables.columns.plan import Plan
from leptofit.tables.log import Log
from leptofit.tables.options import Options, answer, typed
from leptofit.tables.sheets.sheet import Sheet
from leptofit.tables.sheets.workbook_marks import NO_VALUE
from leptofit.tables.tidy import skipping

ColumnValues = dict[int, np.ndarray]
"""The values of each column, by its place."""

_MARKS = {"point": ".", "comma": ","}
_SCALES = {"thousands": 1e3, "millions": 1e6}
_MOST_TEXTS = 6


def read_figures(
    body: Sheet, plan: Plan, counts: frozenset[str], options: Options, log: Log
) -> ColumnValues:
    """A dash is 0 for now: the totals may prove it so. `counts` are the measures that are whole."""
    summed = [column for total, parts in plan.totals for column in (total, *parts)]
    columns = list(dict.fromkeys([*plan.read, *summed, *plan.having("time")]))
    figures: ColumnValues = {}
    for measure in dict.fromkeys(column.role for column in columns):
        own = [column for column in columns if column.role == measure]
        scale = _scale(own[0], plan, options, log)
        plan.is_scaled |= scale != 1 and measure == "population"
        values = _Cells(body, own, measure in counts and scale == 1, plan, options, log).values()
        values = values if scale == 1 else np.round(values * scale)
        figures |= {column.place: values[:, n] for n, column in enumerate(own)}
    return figures


def _scale(column: Column, plan: Plan, options: Options, log: Log) -> float:
    if plan.table != "population":
        return 1
    texts = [column.words]
    if column.role == "population":
        if options.thousands:
            log.obey("thousands")
            return _SCALES["thousands"]
        units = [fold(cell) for unit in plan.having("unit", "measure") for cell in unit.sample]
        texts += [*units, fold(plan.title)]
    for name, scale in _SCALES.items():
        if any(says(without_rates(text), name) for text in texts):
            log.notes.append(f"'{column.name}' is in {name}.")
            return scale
    return 1


def missing_as(cell: str, flags: tuple[str, ...]) -> str:
    """The value of `--missing` that a cell has, if any: `77.0` is 77."""
    for flag in flags:
        found, code = number(cell), number(flag)
        if cell == flag or (found and code and not found.doubtful and found.value == code.value):
            return flag
    return ""


class _Cells:
    """The columns of one measure, read by their distinct texts. Its figures may be `whole`."""

    def __init__(
        self,
        body: Sheet,
        columns: list[Column],
        whole: bool,
        plan: Plan,
        options: Options,
        log: Log,
    ) -> None:
        self._body, self._columns, self._whole = body, columns, whole
        self._plan, self._options, self._log = plan, options, log
        cells = body.cells[:, [column.place for column in columns]]
        codes, self._texts = pd.factorize(cells.ravel())
        self._codes = codes.reshape(cells.shape)
        self._missing = [missing_as(text, options.missing) for text in self._texts]
        self._numbers = [
            None if flag else number(text)
            for text, flag in zip(self._texts, self._missing, strict=True)
        ]

    def values(self) -> np.ndarray:
        texts, log = self._texts, self._log
        values = np.array([found.value if found else np.nan for found in self._numbers], float)
        for at in np.flatnonzero(np.isnan(values)):
            if self._missing[at]:
                log.obey("missing", self._missing[at])
            elif is_figure(texts[at]):
                values[at] = 0
        self._report(np.isnan(values) & np.array([not flag for flag in self._missing], bool))
        self._check_marks()
        for mark in ".,":
            doubtful = np.array([bool(x and x.doubtful == mark) for x in self._numbers], bool)
            if doubtful.any() and self._decimal_mark(mark, doubtful) != mark:
                values[doubtful] = np.round(values[doubtful] * 1000)
                example = f"'{texts[doubtful][0]}' is {values[doubtful][0]:.0f}"
                log.notes.append(f"'{mark}' marks thousands: {example}.")
        return values[self._codes]

    def _find(self, which: np.ndarray) -> list[tuple[str, int, Column]]:
        """The text, row and column of each cell whose text is among these."""
        return [
            (self._texts[self._codes[row, n]], self._body.rows[row], self._columns[n])
            for row, n in np.argwhere(which[self._codes])
        ]

    def _report(self, unread: np.ndarray) -> None:
        """What is wrong in a column that is only checked, or not asked for, is no fault."""
        errors, bad, read, log = unread.copy(), unread.copy(), set(self._plan.read), self._log
        errors[unread] = [is_error(text) for text in self._texts[unread]]
        bad[unread] = [not is_unknown(text) for text in self._texts[unread]]
        for text, row, column in self._find(errors):
            if column in read:
                what = "a formula with no stored value" if text == NO_VALUE else f"the error {text}"
                remedy = (
                    "Type the figure, or mend the formula and save the file from a spreadsheet."
                )
                log.warn(f"holds {what}, so it is read as unknown.", remedy, row, column.name)

        example = "a whole number, 0 for none" if self._whole else "a plain number such as 1234.5"
        remedy, choices, found = f"Write {example}, or nothing if unknown.", [], self._find(bad)
        if bad.sum() <= _MOST_TEXTS:
            choices.append(answer("reads such cells as unknown", missing=list(self._texts[bad])))
            remedy += f" If it is, you may pass {typed(*choices[0].flags)}."
        choices += skipping(len(found), self._codes.size)
        for text, row, column in found:
            if column.role == "time" or (column in read and not self._plan.is_spare(column)):
                log.fault(f"cannot read '{text:.60}'.", remedy, row, column.name, choices)
            else:
                log.warn(f"cannot read '{text:.60}', so it is unknown.", remedy, row, column.name)

    def _check_marks(self) -> None:
        """Note those of footnotes, and hold a text file to `--decimal`."""
        figures = (text for text, found in zip(self._texts, self._numbers, strict=True) if found)
        if marked := next((text for text in figures if text != unmarked(text)), None):
            self._log.notes.append(
                f"Marks are passed over, as in '{marked}'; the figures may be provisional."
            )
        decimal = self._options.decimal
        if decimal and any(found and (found.decimal or found.doubtful) for found in self._numbers):
            self._log.obey("decimal")
            misfits = [bool(x and x.decimal not in ("", _MARKS[decimal])) for x in self._numbers]
            for text, row, column in self._find(np.array(misfits) & bool(self._body.delimiter)):
                message = f"'{text}' does not fit --decimal {decimal}."
                self._log.fault(message, "Correct it, or leave out the flag.", row, column.name)

    def _decimal_mark(self, mark: str, doubtful: np.ndarray) -> str:
        """The decimal mark, where `mark` stands before three digits in the `doubtful` texts."""
        plan, log = self._plan, self._log
        if self._options.decimal:
            return _MARKS[self._options.decimal]
        if self._whole:  # a count has no decimals, unless its column shows them as in 0.000
            shown = rf"(0|\d{{4,}}){re.escape(mark)}000"
            return mark if any(re.fullmatch(shown, text) for text in self._texts) else ""
        others = (cell for c in plan.columns if c.content == "figures" for cell in c.sample)
        if proven := _proven(self._numbers) or _proven(map(number, others)):
            log.shown["decimal"] = "point" if proven == "." else "comma"
            return proven
        if (self._body.delimiter, mark) == (",", ".") and plan.table != "population":
            return "."
        if log.known.decimal:
            return _MARKS[log.known.decimal]
        text, row, column = self._find(doubtful)[0]
        choices = [
            answer(f"it is {text.replace(mark, '.' if sign == mark else '')}", decimal=name)
            for name, sign in sorted(_MARKS.items(), key=lambda each: each[1] != mark)
        ]
        message = f"in '{text}' the '{mark}' may mark thousands or decimals."
        raise log.ask(message, choices, row, column.name)


def _proven(numbers: Iterable[ParsedNumber | None]) -> str:
    marks = {found.decimal for found in numbers if found} - {""}
    return marks.pop() if len(marks) == 1 else ""
