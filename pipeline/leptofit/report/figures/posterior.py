"""Figures of a fit's quantities: prior against posterior, profiles, and every pair."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np
from contourpy import contour_generator

from leptofit.report.figures.drawing.axes import number_axis, padded
from leptofit.report.figures.drawing.looks import Look
from leptofit.report.figures.drawing.spec import Chart, ChartAxis, Mark, Panels, Triangle
from leptofit.report.figures.view import FitView, Quantity
from leptofit.results.intervals import ROOT_DEVIANCE_AT_ENDS
from leptofit.results.names import LSQ, R0
from leptofit.results.records import ProfilePoint
from leptofit.results.statuses import Status

MOST_PANELS, MOST_IN_CORNER = 48, 14
CONTOURS = {Look.OUTER: 0.9, Look.DENSITY: 0.5}
"""The share of the draws that each encloses."""
_FAR = 50
"""A point of a profile whose deviance has risen by more does not widen its panel."""
_BINS, _PAIR_BINS = 44, 26


def marginals(view: FitView) -> Panels | None:
    if not view.quantities:
        return None
    optima = {
        row.quantity: row.estimate
        for row in view.region.estimates(view.model, LSQ)
        if row.estimate is not None and row.status == Status.OK
    }
    charts, language = [], view.language
    for each in view.quantities[:MOST_PANELS]:
        room = padded(each.limits, each.log, share=0.6)
        wide = np.clip(np.nanquantile(each.prior, [0.002, 0.998], method="nearest"), *room)
        limits = min(wide[0], each.limits[0]), max(wide[1], each.limits[1])
        edges = each.edges(_BINS, limits)
        (at, after), (_, before) = _density(each.draws, edges), _density(each.prior, edges)
        y = ChartAxis(0, 1.05 * max(after.max(), before.max()))
        marks = [
            Mark.band(Look.DENSITY, at, 0, after),
            Mark(Look.PRIOR, at, before),
            _upright(Look.MEDIAN, each.median, y),
            _upright(Look.LSQ_DASHED, optima.get(each.name, np.nan), y),
        ]
        x = number_axis(limits, language, each.name, log=each.log)
        charts.append(Chart(x, y, marks, view.meanings.get(each.name, "")))
    legend = {
        language("figure.prior"): Look.PRIOR,
        language("method.mcmc"): Look.DENSITY,
        language("figure.median"): Look.MEDIAN,
        language("method.lsq"): Look.LSQ_DASHED,
    }
    return Panels(
        title=view.title("posterior"), charts=charts, legend=legend, warning=view.warning()
    )


def profiles(view: FitView) -> Panels | None:
    rows, language, charts = (
        view.region.rows(ProfilePoint, view.model),
        view.language,
        list[Chart](),
    )
    for name in [*dict.fromkeys(row.quantity for row in rows)][:MOST_PANELS]:
        points = np.array([(x.value, x.deviance) for x in rows if x.quantity == name], float)
        values, rises = points[np.isfinite(points).all(axis=1)].T
        if not len(values):
            continue
        shown = values[rises <= _FAR] if (rises <= _FAR).sum() > 2 else values
        log = 0 < 50 * shown.min() < shown.max()
        # The root of the deviance is nearly straight between points, on either side.
        along = (np.geomspace if log else np.linspace)(values[:-1], values[1:], 6).T.ravel()
        up = np.linspace(rises[:-1] ** 0.5, rises[1:] ** 0.5, 6).T.ravel() ** 2
        x = number_axis(padded(shown.tolist(), log), language, name, log=log)
        limit = Mark(Look.RULE, [x.low, x.high], [ROOT_DEVIANCE_AT_ENDS**2] * 2)
        y = number_axis((-0.3, 6), language, "" if charts else language("axis.deviance"))
        charts.append(Chart(x, y, [Mark(Look.LSQ, along, up), limit], view.meanings.get(name, "")))
    if not charts:
        return None
    legend = {language("figure.profile"): Look.LSQ, language("figure.threshold"): Look.RULE}
    return Panels(
        title=view.title("profile"), charts=charts, legend=legend, warning=view.warning(LSQ)
    )


def corner(view: FitView) -> Triangle | None:
    if len(chosen := _most_tied(view.quantities)) < 2:
        return None
    language, side = view.language, float(np.clip(5 / len(chosen), 0.72, 1.9))
    axes = [_inner(number_axis(x.limits, language, x.name, log=x.log)) for x in chosen]
    bare = [ChartAxis(axis.low, axis.high, axis.log) for axis in axes]
    bins = [np.digitize(x.draws.ravel(), x.edges(_PAIR_BINS)) for x in chosen]
    rows = []
    for row, up in enumerate(chosen):
        across = axes if up is chosen[-1] else bare
        charts = [
            Chart(
                across[column],
                replace(axes[row], label="") if column == 0 else bare[row],
                _pair(along, up, bins[column], bins[row]),
                height=side,
            )
            for column, along in enumerate(chosen[:row])
        ]
        at, density = _density(up.draws, up.edges(_PAIR_BINS))
        y = ChartAxis(0, 1.05 * density.max())
        marks = [Mark.band(Look.DENSITY, at, 0, density), _upright(Look.MEDIAN, up.median, y)]
        heading = f"{up.name} = {language.number(up.median)}\n{view.meanings.get(up.name, '')}"
        rows.append([*charts, Chart(across[row], y, marks, heading, side)])
    legend = {language("figure.holds", share=language.percent(x)): k for k, x in CONTOURS.items()}
    legend[language("figure.median")] = Look.MEDIAN
    if left := len(view.quantities) - len(chosen):
        legend[language("figure.left_out", n=left)] = Look.NOTHING
    return Triangle(title=view.title("corner"), rows=rows, legend=legend, warning=view.warning())


def _inner(axis: ChartAxis) -> ChartAxis:
    """Without the ticks that would run into those of the next panel."""
    return replace(axis, ticks=[x for x in axis.ticks if 0.1 < axis.share(x[0])[0] < 0.88])


def _most_tied(quantities: Sequence[Quantity]) -> Sequence[Quantity]:
    """All, if they fit; or else R0, and those that are most closely tied to another."""
    if len(quantities) <= MOST_IN_CORNER:
        return quantities
    ranks = np.array([each.draws.ravel().argsort().argsort() for each in quantities])
    ties = np.sort(abs(np.corrcoef(ranks)), axis=1)[:, -2]
    ties += [each.name == R0 for each in quantities]
    return [quantities[i] for i in sorted(np.argsort(-ties, kind="stable")[:MOST_IN_CORNER])]


def _pair(along: Quantity, up: Quantity, columns: np.ndarray, rows: np.ndarray) -> list[Mark]:
    """The regions of highest density, and the medians. The first and last bins lie outside."""
    size = _PAIR_BINS + 2
    counts = np.bincount(rows * size + columns, minlength=size**2).reshape(size, size)[1:-1, 1:-1]
    density = _blur(_PAIR_BINS) @ counts @ _blur(_PAIR_BINS).T
    order = np.argsort(-density, axis=None)
    enclosed = np.cumsum(counts.ravel()[order]) / len(rows)
    x, y = (
        np.pad(_middles(each.edges(_PAIR_BINS)), 1, constant_values=each.limits)
        for each in (along, up)
    )
    contours, marks = contour_generator(x, y, np.pad(density, 1), line_type="ChunkCombinedNan"), []
    for look, share in CONTOURS.items():
        level = density.ravel()[order][min(np.searchsorted(enclosed, share), len(order) - 1)]
        points = np.reshape(np.array(contours.lines(level * (1 - 1e-9)), float), (-1, 2))
        marks.append(Mark(look, points[:, 0], points[:, 1]))
    medians = [along.median, x[0]], [y[0], up.median], [along.median, x[-1]], [y[-1], up.median]
    return [*marks, Mark.segments(Look.MEDIAN, *medians)]


def _density(draws: np.ndarray, edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """At the middle of each bin, and at both ends."""
    shares = _blur(len(edges) - 1) @ np.histogram(draws, edges)[0] / draws.size
    return np.array([edges[0], *_middles(edges), edges[-1]]), np.pad(shares, 1, "edge")


def _middles(edges: np.ndarray) -> np.ndarray:
    return (edges[:-1] + edges[1:]) / 2


@cache
def _blur(bins: int) -> np.ndarray:
    """A normal kernel with an sd of one bin, which loses nothing at the ends."""
    kernel = np.exp(-0.5 * np.subtract.outer(range(bins), range(bins)) ** 2)
    return kernel / kernel.sum(axis=1, keepdims=True)


def _upright(look: Look, x: float, y: ChartAxis) -> Mark:
    return Mark(look, [x, x], [y.low, y.high])
