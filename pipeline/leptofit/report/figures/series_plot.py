"""One measure along time: the marks of its data, and of what is expected of them."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

from leptofit.report.figures.drawing.axes import day_number, number_axis, padded, time_axis
from leptofit.report.figures.drawing.looks import Look
from leptofit.report.figures.drawing.spec import Annotation, ChartAxis, Mark
from leptofit.report.figures.smoothing import smoothed
from leptofit.report.series import TimeSeries
from leptofit.report.text.language import Language
from leptofit.results.records import Moment, Prediction
from leptofit.results.statuses import Role
from leptofit.units import DAYS_PER_UNIT

Cells = Callable[[Prediction], Sequence[float | None]]
"""Picks some of a row's figures."""

MANY_DOTS = 30
_USUAL = 0.15
"""A row is of the usual length if the log of its ratio to that is smaller."""


@dataclass(frozen=True)
class SeriesPlot:
    """Of totals or levels.

    A total that covers more or less than the usual period is drawn as its average over such a
    period. So months and years can share an axis.
    """

    series: TimeSeries
    language: Language

    @property
    def title(self) -> str:
        language, (_, unit) = self.language, self._period
        return f"{language.gloss(self.series.measure)} {unit if self._is_total else ''}".rstrip()

    def line(self, look: Look, rows: Sequence[Prediction]) -> Mark:
        x, (expected,) = self._path(rows, self.values(rows, lambda x: (x.expected,)))
        return Mark(look, x, expected)

    def band(self, look: Look, rows: Sequence[Prediction], ends: Cells) -> Mark:
        rows = [row for row in rows if None not in ends(row)]
        if not rows:
            return Mark(look, [], [])
        values, expected = self.values(rows, ends), self.values(rows, lambda x: (x.expected,))[0]
        x, (low, high) = self._path(rows, smoothed(values, expected))
        return Mark.band(look, x, low, high)

    def boxes(self, ends: Cells) -> Mark:
        """The own interval of each row that is not of the usual length."""
        rows = self.averaged
        (start, end), (low, high) = spans(rows), self.values(rows, ends).reshape(2, -1)
        return Mark.boxes(Look.THIN, start, low, end, high)

    def data(self, y: ChartAxis, unusual: Collection[tuple[Moment, Moment]] = ()) -> list[Mark]:
        rows, (start, end) = self.series.data, spans(self.averaged)
        x, heights = places(rows, self.series.kind), self._heights(y)
        is_off = self.observed > heights
        is_unusual = np.array([(row.start, row.end) in unusual for row in rows])
        averages = np.where(is_off, np.nan, self.observed)[self._scale(rows) != 1]
        return [
            Mark.segments(Look.AVERAGE, start, averages, end, averages),
            *dots(rows, x, np.where(is_off | is_unusual, np.nan, heights)),
            *(
                Mark(look, x[own], heights[own])
                for look, own in [
                    (Look.UNUSUAL, is_unusual & ~is_off),
                    (Look.OFF_SCALE, is_off & ~is_unusual),
                    (Look.UNUSUAL_OFF_SCALE, is_off & is_unusual),
                ]
            ),
        ]

    def annotations(self, y: ChartAxis) -> list[Annotation]:
        """The true figure of a lone short row, which is drawn larger than it is."""
        x, heights = places(self.series.data, self.series.kind), self._heights(y)
        return [
            Annotation(
                x[at], heights[at], self.language("figure.scaled", n=row.observed, days=row.length)
            )
            for at, row in enumerate(self.series.data)
            if self._is_lone_short[at]
        ]

    def y_axis(self, marks: Sequence[Mark], most: int = 6, room: float = 0.06) -> ChartAxis:
        """The marks may widen it, but not so far that the data are crowded."""
        observed = self.observed[~self._is_lone_short | self._is_lone_short.all()]
        widest = padded([0, *observed, float(not observed.any())], share=2)
        reach = np.concatenate([np.clip(mark.y, *widest) for mark in marks] + [observed, [0]])
        reach = reach[np.isfinite(reach)]
        limits = padded([reach.min(), reach.max() or 1], share=room)
        is_whole = all(row.observed == round(row.observed or 0) for row in self.series.data)
        return number_axis(limits, self.language, most=most, whole=is_whole)

    def values(self, rows: Sequence[Prediction], cells: Cells) -> np.ndarray:
        return columns(rows, cells) * self._scale(rows)

    @cached_property
    def observed(self) -> np.ndarray:
        return self.values(self.series.data, lambda x: (x.observed,))[0]

    @cached_property
    def averaged(self) -> list[Prediction]:
        rows = self.series.data
        return [row for row, scale in zip(rows, self._scale(rows), strict=True) if scale != 1]

    @property
    def _is_total(self) -> bool:
        return self.series.kind == "total"

    @cached_property
    def _is_lone_short(self) -> np.ndarray:
        is_short = self._scale(self.series.data) > 1
        return is_short & (self.series.is_dated and is_short.sum() == 1)

    @cached_property
    def _period(self) -> tuple[float, str]:
        period = float(np.median([row.length for row in self.series.curve or self.series.data]))
        if not self.series.is_dated:
            return period, self.language("axis.per_time", time=period)
        name = min(DAYS_PER_UNIT, key=lambda x: abs(np.log(DAYS_PER_UNIT[x] / max(period, 1))))
        return DAYS_PER_UNIT[name], self.language("axis.per", unit=self.language(f"unit.{name}"))

    def _scale(self, rows: Sequence[Prediction]) -> np.ndarray:
        if not self._is_total:
            return np.ones(len(rows))
        ratio = self._period[0] / np.array([row.length for row in rows])
        return np.where(abs(np.log(ratio)) < _USUAL, 1, ratio)

    def _heights(self, y: ChartAxis) -> np.ndarray:
        return np.where(self.observed > y.high, y.high - 0.04 * (y.high - y.low), self.observed)

    def _path(
        self, rows: Sequence[Prediction], values: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Through the middle of each period of totals, and on to the ends of them all."""
        x = places(rows, self.series.kind)
        if not (self._is_total and rows):
            return x, values
        start, end = spans(rows)
        return np.array([start[0], *x, end[-1]]), values[:, [0, *range(len(x)), -1]]


def dots(rows: Sequence[Prediction], x: np.ndarray, y: np.ndarray) -> list[Mark]:
    is_fitted = np.array([row.role == Role.FITTED for row in rows])
    is_few = len(rows) < MANY_DOTS
    return [
        Mark(Look.FITTED if is_few else Look.SMALL_FITTED, x[is_fitted], y[is_fitted]),
        Mark(Look.HELD_OUT if is_few else Look.SMALL_HELD_OUT, x[~is_fitted], y[~is_fitted]),
    ]


def axis_over(rows: Sequence[Prediction], language: Language, label: str = "") -> ChartAxis:
    first, last = padded(np.ravel(spans(rows)).tolist(), share=0.015)
    return time_axis(first, last, isinstance(rows[0].start, datetime), language, label)


def ahead(forecast: Sequence[Prediction], x: ChartAxis, y: ChartAxis) -> Mark:
    """The shade behind the forecast."""
    return Mark.boxes(Look.AHEAD, spans(forecast[:1])[0], y.low, x.high, y.high)


def columns(rows: Sequence[Prediction], cells: Cells) -> np.ndarray:
    """(cells, rows), with NaN for an empty cell."""
    return np.array([cells(row) for row in rows], float).T


def places(rows: Sequence[Prediction], kind: str) -> np.ndarray:
    """A level is read at the end of its row."""
    start, end = spans(rows)
    return end if kind == "level" else (start + end) / 2


def spans(rows: Sequence[Prediction]) -> np.ndarray:
    """Starts and ends on the axis. The last day of a dated row belongs to it."""
    ends = [(place(row.start), place(row.end) + isinstance(row.end, datetime)) for row in rows]
    return np.array(ends, float).reshape(-1, 2).T


def place(moment: Moment) -> float:
    return day_number(moment) if isinstance(moment, datetime) else moment
