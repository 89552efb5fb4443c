"""The data against what is expected of them, in the fitted period and after it."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from leptofit.report.figures.drawing.axes import number_axis, padded
from leptofit.report.figures.drawing.looks import Look
from leptofit.report.figures.drawing.spec import Annotation, Chart, ChartAxis, Mark, Stack
from leptofit.report.figures.series_plot import (
    MANY_DOTS,
    Cells,
    SeriesPlot,
    ahead,
    axis_over,
    columns,
    dots,
    places,
)
from leptofit.report.figures.view import FitView
from leptofit.report.series import REGULAR, TimeSeries, with_role
from leptofit.report.soundness import flaw
from leptofit.report.standing import Standing
from leptofit.report.text.language import Language
from leptofit.report.text.phrases import title
from leptofit.results.names import LSQ, NAIVE
from leptofit.results.records import Moment, Prediction
from leptofit.results.statuses import Role, Status

MOST_MEASURES, MOST_ANNOTATED = 8, 3
_TALL = 2.4
_BANDS: dict[Look, Cells] = {
    Look.OUTER: lambda x: (x.q05, x.q95),
    Look.INNER: lambda x: (x.q25, x.q75),
}
_STANDS_FOR = {
    Look.SMALL_FITTED: [Look.FITTED],
    Look.SMALL_HELD_OUT: [Look.HELD_OUT],
    Look.UNUSUAL_OFF_SCALE: [Look.UNUSUAL, Look.OFF_SCALE],
}
"""The entries of a legend that explain another look."""
_LIKELY: Cells = lambda x: (x.q025, x.q975)  # noqa: E731


def outlook(standing: Standing, language: Language) -> Stack | None:
    """For a reader who is no modeller: the main measure, by a sound fit or else without one."""
    if not (series := standing.plotted):
        return None
    heading = title("outlook", language, standing.region)
    if series.kind == "share":
        return _plain_shares(heading, series, not flaw(standing.fit), language)
    return _plain(heading, series, standing.unusual_periods, language)


def total(series: TimeSeries, summed: int, regions: int, language: Language) -> Stack:
    """Of several regions added up."""
    count = summed if summed == regions else language("key.n_of", n=summed, of=regions)
    graphic = _plain(language("plain.total", n=count), series, (), language)
    (chart,) = graphic.charts
    return replace(graphic, charts=[replace(chart, title=f"{graphic.title}: {chart.title}")])


def small(standing: Standing, language: Language) -> Chart | None:
    """One of many on a page."""
    if not (series := standing.plotted) or series.kind == "share":
        return None
    plot, x = SeriesPlot(series, language), axis_over([*series.data, *series.curve], language)
    marks = []
    if series.forecast:
        marks = [
            plot.band(Look.INNER, series.forecast, _LIKELY),
            plot.line(Look.THIN, series.forecast),
        ]
    y = plot.y_axis(marks, most=2, room=0.12)
    data = plot.data(y, standing.unusual_periods)
    if len(series.data) >= MANY_DOTS:
        data = [mark for mark in data if mark.look not in (Look.SMALL_FITTED, Look.SMALL_HELD_OUT)]
        marks.append(Mark(Look.DATA_LINE, places(series.data, series.kind), plot.observed))
    return Chart(x, y, marks + data, plot.title, 0.6)


def fit(view: FitView) -> Stack | None:
    """A panel for each measure, and one for the residuals of the first."""
    region, model, language = view.region, view.model, view.language
    rows = region.predictions(model)
    if not (measures := TimeSeries.all_of(region, model, rows)[:MOST_MEASURES]):
        return None
    others = {Look.NAIVE: region.predictions(NAIVE, NAIVE)}
    if region.fit(model, LSQ).status == Status.OK:
        others[Look.LSQ_DASHED] = region.predictions(model, LSQ)
    x = axis_over(rows, language)
    charts = [
        _shares(each, x, _BANDS, language)
        if each.kind == "share"
        else _fit(each, x, others, language)
        for each in measures
    ]
    label = view.time_label(measures[0].is_dated)
    charts.append(_residuals(measures[0], replace(x, label=label), language))
    forecast = with_role(rows, Role.FORECAST)
    charts = [replace(c, marks=[ahead(forecast, c.x, c.y), *c.marks]) for c in charts]
    legend = {
        language("figure.fitted"): Look.FITTED,
        language("figure.held-out"): Look.HELD_OUT,
        language("method.naive"): Look.NAIVE,
        language("method.lsq"): Look.LSQ_DASHED,
        language("method.mcmc"): Look.POSTERIOR,
        language("figure.band", level=50): Look.INNER,
        language("figure.band", level=90): Look.OUTER,
        language("figure.forecast"): Look.AHEAD,
    }
    return Stack(
        title=view.title("fit"),
        charts=charts,
        legend=_shown(legend, charts),
        warning=view.warning(),
    )


def _plain(
    heading: str,
    series: TimeSeries,
    unusual: Collection[tuple[Moment, Moment]],
    language: Language,
) -> Stack:
    plot, x = SeriesPlot(series, language), axis_over([*series.data, *series.curve], language)
    marks = []
    if series.curve:
        marks = [
            plot.band(Look.OUTER, series.curve, _LIKELY),
            plot.line(Look.POSTERIOR, series.curve),
        ]
    y = plot.y_axis(marks)
    marks = [ahead(series.forecast, x, y), *marks, *plot.data(y, unusual)]
    chart = Chart(x, y, marks, plot.title, _TALL, plot.annotations(y))
    legend = {
        language("plain.reported"): Look.FITTED,
        language("plain.later"): Look.HELD_OUT,
        language("plain.average"): Look.AVERAGE,
        language("cell.alarm"): Look.UNUSUAL,
        language("plain.off_scale"): Look.OFF_SCALE,
        language("plain.expected"): Look.POSTERIOR,
        language("plain.likely"): Look.OUTER,
        language("figure.forecast"): Look.AHEAD,
    }
    return Stack(title=heading, charts=[chart], legend=_shown(legend, [chart]))


def _plain_shares(heading: str, series: TimeSeries, is_sound: bool, language: Language) -> Stack:
    x, bands = axis_over(series.data, language), dict[Look, Cells]()
    if is_sound:
        bands[Look.OUTER] = lambda row: (row.expected_low, row.expected_high)
    chart = _shares(series, x if series.data[1:] else replace(x, ticks=()), bands, language)
    legend = {language("plain.reported"): Look.FITTED, language("plain.likely"): Look.OUTER}
    charts = [replace(chart, height=_TALL)]
    return Stack(title=heading, charts=charts, legend=_shown(legend, charts))


def _fit(
    series: TimeSeries, x: ChartAxis, others: dict[Look, list[Prediction]], language: Language
) -> Chart:
    plot, curve = SeriesPlot(series, language), series.curve
    marks = [plot.band(look, curve, ends) for look, ends in _BANDS.items() if curve]
    marks.append(plot.boxes(_BANDS[Look.OUTER]))
    y = plot.y_axis(marks[:-1])
    for look, rows in (others | {Look.POSTERIOR: list(curve)}).items():
        if own := [row for row in with_role(rows, *REGULAR) if row.measure == series.measure]:
            marks.append(plot.line(look, own))
    return Chart(x, y, marks + plot.data(y), plot.title, 2.3, plot.annotations(y))


def _shares(
    series: TimeSeries, x: ChartAxis, bands: dict[Look, Cells], language: Language
) -> Chart:
    """Each row is at its own date, which a few surveys also have in words."""
    rows, middle = series.data, places(series.data, series.kind)
    half = (x.high - x.low) * np.clip(0.3 / len(rows), 0.001, 0.008)

    def percent(cells: Cells) -> np.ndarray:
        return 100 * columns(rows, cells) / columns(rows, lambda row: (row.trials,))

    observed, expected, high = percent(lambda row: (row.observed, row.expected, row.q95))
    marks = [
        Mark.boxes(look, middle - half, ends[0], middle + half, ends[1])
        for look, cells in bands.items()
        for ends in [percent(cells)]
    ]
    if bands:
        marks.append(
            Mark.segments(Look.POSTERIOR, middle - half, expected, middle + half, expected)
        )
    notes = [
        Annotation(at, height, _survey_note(row, language))
        for at, height, row in zip(middle, observed, rows, strict=True)
        if series.is_survey and len(rows) <= MOST_ANNOTATED
    ]
    y = number_axis(padded([0, 1, *observed, *high[np.isfinite(high)]]), language)
    names = {"measure": language.gloss(series.measure), "of": language.gloss(series.of)}
    heading = language("axis.survey" if series.is_survey else "axis.share", **names)
    return Chart(x, y, marks + dots(rows, middle, observed), heading, 1.3, notes)


def _survey_note(row: Prediction, language: Language) -> str:
    count = language("key.n_of", n=row.observed, of=row.trials)
    return f"{count}, {language.period(row.start, row.end)}" if row.start else count


def _residuals(series: TimeSeries, x: ChartAxis, language: Language) -> Chart:
    (scores,) = columns(series.data, lambda row: (row.residual,))
    marks = [
        Mark.boxes(Look.OUTER, x.low, -1.645, x.high, 1.645),
        Mark(Look.RULE, [x.low, x.high], [0, 0]),
        *dots(series.data, places(series.data, series.kind), scores),
    ]
    heading = language("axis.residual", measure=language.gloss(series.measure))
    return Chart(x, number_axis((-4.5, 4.5), language, most=5), marks, heading, 0.8)


def _shown(legend: dict[str, Look], charts: Sequence[Chart]) -> dict[str, Look]:
    """The entries of which something is drawn."""
    drawn = {mark.look for chart in charts for mark in chart.marks if not mark.is_empty}
    drawn |= {look for each in drawn for look in _STANDS_FOR.get(each, ())}
    return {label: look for label, look in legend.items() if look in drawn}
