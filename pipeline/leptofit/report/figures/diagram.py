"""The flow diagram of a model, drawn from its description alone.

Each host has a row of boxes, in the file's order. A flow between neighbours is a straight arrow,
and any other goes round above; births come from above and deaths leave below. One unit is an inch.
"""

import re
import textwrap
from collections import Counter
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from leptofit.report.figures.drawing.style import PALETTE, StyledFigure, styled
from leptofit.results.description import (
    CompartmentDescription,
    Description,
    FlowDescription,
)

BOX_WIDTH, BOX_HEIGHT, PITCH = 1.25, 0.7, 2.5
STUB, LANE = 0.3, 0.33
_SIGNS = str.maketrans({"*": "·", "-": "−"})
_INK, _INFECTION = "0.2", PALETTE[1]


def flow_diagram(model: Description) -> Figure:
    """Infected compartments and new infections are orange."""
    with styled():
        figure = StyledFigure()
        axes = figure.add_axes((0, 0, 1, 1))
        axes.set_axis_off()
        hosts = sorted({compartment["host"] for compartment in model["compartments"]})
        rows = [[each for each in model["compartments"] if each["host"] == x] for x in hosts]
        top = -0.45
        for row in rows:
            names = [compartment["name"] for compartment in row]
            flows = [flow for flow in model["flows"] if (flow["from"] or flow["to"]) in names]
            top = _draw_host(axes, row, flows, top) - 0.15
        width = max(PITCH * max(map(len, rows)), 5)
        title = textwrap.shorten(model["title"], int(width * 11))
        axes.text((width - PITCH) / 2, -0.25, title, ha="center", va="center", size="large")
        axes.set(xlim=(-PITCH / 2, width - PITCH / 2), ylim=(top, 0))
        figure.set_size_inches(width, -top)
    return figure


def _draw_host(
    axes: Axes, row: Sequence[CompartmentDescription], flows: Sequence[FlowDescription], top: float
) -> float:
    """Draw from `top` down, and return the bottom."""
    x = {compartment["name"]: PITCH * index for index, compartment in enumerate(row)}
    groups: dict[tuple[str | None, str | None], list[FlowDescription]] = {}
    for flow in flows:
        groups.setdefault((flow["from"], flow["to"]), []).append(flow)
    lines = {
        ends: _lines(each, 17 if ends[0] is None or ends[1] else 30)
        for ends, each in groups.items()
    }
    detours = [(a, b) for a, b in groups if a and b and x[b] - x[a] != PITCH]
    detours.sort(key=lambda ends: abs(x[ends[0]] - x[ends[1]]))
    above, below = (
        STUB + 0.15 * max((len(text) for ends, text in lines.items() if not ends[side]), default=0)
        for side in (0, 1)
    )
    y = top - LANE * len(detours) - above - BOX_HEIGHT / 2 - 0.1
    for compartment in row:
        _box(axes, x[compartment["name"]], y, compartment)

    used: Counter[tuple[str, int]] = Counter()
    for source, target in dict.fromkeys([*detours, *groups]):
        each = groups[source, target]
        colour = _INFECTION if any(flow["new_infection"] for flow in each) else _INK
        text = "\n".join(lines[source, target])
        if source and target and (source, target) in detours:
            height = y + BOX_HEIGHT / 2 + above + LANE * (detours.index((source, target)) + 0.5)
            way = 1 if x[target] > x[source] else -1
            used.update([(source, way), (target, -way)])
            start = x[source] + way * (BOX_WIDTH / 2 + 0.04 - 0.09 * used[source, way])
            end = x[target] - way * (BOX_WIDTH / 2 + 0.04 - 0.09 * used[target, -way])
            axes.plot([start, start, end], [y + BOX_HEIGHT / 2, height, height], color=colour, lw=1)
            _arrow(axes, (end, height), (end, y + BOX_HEIGHT / 2), colour)
            _write(axes, (start + end) / 2, height + 0.03, text.replace("\n", " "), colour)
        elif source and target:
            _arrow(axes, (x[source] + BOX_WIDTH / 2, y), (x[target] - BOX_WIDTH / 2, y), colour)
            _write(axes, x[source] + PITCH / 2, y + 0.05, text, colour)
        elif source:
            end = y - BOX_HEIGHT / 2 - STUB
            _arrow(axes, (x[source], end + STUB), (x[source], end), colour)
            _write(axes, x[source], end - 0.02, text, colour, "top")
        elif target:
            start = y + BOX_HEIGHT / 2 + STUB
            _arrow(axes, (x[target], start), (x[target], start - STUB), colour)
            _write(axes, x[target], start + 0.02, text, colour)
    return y - BOX_HEIGHT / 2 - below


def _lines(flows: Sequence[FlowDescription], width: int) -> list[str]:
    """The flows' rates, or for a long one its name, in lines that break after an operator."""
    rates = {flow["name"]: flow["rate"]["text"].replace(" ", "") for flow in flows}
    text = "+".join(rate if len(rate) <= 2.5 * width else name for name, rate in rates.items())
    spaced = re.sub(r"([-+*/])", r"\1 ", text.replace("**", "^"))
    lines = textwrap.wrap(spaced, width + 2, max_lines=4, placeholder="…")
    return [line.replace(" ", "").translate(_SIGNS) for line in lines]


def _box(axes: Axes, x: float, y: float, compartment: CompartmentDescription) -> None:
    edge = _INFECTION if compartment["infected"] else PALETTE[0]
    corner, shape = (x - BOX_WIDTH / 2, y - BOX_HEIGHT / 2), "round,pad=0,rounding_size=0.06"
    axes.add_patch(FancyBboxPatch(corner, BOX_WIDTH, BOX_HEIGHT, shape, fc=(edge, 0.12), ec=edge))
    about = textwrap.fill(compartment["about"], 21, max_lines=2, placeholder="…")
    size = min(11, 120 / len(compartment["name"]))
    axes.text(x, y + 0.17, compartment["name"], ha="center", va="center", size=size, weight="bold")
    axes.text(x, y - 0.13, about, ha="center", va="center", size=7)


def _arrow(axes: Axes, start: tuple[float, float], end: tuple[float, float], colour: str) -> None:
    style: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": 11, "shrinkA": 0, "shrinkB": 0}
    axes.add_patch(FancyArrowPatch(start, end, color=colour, lw=1, **style))


def _write(axes: Axes, x: float, y: float, text: str, colour: str, side: str = "bottom") -> None:
    axes.text(x, y, text, ha="center", va=side, size=7.5, color=colour)
