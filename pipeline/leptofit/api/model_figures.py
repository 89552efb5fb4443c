"""The figures of `simulate` and `control`: work out what each shows, draw it, and save it."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from leptofit.analysis import NoR0Error
from leptofit.analysis.equilibria import SteadyStates
from leptofit.analysis.simulation.portraits import branches, phase_starts
from leptofit.analysis.simulation.trajectory import Curves, tabulate
from leptofit.api.preparation import warn_of_deterministic_form
from leptofit.errors import Finding, LeptofitError, suggest
from leptofit.model import Model, describe
from leptofit.report.figures import dynamics
from leptofit.report.figures.diagram import flow_diagram
from leptofit.report.figures.drawing.style import styled
from leptofit.workspace.atomic import replacing

if TYPE_CHECKING:
    from leptofit.analysis.control import OptimalControl

DPI, MAX_PIXELS = 150, 12_000
BRANCH_POINTS = 61


def simulation_figures(
    model: Model,
    curves: Curves,
    runs: Mapping[str, pd.DataFrame],
    phase: Sequence[str] | None,
    bifurcation: tuple[str, Sequence[float]] | None,
) -> dict[str, Figure]:
    description, until = describe(model), next(iter(runs.values()))["time"].iloc[-1]
    with styled():
        figures = {
            "diagram": flow_diagram(description),
            "sweep" if len(runs) > 1 else "trajectories": dynamics.trajectories(description, runs),
        }
        if phase:
            warn_of_deterministic_form(model, "the phase plane")
            figures["phase"] = _phase_plane(model, curves, phase, until)
        if bifurcation:
            figures["bifurcation"] = _bifurcation(model, *bifurcation)
    return figures


def control_figures(model: Model, result: "OptimalControl") -> dict[str, Figure]:
    runs = {"optimal control": result.states, "no control": result.baseline_states}
    with styled():
        return {
            "controls": dynamics.schedule(describe(model), result.controls),
            "states": dynamics.trajectories(describe(model), runs),
        }


def save(figures: Mapping[str, Figure], folder: Path, stem: str, suffix: str) -> list[Path]:
    paths = [folder / f"{stem}-{name}.{suffix}" for name in figures]
    for path, figure in zip(paths, figures.values(), strict=True):
        with styled(), replacing(path) as draft:
            dpi = min(DPI, MAX_PIXELS / max(figure.get_size_inches()))
            figure.savefig(draft, format=suffix, dpi=dpi)
    return paths


def _phase_plane(model: Model, curves: Curves, axes: Sequence[str], until: float) -> Figure:
    for name in axes:
        if name not in model.outline.compartments:
            remedy = suggest(name, model.outline.compartments)
            raise LeptofitError(Finding(f"has no compartment '{name}'.", remedy, model.files[0]))
    # Most of a path is covered early, however long it then takes to settle.
    times = until * np.linspace(0, 1, 4001) ** 3
    states = tabulate(model, times, curves).to_numpy()[:, 1:]
    runs = {
        name: tabulate(x, times, curves) for name, x in phase_starts(model, axes, states).items()
    }
    found = SteadyStates(model).find(np.array(model.values))
    rows = [{**point.state, "#stable": point.stable} for point in found]
    points = pd.DataFrame(rows, columns=[*model.outline.compartments, "#stable"])
    return dynamics.phase_plane(describe(model), axes[0], axes[1], runs, points)


def _bifurcation(model: Model, parameter: str, ends: Sequence[float]) -> Figure:
    try:
        found = branches(model, parameter, np.linspace(ends[0], ends[1], BRANCH_POINTS).tolist())
    except NoR0Error as reason:
        finding = Finding(f"has no R0: {reason}.", "Use --sweep instead.", model.files[0])
        raise LeptofitError(finding) from None
    if len({r0 for r0, points in found if points}) < 2:
        remedy = "Choose a parameter that 'leptofit analyse' gives an elasticity for."
        raise LeptofitError(
            Finding(f"R0 does not vary with '{parameter}'.", remedy, model.files[0])
        )
    rows = [{**x.state, "#R0": r0, "#stable": x.stable} for r0, points in found for x in points]
    return dynamics.bifurcation(describe(model), parameter, pd.DataFrame(rows))
