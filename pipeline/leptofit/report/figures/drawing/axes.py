"""Axes that are ticked at round numbers and dates, as a language writes them."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.dates import AutoDateLocator, num2date
from matplotlib.ticker import MaxNLocator

from leptofit.report.figures.drawing.spec import ChartAxis
from leptofit.report.text.language import Language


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
    return ChartAxis(low, high, log, [(tick, language.tick(tick)) for tick in ticks], label)


def time_axis(
    first: float, last: float, dated: bool, language: Language, label: str = ""
) -> ChartAxis:
    if not dated:
        return number_axis((first, last), language, label, most=8)
    first, last = min(first, last - 4), max(last, first + 4)
    ticks = _round_dates(first, last)
    days: Any = num2date(ticks)
    kept = max((3 if day.day > 1 else 2 if day.month > 1 else 1 for day in days), default=1)
    texts = [" ".join([str(x.day), language.month(x), str(x.year)][-kept:]) for x in days]
    return ChartAxis(first, last, False, [*zip(ticks, texts, strict=True)], label)


def padded(values: Sequence[float], log: bool = False, share: float = 0.06) -> tuple[float, float]:
    low, high = min(values), max(values)
    if log:
        low, high = np.exp(np.clip(padded(np.log([low, high]).tolist(), share=share), -690, 690))
        return low, high
    return low - share * (high - low), high + share * (high - low)


@lru_cache
def _round_dates(first: float, last: float) -> list[float]:
    locator = AutoDateLocator(minticks=3, maxticks=11)
    return [x for x in locator.tick_values(num2date(first), num2date(last)) if first <= x <= last]


def _round_numbers(low: float, high: float, log: bool, most: int, whole: bool) -> Iterable[float]:
    if log and high / low > 30:
        powers = MaxNLocator(most, integer=True).tick_values(*np.log10([low, high]))
        return 10.0 ** np.unique(np.round(powers).clip(-300, 300))
    if log and high / low > 5:
        return np.outer(10.0 ** (np.floor(np.log10(low)) + np.arange(3)), [1, 2, 5]).ravel()
    return MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole).tick_values(low, high)
