"""R0s one under another, each with its interval: by method, up the ladder, or across regions."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from leptofit.report.figures.layout import ALARM, GREY, Layout, padded, set_axis, shortened
from leptofit.report.figures.style import METHOD_COLOURS
from leptofit.report.soundness import R0Row, flaw, ladder_steps
from leptofit.report.text.language import Language
from leptofit.report.text.phrases import has_few_infected, r0_text, step_name, title
from leptofit.results.names import LSQ, MCMC, NAIVE
from leptofit.results.records import (
    LadderStep,
    R0Estimate,
)
from leptofit.results.region import RegionResults
from leptofit.results.statuses import Verdict

MOST_NAMED = 60
ROW_HEIGHT, LEFT, RIGHT = 0.21, 1.9, 5.6
_MARKERS = {NAIVE: "D", LSQ: "s", MCMC: "o"}
_SIGNS = {"*": "figure.assumed", "§": "figure.survey", "‡": "figure.few"}
_REACH: dict[str, Any] = {
    "color": METHOD_COLOURS[MCMC],
    "lw": 5,
    "alpha": 0.22,
    "solid_capstyle": "butt",
}
_FAR_BELOW = 0.1
"""A lower R0 is left to an arrow in the enlarged panel."""
_WIDER = 1.2
"""Other assumptions are drawn if they widen an interval by more than this."""


class Line(NamedTuple):
    """Without rows it is a heading. With several, each is a dot without its interval."""

    label: str
    rows: Sequence[R0Row] = ()
    continued: bool = False


def of_region(region: RegionResults, language: Language) -> Figure | None:
    if not has_r0(region.r0s):
        return None
    return comparison(title("r0", language, region.name), {"": region.r0s}, language)


def ladder(region: RegionResults, language: Language) -> Figure | None:
    if not has_r0(steps := ladder_steps(region)):
        return None
    lines = [Line(step_name(x, language), [x]) for x in (*region.rows(LadderStep, NAIVE), *steps)]
    return _forest(title("ladder", language, region.name), lines, language)


def has_r0(rows: Sequence[R0Row]) -> bool:
    return any(row.r0 is not None for row in rows)


def comparison(
    heading: str, blocks: Mapping[str, Sequence[R0Estimate]], language: Language
) -> Figure:
    """A block has the rows of `comparison.csv` for one region, or for many."""
    lines = []
    for label, rows in blocks.items():
        lines += [Line(label)] if label else []
        for model in dict.fromkeys(row.model for row in rows):
            own = [row for row in rows if row.model == model]
            name = language("method.naive") if model == NAIVE else shortened(model, 18)
            whose = shortened(language.gloss(own[0].r0_of), 9)
            label = f"{name} ({whose})" if whose else name
            for index, method in enumerate(dict.fromkeys(row.method for row in own)):
                same = [row for row in own if row.method == method]
                lines.append(Line("" if index else label, same, continued=index > 0))
    return _forest(heading, lines, language)


def across_regions(heading: str, rows: Sequence[R0Estimate], language: Language) -> Figure:
    """One model's posteriors from the highest down; where they are many, without their names."""
    rows = sorted(rows, key=lambda row: -(row.r0 or 0))
    if len(rows) <= MOST_NAMED:
        return _forest(heading, [Line(row.region, [row]) for row in rows], language)
    drawn = [row for row in rows if _drawable(row)]
    layout = Layout(heading, 3.4, _legend(drawn, language))
    axes = layout.panel(0.8, 0, 6.5, 2.9)
    for unsound, colour in [(False, METHOD_COLOURS[MCMC]), (True, GREY)]:
        own = [(n, x.r0, x.low, x.high) for n, x in enumerate(drawn, 1) if bool(flaw(x)) == unsound]
        rank, r0, low, high = np.reshape(np.array(own, float), (-1, 4)).T
        axes.vlines(rank, low, high, color=colour, lw=0.6, alpha=0.4)
        axes.plot(rank, r0, "o", ms=2.5, mew=0.5, color=colour, mfc="white" if unsound else colour)
    axes.axhline(1, color="black", lw=0.8, ls=":")
    set_axis(axes, "x", (0, len(drawn) + 1), language, most=8)
    set_axis(axes, "y", _range(drawn), language, log=True, most=6)
    axes.set(xlabel=language("axis.rank"), ylabel=language("axis.r0"))
    return layout.figure


def _forest(heading: str, lines: Sequence[Line], language: Language) -> Figure:
    """Where the naive R0 lies far from the others, a second panel enlarges those."""
    drawn = [row for line in lines for row in line.rows if _drawable(row)]
    calibrated = [row for row in drawn if row.method != NAIVE]
    whole, near = (
        _range(drawn),
        _range([x for x in calibrated if (x.r0 or 0) > _FAR_BELOW] or calibrated),
    )
    panels = {"axis.r0": (LEFT, RIGHT, whole)}
    if calibrated and near[0] / whole[0] > 30:
        panels = {"axis.r0": (LEFT, 3.45, whole), "axis.r0_near": (3.65, RIGHT, near)}
    height = ROW_HEIGHT * len(lines)
    legend = _legend(drawn, language)
    signs = {_sign(line.rows[0]) for line in lines if len(line.rows) == 1}
    legend += [
        Line2D([], [], ls="", label=language(key)) for x, key in _SIGNS.items() if x in signs
    ]
    if any(_reach(row) for line in lines if len(line.rows) == 1 for row in line.rows):
        legend.append(Line2D([], [], label=language("figure.reach"), **_REACH))
    layout = Layout(heading, height + 0.5, legend)
    for label, (left, right, limits) in panels.items():
        axes = layout.panel(left, 0, right - left, height)
        set_axis(axes, "x", limits, language, log=True)
        axes.set(ylim=(len(lines) - 0.5, -0.5), yticks=[])
        axes.set_xlabel(language(label), size=8.5)
        axes.spines["left"].set_visible(False)
        rules = [y - 0.5 for y, line in enumerate(lines) if not line.continued]
        axes.hlines(rules, *limits, color="0.9", lw=0.6, zorder=0)
        axes.axvline(1, color="black", lw=0.8, ls=":")
        for y, line in enumerate(lines):
            if not line.rows:
                axes.axhspan(y - 0.5, y + 0.5, color="white", zorder=3)
            _draw(axes, y, line.rows)
    for y, line in enumerate(lines):
        top = ROW_HEIGHT * (y + 0.5)
        if not line.rows:
            layout.write(0.1, top, shortened(line.label, 100), size=8.5, weight="bold")
            continue
        layout.write(0.1, top, shortened(line.label, 32), LEFT, size=8.5)
        text = _beside(line.rows, language)
        layout.write(
            RIGHT + 0.1,
            top,
            text,
            size=7.5,
            color=ALARM if "†" in text else "black",
        )
    return layout.figure


def _draw(axes: Axes, y: float, rows: Sequence[R0Row]) -> None:
    left, right = axes.get_xlim()
    for unsound in (False, True):
        if not (own := [row for row in rows if _drawable(row) and bool(flaw(row)) == unsound]):
            continue
        first = own[0]
        inside = [row.r0 for row in own if row.r0 and left <= row.r0 <= right]
        crowd = {"alpha": 0.4, "ms": 3} if len(rows) > 1 else {}
        axes.plot(
            inside, [y] * len(inside), ls="", zorder=4, **_style(first.method, unsound, **crowd)
        )
        if len(rows) == 1 and (reach := _reach(first)):
            axes.plot(np.clip(reach, left, right), [y, y], zorder=1, **_REACH)
        if len(rows) == 1 and first.r0:
            _draw_interval(axes, y, first, first.r0)


def _draw_interval(axes: Axes, y: float, row: R0Row, r0: float) -> None:
    """An interval that is open, and a value beyond the panel, end in an arrow at its edge."""
    left, right = axes.get_xlim()
    low, high = (r0, r0) if row.method == NAIVE else (row.low or 0, row.high or np.inf)
    axes.plot(np.clip([low, high], left, right), [y, y], color=METHOD_COLOURS[row.method], lw=1.4)
    for is_beyond, edge, marker in [(low < left, left, "<"), (high > right, right, ">")]:
        if is_beyond:
            axes.plot(edge, y, clip_on=False, **_style(row.method, bool(flaw(row)), marker=marker))


def _beside(rows: Sequence[R0Row], language: Language) -> str:
    if len(rows) == 1:
        return f"{r0_text(rows[0], language)} {_sign(rows[0])}".rstrip()
    usable = sum(row.r0 is not None and not flaw(row) for row in rows)
    return language("figure.usable", n=usable, of=len(rows))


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


def _range(rows: Sequence[R0Row]) -> tuple[float, float]:
    """Intervals may widen it, but not so far that the estimates are crowded."""
    middles = [1, *(row.r0 for row in rows if row.r0)]
    ends = [end for row in rows for end in _reach(row) or (row.low, row.high) if end]
    return padded([*middles, *np.clip(ends, min(middles) / 10, max(middles) * 10)], log=True)


def _style(method: str, unsound: bool, **changes: Any) -> dict[str, Any]:
    colour = METHOD_COLOURS[method]
    face = "white" if unsound else colour
    return {"marker": _MARKERS[method], "ms": 5, "color": colour, "mfc": face, **changes}


def _legend(rows: Sequence[R0Row], language: Language) -> list[Line2D]:
    methods = [method for method in _MARKERS if any(row.method == method for row in rows)]
    entries = [Line2D([], [], label=language(f"method.{x}"), **_style(x, False)) for x in methods]
    if any(flaw(row) for row in rows):
        style = _style(MCMC, True, color=GREY)
        entries.append(Line2D([], [], label=language("figure.unsound"), **style))
    return entries
