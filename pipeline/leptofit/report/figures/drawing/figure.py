"""A graphic or a sketch as a matplotlib figure, for a user to change, or for PDF and SVG."""

import io
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import NullLocator

from leptofit.report.figures.drawing import layout
from leptofit.report.figures.drawing.layout import Frame, Label, Layout, layout_of
from leptofit.report.figures.drawing.looks import MARKER_EDGE, Look, Pen
from leptofit.report.figures.drawing.spec import ChartAxis, Graphic, Mark, Sketch
from leptofit.report.figures.drawing.style import StyledFigure, styled

_TIMELESS: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def figure_of(drawing: Graphic | Sketch) -> Figure:
    with styled():
        return _sketch(drawing) if isinstance(drawing, Sketch) else _sheet(layout_of(drawing))


def vector_file(figure: Figure, suffix: str) -> bytes:
    """Equal figures give equal bytes."""
    figure.savefig(content := io.BytesIO(), format=suffix, metadata=_TIMELESS[suffix])
    return content.getvalue()


def _sheet(sheet: Layout) -> Figure:
    figure = StyledFigure(figsize=(sheet.width, sheet.height))
    FigureCanvasAgg(figure)  # which measures the texts
    for label in sheet.labels:
        _write(figure, label)
    for frame in sheet.frames:
        _chart(figure, frame)
    if handles := [_handle(label, look) for label, look in sheet.legend.items()]:
        size = layout.LEGEND_SIZE
        figure.legend(handles=handles, loc="lower center", ncols=sheet.columns, fontsize=size)
    return figure


def _sketch(sketch: Sketch) -> Figure:
    figure = StyledFigure(figsize=(sketch.width, sketch.height))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, sketch.width), ylim=(-sketch.height, 0))
    axes.set_axis_off()
    for pen, x, y in sketch.strokes:
        if pen.shape == "area":
            axes.fill(x, y, fc=(pen.colour, pen.opacity), lw=0)
        else:
            axes.add_line(Line2D(x, y, **_line_style(pen)))
    for x, y, text, size, colour, upright, is_bold in sketch.texts:
        weight = "bold" if is_bold else "normal"
        axes.text(x, y, text, size=size, color=colour, ha="center", va=upright, weight=weight)
    return figure


def _write(figure: Figure, label: Label) -> None:
    across, down = figure.get_size_inches()
    place = label.left / across, 1 - label.top / down
    style: dict[str, Any] = {"size": label.size, "color": label.colour, "va": label.upright}
    written = figure.text(*place, label.text, weight="bold" if label.is_bold else "normal", **style)
    if (width := written.get_window_extent().width / figure.dpi) > label.room:
        written.set_fontsize(label.size * label.room / width)


def _chart(figure: Figure, frame: Frame) -> None:
    chart, (across, down) = frame.chart, figure.get_size_inches()
    left, bottom = frame.left / across, 1 - (frame.top + chart.height) / down
    axes = figure.add_axes((left, bottom, frame.width / across, chart.height / down))
    axes.set_autoscale_on(False)
    axes.tick_params(labelsize=frame.size, length=layout.TICK, pad=layout.PAD)
    _set_axis(axes, "x", chart.x, frame.size)
    _set_axis(axes, "y", chart.y, frame.size)
    for order, mark in enumerate(chart.marks):
        _draw(axes, mark, order / len(chart.marks))
    for x, y, text in chart.annotations:
        way, side = (-1, "right") if chart.x.share(x) > 0.5 else (1, "left")
        place: dict[str, Any] = {"textcoords": "offset points", "ha": side, "va": "center"}
        axes.annotate(text, (x, y), (way * layout.ASIDE, 0), size=layout.ANNOTATION_SIZE, **place)
    if heading := frame.heading:
        axes.set_title(heading.text, loc=heading.level, y=1, size=heading.size, pad=heading.pad)
    if frame.rules is not None:
        axes.spines["left"].set_visible(False)
        pen: dict[str, Any] = {"color": layout.RULE_COLOUR, "lw": layout.RULE_WIDTH}
        axes.hlines(frame.rules, chart.x.low, chart.x.high, zorder=0, **pen)


def _set_axis(axes: Axes, which: str, axis: ChartAxis, size: float) -> None:
    own = getattr(axes, f"{which}axis")
    if axis.log:
        axes.set(**{f"{which}scale": "log"})
        own.set_minor_locator(NullLocator())
    own.set_visible(bool(axis.ticks or axis.label))  # ticks take much of a figure's time
    if own.get_visible():
        own.set_ticks([value for value, _ in axis.ticks], [text for _, text in axis.ticks])
        own.set_label_text(axis.label, size=size)
        own.labelpad = layout.PAD
    getattr(axes, f"set_{which}lim")(axis.low, axis.high)


def _draw(axes: Axes, mark: Mark, order: float) -> None:
    pen = mark.look.value
    if pen.shape == "area":
        fill = pen.colour, pen.opacity
        axes.add_collection(PolyCollection(mark.parts(), fc=fill, lw=0, zorder=order), False)
    else:
        line = Line2D(mark.x, mark.y, zorder=order, clip_on=pen.is_clipped, **_line_style(pen))
        axes.add_line(line)


def _handle(label: str, look: Look) -> Artist:
    if look.value.shape == "area":
        return Patch(fc=(look.value.colour, look.value.opacity), label=label)
    return Line2D([], [], label=label, **_line_style(look.value))


def _line_style(pen: Pen) -> dict[str, Any]:
    style: dict[str, Any] = {"color": pen.colour, "alpha": pen.opacity}
    if pen.shape == "line":
        dashes = (0, pen.dashes) if pen.dashes else "-"
        return style | {"lw": pen.size, "ls": dashes, "solid_capstyle": "butt"}
    marker = {"marker": pen.shape, "ms": pen.size, "mfc": pen.face, "mew": MARKER_EDGE}
    return style | marker | {"ls": ""}
