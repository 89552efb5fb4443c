"""Whether a fit's independent ensembles agree: their traces, and their ranks."""

from itertools import cycle

import numpy as np

from leptofit.report.figures.drawing.axes import number_axis, padded
from leptofit.report.figures.drawing.looks import Look
from leptofit.report.figures.drawing.spec import Chart, ChartAxis, Mark, Panels
from leptofit.report.figures.posterior import MOST_PANELS
from leptofit.report.figures.view import FitView, Quantity, quantiles

RANK_BINS, MOST_STEPS = 20, 60
_ENSEMBLES = [Look.FIRST, Look.SECOND, Look.THIRD, Look.FOURTH]
_TRACED = np.array([0.05, 0.5, 0.95])
_EVEN = 0.5
"""The height of an ensemble's bars if it has its share of every rank. Its row is 1 high."""


def traces(view: FitView) -> Panels | None:
    """The walkers of each ensemble, as their median and their central 90% at each step."""
    if not (view.draws and view.quantities):
        return None
    language, kept = view.language, np.unique(view.draws.sample_stats["step"])
    shown, charts = slice(None, None, -(-len(kept) // MOST_STEPS)), []
    x = number_axis((0, kept[-1]), language, language("axis.step"), most=3)
    steps = np.tile([*kept[shown], np.nan], len(_TRACED))
    for each in view.quantities[:MOST_PANELS]:
        walkers = each.draws.reshape(len(each.draws), -1, len(kept))[..., shown]
        ordered = np.sort(walkers, axis=1).swapaxes(0, 1)
        lines = np.full((len(walkers), len(_TRACED), walkers.shape[-1] + 1), np.nan)
        lines[..., :-1] = quantiles(ordered, _TRACED).swapaxes(0, 1)
        marks = [Mark(look, steps, own.ravel()) for own, look in zip(lines, cycle(_ENSEMBLES))]
        y = number_axis(padded(each.limits, each.log), language, log=each.log)
        charts.append(Chart(x, y, marks, _heading(view, each.name)))
    looks = _ENSEMBLES[: len(view.quantities[0].draws)]
    legend = {language("figure.ensemble", n=n): look for n, look in enumerate(looks, 1)}
    return Panels(title=view.title("trace"), charts=charts, legend=legend, warning=view.warning())


def ranks(view: FitView) -> Panels | None:
    """For each ensemble, how its draws rank among those of all (Vehtari et al. 2021)."""
    if not view.quantities:
        return None
    language, floors, charts = view.language, np.arange(len(view.quantities[0].draws)), []
    x = number_axis((0, 100), language, language("axis.ranks"), most=2)
    y = ChartAxis(0, len(floors), ticks=[(n + _EVEN / 2, str(n + 1)) for n in floors])
    steps = np.linspace(0, 100, RANK_BINS + 1).repeat(2)
    even = Mark.segments(Look.RULE, 0, floors + _EVEN, 100, floors + _EVEN)
    for each in view.quantities[:MOST_PANELS]:
        bars = np.zeros((len(floors), len(steps)))
        bars[:, 1:-1] = _EVEN * rank_shares(each).repeat(2, axis=1)
        marks = [*(Mark(Look.DENSITY, steps, own) for own in floors[:, None] + bars), even]
        charts.append(Chart(x, y, marks, _heading(view, each.name)))
    legend = {language("figure.ranks"): Look.DENSITY, language("figure.even"): Look.RULE}
    return Panels(title=view.title("rank"), charts=charts, legend=legend, warning=view.warning())


def rank_shares(quantity: Quantity) -> np.ndarray:
    """(ensembles, bins): the draws in each bin of ranks, over those of an even share."""
    edges = quantiles(quantity.ordered, np.arange(1, RANK_BINS) / RANK_BINS)
    counts = np.diff([[0, *x.searchsorted(edges), len(x)] for x in np.sort(quantity.draws)])
    return np.where(counts.any(axis=0), counts / counts.mean(axis=0).clip(1e-9), 1)


def _heading(view: FitView, name: str) -> str:
    return ": ".join(filter(None, [name, view.meanings.get(name)]))
