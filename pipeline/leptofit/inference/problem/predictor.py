"""What a model expects at a list of points, for a batch of positions in its space."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from leptofit.engine import SolverStatus
from leptofit.inference.problem.likelihood import Expectation, Likelihood
from leptofit.inference.problem.points import flat_spans, lengths
from leptofit.inference.problem.space import more_innovations

if TYPE_CHECKING:
    from leptofit.inference.problem.problem import Problem

_DIGITS = 9
"""Times that agree to this many decimals are one time."""


class Predictor:
    """The parameters named in `changing` may take new values where the fitted data end."""

    def __init__(
        self, problem: "Problem", points: pd.DataFrame, changing: tuple[str, ...] = ()
    ) -> None:
        self._problem, self._changing = problem, changing
        seen = [problem.model.observations[name] for name in points["measure"]]
        self.likelihood = Likelihood([observation.noise for observation in seen])
        self.outcomes = np.zeros(len(SolverStatus), dtype=int)
        """How many solutions have ended with each `SolverStatus`."""

        owner, spans = flat_spans(points)
        is_total = np.array([observation.kind == "total" for observation in seen])
        edges, ends = self._time(spans), self._time(points["high"].to_numpy())
        self._lay_grid(np.append(edges[is_total[owner]], ends), points["high"].max())
        inputs = (*problem.covariates, *problem.variations, *changing)
        self._slots = [list(problem.model.parameters).index(name) for name in inputs]
        self._system = problem.compiled.system(inputs)

        # A total is the sum of the steps within its spans; anything else is one reading.
        width = problem.compiled.width
        mean, spread = np.transpose([problem.compiled.columns(name) for name in points["measure"]])
        last = np.searchsorted(self._times, ends)
        steps: list[list[int]] = [
            [] if total else [i] for total, i in zip(is_total, last, strict=True)
        ]
        for point, (start, end) in zip(owner, np.searchsorted(self._times, edges), strict=True):
            if is_total[point]:
                steps[point] += range(start + 1, max(start + 1, end) + 1)
        self._terms = np.concatenate(
            [np.array(s) * width + m for s, m in zip(steps, mean, strict=True)]
        )
        self._first_terms = np.cumsum([0, *map(len, steps[:-1])])
        self._spreads = last * width + spread

        self._mean_factor = points["trials"].fillna(1).to_numpy(float)
        per = points["measure"].map(problem.unit_lengths).to_numpy(float)
        scaled = lengths(points, problem.clock) / per
        self._spread_factor = np.where(np.isnan(per), self._mean_factor, scaled)

    def __call__(
        self,
        z: np.ndarray,
        rng: np.random.Generator | None = None,
        changes: Mapping[str, np.ndarray] | None = None,
    ) -> Expectation:
        """With `rng`, variations go on at random past the fitted data; without, they fade."""
        values, inputs = self._problem.values(z), None
        if self._slots:
            inputs = self._inputs(z, values, rng, changes or {})
            values[:, self._slots] = inputs[:, 0]
        outputs, status = self._system.solve(values, self._times, inputs=inputs)
        self.outcomes += np.bincount(status, minlength=len(SolverStatus))
        outputs = outputs.reshape(len(z), -1)
        mean = outputs[:, self._terms]
        with np.errstate(all="ignore"):
            if len(self._terms) > len(self._first_terms):
                mean = np.add.reduceat(mean, self._first_terms, axis=1)
            spread = outputs[:, self._spreads] * self._spread_factor
            return Expectation(mean * self._mean_factor, spread)

    def _time(self, at: np.ndarray) -> np.ndarray:
        """A survey from before the first row is read at time 0."""
        return self._problem.clock(at).clip(0).round(_DIGITS)

    def _lay_grid(self, needed: np.ndarray, end: float) -> None:
        problem = self._problem
        corners = [curve.corners(end) for curve in problem.covariates.values()]
        knots = [k.times(needed.max()).round(_DIGITS) for k in problem.variations.values()]
        switch = self._time(np.array([problem.end] if self._changing else []))
        times = np.unique(np.concatenate([[0], needed, switch, *map(self._time, corners), *knots]))
        self._times = np.sort(np.append(times[times <= needed.max()], switch))

        nodes = np.append(0, self._times)
        # Node 0 is the start, and the switch is there twice: new values hold from its second.
        self._after = np.arange(len(nodes)) > 1 + np.searchsorted(self._times, switch).sum()
        self._bases = [knots.basis(nodes) for knots in problem.variations.values()]
        self._covariates = []
        for curve, inner in zip(problem.covariates.values(), corners, strict=True):
            at = np.array([problem.clock.origin, *inner, end])
            self._covariates.append(np.interp(nodes, self._time(at), curve(at)))

    def _inputs(
        self,
        z: np.ndarray,
        values: np.ndarray,
        rng: np.random.Generator | None,
        changes: Mapping[str, np.ndarray],
    ) -> np.ndarray:
        curves = list(self._covariates)
        for block, basis in zip(self._problem.space.blocks, self._bases, strict=True):
            known = z[:, block]
            if rng is not None:
                known = np.hstack([known, more_innovations(known, len(basis) - len(known.T), rng)])
            curves.append(known @ basis[: len(known.T)])
        for name, slot in zip(self._changing, self._slots[len(curves) :], strict=True):
            before = values[:, slot]
            curves.append(
                np.where(self._after, changes.get(name, before)[:, None], before[:, None])
            )
        inputs = np.empty((len(z), len(self._after), len(curves)))
        for index, curve in enumerate(curves):
            inputs[:, :, index] = curve
        return inputs
