"""Which rows are totals, rates or means, and so no data."""

import re

import numpy as np
import pandas as pd

from leptofit.tables.cells.periods import is_period, is_year
from leptofit.tables.cells.vocabulary import fold, is_total, says, without
from leptofit.tables.columns.column import PERIODS, Column
from leptofit.tables.columns.plan import Plan
from leptofit.tables.columns.rivals import MOST_ROWS
from leptofit.tables.log import Log
from leptofit.tables.rows.body import NAMING, PARTS, SHARED
from leptofit.tables.rows.values import ColumnValues
from leptofit.tables.sheets.grouping import groups, kinds
from leptofit.tables.sheets.ledger import Ledger
from leptofit.tables.sheets.sheet import Sheet, each

MOST_UNNAMED, MOST_EARLIER = 10_000, 10
LEAST_SUM = 20
"""A smaller figure may equal a single row beside it by chance."""

_STATISTICS = ("ratio", "statistic")


def total_rows(body: Sheet, plan: Plan, ledger: Ledger, log: Log) -> tuple[Sheet, np.ndarray]:
    """Drop the rates and means among a table's rows, and say which rows are totals."""
    first = [c for c in plan.columns[:2] if not c.role and c.content != "figures"]
    labels = [c for c in (*first, *plan.having(*NAMING, "disease")) if not c.is_filtered]
    labels = [
        c for c in labels if not plan.is_line_list or c.role in ("region", "serial", *PERIODS)
    ]
    says_total = np.zeros((len(body.rows), len(labels)), bool)
    for n, column in enumerate(labels):
        at = np.flatnonzero(~body.numbers[:, column.place])
        says_total[at, n] = each(body.cells[at, column.place], is_total, bool)
    says_total[:, says_total.all(axis=0)] = False
    totals = says_total.any(axis=1)
    totals &= ~_stand_alone(body, labels, says_total)
    rates = _rates(body, labels, totals)
    ledger.rows("they are rates or means", body.rows[rates])
    earlier = _earlier_years(body, labels, totals, plan)
    ledger.rows("they are the totals of other years", body.rows[earlier])
    for row in body.rows[earlier][:1]:
        message = "is taken for the total of another year, and is left out with its like."
        log.warn(message, "To use them, give them a table of their own.", row)
    return body.take(~(rates | earlier)), totals[~(rates | earlier)]


def _earlier_years(body: Sheet, labels: list[Column], totals: np.ndarray, plan: Plan) -> np.ndarray:
    """At the foot of one year's regions, the rows that have a year in place of a name."""
    found = np.zeros(len(totals), bool)
    names = [column.place for column in labels if column.content == "text"]
    if plan.having(*PERIODS, "time"):
        return found
    for at in reversed(range(len(totals))[1:][-MOST_EARLIER:]):
        is_a_year = any(is_year(without(fold(x), "total", "year")) for x in body.cells[at, names])
        if not is_a_year or (totals[at] and not totals[:at].any()):
            break
        found[at] = True
    return found


def _stand_alone(body: Sheet, labels: list[Column], says_total: np.ndarray) -> np.ndarray:
    """The total over sexes or ages is the only figure of a period that has no such parts."""
    is_part = np.array([column.role in PARTS for column in labels], bool)
    over_parts = says_total[:, is_part].any(axis=1) & ~says_total[:, ~is_part].any(axis=1)
    keys = [c for c in labels if c.role in ("region", *PERIODS)]
    if not over_parts.any() or not keys:
        return np.zeros(len(body.rows), bool)
    cells = body.cells[:, [column.place for column in keys]]
    group, depth = groups(*cells.T), pd.Series(says_total.sum(axis=1))
    least = depth.groupby(group).transform("min").to_numpy()
    pattern = pd.Series(np.where(depth == least, groups(*says_total.T), -1))
    is_first = pattern == pattern.groupby(group).transform("max")
    return over_parts & is_first.to_numpy() & (cells != "").all(axis=1)


def _rates(body: Sheet, labels: list[Column], totals: np.ndarray) -> np.ndarray:
    """Anywhere in place of a period; in place of a region, only at the foot."""
    rates = np.zeros(len(totals), bool)
    for column in (column for column in labels if column.role in PERIODS):
        at = np.flatnonzero(~body.numbers[:, column.place])
        rates[at] |= each(body.cells[at, column.place], _is_statistic, bool)
    for last in reversed(range(max(0, len(totals) - 10), len(totals))):
        texts = [body.cells[last, column.place] for column in labels]
        named = [fold(cell) for cell in texts if _is_statistic(cell)]
        rates[last] |= any(
            totals[:last].any() or not without(words, *_STATISTICS) for words in named
        )
        if not rates[last] and not totals[last]:
            break
    return rates


def _is_statistic(cell: str) -> bool:
    words = fold(cell)
    words = words if re.search(r"\w\w", words) else words.replace(" ", "")  # as in `M a x`
    return not is_period(cell) and any(says(words, meaning) for meaning in _STATISTICS)


def unlabelled_rows(
    figures: ColumnValues, body: Sheet, is_sum: np.ndarray, plan: Plan
) -> tuple[np.ndarray, np.ndarray]:
    """A row that lacks its region or its period is a total if its figures say so.

    Returns all the totals, and those rows that are mere padding, or jottings under the last total.
    """
    regions = plan.having("region")
    filled = max((kinds(c.cells) for c in regions if (c.cells != "").all()), default=0)
    naming = [c for c in regions if kinds(c.cells) > filled or (c.cells != "").all()]
    naming += plan.having(*PERIODS, "time")
    blank = body.cells[:, [column.place for column in naming]] == ""
    usually_filled = 2 * blank[~is_sum].sum(axis=0) <= (~is_sum).sum()
    is_unnamed = blank[:, usually_filled].any(axis=1) & ~is_sum
    if len(is_sum) < 3 or not (plan.read and is_unnamed.any()):
        return is_sum, np.zeros_like(is_sum)
    values = np.column_stack([figures[column.place] for column in plan.read])
    is_sum = is_sum | _sum_their_neighbours(values, is_unnamed | is_sum)
    is_idle = (values > 0).sum(axis=1) == 0
    if is_sum.any() and is_unnamed[(end := np.flatnonzero(is_sum)[-1] + 1) :].all():
        is_idle[end:] = True
    return is_sum, is_idle & is_unnamed & ~is_sum & blank.all(axis=1)


def sums_of_parts(figures: ColumnValues, body: Sheet, is_sum: np.ndarray, plan: Plan) -> np.ndarray:
    """Rows such as those of `Persons` among the sexes, whose figures show them to be totals."""
    found = np.zeros(len(is_sum), bool)
    if plan.table == "covariates" or not plan.read:
        return found
    parts = [column for column in plan.having(*PARTS) if column.content == "text"]
    for column in parts:
        labels = body.cells[:, column.place]
        values = pd.Series(np.where(is_sum | found, 0, figures[plan.read[0].place]))
        sizes = values.groupby(labels).sum()
        largest, words = sizes.idxmax(), fold(sizes.idxmax())
        names_a_part = re.search(r"\d", words) or says(words, "male") != says(words, "female")
        if (sizes > 0).sum() < 3 or names_a_part:
            continue
        others = [c for c in plan.having(*SHARED) if c is not column]
        keys = groups(np.zeros(len(labels)), *(body.cells[:, c.place] for c in others))
        own = (labels == largest) & (values > 0)
        agrees = np.isclose(values.groupby(keys).transform("sum")[own], 2 * values[own])
        if agrees.mean() >= MOST_ROWS and (column.role == "sex" or values[own].sum() > LEAST_SUM):
            found |= labels == largest
    return found


def _sum_their_neighbours(values: np.ndarray, candidates: np.ndarray) -> np.ndarray:
    """Those that equal the rows since the last candidate, those up to the next, or all."""
    data = np.nan_to_num(np.where(candidates[:, None], 0, values))
    running = np.vstack([np.zeros_like(data[:1]), data.cumsum(axis=0)])
    edges = np.r_[-1, np.flatnonzero(candidates)[:MOST_UNNAMED], len(values)]
    found = np.zeros(len(candidates), bool)
    for before, at, after in zip(edges, edges[1:], edges[2:], strict=False):
        known = values[at] > 0
        sums = (running[at] - running[before + 1], running[after] - running[at], running[-1])
        fits = known.any() and any(np.isclose(x, values[at])[known].mean() >= 0.5 for x in sums)
        is_of_several = max(at - before, after - at) > 2
        found[at] = fits and (is_of_several or values[at, known].sum() > LEAST_SUM)
    return found
