"""Totals are checked against their cells, and never counted."""

from collections import defaultdict
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from leptofit.tables.cells.vocabulary import counted, is_total
from leptofit.tables.columns.column import PERIODS, Column
from leptofit.tables.columns.plan import Plan
from leptofit.tables.log import Log
from leptofit.tables.rows.body import PARTS, SHARED
from leptofit.tables.rows.values import ColumnValues
from leptofit.tables.sheets.sheet import Sheet, each

ROUNDED_POPULATION = 1e-3
SURE_SUM = 100
"""Figures that add up to another are no accident at this size."""

_CELLS_USED, _TOTAL_USED = "The cells are used, and the total is not.", "The total is used."


@dataclass(frozen=True)
class Totals:
    rows: np.ndarray
    levels: int
    """How many times over the other rows add up to them: twice, if those have subtotals."""
    proven: set[int]
    """The places of the columns whose totals all agree."""
    count_each_row_once: bool
    """Whether they prove that no other row is a sum."""


def check_totals(
    figures: ColumnValues, body: Sheet, is_sum: np.ndarray, plan: Plan, log: Log
) -> Totals:
    """Warn of each total that its cells miss."""
    tolerance = ROUNDED_POPULATION if plan.table == "population" else 1e-9
    checked, wrong, count, levels = set[int](), set[int](), 0, 1

    def compare(
        stated: np.ndarray, sums: np.ndarray, rows: np.ndarray, name: str, used: str = _CELLS_USED
    ) -> bool:
        misses = abs(stated - sums) > tolerance * abs(stated)
        for row, total, found in zip(rows[misses], stated[misses], sums[misses], strict=True):
            message = f"the total is {total:,.12g}, but its cells add up to {found:,.12g}."
            log.warn(message, f"Check them against their source. {used}", row, name)
        return not misses.any()

    read = set(plan.read)
    for total, parts in plan.totals:
        places = {part.place for part in parts}
        cells = np.array([figures[place] for place in places])
        stated = np.where(np.isnan(cells).all(axis=0) & is_sum, np.nan, figures[total.place])
        if places and (known := int((~np.isnan(stated)).sum())):
            used = _TOTAL_USED if total in read else _CELLS_USED
            if compare(stated, np.nansum(cells, axis=0), body.rows, total.name, used):
                checked |= {total.place, *places}
            else:
                wrong |= places
            count += known
    if is_sum.any() and plan.read and plan.table != "covariates":
        values = np.column_stack([figures[column.place] for column in plan.read])
        stated, of_all = values[is_sum], np.nansum(values[~is_sum], axis=0)
        longer = _longer_periods(body, is_sum, plan)
        levels = 1 if longer.any() else _levels(stated, of_all)
        sums = _nearest_sums(values, body, is_sum, plan) if levels == 1 else of_all[None] / levels
        if longer.any():
            others = _nearest_sums(np.where(longer[:, None], 0, values), body, is_sum, plan)
            sums = np.where(abs(others - stated) < abs(sums - stated), others, sums)
        for n, column in enumerate(plan.read):
            if known := int((~np.isnan(stated[:, n])).sum()):
                agrees = compare(stated[:, n], sums[:, n], body.rows[is_sum], column.name)
                (checked if agrees else wrong).add(column.place)
                count += known
    if count:
        verdict = "not all agree" if wrong else "all agree"
        log.notes.append(f"Checked {counted(count, 'total')} against the cells: {verdict}.")
    proven = checked - wrong
    all_agree = bool(is_sum.any()) and {column.place for column in plan.read} <= proven
    return Totals(body.rows[is_sum], levels, proven, all_agree and levels == 1)


def _longer_periods(body: Sheet, is_sum: np.ndarray, plan: Plan) -> np.ndarray:
    """Rows of quarters or years among those of months, which a total may pass over."""
    longer = np.zeros(len(is_sum), bool)
    for column in plan.having(*PERIODS):
        cells = body.cells[:, column.place]
        is_month = each(cells, partial(_names_a_month, column), bool)
        if 2 * is_month.sum() > len(cells):
            longer |= ~is_month & ~is_sum & (cells != "")
    return longer


def _names_a_month(column: Column, cell: str) -> bool:
    return column.period(cell).month > 0


def _levels(stated: np.ndarray, sums: np.ndarray) -> int:
    if len(stated) > 1 or np.nansum(stated) < SURE_SUM:
        return 1
    known = stated[0] > 0
    fitting = (
        n for n in (2, 3) if np.allclose(sums[known], n * stated[0, known], ROUNDED_POPULATION)
    )
    return next(fitting, 1)


def _nearest_sums(values: np.ndarray, body: Sheet, is_sum: np.ndarray, plan: Plan) -> np.ndarray:
    """A total may be of all rows, of those since or up to another, or of those with its labels."""
    data = np.where(is_sum[:, None], 0, np.nan_to_num(values))
    at = np.flatnonzero(is_sum)
    running = np.vstack([np.zeros(data.shape[1]), data.cumsum(axis=0)])
    blocks = np.diff(running[[0, *at, -1]], axis=0)

    places = [c.place for c in plan.having(*SHARED, "measure")]
    labels = body.cells[:, places]
    specific = (labels[at] != "") & ~each(labels[at], is_total, bool)
    parts = [column.place for column in plan.having(*PARTS)]
    for n, place in enumerate(places):
        if place in parts:
            specific[:, n] &= pd.Index(labels[at, n]).isin(labels[~is_sum, n])
    alike, patterns = np.zeros_like(blocks[1:]), defaultdict(list)
    for n, pattern in enumerate(specific):
        patterns[tuple(pattern)].append(n)
    for pattern, totals in patterns.items():
        keys = [*labels[:, list(pattern)].T, np.zeros(len(data))]
        alike[totals] = pd.DataFrame(data).groupby(keys).transform("sum").to_numpy()[at[totals]]

    choices = np.stack([alike, blocks[:-1], blocks[1:], np.broadcast_to(running[-1], alike.shape)])
    nearest = np.nansum(abs(choices - values[at]), axis=2).argmin(axis=0)
    return choices[nearest, np.arange(len(at))]
