"""Figures of a model's own behaviour. `model` is always its description; draw inside `styled`."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from leptofit.report.figures.drawing.style import PALETTE
from leptofit.results.description import (
    Description,
)

MAX_PANELS, MAX_PATHS = 24, 50
_DASHES = ["-", "--", "-.", ":"]


def trajectories(model: Description, runs: Mapping[str, pd.DataFrame]) -> Figure:
    """A panel for each compartment, as their sizes can differ a millionfold, and a line a run."""
    figure, panels = _panels(model, [each["name"] for each in model["compartments"]])
    for name, axes in panels.items():
        for index, (label, run) in enumerate(runs.items()):
            if run.columns[:2].tolist() == ["run", "time"]:
                axes.plot(*_paths(run, name), label=label, lw=0.6, alpha=0.5, **_pen(index))
            else:
                axes.plot(run["time"], run[name], label=label, **_pen(index))
        axes.set_xlabel(f"time ({model['time_unit']}s)")
        _from_zero(axes)
    if len(runs) > 1:
        _legend(figure, axes.lines)
    return figure


def _paths(runs: pd.DataFrame, name: str) -> list[np.ndarray]:
    """The first random runs as one line, with a gap after each."""
    shown = runs[runs.iloc[:, 0] <= MAX_PATHS]
    rows = (
        shown[column].to_numpy(float).reshape(shown.iloc[-1, 0], -1) for column in ("time", name)
    )
    return [np.pad(x, ((0, 0), (0, 1)), constant_values=np.nan).ravel() for x in rows]


def schedule(model: Description, controls: pd.DataFrame) -> Figure:
    figure, panels = _panels(model, list(controls.columns[1:]))
    for name, axes in panels.items():
        axes.step(controls["time"], controls[name], where="post")
        axes.set_xlabel(f"time ({model['time_unit']}s)")
        _from_zero(axes)
    return figure


def phase_plane(
    model: Description, x: str, y: str, runs: Mapping[str, pd.DataFrame], points: pd.DataFrame
) -> Figure:
    """`points` are the equilibria: a column for each compartment, and `#stable`."""
    figure = Figure(figsize=(6.4, 5), layout="constrained")
    axes = figure.subplots()
    for index, (label, run) in enumerate(runs.items()):
        (line,) = axes.plot(run[x], run[y], "o", markevery=[0], ms=4, label=label, **_pen(index))
        _arrow(axes, run[[x, y]], line.get_color())
    for stable, rows in points.groupby("#stable"):
        label, fill = ("stable", "black") if stable else ("unstable", "white")
        axes.plot(rows[x], rows[y], "s", ms=9, mec="black", mfc=fill, label=f"{label} equilibrium")
    axes.set(xlabel=_label(model, x), ylabel=_label(model, y), title=model["title"])
    _legend(figure, axes.lines)
    return figure


def bifurcation(model: Description, parameter: str, points: pd.DataFrame) -> Figure:
    """`points` are equilibria, with the columns `#R0` and `#stable` beside the compartments."""
    infected = [each["name"] for each in model["compartments"] if each["infected"]]
    figure, panels = _panels(model, [name for name in infected if name in points])
    for name, axes in panels.items():
        for stable, rows in points.groupby("#stable"):
            label, marker, colour = ("stable", "o", 0) if stable else ("unstable", "x", 1)
            label += " equilibrium"
            axes.plot(rows["#R0"], rows[name], marker, ms=3, color=PALETTE[colour], label=label)
        if points["#R0"].min() <= 1 <= points["#R0"].max():
            axes.axvline(1, color="0.6", lw=0.8, zorder=0)
        axes.set_xlabel(f"R0, as {parameter} varies")
    _legend(figure, [line for line in axes.lines if line.get_marker() != "None"])
    return figure


def _panels(model: Description, names: Sequence[str]) -> tuple[Figure, dict[str, Axes]]:
    title = model["title"]
    if len(names) > MAX_PANELS:
        names, title = names[:MAX_PANELS], f"{title} (the first {MAX_PANELS} compartments)"
    rows = math.ceil(len(names) / 4)
    columns = math.ceil(len(names) / rows)
    figure = Figure(figsize=(max(3.1 * columns, 5), 2.5 * rows + 0.7), layout="constrained")
    figure.suptitle(title, wrap=True)
    panels = {name: figure.add_subplot(rows, columns, i) for i, name in enumerate(names, 1)}
    for name, axes in panels.items():
        axes.set_title(textwrap.fill(_label(model, name), 36, max_lines=3), fontsize="medium")
        axes.ticklabel_format(axis="y", useOffset=False, scilimits=(-4, 7))
    return figure, panels


def _label(model: Description, name: str) -> str:
    abouts = {each["name"]: each["about"] for each in model["compartments"]}
    about = (abouts | {each["name"]: each["about"] for each in model["parameters"]})[name]
    return f"{name}, {about}" if about else name


def _pen(index: int) -> dict[str, Any]:
    return {"color": PALETTE[index % len(PALETTE)], "linestyle": _DASHES[index % len(_DASHES)]}


def _from_zero(axes: Axes) -> None:
    """Otherwise the rounding error of a steady curve would fill the panel."""
    axes.update_datalim([(0, 0)])
    axes.autoscale_view()


def _arrow(axes: Axes, path: pd.DataFrame, colour: Any) -> None:
    """Show the direction of travel, a third of the way along."""
    travelled = (path.diff() / (path.max() - path.min())).pow(2).sum(axis=1).pow(0.5).cumsum()
    if travelled.iloc[-1] > 0:
        at = int(travelled.searchsorted(travelled.iloc[-1] / 3))
        head = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0, "lw": 0}
        axes.annotate("", tuple(path.iloc[at]), tuple(path.iloc[at - 1]), arrowprops=head, size=16)


def _legend(figure: Figure, lines: Sequence[Line2D]) -> None:
    columns = min(len(lines), int(figure.get_figwidth() / 1.6)) or 1
    figure.legend(handles=list(lines), loc="outside lower center", ncols=columns)
