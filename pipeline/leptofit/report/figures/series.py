"""The data against what each method expects of them, in the fitted period and after it."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import date2num
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from leptofit.report.figures.layout import GREY, Layout, padded, set_axis, set_time_axis, shortened
from leptofit.report.figures.style import METHOD_COLOURS
from leptofit.report.figures.view import FitView
from leptofit.report.soundness import flaw
from leptofit.report.text.language import Language
from leptofit.report.text.phrases import fit_warning, title
from leptofit.results.names import LSQ, MCMC, NAIVE
from leptofit.results.records import (
    Prediction,
    ScenarioEffect,
)
from leptofit.results.region import RegionResults
from leptofit.results.statuses import Role, Status
from leptofit.units import DAYS_PER_UNIT

Cells = Callable[[Prediction], Sequence[float | None]]
"""Picks some of a row's figures."""

DATA, REGULAR = (Role.FITTED, Role.HELD_OUT), (Role.CURVE, Role.FORECAST)
MOST_MEASURES, MOST_LABELLED = 8, 1
_HEIGHTS = {"total": 2.3, "level": 2.3, "share": 1.3, "residual": 0.8}
_OUTER, _INNER = 0.16, 0.24
"""How opaque the 90% and the 50% bands are."""
_BANDS: dict[float, Cells] = {_OUTER: lambda x: (x.q05, x.q95), _INNER: lambda x: (x.q25, x.q75)}
_BLUE, _AHEAD, _GAP = METHOD_COLOURS[MCMC], "0.95", 0.55
_DASHES = {NAIVE: "-.", LSQ: "--", MCMC: "-"}
_FACES = {Role.FITTED: "black", Role.HELD_OUT: "white"}


def fit(view: FitView) -> Figure | None:
    """A panel for each measure, and one for the residuals of the first."""
    region, model, language = view.region, view.model, view.language
    rows = region.predictions(model)
    measures = list(dict.fromkeys(row.measure for row in rows))[:MOST_MEASURES]
    if not measures:
        return None
    kinds = [region.observation(model, measure)["kind"] for measure in measures]
    heights = [_HEIGHTS[kind] for kind in (*kinds, "residual")]
    tops = np.cumsum([0.2, *np.add(heights, _GAP)])
    others = region.predictions(NAIVE, NAIVE)
    if region.fit(model, LSQ).status == Status.OK:
        others += region.predictions(model, LSQ)
    legend = _legend([*rows, *(row for row in others if row.measure in measures)], language)
    heading = title("fit", language, region.name, model)
    layout = Layout(heading, tops[-1], legend, fit_warning(region, model, language))
    panels = [layout.panel(0.7, top, 6.6, h) for top, h in zip(tops, heights, strict=False)]

    for axes, measure, kind in zip(panels, measures, kinds, strict=False):
        own = [row for row in rows if row.measure == measure]
        name = shortened(language.gloss(measure), 40)
        if kind == "share":
            _shares(axes, own, language)
            of = region.observation(model, measure)["of"]
            label = language(
                "axis.share" if of else "axis.survey", measure=name, of=language.gloss(of)
            )
        else:
            label = _series(axes, own, [x for x in others if x.measure == measure], kind, language)
            label = f"{name} {label}"
        axes.set_title(label, loc="left", y=1, size=9)
    _residuals(panels[-1], [row for row in rows if row.measure == measures[0]], kinds[0], language)
    for axes in panels:
        _time_axis(axes, rows, language)
    unit = language(f"unit.{region.models[model]['time_unit']}")
    panels[-1].set_xlabel(
        language("axis.date") if _is_dated(rows) else language("axis.time", unit=unit)
    )
    return layout.figure


def scenarios(region: RegionResults, language: Language) -> Figure | None:
    """Of the sound fits."""
    rows = [row for row in region.rows(ScenarioEffect) if not flaw(region.fit(row.model))]
    if not rows:
        return None
    height = 0.3 * len(rows)
    legend = [Line2D([], [], ls="", label=f"* {language('cell.repeats_input')}")]
    legend = legend if any(row.repeats_input for row in rows) else []
    layout = Layout(title("scenarios", language, region.name), height + 0.5, legend)
    axes = layout.panel(3.3, 0, 4, height)
    shares = 100 * np.array([(x.share, x.share_low, x.share_high) for x in rows], float).T
    for y, row in enumerate(rows):
        label = f"{row.model}, {language.gloss(row.scenario)}: {language.gloss(row.measure)}"
        sign = " *" if row.repeats_input else ""
        layout.write(0.1, 0.3 * (y + 0.5), shortened(label, 58) + sign, 3.3, size=8.5)
    axes.hlines(range(len(rows)), *shares[1:], color=_BLUE)
    axes.plot(shares[0], range(len(rows)), "o", color=_BLUE)
    set_axis(
        axes, "x", padded([0, 100, *shares[np.isfinite(shares)]], share=0.02), language, most=6
    )
    axes.set(ylim=(len(rows) - 0.5, -0.5), yticks=[], xlabel=language("axis.averted"))
    return layout.figure


def _series(
    axes: Axes, own: list[Prediction], others: list[Prediction], kind: str, language: Language
) -> str:
    """Draw totals or levels, and return the unit.

    A total that covers more or less than the usual period is drawn as its average over such a
    period, with a box for its own interval. So months and years can share an axis.
    """
    data, curve = _in(own, DATA), _in(own, REGULAR)
    period = float(np.median([row.length for row in curve or data]))
    if _is_dated(own):
        name = min(
            DAYS_PER_UNIT, key=lambda name: abs(np.log(DAYS_PER_UNIT[name] / max(period, 1)))
        )
        period, unit = DAYS_PER_UNIT[name], language("axis.per", unit=language(f"unit.{name}"))
    else:
        unit = language("axis.per_time", time=period)

    def scale(rows: Sequence[Prediction]) -> np.ndarray:
        ratio = (
            period / np.array([row.length for row in rows])
            if kind == "total"
            else np.ones(len(rows))
        )
        return np.where(abs(np.log(ratio)) < 0.15, 1, ratio)

    def path(rows: Sequence[Prediction], cells: Cells) -> list[Any]:
        (start, end), values = _spans(rows), _columns(rows, cells) * scale(rows)
        if kind == "level":
            return [end, *values]
        return [np.column_stack([start, end]).ravel(), *values.repeat(2, axis=1)]

    for alpha, ends in _BANDS.items() if curve else ():
        axes.fill_between(*path(curve, ends), color=_BLUE, alpha=alpha, lw=0)
    for method, dashes in reversed(_DASHES.items()):
        if line := _in([row for row in (*own, *others) if row.method == method], REGULAR):
            expected = path(line, lambda x: (x.expected,))
            axes.plot(*expected, ls=dashes, color=METHOD_COLOURS[method], lw=1.3)

    (start, end), factor = _spans(data), scale(data)
    observed, low, high = _columns(data, lambda x: (x.observed, x.q05, x.q95)) * factor
    odd = factor != 1
    box = np.column_stack([start, end, end, start, start, start * np.nan])[odd].ravel()
    axes.plot(box, np.column_stack([low, low, high, high, low, low])[odd].ravel(), _BLUE, lw=0.7)
    axes.hlines(observed[odd], start[odd], end[odd], color="black", lw=1.6, zorder=3)
    _dots(axes, data, _places(data, kind), observed)
    if _is_dated(own) and len(short := (factor > 1).nonzero()[0]) <= MOST_LABELLED:
        for at in short:
            text = language("figure.scaled", n=data[at].observed, days=data[at].length)
            place: dict[str, Any] = {"textcoords": "offset points", "ha": "right", "va": "center"}
            axes.annotate(text, (start[at], observed[at]), (-5, 0), size=7.5, **place)

    band = _columns(curve, _BANDS[_OUTER]) * scale(curve)
    reach = np.clip(
        np.append(band, high), *padded([0, *observed, float(not observed.any())], share=2)
    )
    reach = [0, *observed, *reach[np.isfinite(reach)]]
    set_axis(axes, "y", padded([*reach, max(reach) or 1], share=0.04), language, most=5)
    return unit if kind == "total" else ""


def _shares(axes: Axes, rows: list[Prediction], language: Language) -> None:
    middle, trials = _places(rows, "share"), _columns(rows, lambda x: (x.trials,))
    width = float(np.clip(200 / len(rows), 1, 9))
    for alpha, ends in _BANDS.items():
        low, high = 100 * _columns(rows, ends) / trials
        axes.vlines(middle, low, high, color=_BLUE, alpha=alpha, lw=width)
    observed, expected, high = (
        100 * _columns(rows, lambda x: (x.observed, x.expected, x.q95)) / trials
    )
    axes.plot(middle, expected, "_", color=_BLUE, ms=width, mew=1.3)
    _dots(axes, rows, middle, observed)
    set_axis(axes, "y", padded([0, 1, *observed, *high[np.isfinite(high)]]), language)


def _residuals(axes: Axes, rows: list[Prediction], kind: str, language: Language) -> None:
    data = _in(rows, DATA)
    (scores,) = _columns(data, lambda x: (x.residual,))
    axes.axhspan(-1.645, 1.645, color=_BLUE, alpha=_OUTER, lw=0)
    axes.axhline(0, color=GREY, lw=0.6)
    _dots(axes, data, _places(data, kind), scores)
    set_axis(axes, "y", (-4.5, 4.5), language, most=5)
    label = language("axis.residual", measure=shortened(language.gloss(rows[0].measure), 40))
    axes.set_title(label, loc="left", y=1, size=9)


def _dots(axes: Axes, rows: Sequence[Prediction], x: np.ndarray, y: np.ndarray) -> None:
    for role, face in _FACES.items():
        own = np.array([row.role == role for row in rows], bool)
        size = 5 if len(rows) < 30 else 3
        axes.plot(x[own], y[own], "o", ms=size, color="black", mfc=face, mew=0.9, zorder=4)


def _time_axis(axes: Axes, rows: Sequence[Prediction], language: Language) -> None:
    first, last = padded(np.ravel(_spans(rows)).tolist(), share=0.015)
    if later := _in(rows, [Role.FORECAST]):
        axes.axvspan(_spans(later)[0].min(), last, color=_AHEAD, lw=0, zorder=0)
    set_time_axis(axes, first, last, _is_dated(rows), language)


def _legend(rows: Sequence[Prediction], language: Language) -> list[Any]:
    roles, methods = {row.role for row in rows}, {x.method for x in rows if x.role in REGULAR}
    entries: list[Any] = [
        Line2D(
            [], [], marker="o", ls="", c="black", mfc=face, ms=5, label=language(f"figure.{role}")
        )
        for role, face in _FACES.items()
        if role in roles
    ]
    entries += [
        Line2D([], [], ls=dashes, c=METHOD_COLOURS[method], label=language(f"method.{method}"))
        for method, dashes in _DASHES.items()
        if method in {*methods, MCMC}
    ]
    for level, alpha in [(50, 0.36), (90, _OUTER)]:
        entries.append(Patch(fc=(_BLUE, alpha), label=language("figure.band", level=level)))
    return entries + [Patch(fc=_AHEAD, label=language("figure.forecast"))] * (
        Role.FORECAST in roles
    )


def _in(rows: Sequence[Prediction], roles: Sequence[Role]) -> list[Prediction]:
    return [row for row in rows if row.role in roles]


def _is_dated(rows: Sequence[Prediction]) -> bool:
    return isinstance(rows[0].start, datetime)


def _columns(rows: Sequence[Prediction], cells: Cells) -> np.ndarray:
    """(cells, rows), with NaN for an empty cell."""
    return np.array([cells(row) for row in rows], float).T


def _places(rows: Sequence[Prediction], kind: str) -> np.ndarray:
    """A level is read at the end of its row."""
    start, end = _spans(rows)
    return end if kind == "level" else (start + end) / 2


def _spans(rows: Sequence[Prediction]) -> np.ndarray:
    """Starts and ends on the axis. The last day of a dated row belongs to it."""
    spans = np.reshape(np.array([(row.start, row.end) for row in rows]), (-1, 2))
    return (date2num(spans) + np.array([0, 1]) if rows and _is_dated(rows) else spans).T
