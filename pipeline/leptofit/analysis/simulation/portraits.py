"""What a phase plane and a bifurcation diagram show."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from leptofit.analysis.equilibria import Equilibrium, SteadyStates
from leptofit.analysis.matrices import NoR0Error
from leptofit.analysis.r0 import NextGeneration
from leptofit.model import Model, with_values

_CORNERS = [(1.0, 0.5), (0.6, 1.0), (0.15, 0.7), (0.3, 0.1)]


def phase_starts(model: Model, axes: Sequence[str], states: np.ndarray) -> dict[str, Model]:
    """The scenarios that set only compartments, or else starts spread around a trajectory.

    `states` is that trajectory. A host whose total it keeps has the same total at every start.
    """
    model = replace(model, starts_endemic=False)
    starts = {
        name: with_values(model, scenario=name)
        for name, scenario in model.scenarios.items()
        if scenario.changes and scenario.changes.keys() <= model.outline.compartments.keys()
    }
    if len(starts) > 1:
        return starts
    names, hosts = [*model.outline.compartments], np.array(model.outline.hosts)
    columns = [names.index(name) for name in axes]
    totals = states @ (hosts[:, None] == hosts)
    is_kept = np.isclose(totals, totals[0], rtol=1e-6, atol=0).all(axis=0)
    starts["initial"] = model
    for number, corner in enumerate(_CORNERS, 2):
        start = states[0].copy()
        start[columns] = states[:, columns].max(axis=0) * corner
        sums = np.bincount(hosts, start)[hosts]
        start *= np.divide(totals[0], sums, out=np.ones(len(names)), where=is_kept & (sums > 0))
        starts[f"start {number}"] = with_values(model, dict(zip(names, start, strict=True)))
    return starts


def branches(
    model: Model, parameter: str, values: Sequence[float]
) -> list[tuple[float, list[Equilibrium]]]:
    """R0 and the equilibria at each value of a parameter. Raises `NoR0Error`."""
    rows = np.array([with_values(model, {parameter: value}).values for value in values])
    search, (r0, reasons) = SteadyStates(model), NextGeneration(model).explained(rows)
    if all(reasons):
        raise NoR0Error(reasons[0])
    return [(float(x), search.find(row)) for x, row in zip(r0, rows, strict=True) if np.isfinite(x)]
