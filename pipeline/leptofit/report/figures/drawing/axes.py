"""Axes that are ticked at round numbers and dates, as a language writes them."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.dates import AutoDateLocator, date2num, num2date

from leptofit.report.figures.drawing.spec import ChartAxis
from leptofit.report.text.language import Language

_ROUND, _OF_POWERS = (1, 2, 5), (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
"""The first digits of a step between ticks, and of one between their powers of ten."""


def number_axis(
    limits: Sequence[float],
    language: Language,
    label: str = "",
    *,
    log: bool = False,
    most: int = 4,
    whole: bool = False,
) -> ChartAxis:
    """With `whole`, the ticks are whole numbers."""
    low, high = map(float, limits)
    if low == high:
        low, high = (low / 2, high * 2) if low > 0 else (low - 1, high + 1)
    ticks = [x for x in _round_numbers(low, high, log, most, whole) if low <= x <= high]
    return ChartAxis(low, high, log, [(tick, _text(tick, language)) for tick in ticks], label)


def time_axis(
    first: float, last: float, dated: bool, language: Language, label: str = ""
) -> ChartAxis:
    if not dated:
        return number_axis((first, last), language, label, most=8)
    first, last = min(first, last - 4), max(last, first + 4)
    ticks, days = _round_dates(first, last)
    kept = max((3 if day.day > 1 else 2 if day.month > 1 else 1 for day in days), default=1)
    texts = [" ".join([str(x.day), language.month(x), str(x.year)][-kept:]) for x in days]
    return ChartAxis(first, last, False, [*zip(ticks, texts, strict=True)], label)


@lru_cache(20_000)
def day_number(day: datetime) -> float:
    """Its place on an axis of dates."""
    return float(date2num(day))


def padded(values: Sequence[float], log: bool = False, share: float = 0.06) -> tuple[float, float]:
    low, high = min(values), max(values)
    if log:
        low, high = np.exp(np.clip(padded(np.log([low, high]).tolist(), share=share), -690, 690))
        return low, high
    return low - share * (high - low), high + share * (high - low)


@lru_cache
def _round_dates(first: float, last: float) -> tuple[list[float], Any]:
    """As places on the axis, and as days."""
    locator = AutoDateLocator(minticks=3, maxticks=11)
    ticks = [x for x in locator.tick_values(num2date(first), num2date(last)) if first <= x <= last]
    return ticks, num2date(ticks)


@lru_cache(2_000)
def _text(tick: float, language: Language) -> str:
    return language.tick(tick)


def _round_numbers(low: float, high: float, log: bool, most: int, whole: bool) -> list[float]:
    if log and high / low > 30:
        powers = _multiples(math.log10(low), math.log10(high), most, True, _OF_POWERS)
        return [10.0**power for power in sorted({min(max(round(x), -300), 300) for x in powers})]
    if log and high / low > 5:
        first = math.floor(math.log10(low))
        return [10.0**power * digit for power in range(first, first + 3) for digit in (1, 2, 5)]
    return _multiples(low, high, most, whole, _ROUND)


def _multiples(
    low: float, high: float, most: int, whole: bool, digits: Sequence[float]
) -> list[float]:
    """Of the least round step that gives at most `most` intervals, or else of the greatest that
    gives two ticks. They are those of matplotlib's `MaxNLocator`, in a tenth of its time."""
    if not 1e-300 < (least := (high - low) / most) < math.inf:
        return []
    scale = 10.0 ** math.floor(math.log10(least))
    steps = [scale * factor * digit for factor in (0.1, 1, 10) for digit in digits]
    steps = [step for step in steps if not whole or step < 1 or step == round(step)]
    for step in reversed(steps[: bisect_left(steps, least) + 1]):
        if whole and math.floor(high) > math.ceil(low):
            step = max(step, 1)
        ends = math.ceil(low / step - 1e-10), math.floor(high / step + 1e-10)
        if ends[1] > ends[0]:
            break
    return [float(f"{step * count:.14g}") for count in range(ends[0], ends[1] + 1)]
