"""The reproduction number over time."""

from datetime import datetime

import numpy as np

from leptofit.report.figures.drawing.axes import number_axis, padded, time_axis
from leptofit.report.figures.drawing.looks import Look
from leptofit.report.figures.drawing.spec import Chart, Mark, Stack
from leptofit.report.figures.series_plot import place
from leptofit.report.figures.view import FitView
from leptofit.results.records import RtPoint
from leptofit.results.statuses import Role


def over_time(view: FitView) -> Stack | None:
    region, language = view.region, view.language
    rows, model = region.rows(RtPoint, view.model), region.models[view.model]
    if not any(row.estimate is not None for row in rows):
        return None
    dated = isinstance(rows[0].time, datetime)
    times = np.array([place(row.time) for row in rows])
    estimate, low, high = np.array([(x.estimate, x.low, x.high) for x in rows], float).T
    is_past = np.array([row.role == Role.CURVE for row in rows])

    x = time_axis(*padded(times.tolist(), share=0.015), dated, language, view.time_label(dated))
    top = min(np.nanmax(high), 3 * np.nanmax(estimate))
    y = number_axis((0, 1.08 * max(top, 1.2)), language, most=5)
    marks = [
        Mark(Look.RULE, [x.low, x.high], [1, 1]),
        Mark.band(Look.INNER, times, low, high),
        Mark(Look.POSTERIOR, times, estimate),
    ]
    legend = {language("method.mcmc"): Look.POSTERIOR, language("figure.interval"): Look.INNER}
    if not is_past.all():
        marks.insert(0, Mark.boxes(Look.AHEAD, times[is_past].max(), y.low, x.high, y.high))
        legend[language("figure.forecast")] = Look.AHEAD
    whose = f" ({language.gloss(model['r0']['of'])})" if model["r0"]["of"] else ""
    return Stack(
        title=view.title("rt"),
        charts=[Chart(x, y, marks, language("axis.rt") + whose, 2)],
        legend=legend,
        warning=view.warning(),
    )
