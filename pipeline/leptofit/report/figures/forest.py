"""Estimates one under another, each with its interval: R0s, and what interventions would avert."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from leptofit.report.figures.drawing.axes import number_axis, padded
from leptofit.report.figures.drawing.looks import Look
from leptofit.report.figures.drawing.spec import ChartAxis, Forest, ForestRow, Mark
from leptofit.report.soundness import R0Row, flaw, has_r0, ladder_steps
from leptofit.report.text.language import Language
from leptofit.report.text.phrases import has_few_infected, r0_text, step_name, title, whose
from leptofit.results.description import Description
from leptofit.results.names import LSQ, MCMC, NAIVE
from leptofit.results.records import LadderStep, R0Estimate, ScenarioEffect
from leptofit.results.region import RegionResults
from leptofit.results.statuses import Side, Verdict

MOST_CALIBRATED = 7
_SIGNS = {"*": "figure.assumed", "§": "figure.survey", "‡": "figure.few"}
_FAR_BELOW = 0.1
"""A lower R0 is left to an arrow in the enlarged panel."""
_WIDER = 1.2
"""Other assumptions are drawn if they widen an interval by more than this."""


class Looks(NamedTuple):
    dot: Look
    line: Look
    crowd: Look
    left: Look
    right: Look


_OF_METHOD = {
    NAIVE: Looks(Look.NAIVE_DOT, Look.NAIVE, Look.NAIVE_CROWD, Look.NAIVE_LEFT, Look.NAIVE_RIGHT),
    LSQ: Looks(Look.LSQ_DOT, Look.LSQ, Look.LSQ_CROWD, Look.LSQ_LEFT, Look.LSQ_RIGHT),
    MCMC: Looks(
        Look.POSTERIOR_DOT,
        Look.POSTERIOR,
        Look.POSTERIOR_CROWD,
        Look.POSTERIOR_LEFT,
        Look.POSTERIOR_RIGHT,
    ),
}
_ASSUMED = _OF_METHOD[MCMC]._replace(
    dot=Look.ASSUMED_DOT, line=Look.ASSUMED, crowd=Look.ASSUMED_DOT
)


class Line(NamedTuple):
    """Without rows it is a heading. With several, each is a dot without its interval."""

    label: str
    rows: Sequence[R0Row] = ()


def naive_and_calibrated(
    r0s: Sequence[R0Estimate], models: Mapping[str, Description], language: Language
) -> Forest | None:
    """For a reader who is no modeller: sound fits only, by host, under the models' titles."""
    usable = [row for row in r0s if row.method != LSQ and _drawable(row) and not flaw(row)]
    if not usable:
        return None
    shown = [*dict.fromkeys(row.model for row in usable)][: MOST_CALIBRATED + 1]
    axis, rows = _log_axis(usable, "plain.r0_axis", language), []
    for host in dict.fromkeys(row.r0_of for row in usable if row.model in shown):
        of_host = [row for row in usable if row.r0_of == host]
        rows.append(ForestRow(whose(of_host[0], language)))
        for model in shown:
            if own := [row for row in of_host if row.model == model]:
                name = (
                    language("plain.naive") if model == NAIVE else models[model]["title"] or model
                )
                marks = _marks(own, axis, with_reach=False)
                if own[1:] and model != NAIVE:
                    marks.insert(
                        0, Mark(Look.REACH, np.clip(_hull(own), axis.low, axis.high), [0, 0])
                    )
                text, aside = _plain_value(own, language), _plain_grounds(own, language)
                rows.append(ForestRow(language.gloss(name), [marks], text, aside))
    return Forest(title=language("title.versus"), axes=[axis], rows=rows)


def of_region(region: RegionResults, language: Language) -> Forest | None:
    if not has_r0(region.r0s):
        return None
    return comparison(title("r0", language, region.name), {"": region.r0s}, language)


def ladder(region: RegionResults, language: Language) -> Forest | None:
    if not has_r0(steps := ladder_steps(region)):
        return None
    lines = [Line(step_name(x, language), [x]) for x in (*region.rows(LadderStep, NAIVE), *steps)]
    return of_lines(title("ladder", language, region.name), lines, language)


def scenarios(region: RegionResults, language: Language) -> Forest | None:
    """Of the sound fits."""
    effects = [row for row in region.rows(ScenarioEffect) if not flaw(region.fit(row.model))]
    if not effects:
        return None
    shares = 100 * np.array([(x.share, x.share_low, x.share_high) for x in effects], float)
    limits = padded([0, 100, *shares[np.isfinite(shares)]], share=0.02)
    axis = number_axis(limits, language, language("axis.averted"), most=5)
    rows = [
        ForestRow(
            f"{row.model}, {language.gloss(row.scenario)}: {language.gloss(row.measure)}",
            [interval(_OF_METHOD[MCMC], share, axis)],
            language.between(*map(language.percent, (row.share, row.share_low, row.share_high)))
            + " *" * bool(row.repeats_input),
        )
        for row, share in zip(effects, shares, strict=True)
    ]
    repeats = any(row.repeats_input for row in effects)
    legend = {f"* {language('cell.repeats_input')}": Look.NOTHING} if repeats else {}
    return Forest(
        title=title("scenarios", language, region.name), axes=[axis], rows=rows, legend=legend
    )


def comparison(
    heading: str, blocks: Mapping[str, Sequence[R0Estimate]], language: Language
) -> Forest:
    """A block has the rows of `comparison.csv` for one region, or for many."""
    lines = []
    for label, rows in blocks.items():
        lines += [Line(label)] if label else []
        for model in dict.fromkeys(row.model for row in rows):
            own = [row for row in rows if row.model == model]
            name = language("method.naive") if model == NAIVE else model
            label = f"{name} ({language.gloss(own[0].r0_of)})" if own[0].r0_of else name
            for index, method in enumerate(dict.fromkeys(row.method for row in own)):
                lines.append(Line("" if index else label, [x for x in own if x.method == method]))
    return of_lines(heading, lines, language)


def of_lines(heading: str, lines: Sequence[Line], language: Language) -> Forest:
    """Where the naive R0 lies far from the others, a second panel enlarges those."""
    drawn = [row for line in lines for row in line.rows if _drawable(row)]
    calibrated = [row for row in drawn if row.method != NAIVE]
    near = [row for row in calibrated if (row.r0 or 0) > _FAR_BELOW] or calibrated
    axes = [_log_axis(drawn, "axis.r0", language), _log_axis(near, "axis.r0_near", language)]
    axes = axes if calibrated and axes[1].low / axes[0].low > 30 else axes[:1]
    rows = [
        ForestRow(
            label,
            [_marks(own, axis) for axis in axes if own],
            _beside(own, language),
            is_unsound=len(own) == 1 and _sign(own[0]) == "†",
        )
        for label, own in lines
    ]
    alone = [line.rows[0] for line in lines if len(line.rows) == 1]
    methods = {row.method for row in drawn}
    legend = {language(f"method.{x}"): looks.dot for x, looks in _OF_METHOD.items() if x in methods}
    if any(map(flaw, drawn)):
        legend[language("figure.unsound")] = Look.UNSOUND
    for sign in sorted({*map(_sign, alone)} & _SIGNS.keys()):
        legend[language(_SIGNS[sign])] = Look.ASSUMED_DOT if sign == "*" else Look.NOTHING
    if any(map(_reach, alone)):
        legend[language("figure.reach")] = Look.REACH
    return Forest(title=heading, axes=axes, rows=rows, legend=legend)


def interval(looks: Looks, numbers: Iterable[float], axis: ChartAxis) -> list[Mark]:
    """An interval that is open, and a value beyond the panel, end in an arrow at its edge."""
    middle, low, high = numbers
    marks = [Mark(looks.line, np.clip([low, high], axis.low, axis.high), [0, 0])]
    for look, place, is_drawn in [
        (looks.left, axis.low, low < axis.low),
        (looks.right, axis.high, high > axis.high),
        (looks.dot, middle, axis.low <= middle <= axis.high),
    ]:
        marks += [Mark(look, [place], [0])] if is_drawn else []
    return marks


def looks_of(method: str, is_unsound: bool = False) -> Looks:
    looks = _OF_METHOD[method]
    return looks._replace(dot=Look.UNSOUND, crowd=Look.UNSOUND) if is_unsound else looks


def _marks(rows: Sequence[R0Row], axis: ChartAxis, with_reach: bool = True) -> list[Mark]:
    marks, crowds = [Mark(Look.RULE, [1, 1], [-0.5, 0.5])], dict[Look, list[float]]()
    for row in filter(_drawable, rows):
        r0, is_assumed = row.r0 or 0, row.verdict == Verdict.PRIOR and not flaw(row)
        looks = _ASSUMED if is_assumed else looks_of(row.method, bool(flaw(row)))
        if len(rows) > 1:
            crowds.setdefault(looks.crowd, []).append(r0)
            continue
        if with_reach and (reach := _reach(row)):
            marks.append(Mark(Look.REACH, np.clip(reach, axis.low, axis.high), [0, 0]))
        ends = (r0, r0) if row.method == NAIVE else (row.low or 0, row.high or np.inf)
        marks += interval(looks, (r0, *ends), axis)
    return marks + [Mark(look, own, np.zeros(len(own))) for look, own in crowds.items()]


def _beside(rows: Sequence[R0Row], language: Language) -> str:
    if len(rows) == 1:
        return f"{r0_text(rows[0], language)} {_sign(rows[0])}".rstrip()
    usable = sum(row.r0 is not None and not flaw(row) for row in rows)
    return language("figure.usable", n=usable, of=len(rows))


def _plain_value(rows: Sequence[R0Estimate], language: Language) -> str:
    if len(rows) == 1:
        return r0_text(rows[0], language)
    return language.span(*language.apart(*_hull(rows)))


def _hull(rows: Sequence[R0Estimate]) -> tuple[float, float]:
    """What their intervals cover together."""
    ends = [x for row in rows for x in (row.r0, row.low, row.high) if x]
    return min(ends), max(ends)


def _plain_grounds(rows: Sequence[R0Estimate], language: Language) -> str:
    """The gravest reservation that holds for any of them."""
    tests = {
        "common": [row.method == NAIVE for row in rows],
        "from_survey": [bool(row.survey_only) for row in rows],
        "assumed": [row.verdict == Verdict.PRIOR for row in rows],
        "too_few": [has_few_infected(row) for row in rows],
        "depends": [row.side == Side.DEPENDS for row in rows],
        "given": [True for _ in rows],
    }
    key, count = next((key, sum(holds)) for key, holds in tests.items() if any(holds))
    text = language(f"plain.{key}")
    return (
        text if count == len(rows) else language("plain.in_some", text=text, n=count, of=len(rows))
    )


def _sign(row: R0Row) -> str:
    signs = {
        "†": flaw(row),
        "‡": has_few_infected(row),
        "§": isinstance(row, R0Estimate) and row.survey_only,
        "*": row.verdict == Verdict.PRIOR,
    }
    return "" if row.r0 is None else next((sign for sign, holds in signs.items() if holds), "")


def _reach(row: R0Row) -> tuple[float, float] | None:
    """How far the interval goes under other assumptions."""
    if not (isinstance(row, R0Estimate) and row.r0_least and row.r0_most and row.low and row.high):
        return None
    is_wider = row.r0_most - row.r0_least > _WIDER * (row.high - row.low)
    return (row.r0_least, row.r0_most) if is_wider else None


def _drawable(row: R0Row) -> bool:
    return row.r0 is not None and 0 < row.r0 < np.inf


def _log_axis(rows: Sequence[R0Row], label: str, language: Language) -> ChartAxis:
    """Intervals may widen it, but not so far that the estimates are crowded."""
    middles = [1, *(row.r0 for row in rows if row.r0)]
    ends = [end for row in rows for end in _reach(row) or (row.low, row.high) if end]
    limits = padded([*middles, *np.clip(ends, min(middles) / 10, max(middles) * 10)], log=True)
    return number_axis(limits, language, language(label), log=True, most=6)
