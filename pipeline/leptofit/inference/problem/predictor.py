"""What a model expects at a list of points, for a batch of positions in its space."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from leptofit.engine import SolverStatus
from leptofit.inference.problem.compiled import compiled
from leptofit.inference.problem.likelihood import Expectation, Likelihood
from leptofit.inference.problem.points import flat_spans, lengths
from leptofit.inference.problem.regional import RegionalModel
from leptofit.inference.problem.space import more_innovations

_DIGITS = 9
"""Times that agree to this many decimals are one time."""


class Predictor:
    """The parameters named in `changing` may take new values where the fitted data end."""

    def __init__(
        self, regional: RegionalModel, points: pd.DataFrame, changing: tuple[str, ...] = ()
    ) -> None:
        self._regional, self._changing = regional, changing
        model = regional.model
        seen = [model.observations[name] for name in points["measure"]]
        self.likelihood = Likelihood([observation.noise for observation in seen])
        self.outcomes = np.zeros(len(SolverStatus), dtype=int)
        """How many solutions have ended with each `SolverStatus`."""

        inputs = (*regional.covariates, *regional.variations, *changing)
        self._slots = [list(model.parameters).index(name) for name in inputs]
        self._system = compiled(model).system(inputs)

        owner, spans = flat_spans(points)
        is_total = np.array([observation.kind == "total" for observation in seen])
        owner, edges = owner[is_total[owner]], self._time(spans[is_total[owner]])
        ends = self._time(points["high"].to_numpy())
        self._lay_grid(np.append(edges, ends), points["high"].max())
        self._locate_outputs(points["measure"], owner, edges, ends)

        self._mean_factor = points["trials"].fillna(1).to_numpy(float)
        per = points["measure"].map(regional.unit_lengths).to_numpy(float)
        scaled = lengths(points, regional.clock) / per
        self._spread_factor = np.where(np.isnan(per), self._mean_factor, scaled)

    def __call__(
        self,
        z: np.ndarray,
        rng: np.random.Generator | None = None,
        changes: Mapping[str, np.ndarray] | None = None,
    ) -> Expectation:
        """With `rng`, variations go on at random past the fitted data; without, they fade."""
        values, inputs = self._regional.values(z), None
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
        return self._regional.clock(at).clip(0).round(_DIGITS)

    def _lay_grid(self, needed: np.ndarray, end: float) -> None:
        regional = self._regional
        corners = [curve.corners(end) for curve in regional.covariates.values()]
        knots = [k.times(needed.max()).round(_DIGITS) for k in regional.variations.values()]
        switch = self._time(np.array([regional.end] if self._changing else []))
        times = np.unique(np.concatenate([[0], needed, switch, *map(self._time, corners), *knots]))
        self._times = np.sort(np.append(times[times <= needed.max()], switch))

        nodes = np.append(0, self._times)
        # Node 0 is the start, and the switch is there twice: new values hold from its second.
        self._after = np.arange(len(nodes)) > 1 + np.searchsorted(self._times, switch).sum()
        self._bases = [knots.basis(nodes) for knots in regional.variations.values()]
        self._covariates = []
        for curve, inner in zip(regional.covariates.values(), corners, strict=True):
            at = np.array([regional.clock.origin, *inner, end])
            self._covariates.append(np.interp(nodes, self._time(at), curve(at)))

    def _locate_outputs(
        self, measures: pd.Series, owner: np.ndarray, edges: np.ndarray, ends: np.ndarray
    ) -> None:
        """Where each point's mean and spread are, in a solution's outputs laid end to end.

        A total is the sum of the steps within its spans, whose `edges` and `owner` are given.
        Anything else is one reading, at its end.
        """
        parts = compiled(self._regional.model)
        mean, spread = np.transpose([parts.columns(name) for name in measures])
        last = np.searchsorted(self._times, ends)
        summed: dict[int, list[int]] = {}
        for point, (start, end) in zip(owner, np.searchsorted(self._times, edges), strict=True):
            summed.setdefault(point, []).extend(range(start + 1, max(start + 1, end) + 1))
        steps = [np.array(summed.get(point, [step])) for point, step in enumerate(last)]
        self._terms = np.concatenate(
            [own * parts.width + column for own, column in zip(steps, mean, strict=True)]
        )
        self._first_terms = np.cumsum([0, *map(len, steps[:-1])])
        self._spreads = last * parts.width + spread

    def _inputs(
        self,
        z: np.ndarray,
        values: np.ndarray,
        rng: np.random.Generator | None,
        changes: Mapping[str, np.ndarray],
    ) -> np.ndarray:
        curves = list(self._covariates)
        for block, basis in zip(self._regional.space.blocks, self._bases, strict=True):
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
