"""Totals are checked against their cells, and never counted."""

from collections import defaultdict

import numpy as np
import pandas as pd

from leptofit.tables.cells.vocabulary import counted
from leptofit.tables.log import Log, file_row
from leptofit.tables.reading.body import LABELS, is_total
from leptofit.tables.reading.plan import Plan
from leptofit.tables.reading.values import ColumnValues
from leptofit.tables.sheets.sheet import Sheet, each

ROUNDED_POPULATION = 1e-3
SURE_SUM, SURE_PERIODS = 100, 3
"""A region that is the sum of the others is no accident at this size, or this many times."""

_REMEDY = "Check the cells against their source; they are used, and the total is not."


def check_totals(
    figures: ColumnValues, body: Sheet, is_sum: np.ndarray, plan: Plan, log: Log
) -> set[int]:
    """Warn of each total that its cells miss. Returns the columns whose totals all agree."""
    tolerance = ROUNDED_POPULATION if plan.table == "population" else 1e-9
    checked, wrong, count = set[int](), set[int](), 0

    def compare(stated: np.ndarray, sums: np.ndarray, rows: np.ndarray, name: str) -> bool:
        misses = abs(stated - sums) > tolerance * abs(stated)
        for row, total, found in zip(rows[misses], stated[misses], sums[misses], strict=True):
            message = f"the total is {total:,.12g}, but its cells add up to {found:,.12g}."
            log.warn(message, _REMEDY, row, name)
        return not misses.any()

    for total, parts in plan.totals:
        stated, places = figures[total.place], {part.place for part in parts}
        if places and (known := int((~np.isnan(stated)).sum())):
            sums = np.nansum([figures[place] for place in places], axis=0)
            agrees = compare(stated, sums, body.rows, total.name)
            (checked if agrees else wrong).update(places)
            count += known
    if is_sum.any() and plan.read and plan.table != "covariates":
        values = np.column_stack([figures[column.place] for column in plan.read])
        stated, sums = values[is_sum], _nearest_sums(values, body, is_sum, plan)
        for n, column in enumerate(plan.read):
            if known := int((~np.isnan(stated[:, n])).sum()):
                agrees = compare(stated[:, n], sums[:, n], body.rows[is_sum], column.name)
                (checked if agrees else wrong).add(column.place)
                count += known
    if count:
        verdict = "not all agree" if wrong else "all agree"
        log.notes.append(f"Checked {counted(count, 'total')} against the cells: {verdict}.")
    return checked - wrong


def _nearest_sums(values: np.ndarray, body: Sheet, is_sum: np.ndarray, plan: Plan) -> np.ndarray:
    """A total may be of all rows, of those since or up to another, or of those with its labels."""
    data = np.where(is_sum[:, None], 0, np.nan_to_num(values))
    at = np.flatnonzero(is_sum)
    running = np.vstack([np.zeros(data.shape[1]), data.cumsum(axis=0)])
    blocks = np.diff(running[[0, *at, -1]], axis=0)

    places = [c.place for c in plan.having(*LABELS, "measure") if c.role not in ("serial", "code")]
    labels = body.cells[:, places]
    specific = (labels[at] != "") & ~each(labels[at], is_total, bool)
    alike, patterns = np.zeros_like(blocks[1:]), defaultdict(list)
    for n, pattern in enumerate(specific):
        patterns[tuple(pattern)].append(n)
    for pattern, totals in patterns.items():
        keys = [*labels[:, list(pattern)].T, np.zeros(len(data))]
        alike[totals] = pd.DataFrame(data).groupby(keys).transform("sum").to_numpy()[at[totals]]

    choices = np.stack([alike, blocks[:-1], blocks[1:], np.broadcast_to(running[-1], alike.shape)])
    nearest = np.nansum(abs(choices - values[at]), axis=2).argmin(axis=0)
    return choices[nearest, np.arange(len(at))]


def without_overall(frame: pd.DataFrame, measure: str, asked: set[str], log: Log) -> pd.DataFrame:
    """Leave out a region that is the sum of the others, as a province under its districts is."""
    if "region" not in frame or frame["region"].nunique() < 3:
        return frame
    values = frame[measure]
    periods = [name for name in ("start", "end", "time", "year") if name in frame]
    others = frame.groupby(periods)[measure].transform("sum") - values
    tolerance = ROUNDED_POPULATION if measure == "population" else 0
    misses = abs(values - others) > tolerance * values
    facts = pd.DataFrame({"misses": misses, "size": values, "times": values > 0})
    facts = facts.groupby(frame["region"], sort=False).sum()
    sums = facts[(facts["misses"] == 0) & (facts["size"] > 0) & ~facts.index.isin(asked)]
    if len(sums) != 1:
        return frame
    name, (_, size, times) = sums.index[0], sums.iloc[0]
    row = file_row(frame.index[frame["region"] == name][0])
    at_edge = name in (facts.index[0], facts.index[-1])
    if at_edge and (times >= SURE_PERIODS or (size >= SURE_SUM and len(facts) > 3)):
        log.notes.append(f"'{name}' is the sum of the other regions, and is left out as a total.")
        return frame[frame["region"] != name]
    remedy = "If it is their total, delete it, or choose the others with --region."
    log.warn(f"'{name}' equals the sum of the other regions, and is kept.", remedy, row)
    return frame
