"""What a figure shows, apart from how it is drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from leptofit.report.figures.drawing.looks import BLACK, Look, Pen

Ticks = Sequence[tuple[float, str]]
Upright = Literal["top", "center", "bottom", "baseline"]


@dataclass(frozen=True)
class ChartAxis:
    low: float
    high: float
    log: bool = False
    ticks: Ticks = ()
    label: str = ""

    def share(self, values: ArrayLike) -> np.ndarray:
        """0 at the low end, and 1 at the high."""
        if not self.log:
            return (np.asarray(values, float) - self.low) / (self.high - self.low)
        low, high = np.log([max(self.low, 1e-300), max(self.high, 1e-300)])
        return (np.log(np.maximum(values, 1e-300)) - low) / (high - low)

    def placed(self, ticks: Ticks) -> Ticks:
        """The ticks, by their shares."""
        shares = self.share([value for value, _ in ticks]).tolist() if ticks else []
        return [(share, text) for share, (_, text) in zip(shares, ticks, strict=True)]


def fitting(ticks: Ticks, letters: int) -> Ticks:
    """So many of them that their labels fit side by side in that many letters."""
    needed = len(ticks) * (max((len(text) for _, text in ticks), default=0) + 1)
    return ticks[:: 1 + needed // (letters + 1)]


class Mark(NamedTuple):
    """Dots, lines or areas, as the look says. NaN parts one line or area from the next."""

    look: Look
    x: ArrayLike
    y: ArrayLike

    @classmethod
    def band(cls, look: Look, x: ArrayLike, low: ArrayLike, high: ArrayLike) -> "Mark":
        table = _columns(x, low, high)
        x, low, high = table[np.isfinite(table[:, 1] + table[:, 2])].T
        return cls(look, np.concatenate([x, x[::-1]]), np.concatenate([low, high[::-1]]))

    @classmethod
    def segments(cls, look: Look, *ends: ArrayLike) -> "Mark":
        """From x0, y0, x1 and y1."""
        points = _columns(*ends, np.nan, np.nan).reshape(-1, 2)
        return cls(look, points[:, 0], points[:, 1])

    @classmethod
    def boxes(cls, look: Look, *corners: ArrayLike) -> "Mark":
        """From x0, y0, x1 and y1."""
        table = _columns(*corners, np.nan)
        return cls(look, table[:, [0, 2, 2, 0, 0, 4]].ravel(), table[:, [1, 1, 3, 3, 1, 4]].ravel())

    @property
    def is_empty(self) -> bool:
        return not np.isfinite(np.add(self.x, self.y)).any()

    def parts(self) -> list[np.ndarray]:
        """Each unbroken run, as (points, 2)."""
        points = np.column_stack([self.x, self.y]).astype(float)
        gaps = np.flatnonzero(~np.isfinite(points).all(axis=1)).tolist()
        runs = zip([-1, *gaps], [*gaps, len(points)], strict=True)
        return [points[before + 1 : after] for before, after in runs if after > before + 1]


def _columns(*values: ArrayLike) -> np.ndarray:
    """Side by side. A single number is repeated."""
    table = np.empty((np.broadcast(*values).size, len(values)))
    for index, each in enumerate(values):
        table[:, index] = each
    return table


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


class SketchText(NamedTuple):
    """It is centred on `x`, and `upright` names the part of it that lies at `y`."""

    x: float
    y: float
    text: str
    size: float
    colour: str = BLACK
    upright: Upright = "center"
    is_bold: bool = False


@dataclass
class Sketch:
    """Lines, areas and texts without axes, in inches from the top left corner. Below it y < 0."""

    width: float
    height: float = 0
    strokes: list[tuple[Pen, ArrayLike, ArrayLike]] = field(default_factory=list)
    texts: list[SketchText] = field(default_factory=list)
