"""What a figure shows, apart from how it is drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from leptofit.report.figures.drawing.looks import Look


@dataclass(frozen=True)
class ChartAxis:
    low: float
    high: float
    log: bool = False
    ticks: Sequence[tuple[float, str]] = ()
    label: str = ""

    def share(self, values: ArrayLike) -> np.ndarray:
        """0 at the low end, and 1 at the high."""
        points = np.append(np.asarray(values, float), [self.low, self.high])
        if self.log:
            points = np.log(points.clip(1e-300))
        return (points[:-2] - points[-2]) / (points[-1] - points[-2])

    def ticks_within(self, letters: int) -> Sequence[tuple[float, str]]:
        """So many of them that their labels fit side by side in that many letters."""
        needed = len(self.ticks) * (max((len(text) for _, text in self.ticks), default=0) + 1)
        return self.ticks[:: 1 + needed // (letters + 1)]


class Mark(NamedTuple):
    """Dots, lines or areas, as the look says. NaN parts one line or area from the next."""

    look: Look
    x: ArrayLike
    y: ArrayLike

    @classmethod
    def band(cls, look: Look, x: ArrayLike, low: ArrayLike, high: ArrayLike) -> "Mark":
        x, low, high = np.broadcast_arrays(*(np.asarray(each, float) for each in (x, low, high)))
        known = np.isfinite(low + high)
        return cls(look, [*x[known], *x[known][::-1]], [*low[known], *high[known][::-1]])

    @classmethod
    def segments(cls, look: Look, *ends: ArrayLike) -> "Mark":
        """From x0, y0, x1 and y1."""
        x0, y0, x1, y1, gap = np.broadcast_arrays(*ends, np.nan)
        return cls(look, np.ravel([x0, x1, gap], "F"), np.ravel([y0, y1, gap], "F"))

    @classmethod
    def boxes(cls, look: Look, *corners: ArrayLike) -> "Mark":
        """From x0, y0, x1 and y1."""
        x0, y0, x1, y1, gap = np.broadcast_arrays(*corners, np.nan)
        x, y = [x0, x1, x1, x0, x0, gap], [y0, y0, y1, y1, y0, gap]
        return cls(look, np.ravel(x, "F"), np.ravel(y, "F"))

    def parts(self) -> list[np.ndarray]:
        """Each unbroken run, as (points, 2)."""
        points = np.column_stack([self.x, self.y]).astype(float)
        gaps = np.flatnonzero(~np.isfinite(points).all(axis=1)).tolist()
        runs = zip([-1, *gaps], [*gaps, len(points)], strict=True)
        return [points[before + 1 : after] for before, after in runs if after > before + 1]


class Annotation(NamedTuple):
    """It stands beside its point, on the side that has more room."""

    x: float
    y: float
    text: str


@dataclass(frozen=True)
class Chart:
    x: ChartAxis
    y: ChartAxis
    marks: Sequence[Mark]
    title: str = ""
    height: float = 1
    """In inches."""
    annotations: Sequence[Annotation] = ()


@dataclass(frozen=True, kw_only=True)
class Graphic:
    title: str
    legend: Mapping[str, Look] = field(default_factory=dict)
    warning: str = ""


@dataclass(frozen=True, kw_only=True)
class Stack(Graphic):
    """Wide charts, one under another."""

    charts: Sequence[Chart]


@dataclass(frozen=True, kw_only=True)
class Panels(Graphic):
    """Small charts, several abreast."""

    charts: Sequence[Chart]


@dataclass(frozen=True, kw_only=True)
class Triangle(Graphic):
    """The n-th row has n square charts, and then the title of the last of them."""

    rows: Sequence[Sequence[Chart]]


class ForestRow(NamedTuple):
    """Without marks it is a heading."""

    label: str
    marks: Sequence[Sequence[Mark]] = ()
    """For each axis. They lie at a height of 0, in a row that reaches from -0.5 to 0.5."""
    text: str = ""
    aside: str = ""
    is_unsound: bool = False
    region: str = ""
    """The one to whose page it leads."""


@dataclass(frozen=True, kw_only=True)
class Forest(Graphic):
    """Estimates one under another, each with its label and its figures."""

    axes: Sequence[ChartAxis]
    rows: Sequence[ForestRow]
