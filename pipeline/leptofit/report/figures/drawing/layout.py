"""Where the charts and texts of a graphic stand on a sheet, in inches from its top left corner."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import singledispatch
from typing import Literal, NamedTuple

import numpy as np

from leptofit.report.figures.drawing.looks import ALARM, BLACK, GREY
from leptofit.report.figures.drawing.spec import (
    Chart,
    ChartAxis,
    Forest,
    Graphic,
    Mark,
    Panels,
    Stack,
    Triangle,
    Upright,
    fitting,
)

WIDTH = 7.5
TICK, PAD, ASIDE = 2.5, 2, 8
"""In points: a tick's length, the gap before a label, and that before an annotation."""
LEGEND_SIZE, ANNOTATION_SIZE = 8, 7.5
RULE_COLOUR, RULE_WIDTH = "#E6E6E6", 0.6
_LINE, _LETTER, _ROW = 0.2, 0.065, 0.21

Level = Literal["left", "center", "right"]


class Label(NamedTuple):
    left: float
    top: float
    text: str
    room: float
    """Its letters shrink where it would be wider."""
    size: float
    colour: str
    is_bold: bool
    upright: Upright
    """The part of it that lies at `top`."""


class Heading(NamedTuple):
    text: str
    size: float
    level: Literal["left", "center"]
    pad: float
    """In points, from the chart to its last baseline."""


@dataclass(frozen=True)
class Frame:
    chart: Chart
    left: float
    top: float
    width: float
    size: float
    """That of the ticks' letters."""
    heading: Heading | None
    rules: Sequence[float] | None
    """The heights of a forest's, which has them in place of a left axis."""


class Layout:
    """A title, any warning, a body of the given height, and a legend."""

    def __init__(self, graphic: Graphic, body: float, width: float = WIDTH) -> None:
        heading = textwrap.wrap(graphic.title, 78, max_lines=3, placeholder="…")
        widths = sorted(0.6 + _LETTER * len(label) for label in graphic.legend)
        self.legend, self.columns = (
            graphic.legend,
            int((np.cumsum(widths[::-1]) < width).sum()) or 1,
        )
        self._top = _LINE * (len(heading) + bool(graphic.warning) + 1)
        self.width = width
        self.height = self._top + body + 0.18 * -(-len(self.legend) // self.columns) + 0.15
        self.frames, self.labels = list[Frame](), list[Label]()
        self.write(0.1, 0.1 - self._top, "\n".join(heading), 10.5, is_bold=True, upright="top")
        self.write(0.1, -0.1 - _LINE / 2, graphic.warning, 9.5, colour=ALARM, is_bold=True)

    def place(
        self,
        chart: Chart,
        left: float,
        top: float,
        width: float,
        size: float = 8,
        *,
        heading: Heading | None = None,
        rules: Sequence[float] | None = None,
    ) -> None:
        """`top` counts from that of the body, here and in `write`."""
        if chart.x.ticks:
            ticks = fitting(chart.x.ticks, int(width / _LETTER * 8 / size))
            chart = replace(chart, x=replace(chart.x, ticks=ticks))
        self.frames.append(Frame(chart, left, self._top + top, width, size, heading, rules))

    def write(
        self,
        left: float,
        top: float,
        text: str,
        size: float,
        *,
        right: float = 0,
        colour: str = BLACK,
        is_bold: bool = False,
        upright: Upright = "center",
    ) -> None:
        """The text runs neither beyond `right` nor off the sheet."""
        room = (right or self.width) - left - 0.1
        self.labels.append(Label(left, self._top + top, text, room, size, colour, is_bold, upright))


@singledispatch
def layout_of(graphic: Graphic) -> Layout:
    raise NotImplementedError


@layout_of.register
def _stack(graphic: Stack) -> Layout:
    tops = np.cumsum([0.2, *(chart.height + 0.55 for chart in graphic.charts)])
    sheet = Layout(graphic, tops[-1])
    for chart, top in zip(graphic.charts, tops, strict=False):
        heading = Heading(_wrapped(chart.title, 90, 1), 9, "left", 6)
        sheet.place(chart, 0.8, top, 6.5, heading=heading)
    return sheet


@layout_of.register
def _panels(graphic: Panels) -> Layout:
    pitch = graphic.charts[0].height + 0.95
    sheet = Layout(graphic, pitch * -(-len(graphic.charts) // 3))
    for index, chart in enumerate(graphic.charts):
        row, column = divmod(index, 3)
        heading = Heading(_wrapped(chart.title, 34, 3), 7.5, "center", 3)
        sheet.place(chart, 0.75 + 2.4 * column, 0.45 + pitch * row, 1.7, 7.5, heading=heading)
    return sheet


@layout_of.register
def _triangle(graphic: Triangle) -> Layout:
    pitch = graphic.rows[0][0].height + 0.08
    side = pitch * len(graphic.rows)
    sheet = Layout(graphic, side + 0.5, max(side + 2.9, WIDTH))
    for row, charts in enumerate(graphic.rows):
        for column, chart in enumerate(charts):
            sheet.place(chart, 0.8 + pitch * column, pitch * row, chart.height, 7)
        name, _, about = charts[-1].title.partition("\n")
        left, top = 0.85 + pitch * len(charts), pitch * (row + 0.3)
        sheet.write(left, top, name, 7.5, is_bold=True, upright="bottom")
        sheet.write(left, top + 0.03, _wrapped(about, 34, 3), 7.5, upright="top")
    return sheet


@layout_of.register
def _forest(graphic: Forest) -> Layout:
    rows = graphic.rows
    left = float(np.clip(0.3 + _LETTER * max(len(row.label) for row in rows if row.marks), 1.2, 3))
    pitch, right = _ROW * (1.5 if any(row.aside for row in rows) else 1), 5.6
    sheet, width = Layout(graphic, pitch * len(rows) + 0.5), (right - left) / len(graphic.axes)
    rules = [y - 0.5 for y, row in enumerate(rows) if row.label and row.marks]
    for index, axis in enumerate(graphic.axes):
        marks = [
            Mark(mark.look, mark.x, np.add(mark.y, y))
            for y, row in enumerate(rows)
            for mark in (row.marks[index] if row.marks else ())
        ]
        chart = Chart(axis, ChartAxis(len(rows) - 0.5, -0.5), marks, height=pitch * len(rows))
        sheet.place(chart, left + width * index, 0, width - 0.15, rules=rules)
    for y, row in enumerate(rows):
        top, colour = pitch * (y + 0.5), ALARM if row.is_unsound else BLACK
        if not row.marks:
            sheet.write(0.1, top, _wrapped(row.label, 100, 1), 8.5, is_bold=True)
            continue
        sheet.write(0.1, top, _wrapped(row.label, 64, 1), 8.5, right=left)
        sheet.write(right, top - 0.065 * bool(row.aside), row.text, 7.5, colour=colour)
        if row.aside:
            sheet.write(right, top + 0.075, row.aside, 7, colour=GREY)
    return sheet


def _wrapped(text: str, width: int, lines: int) -> str:
    return textwrap.fill(text, width, max_lines=lines, placeholder="…")
