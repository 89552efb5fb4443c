"""The flow diagram of a model, drawn from its description alone.

Each host has a row of boxes, in the file's order. A flow between neighbours is a straight arrow,
and any other goes round above; births come from above and deaths leave below. One unit is an inch.
"""

import re
import textwrap
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from leptofit.report.figures.drawing.looks import BLUE, ORANGE, Pen
from leptofit.report.figures.drawing.spec import Sketch, SketchText, Upright
from leptofit.results.description import (
    CompartmentDescription,
    Description,
    FlowDescription,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BOX_WIDTH, BOX_HEIGHT, PITCH = 1.25, 0.7, 2.5
STUB, LANE = 0.3, 0.33
_SIGNS = str.maketrans({"*": "·", "-": "−"})
_INK, _INFECTION = "#333333", ORANGE
_ROUNDING, _HEAD = 0.06, 0.075


def flow_diagram(model: Description) -> "Figure":
    from leptofit.report.figures.drawing.figure import figure_of

    return figure_of(flow_sketch(model))


def flow_sketch(model: Description) -> Sketch:
    """Infected compartments and new infections are orange."""
    hosts = sorted({compartment["host"] for compartment in model["compartments"]})
    rows = [[each for each in model["compartments"] if each["host"] == x] for x in hosts]
    sketch, top = Sketch(max(PITCH * max(map(len, rows)), 5)), -0.45
    for row in rows:
        names = [compartment["name"] for compartment in row]
        flows = [flow for flow in model["flows"] if (flow["from"] or flow["to"]) in names]
        top = _draw_host(sketch, row, flows, top) - 0.15
    title = textwrap.shorten(model["title"], int(sketch.width * 11))
    sketch.texts.append(SketchText(sketch.width / 2, -0.25, title, 11.4))
    return replace(sketch, height=-top)


def _draw_host(
    sketch: Sketch,
    row: Sequence[CompartmentDescription],
    flows: Sequence[FlowDescription],
    top: float,
) -> float:
    """Draw from `top` down, and return the bottom."""
    x = {compartment["name"]: PITCH * (index + 0.5) for index, compartment in enumerate(row)}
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
        _box(sketch, x[compartment["name"]], y, compartment)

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
            edge = y + BOX_HEIGHT / 2
            _arrow(sketch, colour, (start, edge), (start, height), (end, height), (end, edge))
            _write(sketch, (start + end) / 2, height + 0.03, text.replace("\n", " "), colour)
        elif source and target:
            _arrow(sketch, colour, (x[source] + BOX_WIDTH / 2, y), (x[target] - BOX_WIDTH / 2, y))
            _write(sketch, x[source] + PITCH / 2, y + 0.05, text, colour)
        elif source:
            end = y - BOX_HEIGHT / 2 - STUB
            _arrow(sketch, colour, (x[source], end + STUB), (x[source], end))
            _write(sketch, x[source], end - 0.02, text, colour, "top")
        elif target:
            start = y + BOX_HEIGHT / 2 + STUB
            _arrow(sketch, colour, (x[target], start), (x[target], start - STUB))
            _write(sketch, x[target], start + 0.02, text, colour)
    return y - BOX_HEIGHT / 2 - below


def _lines(flows: Sequence[FlowDescription], width: int) -> list[str]:
    """The flows' rates, or for a long one its name, in lines that break after an operator."""
    rates = {flow["name"]: flow["rate"]["text"].replace(" ", "") for flow in flows}
    text = "+".join(rate if len(rate) <= 2.5 * width else name for name, rate in rates.items())
    spaced = re.sub(r"([-+*/])", r"\1 ", text.replace("**", "^"))
    lines = textwrap.wrap(spaced, width + 2, max_lines=4, placeholder="…")
    return [line.replace(" ", "").translate(_SIGNS) for line in lines]


def _box(sketch: Sketch, x: float, y: float, compartment: CompartmentDescription) -> None:
    colour = _INFECTION if compartment["infected"] else BLUE
    across, up = np.add(_outline(), [x, y]).T
    pens = Pen("area", colour, opacity=0.12), Pen("line", colour, 1)
    sketch.strokes += [(pen, across, up) for pen in pens]
    about = textwrap.fill(compartment["about"], 21, max_lines=2, placeholder="…")
    size = min(11, 120 / len(compartment["name"]))
    sketch.texts.append(SketchText(x, y + 0.17, compartment["name"], size, is_bold=True))
    sketch.texts.append(SketchText(x, y - 0.13, about, 7))


def _outline() -> np.ndarray:
    """The points of a box with round corners, about its middle, and the first again."""
    corners = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]]).repeat(6, axis=0)
    angles = np.pi / 2 * np.add.outer(range(4), np.linspace(0, 1, 6)).ravel()
    points = corners * (np.array([BOX_WIDTH, BOX_HEIGHT]) / 2 - _ROUNDING)
    points += _ROUNDING * np.column_stack([np.cos(angles), np.sin(angles)])
    return np.vstack([points, points[0]])


def _arrow(sketch: Sketch, colour: str, *corners: tuple[float, float]) -> None:
    *before, tip = np.array(corners)
    way = _HEAD * np.sign(tip - before[-1])
    base, aside = tip - way, way[::-1] / 2
    shaft, head = np.array([*before, base + way / 2]), np.array([tip, base + aside, base - aside])
    sketch.strokes.append((Pen("line", colour, 1), shaft[:, 0], shaft[:, 1]))
    sketch.strokes.append((Pen("area", colour), head[:, 0], head[:, 1]))


def _write(
    sketch: Sketch, x: float, y: float, text: str, colour: str, side: Upright = "bottom"
) -> None:
    sketch.texts.append(SketchText(x, y, text, 7.5, colour, side))
