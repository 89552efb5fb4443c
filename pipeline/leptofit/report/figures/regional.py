"""Figures that set regions side by side. None ranks a number that repeats its prior."""

from collections.abc import Sequence

import numpy as np

from leptofit.report.figures import forest
from leptofit.report.figures.drawing.axes import number_axis, padded
from leptofit.report.figures.drawing.looks import Look
from leptofit.report.figures.drawing.spec import (
    Chart,
    Forest,
    ForestRow,
    Graphic,
    Mark,
    Panels,
    Stack,
)
from leptofit.report.ranking import Ranking
from leptofit.report.soundness import flaw
from leptofit.report.text.language import Language
from leptofit.report.text.phrases import meanings, title
from leptofit.results.description import Description
from leptofit.results.names import LSQ, MCMC
from leptofit.results.records import Estimate, PooledEstimate, R0Estimate
from leptofit.results.statuses import PoolPart, Verdict

MOST_NAMED = 60
_SKEWED = 20
"""Incidences that lie further apart than this factor get a log scale."""


def ranking(regions: Ranking, most: int, language: Language, first: int = 0) -> Forest | None:
    """The highest incidences from the place `first` down, with their intervals."""
    if not (ranked := regions.ranked[first : first + most]):
        return None
    label = language("key.incidence", measure=language.gloss(ranked[0][1].measure))
    highest = ranked[0][1].estimate or 1
    lowest = min((row.estimate for _, row in ranked if row.estimate), default=highest)
    top, log = min(max(x.high or 0 for _, x in ranked), 2 * highest), 0 < _SKEWED * lowest < highest
    limits = (lowest / 2, 1.2 * top) if log else (0, 1.04 * top or 1)
    axis, rows = number_axis(limits, language, label, log=log, most=6), []
    for standing, row in ranked:
        numbers = row.estimate or 0, row.low or 0, row.high or 0
        marks = forest.interval(forest.looks_of(MCMC), numbers, axis)
        text = " ".join([language.between(*map(language.short, numbers)), *regions.signs(standing)])
        period = (
            ""
            if (row.start, row.end) == regions.usual_period
            else language.period(row.start, row.end)
        )
        asides = language("key.as_reported") if row is standing.crude_incidence else "", period
        aside = ", ".join(filter(None, asides))
        rows.append(ForestRow(standing.region, [marks], text, aside, region=standing.region))
    signs = {sign for standing, _ in ranked for sign in regions.signs(standing)}
    legend = {
        f"{sign} {language(key)}": Look.NOTHING
        for sign, key in [("↑", "plain.rising"), ("⚠", "plain.above")]
        if sign in signs
    }
    return Forest(title=language("title.ranking"), axes=[axis], rows=rows, legend=legend)


def r0s(model: str, rows: Sequence[R0Estimate], language: Language) -> Graphic | None:
    """One model's posteriors from the highest down; where they are many, without their names."""
    rows = [row for row in rows if row.r0 and np.isfinite(row.r0) and row.verdict != Verdict.PRIOR]
    if len(rows) < 2:
        return None
    rows.sort(key=lambda row: -(row.r0 or 0))
    whose = f" ({language.gloss(rows[0].r0_of)})" if rows[0].r0_of else ""
    heading = title("regions", language, model + whose)
    if len(rows) <= MOST_NAMED:
        return forest.of_lines(heading, [forest.Line(row.region, [row]) for row in rows], language)
    r0, low, high = np.array([(row.r0, row.low, row.high) for row in rows], float).T
    place, is_unsound = np.arange(len(rows)) + 1, np.array([bool(flaw(row)) for row in rows])
    x = number_axis((0, len(rows) + 1), language, language("axis.rank"), most=8)
    ends = np.clip([np.nanmin(low), np.nanmax(high)], r0.min() / 10, r0.max() * 10)
    y = number_axis(padded([1, *ends], log=True), language, log=True, most=6)
    marks = [
        Mark.segments(Look.THIN, place, low, place, high),
        Mark(Look.POSTERIOR_CROWD, place[~is_unsound], r0[~is_unsound]),
        Mark(Look.UNSOUND, place[is_unsound], r0[is_unsound]),
        Mark(Look.RULE, [x.low, x.high], [1, 1]),
    ]
    legend = {language("figure.unsound"): Look.UNSOUND} if is_unsound.any() else {}
    return Stack(
        title=heading, charts=[Chart(x, y, marks, language("axis.r0"), 2.9)], legend=legend
    )


def pooled(
    model: Description,
    shared: Sequence[PooledEstimate],
    estimates: Sequence[Estimate],
    language: Language,
) -> Panels | None:
    """Each region's pooled estimate against its separate one, which is by least squares."""
    usable = {(x.quantity, x.region, x.method): x for x in estimates if x.estimate is not None}
    about, charts = meanings(model, language), []
    for centre in (row for row in shared if row.part == PoolPart.CENTRE):
        pairs = [
            (alone.estimate, row.estimate, row.low, row.high, bool(flaw(alone)))
            for (quantity, region, method), row in usable.items()
            if (quantity, method) == (centre.quantity, MCMC)
            if not flaw(row) and row.verdict != Verdict.PRIOR
            if (alone := usable.get((quantity, region, LSQ)))
        ]
        if pairs:
            heading = ": ".join(filter(None, [centre.quantity, about.get(centre.quantity)]))
            charts.append(_shrinkage(heading, np.array(pairs, float), centre.estimate, language))
    if not charts:
        return None
    legend = {
        language("figure.region"): Look.POSTERIOR_DOT,
        language("figure.unsound_alone"): Look.UNSOUND,
        language("figure.equal"): Look.RULE,
        language("figure.centre"): Look.MEDIAN,
    }
    return Panels(title=title("pooling", language, model["name"]), charts=charts, legend=legend)


def _shrinkage(heading: str, pairs: np.ndarray, centre: float, language: Language) -> Chart:
    """A separate estimate that lies far out is drawn at the edge."""
    alone, together, low, high, is_unsound = pairs.T
    log = bool(low.min() > 0 and high.max() > 30 * low.min())
    alone = alone.clip(*padded([low.min(), high.max()], log, share=1))
    limits = padded([*alone, low.min(), high.max()], log)
    x = number_axis(limits, language, language("axis.separate"), log=log)
    y = number_axis(limits, language, language("axis.pooled"), log=log)
    marks = [
        Mark(Look.RULE, limits, limits),
        Mark(Look.MEDIAN, limits, [centre, centre]),
        *([Mark.segments(Look.THIN, alone, low, alone, high)] if len(pairs) <= MOST_NAMED else []),
        Mark(Look.POSTERIOR_CROWD, alone[is_unsound == 0], together[is_unsound == 0]),
        Mark(Look.UNSOUND, alone[is_unsound == 1], together[is_unsound == 1]),
    ]
    return Chart(x, y, marks, heading, 1.5)
