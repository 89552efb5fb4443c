"""A graphic as pixels. It looks as its figure does, but without Axes takes a tenth of the time."""

import numpy as np

from leptofit.report.figures.drawing import layout
from leptofit.report.figures.drawing.canvas import POINTS_PER_INCH, Canvas
from leptofit.report.figures.drawing.layout import PAD, TICK, Frame, Label, Layout
from leptofit.report.figures.drawing.looks import BLACK, Look, Pen
from leptofit.report.figures.drawing.spec import Mark, Sketch

_AXIS = Pen("line", BLACK, 0.8)
_RULE = Pen("line", layout.RULE_COLOUR, layout.RULE_WIDTH)
_KEY, _AFTER_KEY, _BETWEEN, _ROW, _BELOW = 2, 0.8, 2, 1.5, 1.4
"""In ems, as in matplotlib: a legend's key, the gaps after it and between columns, the height of
a row, and that of the middle of the last."""


def pixels_of(sheet: Layout, dpi: float) -> np.ndarray:
    """(rows, columns, RGBA)."""
    canvas = Canvas(sheet.width, sheet.height, dpi)
    for frame in sheet.frames:
        _chart(canvas, frame, sheet.height)
    for label in sheet.labels:
        _label(canvas, label, sheet.height)
    if sheet.legend:
        _legend(canvas, sheet)
    return canvas.pixels


def pixels_of_sketch(sketch: Sketch, dpi: float) -> np.ndarray:
    canvas, top = Canvas(sketch.width, sketch.height, dpi), sketch.height
    for pen, x, y in sketch.strokes:
        canvas.draw(pen, np.multiply(x, POINTS_PER_INCH), np.add(y, top) * POINTS_PER_INCH)
    for each in sketch.texts:
        place = each.x * POINTS_PER_INCH, (top + each.y) * POINTS_PER_INCH
        canvas.write(
            *place, each.text, each.size, "center", each.upright, each.is_bold, each.colour
        )
    return canvas.pixels


def _label(canvas: Canvas, label: Label, down: float) -> None:
    size, room = label.size, label.room * POINTS_PER_INCH
    # Hinted letters shrink by leaps, so once may not do.
    while (
        size > 1 and (width := canvas.width(label.text, size, label.is_bold, label.colour)) > room
    ):
        size *= min(room / width, 0.98)
    x, y = label.left * POINTS_PER_INCH, (down - label.top) * POINTS_PER_INCH
    canvas.write(x, y, label.text, size, "left", label.upright, label.is_bold, label.colour)


def _chart(canvas: Canvas, frame: Frame, down: float) -> None:
    chart = frame.chart
    inches = frame.left, down - frame.top - chart.height, frame.width, chart.height
    left, bottom, width, height = (each * POINTS_PER_INCH for each in inches)
    window = canvas.window(left, bottom, width, height)
    if frame.rules:
        at = bottom + height * chart.y.share(frame.rules)
        rules = Mark.segments(Look.RULE, left, at, left + width, at)
        canvas.draw(_RULE, rules.x, rules.y, window)
    for look, x, y in chart.marks:
        across, up = left + width * chart.x.share(x), bottom + height * chart.y.share(y)
        canvas.draw(look.value, across, up, window)
    _axes(canvas, frame, left, bottom, width, height)
    for x, y, text in chart.annotations:
        along, level = float(chart.x.share(x)), bottom + height * float(chart.y.share(y))
        start = left + width * along + (-layout.ASIDE if along > 0.5 else layout.ASIDE)
        canvas.write(start, level, text, layout.ANNOTATION_SIZE, "right" if along > 0.5 else "left")
    if heading := frame.heading:
        place = left + width / 2 * (heading.level == "center"), bottom + height + heading.pad
        canvas.write(*place, heading.text, heading.size, heading.level, "baseline")


def _axes(
    canvas: Canvas, frame: Frame, left: float, bottom: float, width: float, height: float
) -> None:
    x, y, size = frame.chart.x, frame.chart.y, frame.size
    lines, gap = [(left + width, bottom), (left, bottom)], (np.nan, np.nan)
    if frame.rules is None:
        lines.append((left, bottom + height))
    for share, text in x.placed(x.ticks):
        lines += [gap, (at := left + width * share, bottom), (at, bottom - TICK)]
        canvas.write(at, bottom - TICK - PAD, text, size, "center", "top")
    for share, text in y.placed(y.ticks):
        lines += [gap, (left, at := bottom + height * share), (left - TICK, at)]
        canvas.write(left - TICK - PAD, at, text, size, "right")
    across, up = np.transpose(lines)
    canvas.draw(_AXIS, across, up)
    if x.label:
        under = bottom - PAD - (TICK + PAD + size) * bool(x.ticks)
        canvas.write(left + width / 2, under, x.label, size, "center", "top")
    if y.label:
        taken = max((TICK + PAD + canvas.width(text, size) for _, text in y.ticks), default=0)
        canvas.write_upwards(left - taken - PAD, bottom + height / 2, y.label, size)


def _legend(canvas: Canvas, sheet: Layout) -> None:
    """At the foot, filled column by column."""
    em, labels = layout.LEGEND_SIZE, [*sheet.legend]
    parts = np.array_split(np.arange(len(labels)), min(sheet.columns, len(labels)))
    columns = [[labels[index] for index in part] for part in parts]
    widths = [(_KEY + _AFTER_KEY) * em + canvas.width("\n".join(own), em) for own in columns]
    left = (sheet.width * POINTS_PER_INCH - sum(widths) - _BETWEEN * em * (len(widths) - 1)) / 2
    for column, width in zip(columns, widths, strict=True):
        for row, label in enumerate(column):
            middle = (_BELOW + _ROW * (len(columns[0]) - 1 - row)) * em
            pen = sheet.legend[label].value
            x, y = np.array(pen.sample)
            canvas.draw(pen, left + _KEY * em * x, middle + 0.7 * em * (y - 0.5))
            canvas.write(left + (_KEY + _AFTER_KEY) * em, middle, label, em)
        left += width + _BETWEEN * em
