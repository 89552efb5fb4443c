"""A graphic as a matplotlib figure. It is laid out by the inch, which is several times quicker
than matplotlib's own layouts."""

import io
import textwrap
from collections.abc import Sequence
from functools import singledispatch
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import NullLocator

from leptofit.report.figures.drawing.looks import ALARM, BLACK, GREY, Look
from leptofit.report.figures.drawing.spec import (
    Chart,
    ChartAxis,
    Forest,
    Graphic,
    Mark,
    Panels,
    Stack,
    Triangle,
)
from leptofit.report.figures.drawing.style import StyledFigure

WIDTH, MOST_PIXELS = 7.5, 12_000
_LINE, _LETTER, _ROW = 0.2, 0.065, 0.21
_TIMELESS: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}


class Layout:
    """A title, any warning, a body of the given height, and a legend."""

    def __init__(self, graphic: Graphic, body: float, width: float = WIDTH) -> None:
        heading = textwrap.wrap(graphic.title, 78, max_lines=3, placeholder="…")
        legend = [_handle(label, look) for label, look in graphic.legend.items()]
        widths = sorted(0.6 + _LETTER * len(label) for label in graphic.legend)
        columns = int((np.cumsum(widths[::-1]) < width).sum()) or 1
        self._top = _LINE * (len(heading) + bool(graphic.warning) + 1)
        self._size = width, self._top + body + 0.18 * -(-len(legend) // columns) + 0.15
        self.figure = StyledFigure(figsize=self._size)
        FigureCanvasAgg(self.figure)  # which measures the texts
        self.write(0.1, 0.1 - self._top, "\n".join(heading), va="top", size=10.5, weight="bold")
        self.write(0.1, -0.1 - _LINE / 2, graphic.warning, color=ALARM, weight="bold")
        if legend:
            self.figure.legend(handles=legend, loc="lower center", ncols=columns, fontsize=8)

    def chart(self, chart: Chart, left: float, top: float, width: float, size: float = 8) -> Axes:
        """`size` is that of the ticks' letters."""
        across, down = self._size
        bottom = 1 - (self._top + top + chart.height) / down
        axes = self.figure.add_axes((left / across, bottom, width / across, chart.height / down))
        axes.set_autoscale_on(False)
        axes.tick_params(labelsize=size, length=2.5, pad=2)
        _set_axis(axes, "x", chart.x, chart.x.ticks_within(int(width / _LETTER * 8 / size)), size)
        _set_axis(axes, "y", chart.y, chart.y.ticks, size)
        for order, mark in enumerate(chart.marks):
            _draw(axes, mark, order / len(chart.marks))
        for x, y, text in chart.annotations:
            offset, side = (-8, "right") if chart.x.share(x) > 0.5 else (8, "left")
            place: dict[str, Any] = {"textcoords": "offset points", "ha": side, "va": "center"}
            axes.annotate(text, (x, y), (offset, 0), size=7.5, **place)
        return axes

    def write(self, left: float, top: float, text: str, right: float = 0, **style: Any) -> None:
        """The letters shrink where the text would run beyond `right`, or off the sheet."""
        across, down = self._size
        place, room = (left / across, 1 - (self._top + top) / down), (right or across) - left - 0.1
        written = self.figure.text(*place, text, **{"va": "center", **style})
        if (width := written.get_window_extent().width / self.figure.dpi) > room:
            written.set_fontsize(float(written.get_fontsize()) * room / width)


@singledispatch
def figure_of(graphic: Graphic) -> Figure:
    raise NotImplementedError


@figure_of.register
def _stack(graphic: Stack) -> Figure:
    tops = np.cumsum([0.2, *(chart.height + 0.55 for chart in graphic.charts)])
    layout = Layout(graphic, tops[-1])
    for chart, top in zip(graphic.charts, tops, strict=False):
        axes = layout.chart(chart, 0.8, top, 6.5)
        axes.set_title(_wrapped(chart.title, 90, 1), loc="left", y=1, size=9)
    return layout.figure


@figure_of.register
def _panels(graphic: Panels) -> Figure:
    pitch = graphic.charts[0].height + 0.95
    layout = Layout(graphic, pitch * -(-len(graphic.charts) // 3))
    for index, chart in enumerate(graphic.charts):
        row, column = divmod(index, 3)
        axes = layout.chart(chart, 0.75 + 2.4 * column, 0.45 + pitch * row, 1.7, 7.5)
        axes.set_title(_wrapped(chart.title, 34, 3), y=1, size=7.5, pad=3)
    return layout.figure


@figure_of.register
def _triangle(graphic: Triangle) -> Figure:
    pitch = graphic.rows[0][0].height + 0.08
    side = pitch * len(graphic.rows)
    layout = Layout(graphic, side + 0.5, max(side + 2.9, WIDTH))
    for row, charts in enumerate(graphic.rows):
        for column, chart in enumerate(charts):
            layout.chart(chart, 0.8 + pitch * column, pitch * row, chart.height, 7)
        name, _, about = charts[-1].title.partition("\n")
        left, top = 0.85 + pitch * len(charts), pitch * (row + 0.3)
        layout.write(left, top, name, size=7.5, weight="bold", va="bottom")
        layout.write(left, top + 0.03, _wrapped(about, 34, 3), size=7.5, va="top")
    return layout.figure


@figure_of.register
def _forest(graphic: Forest) -> Figure:
    rows = graphic.rows
    left = float(np.clip(0.3 + _LETTER * max(len(row.label) for row in rows if row.marks), 1.2, 3))
    pitch, right = _ROW * (1.5 if any(row.aside for row in rows) else 1), 5.6
    layout, width = Layout(graphic, pitch * len(rows) + 0.5), (right - left) / len(graphic.axes)
    for index, axis in enumerate(graphic.axes):
        marks = [
            Mark(mark.look, mark.x, np.add(mark.y, y))
            for y, row in enumerate(rows)
            for mark in (row.marks[index] if row.marks else ())
        ]
        chart = Chart(axis, ChartAxis(len(rows) - 0.5, -0.5), marks, height=pitch * len(rows))
        axes = layout.chart(chart, left + width * index, 0, width - 0.15)
        axes.spines["left"].set_visible(False)
        rules = [y - 0.5 for y, row in enumerate(rows) if row.label and row.marks]
        axes.hlines(rules, axis.low, axis.high, color="0.9", lw=0.6, zorder=0)
    for y, row in enumerate(rows):
        top, colour = pitch * (y + 0.5), ALARM if row.is_unsound else BLACK
        if not row.marks:
            layout.write(0.1, top, _wrapped(row.label, 100, 1), size=8.5, weight="bold")
            continue
        layout.write(0.1, top, _wrapped(row.label, 64, 1), left, size=8.5)
        layout.write(right, top - 0.065 * bool(row.aside), row.text, size=7.5, color=colour)
        if row.aside:
            layout.write(right, top + 0.075, row.aside, size=7, color=GREY)
    return layout.figure


def encode(figure: Figure, suffix: str, dpi: int) -> bytes:
    """Equal figures give equal bytes."""
    content, fitting = io.BytesIO(), MOST_PIXELS / max(figure.get_size_inches())
    figure.savefig(content, format=suffix, dpi=min(dpi, fitting), metadata=_TIMELESS[suffix])
    return content.getvalue()


def _set_axis(
    axes: Axes, which: str, axis: ChartAxis, ticks: Sequence[tuple[float, str]], size: float
) -> None:
    own = getattr(axes, f"{which}axis")
    if axis.log:
        axes.set(**{f"{which}scale": "log"})
        own.set_minor_locator(NullLocator())
    own.set_visible(bool(ticks or axis.label))  # ticks take much of the time that a figure takes
    if own.get_visible():
        own.set_ticks([value for value, _ in ticks], [text for _, text in ticks])
        own.set_label_text(axis.label, size=size)
        own.labelpad = 2
    getattr(axes, f"set_{which}lim")(axis.low, axis.high)


def _draw(axes: Axes, mark: Mark, order: float) -> None:
    pen = mark.look.value
    if pen.shape == "area":
        fill = pen.colour, pen.opacity
        axes.add_collection(PolyCollection(mark.parts(), fc=fill, lw=0, zorder=order), False)
    else:
        is_clipped = pen.shape in ("line", "o")
        line = Line2D(mark.x, mark.y, zorder=order, clip_on=is_clipped, **_line_style(mark.look))
        axes.add_line(line)


def _handle(label: str, look: Look) -> Artist:
    if look.value.shape == "area":
        return Patch(fc=(look.value.colour, look.value.opacity), label=label)
    return Line2D([], [], label=label, **_line_style(look))


def _line_style(look: Look) -> dict[str, Any]:
    pen = look.value
    style: dict[str, Any] = {"color": pen.colour, "alpha": pen.opacity}
    if pen.shape == "line":
        dashes = (0, pen.dashes) if pen.dashes else "-"
        return style | {"lw": pen.size, "ls": dashes, "solid_capstyle": "butt"}
    face = "white" if pen.is_hollow else pen.colour
    return style | {"ls": "", "marker": pen.shape, "ms": pen.size, "mfc": face, "mew": 0.9}


def _wrapped(text: str, width: int, lines: int) -> str:
    return textwrap.fill(text, width, max_lines=lines, placeholder="…")
