"""Figures of a fit's quantities: prior against posterior, profiles, and every pair."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from contourpy import contour_generator

from leptofit.report.figures.drawing.axes import number_axis, padded
from leptofit.report.figures.drawing.looks import Look
from leptofit.report.figures.drawing.spec import Chart, ChartAxis, Mark, Panels, Triangle
from leptofit.report.figures.view import FitView, Quantity, nearest_quantiles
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


class _Binned(NamedTuple):
    """A quantity along one side of the corner plot."""

    edges: np.ndarray
    bins: np.ndarray
    """That of each draw. The first and last lie outside."""
    grid: np.ndarray
    """The middle of each bin, and both ends."""
    median: float

    @classmethod
    def of(cls, quantity: Quantity) -> "_Binned":
        edges = quantity.edges(_PAIR_BINS)
        bins = edges.searchsorted(quantity.draws.ravel(), "right")
        return cls(edges, bins, _grid(edges), quantity.median)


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
        wide = np.clip(nearest_quantiles(each.prior[~np.isnan(each.prior)], [0.002, 0.998]), *room)
        limits = min(wide[0], each.limits[0]), max(wide[1], each.limits[1])
        edges = each.edges(_BINS, limits)
        (at, after), (_, before) = _density(each.ordered, edges), _density(each.prior, edges)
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
    binned, rows = [*map(_Binned.of, chosen)], []
    pairs = _pairs([(along, up) for row, up in enumerate(binned) for along in binned[:row]])
    for row, up in enumerate(chosen):
        across = axes if up is chosen[-1] else bare
        charts = [
            Chart(
                across[column],
                replace(axes[row], label="") if column == 0 else bare[row],
                next(pairs),
                height=side,
            )
            for column in range(row)
        ]
        at, density = _density(up.ordered, binned[row].edges)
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
    return replace(axis, ticks=[x for x in axis.ticks if 0.1 < axis.share(x[0]) < 0.88])


def _most_tied(quantities: Sequence[Quantity]) -> Sequence[Quantity]:
    """All, if they fit; or else R0, and those that are most closely tied to another."""
    if len(quantities) <= MOST_IN_CORNER:
        return quantities
    ranks = np.array([each.draws.ravel().argsort().argsort() for each in quantities])
    ties = np.sort(abs(np.corrcoef(ranks)), axis=1)[:, -2]
    ties += [each.name == R0 for each in quantities]
    return [quantities[i] for i in sorted(np.argsort(-ties, kind="stable")[:MOST_IN_CORNER])]


def _pairs(pairs: Sequence[tuple[_Binned, _Binned]]) -> Iterator[list[Mark]]:
    """For each, along and up: the regions of highest density, and the medians."""
    size = _PAIR_BINS + 2
    cells = [np.bincount(up.bins * size + along.bins, minlength=size**2) for along, up in pairs]
    counts = np.reshape(cells, (-1, size, size))[:, 1:-1, 1:-1]
    density = _blur(_PAIR_BINS) @ counts @ _blur(_PAIR_BINS).T
    levels = _levels(density, counts, len(pairs[0][0].bins))
    # A generator takes longer to make than to use. So one has all, each in a chunk of its own.
    heights = np.pad(density, [(0, 0), (1, 1), (1, 1)])[:, None] - levels[..., None, None]
    style: dict[str, Any] = {"line_type": "ChunkCombinedNan", "chunk_size": (size, size)}
    lines: Any = contour_generator(z=heights.reshape(-1, size), **style).lines(0)
    chunks, places = iter(lines[0]), np.arange(size)
    for along, up in pairs:
        marks, x, y = [], along.grid, up.grid
        for look in CONTOURS:
            ring = np.array(next(chunks), float)
            column, row = ring.T if ring.ndim else np.empty((2, 0))
            marks.append(Mark(look, np.interp(column, places, x), np.interp(row % size, places, y)))
        across = [along.median, along.median, np.nan, x[0], x[-1]]
        yield [*marks, Mark(Look.MEDIAN, across, [y[0], y[-1], np.nan, up.median, up.median])]


def _levels(density: np.ndarray, counts: np.ndarray, draws: int) -> np.ndarray:
    """(pairs, contours): just below the density above which each contour's share lies."""
    density, counts = (each.reshape(len(each), -1) for each in (density, counts))
    order = np.argsort(-density)
    enclosed = np.take_along_axis(counts, order, 1).cumsum(axis=1)[:, :-1] / draws
    last = np.column_stack([(enclosed < share).sum(axis=1) for share in CONTOURS.values()])
    return np.take_along_axis(density, np.take_along_axis(order, last, 1), 1) * (1 - 1e-9)


def _density(ordered: np.ndarray, edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """At the middle of each bin, and at both ends."""
    below = ordered.searchsorted(edges)
    below[-1] = ordered.searchsorted(edges[-1], "right")
    shares = _blur(len(edges) - 1) @ (below[1:] - below[:-1]) / len(ordered)
    return _grid(edges), np.concatenate([shares[:1], shares, shares[-1:]])


def _grid(edges: np.ndarray) -> np.ndarray:
    return np.concatenate([edges[:1], (edges[:-1] + edges[1:]) / 2, edges[-1:]])


@cache
def _blur(bins: int) -> np.ndarray:
    """A normal kernel with an sd of one bin, which loses nothing at the ends."""
    kernel = np.exp(-0.5 * np.subtract.outer(range(bins), range(bins)) ** 2)
    return kernel / kernel.sum(axis=1, keepdims=True)


def _upright(look: Look, x: float, y: ChartAxis) -> Mark:
    return Mark(look, [x, x], [y.low, y.high])
