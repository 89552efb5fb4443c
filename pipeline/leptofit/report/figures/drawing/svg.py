"""A graphic as a part of a page. Its marks stretch with the window, and its letters do not.

The marks of a chart are paths on a grid of whole numbers, which keeps a page light.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, singledispatch
from itertools import pairwise
from math import isfinite

import numpy as np
from markupsafe import Markup, escape

from leptofit.report.figures.drawing.looks import Look
from leptofit.report.figures.drawing.spec import (
    Chart,
    ChartAxis,
    Forest,
    ForestRow,
    Graphic,
    Mark,
    Panels,
    Stack,
    Triangle,
    fitting,
)

_FINE, _COARSE, _TINY = (3_000, 800), (400, 200), (100, 100)
_PIXELS_PER_POINT, _PIXELS_PER_INCH = 1.4, 100
_WIDE, _PHONE, _PANEL, _CELL = 90, 40, 22, 10
"""The letters that fit along an axis."""
_TALL = 2
"""Inches. On a first screen, a higher chart grows with the window."""
_OUTLINES = {
    "s": "M-4-4h8v8h-8z",
    "D": "M0-6 6 0 0 6-6 0z",
    "<": "M-4 0l8-4v8z",
    ">": "M4 0l-8-4v8z",
    "^": "M0-6l6 11h-12z",
}
_ROW_HEIGHT = ChartAxis(-0.5, 0.5)
_CLASSES = {look: f"k{index}" for index, look in enumerate(Look)}
_GAP = -(2**31)

Links = Mapping[str, str]


def markup_of(graphic: Graphic, links: Links | None = None) -> Markup:
    """`links` lead to the pages of regions."""
    warning = f"<p><mark>{escape(graphic.warning)}</mark></p>" if graphic.warning else ""
    keys = "".join(f"<li>{_key(x)}{escape(label)}</li>" for label, x in graphic.legend.items())
    legend = f'<ul class="legend">{keys}</ul>' if keys else ""
    return Markup(warning + _body(graphic, links or {}) + legend)


def small_markup(chart: Chart) -> Markup:
    return Markup(_chart(chart, _COARSE, _PANEL, _margin([chart])))


def outline(points: Iterable[Sequence[int]]) -> str:
    """The data of a path through whole points. A point at `_GAP` parts one run from the next."""
    runs: list[tuple[str, list[str]]] = []
    left = top = _GAP
    for x, y in points:
        if x != _GAP and left == _GAP:
            runs.append((f"M{x} {y}l", moves := []))
        elif x != _GAP and (x != left or y != top):
            moves.append(f"{x - left} {y - top}")
        left, top = x, y
    return "".join(start + (" ".join(own) or "0 0") for start, own in runs).replace(" -", "-")


@cache
def style_sheet() -> Markup:
    """A class for each look."""
    rules = []
    for look in Look:
        pen, width = look.value, f"{look.value.size * _PIXELS_PER_POINT:.1f}"
        dashes = " ".join(f"{length * pen.size * _PIXELS_PER_POINT:.0f}" for length in pen.dashes)
        if pen.shape == "line":
            paint = f"stroke:{pen.colour};stroke-width:{width};stroke-dasharray:{dashes or 'none'}"
        elif pen.shape == "o":
            paint = f"stroke:{pen.colour};stroke-width:{width};stroke-linecap:round"
        else:
            paint = f"fill:{pen.colour}"
        rules.append(f".{_CLASSES[look]}{{{paint};opacity:{pen.opacity}}}")
    return Markup("\n".join(rules))


@singledispatch
def _body(graphic: Graphic, links: Links) -> str:
    raise NotImplementedError


@_body.register
def _stack(graphic: Stack, links: Links) -> str:
    margin = _margin(graphic.charts)
    return "".join(_chart(chart, _FINE, _WIDE, margin) for chart in graphic.charts)


@_body.register
def _panels(graphic: Panels, links: Links) -> str:
    charts = "".join(_chart(chart, _COARSE, _PANEL, _margin([chart])) for chart in graphic.charts)
    return f'<div class="panels">{charts}</div>'


@_body.register
def _triangle(graphic: Triangle, links: Links) -> str:
    rows = []
    for charts in graphic.rows:
        name, _, about = map(escape, charts[-1].title.partition("\n"))
        cells = "".join(f"<svg>{_plot(x, _TINY, _CELL)}{_under(x.x)}</svg>" for x in charts)
        rows.append(f"<div>{cells}<p><b>{name}</b> {about}</p></div>")
    return f'<div class="triangle" style="--side:{len(rows)}">{"".join(rows)}</div>'


@_body.register
def _forest(graphic: Forest, links: Links) -> str:
    rows = "".join(_forest_row(row, graphic.axes, links) for row in graphic.rows)
    feet = "".join(
        f"<span><svg>{_x_ticks(axis, _PANEL + 6)}</svg>{escape(axis.label)}</span>"
        for axis in graphic.axes
    )
    return f'<div class="forest">{rows}<div class="foot"><i>{feet}</i></div></div>'


def _forest_row(row: ForestRow, axes: Sequence[ChartAxis], links: Links) -> str:
    label, text = escape(row.label), escape(row.text)
    if not row.marks:
        return f"<h4>{label}</h4>"
    if row.region in links:
        label = Markup('<a href="{}">{}</a>').format(links[row.region], label)
    charts = (
        Chart(replace(x, ticks=()), _ROW_HEIGHT, own)
        for x, own in zip(axes, row.marks, strict=True)
    )
    plots = "".join(f"<svg>{_plot(chart, _COARSE, 0)}</svg>" for chart in charts)
    text = Markup("<mark>{}</mark>").format(text) if row.is_unsound else text
    aside = f"<small>{escape(row.aside)}</small>" if row.aside else ""
    rule = ' class="ruled"' if row.label else ""
    return f"<div{rule}><span>{label}</span><i>{plots}</i><span>{text}{aside}</span></div>"


def _chart(chart: Chart, grid: tuple[int, int], letters: int, margin: int) -> str:
    title = f"<p>{escape(chart.title)}</p>" if chart.title else ""
    labels = f"→ {chart.x.label}; ↑ {chart.y.label}" if chart.y.label else chart.x.label
    style = f"--high:{chart.height * _PIXELS_PER_INCH:.0f}px;--left:{margin}ch"
    under = f"<small>{escape(labels)}</small>" if labels else ""
    plot = f"<svg>{_plot(chart, grid, letters)}</svg>"
    kind = "chart tall" if chart.height > _TALL else "chart"
    return f'<div class="{kind}" style="{style}">{title}{plot}{under}</div>'


def _margin(charts: Sequence[Chart]) -> int:
    return max((len(text) + 1 for chart in charts for _, text in chart.y.ticks), default=0)


def _plot(chart: Chart, grid: tuple[int, int], letters: int) -> str:
    """What stretches, and over it what keeps its size."""
    paths, fixed = [], []
    across, down = _shares(chart)
    points, first = _on(grid, across, down), 0
    for look, own, _ in chart.marks:
        part = slice(first, first := first + np.size(own))
        if look.value.shape in _OUTLINES:
            places = zip(across[part].tolist(), down[part].tolist(), strict=True)
            fixed += [_marker(look, x, y) for x, y in places if isfinite(x + y)]
        else:
            paths.append(_path(look, points[part]))
    for share, text in chart.y.placed(chart.y.ticks):
        fixed.append(f'<text class="y" x="-4" y="{_percent(1 - share)}">{text}</text>')
    for x, y_value, text in chart.annotations:
        along, y = float(chart.x.share(x)), _percent(1 - float(chart.y.share(y_value)))
        side = 'class="y" dx="-10"' if along > 0.5 else 'class="after" dx="10"'
        fixed.append(f'<text {side} x="{_percent(along)}" y="{y}">{escape(text)}</text>')
    frame = f'<svg viewBox="0 0 {grid[0]} {grid[1]}" preserveAspectRatio="none">'
    return f"{frame}{''.join(paths)}</svg>{''.join(fixed)}{_x_ticks(chart.x, letters)}"


def _x_ticks(axis: ChartAxis, letters: int) -> str:
    """A phone leaves out some of those of a wide chart."""
    if not axis.ticks:
        return ""
    ticks, texts = axis.placed(fitting(axis.ticks, letters)), []
    always = fitting(ticks, _PHONE)
    for share, text in ticks:
        kind, x = "x" if (share, text) in always else "x spare", _percent(share)
        texts.append(f'<text class="{kind}" x="{x}" y="100%" dy="1.2em">{escape(text)}</text>')
    return "".join(texts)


def _under(axis: ChartAxis) -> str:
    text = f'<text class="x" x="50%" y="100%" dy="2.5em">{escape(axis.label)}</text>'
    return text if axis.label else ""


def _shares(chart: Chart) -> tuple[np.ndarray, np.ndarray]:
    """Of the points of all its marks, from the top left corner."""
    x = np.concatenate([[], *(mark.x for mark in chart.marks)])
    y = np.concatenate([[], *(mark.y for mark in chart.marks)])
    return chart.x.share(x), 1 - chart.y.share(y)


def _on(grid: tuple[int, int], across: np.ndarray, down: np.ndarray) -> list[tuple[int, int]]:
    points = np.rint(np.minimum(np.maximum([across, down], -20), 20).T * grid)
    points[~np.isfinite(across + down)] = _GAP
    return [*zip(*points.T.astype(int).tolist(), strict=True)]


def _path(look: Look, points: Iterable[tuple[int, int]]) -> str:
    """A dot is a line of no length, with round ends. One that lies on another is not seen."""
    pen = look.value
    if pen.shape != "o":
        return f'<path class="{_CLASSES[look]}" d="{data}"/>' if (data := outline(points)) else ""
    if not (places := dict.fromkeys(point for point in points if point[0] != _GAP)):
        return ""
    dots = "".join(f"m{x - a} {y - b}h0" for (a, b), (x, y) in pairwise([(0, 0), *places]))
    hollow = pen.size * _PIXELS_PER_POINT - 2.4
    core = f'<path class="core" stroke-width="{hollow:.1f}" d="{dots}"/>'
    return f'<path class="{_CLASSES[look]}" d="{dots}"/>{core if pen.is_hollow else ""}'


def _marker(look: Look, x: float, y: float) -> str:
    path = f'<path class="{_CLASSES[look]}" d="{_OUTLINES[look.value.shape]}"/>'
    return f'<svg class="marker" x="{_percent(x)}" y="{_percent(y)}">{path}</svg>'


@cache
def _key(look: Look) -> str:
    mark = Mark(look, *look.value.sample)
    sample = _plot(Chart(ChartAxis(0, 1), ChartAxis(0, 1), [mark]), _TINY, 0)
    return "" if look == Look.NOTHING else f"<svg>{sample}</svg>"


def _percent(share: float) -> str:
    return f"{100 * share:.1f}%"
