"""Which columns give a row its region."""

import re

import numpy as np
import pandas as pd

from leptofit.errors import LeptofitError
from leptofit.tables.cells.numbers import is_dash, is_unknown
from leptofit.tables.columns.column import Column, samples
from leptofit.tables.columns.plan import Plan
from leptofit.tables.log import Log
from leptofit.tables.options import answer
from leptofit.tables.sheets.grouping import kinds
from leptofit.tables.sheets.sheet import each

NESTED = 1.1
"""A few places in different regions may have one name."""


def region_columns(plan: Plan, periods: np.ndarray, log: Log) -> list[Column]:
    """The finest of the regions, and any coarser that stand in where it is empty.

    In a list of people it is the coarsest that varies. One weather station is no region.
    """
    if any(slot.region for slot in plan.slots):
        return []
    named = [column for column in plan.having("region", "station") if _gives_regions(column, plan)]
    if plan.is_line_list:
        return sorted(named, key=lambda c: (kinds(c.cells) < 2, kinds(c.cells), -c.place))[:1]
    if not named:
        return _without_a_heading(plan, periods) if kinds(periods) < len(periods) else []
    named.sort(key=_fineness, reverse=True)
    return _levels([*_unnamed_level(named[0], plan, periods), *named], plan, log)


def finer_places(plan: Plan, region: Column | None) -> list[Column]:
    """Those that a user's choice of a coarser region, or of none, makes into parts of it."""
    set_aside = [
        c for c in plan.having("ignore") if c.says("region", "station") and c.content == "text"
    ]
    whole = [region.cells] if region else []
    return [c for c in set_aside if kinds(c.cells, *whole) > (kinds(*whole) if whole else 1)]


def is_named(cells: np.ndarray) -> np.ndarray:
    return ~each(cells, lambda cell: is_unknown(cell) or is_dash(cell), bool)


def _gives_regions(column: Column, plan: Plan) -> bool:
    if column.chosen or not len(column.cells):
        return True
    is_filled = is_named(column.cells).mean() > (0.5 if plan.is_line_list else 0)
    return bool(is_filled) and (column.role == "region" or kinds(column.cells) > 1)


def _without_a_heading(plan: Plan, periods: np.ndarray) -> list[Column]:
    """The labels that best tell apart the rows of a period, or else a place's coordinates."""
    roles = ("",) if plan.having("person", "sex", "age", "outcome") else ("", "name")
    texts = [c for c in plan.having(*roles) if c.content == "text" and kinds(c.cells) > 1]
    if labels := [*texts, *plan.having("code")]:
        return [max(labels, key=lambda c: (kinds(periods, c.cells), c in texts, -kinds(c.cells)))]
    return plan.having("coordinate")[:2]


def _unnamed_level(finest: Column, plan: Plan, periods: np.ndarray) -> list[Column]:
    """Labels that divide the regions, and that no two regions share, are smaller places."""
    rows, told, regions = len(periods), kinds(periods, finest.cells), kinds(finest.cells)
    if finest.chosen or regions < 2 or told > rows / NESTED:
        return []
    labels = [c for c in plan.having("", "name", "code") if c.content == "text" or c.role == "code"]
    for column in sorted(labels, key=lambda c: (c.role == "code", c.has_digits)):
        size = kinds(column.cells)
        is_nested = regions < size and kinds(column.cells, finest.cells) <= NESTED * size
        is_of_rows = size > rows / NESTED and kinds(periods) > 1
        if (
            is_nested
            and not is_of_rows
            and 2 * kinds(periods, finest.cells, column.cells) > told + rows
        ):
            return [column]
    return []


def _level(column: Column) -> int:
    """Of a heading such as `adm_1_name`."""
    numbered = re.search(r"\b(?:adm|admin|level|orgunitlevel) (\d)\b", column.words)
    return int(numbered[1]) if numbered else -1


def _fineness(column: Column) -> tuple[int, ...]:
    """Where the cells cannot tell, as with one region, the heading does."""
    count = kinds(column.cells[is_named(column.cells)])
    rank = column.says("small_region") - column.says("large_region") - column.says("country")
    return _level(column), count, column.is_filtered, rank, column.place


def _levels(columns: list[Column], plan: Plan, log: Log) -> list[Column]:
    """`columns` run from fine to coarse. A country among its provinces would count twice."""
    finest, has_name = columns[0], is_named(columns[0].cells)
    coarser = [c for c in columns[1:] if (_level(c) >= 0) == (_level(finest) >= 0)]
    if has_name.all() or not coarser or not is_named(coarser[-1].cells)[~has_name].all():
        return [finest]
    countries = coarser[-1].cells
    if set(countries[has_name]) & set(countries[~has_name]):
        raise _which_level([finest, *coarser], plan, log)
    return [finest, *coarser]


def _which_level(levels: list[Column], plan: Plan, log: Log) -> LeptofitError:
    """A level's rows have a name in its column, and none in the finer ones."""
    depths = pd.Series(np.argmax([is_named(column.cells) for column in levels], axis=0))
    choices = []
    for depth, count in depths.value_counts().items():
        conditions = [
            f"{plan.flag_name(column)}{'!=' if n == depth else '='}{nothing}"
            for n, column in enumerate(levels[: depth + 1])
            for nothing in dict.fromkeys(column.cells[~is_named(column.cells)])
        ]
        choices.append(
            answer(f"reads the {count:,} rows of '{levels[depth].name}'", where=conditions)
        )
    message = "has rows for regions and for their parts, which would count twice."
    return log.ask(message, choices, excerpt=samples(levels[::-1]))
