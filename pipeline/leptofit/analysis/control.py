"""Optimal control: L-BFGS-B over controls that are constant in pieces, from several starts."""

import warnings
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.optimize import Bounds, minimize

from leptofit.analysis.pontryagin import MAX_GAP, pontryagin_gap
from leptofit.analysis.simulation.trajectory import (
    SIMULATION_RTOL,
    check_span,
    check_start,
    unsolvable,
)
from leptofit.engine import System
from leptofit.engine.solvers.adjoint import Adjoint
from leptofit.errors import Finding, LeptofitError, suggest
from leptofit.model import Control, Model, symbol
from leptofit.model.unevaluated import Mod, Step

COARSE, FINE = 60, 600
"""Every start is searched with few pieces, and the best is then refined."""
RANDOM_STARTS, RESTARTS = 4, 10
MAX_SWEEP_STEPS = 40_000
STEP_ERROR = 1e-6


@dataclass(frozen=True)
class OptimalControl:
    cost: float
    """Found afresh by the adaptive solver, not taken from the search."""
    final: dict[str, float]
    controls: pd.DataFrame
    """`time` and a column for each control, whose value holds until the next row's time."""
    states: pd.DataFrame
    """`time` and the compartments."""
    baseline_cost: float
    """With the controls left at their parameters' values."""
    baseline_states: pd.DataFrame
    start_costs: list[float]
    """Where each start ended, in coarse pieces. Several levels mean several local optima."""
    pontryagin_gap: float
    """∫ (H − min H) dt as a share of the cost: 0 if the minimum principle holds throughout."""

    @property
    def converged(self) -> bool:
        return self.pontryagin_gap <= MAX_GAP


def optimal_control(
    model: Model, use: Sequence[str] | None, until: float | None, curves: Collection[str] = ()
) -> OptimalControl:
    """`until` takes the place of the file's. It warns if the result may not be the optimum."""
    for name in curves if model.control else ():
        message = f"has the covariate series '{name}', which 'control' does not support."
        raise LeptofitError(
            Finding(message, f"Hold it steady with --set {name}=0.", model.files[0])
        )
    if until is not None and model.control:
        check_span("until", until)
        model = replace(model, control=replace(model.control, until=until))
    result = optimise(model, [use] if isinstance(use, str) else use)
    if not result.converged:
        message = (
            f"the controls miss Pontryagin's minimum condition by {result.pontryagin_gap:.2%} "
            "of the cost, so a cheaper schedule may exist."
        )
        remedy = "Try a shorter time, or add a cost that grows with the square of each control."
        warnings.warn(str(Finding(message, remedy, model.files[0])), stacklevel=3)
    return result


def optimise(model: Model, use: Sequence[str] | None = None) -> OptimalControl:
    """Controls that are not in `use` keep their parameters' values."""
    problem, names = _problem(model, use)
    check_start(model)
    search = _Search(model, problem, names)
    resting = np.tile([model.parameters[name].value for name in names], (FINE, 1))
    baseline_cost, baseline = search.follow(resting)
    ends = search.explore()
    best = min(ends, key=lambda end: end[0])[1]
    schedule = search.descend(np.repeat(best, FINE // COARSE, axis=0))[1]
    cost, states = search.follow(schedule)

    def frame(rows: np.ndarray, columns: Sequence[str]) -> pd.DataFrame:
        times = np.linspace(0, problem.until, FINE + 1)
        return pd.DataFrame(np.column_stack([times, rows]), columns=["time", *columns])

    return OptimalControl(
        cost=cost,
        final=dict(zip(model.outline.compartments, states[-1].tolist(), strict=True)),
        controls=frame(np.vstack([schedule, schedule[-1]]), names),
        states=frame(states, [*model.outline.compartments]),
        baseline_cost=baseline_cost,
        baseline_states=frame(baseline, [*model.outline.compartments]),
        start_costs=sorted(end[0] for end in ends),
        pontryagin_gap=search.gap(schedule, cost),
    )


def _problem(model: Model, use: Sequence[str] | None) -> tuple[Control, list[str]]:
    if model.control is None:
        remedy = "Add one, such as: control: {until: 100, bounds: {u: [0, 1]}, cost: I + u^2}"
        raise LeptofitError(Finding("has no 'control' section.", remedy, model.files[0]))
    unsupported = {
        "events": (model.events, "Write each as a short flow, with pulse()."),
        "start": (model.start != 0, "Remove it, and give the state at time 0 under 'initial'."),
        "equilibrium": (
            model.starts_endemic,
            "Put the state that 'analyse' finds under 'initial'.",
        ),
    }
    for key, (is_used, remedy) in unsupported.items():
        if is_used:
            message = f"has '{key}', which 'control' does not support."
            raise LeptofitError(Finding(message, remedy, model.files[0]))
    known = model.control.bounds
    for name in use or ():
        if name not in known:
            finding = Finding(f"has no control '{name}'.", suggest(name, known), model.files[0])
            raise LeptofitError(finding)
    names = [name for name in known if not use or name in use]
    moving = [*map(symbol, [*model.compartments, *names])]
    exprs = [*model.derivatives.values(), model.control.cost, model.control.final_cost]
    if any(jump.has(*moving) for expr in exprs for jump in expr.atoms(Step, Mod)):
        message = (
            "jumps with a compartment or a control, which leaves 'control' no slope to follow."
        )
        remedy = "Smooth it, as in 0.5 + 0.5 * tanh((I - threshold) / width)."
        raise LeptofitError(Finding(message, remedy, model.files[0]))
    return model.control, names


class _Search:
    def __init__(self, model: Model, problem: Control, names: Sequence[str]) -> None:
        self._model, self._until = model, problem.until
        self._low, self._high = np.transpose([problem.bounds[name] for name in names])
        self._adjoint = Adjoint(model, problem, names)
        levels = [problem.final_cost, *map(model.size, model.outline.compartments)]
        self._system = System(model, [problem.cost], levels, inputs=names)

    def explore(self) -> list[tuple[float, np.ndarray]]:
        """Where each start leads, leaving out those for which the model has no solution."""
        ends, faults = [], []
        for start in self._starts():
            try:
                ends.append(self.descend(start))
            except LeptofitError as fault:
                faults.append(fault)
        if not ends:
            raise faults[0]
        return ends

    def _starts(self) -> list[np.ndarray]:
        """No, half and full effort; effort only early or late; and random spells of it."""
        early = np.linspace(1, 0, COARSE)[:, None].round()
        spells = np.random.default_rng(0).uniform(size=(RANDOM_STARTS, 6, len(self._low)))
        efforts = [0, 0.5, 1, early, 1 - early, *np.repeat(spells, COARSE // 6, axis=1)]
        return [np.ones((COARSE, 1)) * (self._low + x * (self._high - self._low)) for x in efforts]

    def follow(self, schedule: np.ndarray) -> tuple[float, np.ndarray]:
        """The cost, and the states at the ends of the pieces, by the adaptive solver."""
        times = np.repeat(np.linspace(0, self._until, len(schedule) + 1), 2)[1:-1]
        inputs = np.vstack([schedule[0], np.repeat(schedule, 2, axis=0)])
        values = np.array([self._model.values])
        out = self._system.solve(values, times, SIMULATION_RTOL, inputs[None]).outputs[0]
        if not np.isfinite(out[-1]).all():
            cause = self._system.failure(values, times, SIMULATION_RTOL, inputs[None])
            raise unsolvable(self._model, self._until, *cause)
        return float(out[:, 0].sum() + out[-1, 1]), np.vstack([out[0, 2:], out[1::2, 2:]])

    def descend(self, schedule: np.ndarray) -> tuple[float, np.ndarray]:
        """A local optimum and its cost. L-BFGS-B can stall, so it is restarted while that helps."""
        cost, count = self.follow(schedule)[0], 1
        for _ in range(RESTARTS):
            count = self._substeps(schedule, cost, count)
            trial = self._minimise(schedule, count)
            if (trial_cost := self.follow(trial)[0]) < cost - 1e-8 * abs(cost):
                cost, schedule = trial_cost, trial
            elif (needed := self._substeps(trial, trial_cost, count)) > count:
                count = needed  # the steps were too long for where the search led
            else:
                break
        return cost, schedule

    def gap(self, schedule: np.ndarray, cost: float) -> float:
        substeps = self._substeps(schedule, cost, 1)
        return pontryagin_gap(self._adjoint, schedule, substeps, self._low, self._high)

    def _substeps(self, schedule: np.ndarray, cost: float, count: int) -> int:
        """How many steps a piece needs for the search to match the adaptive solver's `cost`."""
        tolerance = STEP_ERROR * (abs(cost) + 1e-12)
        while not abs(self._adjoint.sweep(schedule, count).cost - cost) <= tolerance:
            count *= 2
            if count * len(schedule) > MAX_SWEEP_STEPS:
                message = "its rates are too fast to be controlled over so long a time."
                remedy = "Shorten the time with --until, or take the fastest flows to be instant."
                raise LeptofitError(Finding(message, remedy, self._model.files[0]))
        return count

    def _minimise(self, start: np.ndarray, substeps: int) -> np.ndarray:
        span = self._high - self._low
        first = self._adjoint.sweep(start, substeps).cost
        unit = (abs(first) or 1.0) / len(start)

        def objective(effort: np.ndarray) -> tuple[float, np.ndarray]:
            sweep = self._adjoint.sweep(self._low + span * effort.reshape(start.shape), substeps)
            if not (np.isfinite(sweep.cost) and np.isfinite(sweep.gradient).all()):
                return first / unit + len(start), np.zeros(start.size)  # worse, so step back
            return sweep.cost / unit, (sweep.gradient * span).ravel() / unit

        result = minimize(
            objective,
            ((start - self._low) / span).ravel(),
            jac=True,
            method="L-BFGS-B",
            bounds=Bounds(0, 1),
            options={"maxiter": 2000, "ftol": 1e-11, "gtol": 1e-9},
        )
        return np.clip(self._low + span * result.x.reshape(start.shape), self._low, self._high)
