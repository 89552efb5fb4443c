"""Regions that are the sums of others, as a province among its districts is."""

import re

import numpy as np
import pandas as pd

from leptofit.tables.cells.region_names import kind_alone
from leptofit.tables.cells.vocabulary import quoted
from leptofit.tables.log import Log
from leptofit.tables.rows.totals import ROUNDED_POPULATION, SURE_SUM

SURE_PERIODS = 3
"""A region that is the sum of the others so many times is no accident."""
MANY_PERIODS = 12
NEARLY, VERY_NEARLY, MANY = 0.03, 0.01, 8
"""A first or last region that is very nearly the sum of many others is a mistyped total."""
MOST_LEVELS = 3
_MOST_CELLS = 20_000_000


def regions_that_are_sums(
    frame: pd.DataFrame, measure: str, asked: set[str], log: Log
) -> list[str]:
    """Those that are `asked` for by name are kept."""
    if "region" not in frame or measure not in frame:
        return []
    regions, names = pd.factorize(frame["region"])
    times = [name for name in ("start", "end", "time", "year") if name in frame]
    periods = frame.groupby(times).ngroup()
    if len(names) < 3 or len(names) * (periods.max() + 1) > _MOST_CELLS:
        return []
    table = np.zeros((len(names), periods.max() + 1))
    table[regions, periods] = frame[measure].fillna(0)
    tolerance = ROUNDED_POPULATION if measure == "population" else 0

    overall = _overall(table)
    others = np.delete(np.arange(len(names)), [] if overall is None else [overall])
    sums = _indented(table, names) or _subtotals(table, others, tolerance)
    sums = sums or _largest(table, others)
    if overall is not None and not sums:
        sums = _upper_level(table, overall, others)
    if overall is not None and overall not in sums and names[overall] not in asked:
        leaves = table[np.setdiff1d(others, sums)]
        is_at_edge, row = overall in (0, len(table) - 1), frame.index[regions == overall][0]
        if _Overall(names[overall], table[overall], leaves, tolerance).judge(is_at_edge, row, log):
            sums.append(overall)
    found = [name for name in names[sorted(sums)] if name not in asked]
    if len(found) > 1:
        log.notes.append(f"{quoted(found)} are sums of other regions, and are left out as totals.")
    elif found:
        note = f"{quoted(found)} is the sum of the other regions, and is left out as a total."
        log.notes.append(note)
    return found


def _overall(table: np.ndarray) -> int | None:
    """The largest region, if the others come to about as much on each of their levels."""
    sizes = table.sum(axis=1)
    largest = int(sizes.argmax())
    if not sizes[largest] or (sizes == sizes[largest]).sum() > 1:
        return None
    known = table[largest] > 0
    ratios = table[:, known].sum(axis=0) / table[largest, known] - 1
    levels = round(np.median(ratios))
    fits = 1 <= levels <= MOST_LEVELS and np.median(abs(ratios - levels)) <= NEARLY
    return largest if fits else None


class _Overall:
    """A region that may be the total, against the `leaves` that would add up to it."""

    def __init__(self, name: str, stated: np.ndarray, leaves: np.ndarray, tolerance: float) -> None:
        sums, known = leaves.sum(axis=0), stated > 0
        misses = abs(stated - sums)[known] / stated[known]
        self.name, self.size, self.miss = name, len(leaves), np.median(misses)
        self.agrees, self.is_large = misses <= tolerance, stated.sum() >= SURE_SUM
        self.filled = (leaves.sum(axis=1) > 0).sum()
        self.is_exact = self.agrees.all() and not sums[~known].any()
        agreed = stated[known][self.agrees].sum()
        mostly = self.agrees.mean() > 0.5 and agreed >= SURE_SUM and self.filled > 2
        self.often = self.agrees.sum() >= SURE_PERIODS and (self.is_exact or mostly)

    def _is_sure(self, is_at_edge: bool) -> bool:
        if not is_at_edge:
            keeps_near = len(self.agrees) >= MANY_PERIODS and self.miss <= VERY_NEARLY
            return bool(self.is_large and (self.often or (keeps_near and self.filled >= MANY)))
        is_plain = (self.is_large and self.size > 2) or kind_alone(self.name)
        is_near = self.miss <= VERY_NEARLY or self.agrees.sum() > 1
        is_mistyped = self.is_large and self.filled >= MANY and is_near
        return bool(self.often or (self.is_exact and is_plain) or is_mistyped)

    def judge(self, is_at_edge: bool, row: int, log: Log) -> bool:
        """Whether it is the total. Any doubt is warned of."""
        if self._is_sure(is_at_edge):
            if not self.agrees.all():
                message = f"'{self.name}' is taken for the total, but is not that in every period."
                log.warn(message, "Check the other regions against their source.", row)
            return True
        if self.miss > 0.5 and self.is_large and self.filled >= MANY and is_at_edge:
            message = f"the other regions add up to a multiple of '{self.name}', and all are kept."
            remedy = "If some are totals, delete those, or choose the others with --region."
            log.warn(message, remedy, row)
        elif self.is_exact or (self.miss <= NEARLY and self.is_large and self.filled > 3):
            verb = "equals" if self.is_exact else "is nearly"
            remedy = "If it is their total, delete it, or choose the others with --region."
            message = f"'{self.name}' {verb} the sum of the other regions, and is kept."
            log.warn(message, remedy, row)
        return False


def _indented(table: np.ndarray, names: pd.Index) -> list[int]:
    """TabNet sets the parts of a region off with dots."""
    depths = np.array([len(dots[1]) if (dots := re.match(r"(\.+) ", n)) else 0 for n in names])
    heads, sizes = [], table.sum(axis=1)
    for at in np.flatnonzero(np.diff(depths) > 0).tolist():
        is_inner = np.logical_and.accumulate(depths[at + 1 :] > depths[at])
        is_part = is_inner & (depths[at + 1 :] == depths[at + 1])
        if np.isclose(sizes[at + 1 :][is_part].sum(), sizes[at], NEARLY):
            heads.append(at)
    return heads


def _subtotals(table: np.ndarray, rows: np.ndarray, tolerance: float) -> list[int]:
    """Only if every region is one of them, or follows or precedes the one that it is part of."""
    if table[rows].sum() < 2 * SURE_SUM:
        return []
    for levels in range(MOST_LEVELS - 1, 0, -1):
        for order in (rows, rows[::-1]):
            found = _heads(table, order, levels, tolerance)
            nonzero = (table[rows].sum(axis=1) > 0).sum()
            if found and len(found) > 1 and nonzero >= 3 * len(found) + 1:
                return found
    return []


def _largest(table: np.ndarray, rows: np.ndarray) -> list[int]:
    """Wherever they stand, the few largest are sums if they equal the others in most periods."""
    ranked = rows[np.argsort(-table[rows].sum(axis=1))]
    whole = table[rows].sum(axis=0)
    large = whole >= 2 * SURE_SUM
    halves = 2 * table[ranked[: len(rows) // 3]][:, large].cumsum(axis=0) == whole[large]
    enough = halves.sum(axis=1) >= max(SURE_PERIODS, large.sum() / 2)
    return ranked[: enough.argmax() + 1].tolist() if enough[1:].any() and not enough[0] else []


def _upper_level(table: np.ndarray, overall: int, rows: np.ndarray) -> list[int]:
    """The few largest, if they make up the whole exactly and the rest do so once more."""
    ranked = rows[np.argsort(-table[rows].sum(axis=1))]
    makes_whole = (table[ranked[: len(rows) // 3]].cumsum(axis=0) == table[overall]).all(axis=1)
    is_large = table[overall].sum() >= SURE_SUM**2
    if is_large and makes_whole.any() and table[rows].sum() > 1.5 * table[overall].sum():
        return ranked[: makes_whole.argmax() + 1].tolist()
    return []


def _heads(table: np.ndarray, rows: np.ndarray, levels: int, tolerance: float) -> list[int] | None:
    """Each head is followed by so many levels of regions that add up to it."""
    running, heads, at = table[rows].sum(axis=1).cumsum(), list[int](), 0
    while at < len(rows):
        target = running[at] + levels * table[rows[at]].sum()
        end = int(np.searchsorted(running, running[abs(running - target).argmin()], "right"))
        inner, stated = rows[at + 1 : end], levels * table[rows[at]]
        if not len(inner) or (abs(table[inner].sum(axis=0) - stated) > tolerance * stated).any():
            return None
        below = _heads(table, inner, levels - 1, tolerance) if levels > 1 else []
        if below is None:
            return None
        heads, at = [*heads, int(rows[at]), *below], end
    return heads
