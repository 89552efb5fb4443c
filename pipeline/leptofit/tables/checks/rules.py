"""The four tidy tables: their columns, and the rules for cells and single rows.

Counts are floats, so that one can be unknown, and so that no coercion turns 3.7 into 3.
"""

from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd


class Rule(NamedTuple):
    holds: Callable[[Any], pd.Series | bool]
    """For a column's known cells, or for a whole frame."""
    fault: str
    remedy: str | None = None
    blames: str | None = None
    """The column, where the rule is one of rows."""


class ColumnRules(NamedTuple):
    kind: Literal["number", "date", "text"]
    rules: tuple[Rule, ...] = ()
    nullable: bool = False
    required: bool = False

    def admits(self, cells: pd.Series) -> bool:
        known = cells.dropna()
        is_full = self.nullable or len(known) == len(cells)
        return is_full and all(np.all(rule.holds(known)) for rule in self.rules)


class TableRules(NamedTuple):
    name: str
    columns: Mapping[str, ColumnRules]
    rules: tuple[Rule, ...]

    def admits(self, frame: pd.DataFrame) -> bool:
        """Whether a frame, whose columns have their types already, would pass the schema."""
        return all(
            column.admits(frame[name]) if name in frame else not column.required
            for name, column in self.columns.items()
        ) and all(np.all(rule.holds(frame)) for rule in self.rules)


_SEE_SOURCE = "Check it against its source; leave it empty if it is unknown."
_WHOLE = Rule(lambda x: x % 1 == 0, "is not a whole number", "A count has no decimals.")
_NOT_NEGATIVE = Rule(lambda x: x >= 0, "is negative", _SEE_SOURCE)
_POSITIVE = Rule(lambda x: x > 0, "is not above 0", _SEE_SOURCE)
_COUNTABLE = Rule(lambda x: x < 1e11, "is too large for a count", _SEE_SOURCE)


def number(*rules: Rule, nullable: bool = True, required: bool = False) -> ColumnRules:
    return ColumnRules("number", rules, nullable, required)


def count(least: Rule = _NOT_NEGATIVE, **presence: bool) -> ColumnRules:
    return number(least, _WHOLE, _COUNTABLE, **presence)


def _at_most(column: str, limit: str, beyond: str = "more than") -> Rule:
    def holds(frame: pd.DataFrame) -> pd.Series | bool:
        if column not in frame or limit not in frame:
            return True
        exceeds = frame[column] > frame[limit]
        if pd.api.types.is_numeric_dtype(frame[limit]):
            exceeds &= frame[limit] >= 0  # a negative limit is a fault of its own
        return ~exceeds

    remedy = "Check both against their source: are the columns swapped?"
    return Rule(holds, f"is {beyond} the row's {limit}", remedy, blames=column)


def _timed_by(*dates: str) -> Rule:
    return Rule(
        lambda frame: "time" in frame or set(dates) <= set(frame),
        f"has neither {' and '.join(dates)} nor time",
        "Add those columns.",
    )


def _holds_numbers(frame: pd.DataFrame) -> bool:
    figures = frame.drop(columns=[*KEY_COLUMNS, *_SOURCE], errors="ignore")
    return all(map(pd.api.types.is_numeric_dtype, figures.dtypes))


KEY_COLUMNS = {
    "region": ColumnRules("text"),
    "start": ColumnRules("date"),
    "end": ColumnRules("date"),
    "date": ColumnRules("date"),
    "time": number(_NOT_NEGATIVE, nullable=False),
    "year": number(nullable=False, required=True),
    "measure": ColumnRules("text", required=True),
}
"""Those that tell one row from another."""
_IN_ORDER = _at_most("start", "end", "after")
_ALL_NUMBERS = Rule(_holds_numbers, "has a covariate that is not numbers")
_SOURCE = {"source": ColumnRules("text", nullable=True)}


def _keys(*names: str) -> dict[str, ColumnRules]:
    return {name: KEY_COLUMNS[name] for name in names}


_CASES = TableRules(
    "cases",
    {**_keys("region", "start", "end", "time"), "cases": count(), "deaths": count(), **_SOURCE},
    (_timed_by("start", "end"), _IN_ORDER, _at_most("deaths", "cases")),
)
_POPULATION = TableRules(
    "population",
    {
        **_keys("region", "year"),
        "population": count(_POSITIVE, required=True),
        "births": count(),
        "deaths": count(),
        **_SOURCE,
    },
    (_IN_ORDER,),
)
_SURVEYS = TableRules(
    "surveys",
    {
        **_keys("region", "date", "time", "measure"),
        "tested": count(_POSITIVE, nullable=False, required=True),
        "positive": count(nullable=False, required=True),
        **_SOURCE,
    },
    (_timed_by("date"), _at_most("positive", "tested")),
)
_COVARIATES = TableRules(
    "covariates",
    {**_keys("region", "start", "end", "time"), **_SOURCE},
    (_timed_by("start", "end"), _IN_ORDER, _ALL_NUMBERS),
)
RULES = {table.name: table for table in (_CASES, _POPULATION, _SURVEYS, _COVARIATES)}
