"""What a stochastic model gives at a list of points, along one random path for each position."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from leptofit.engine.compiler.random import hashed
from leptofit.inference.filtering.observed import observed
from leptofit.inference.problem.likelihood import Expectation, Likelihood
from leptofit.inference.problem.readings import Readings
from leptofit.inference.problem.regional import RegionalModel
from leptofit.inference.problem.timeline import input_names
from leptofit.model.noise import THINNED

Known = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
"""From positions to some times, and (batch, times, state) as the data leave it then."""


class Paths:
    """As `Predictor`. With `known`, a path goes on from the filter's state after each fitted point.

    So a fitted point is predicted from those before it, and a forecast from them all.
    """

    def __init__(
        self,
        regional: RegionalModel,
        points: pd.DataFrame,
        known: Known | None,
        changing: tuple[str, ...] = (),
        looks: Sequence[float] = (),
    ) -> None:
        self._observed, self._known = (
            observed(regional, input_names(regional, changing), None),
            known,
        )
        self._readings = Readings(regional, points, self._observed.columns, changing, looks)
        self.timeline, self._n_compartments = (
            self._readings.timeline,
            len(regional.model.compartments),
        )
        noises = [*map(self._observed.noise, points["measure"])]
        self.likelihood = Likelihood(noises)
        self._by_chance = np.array([noise is THINNED for noise in noises])

    def __call__(
        self,
        z: np.ndarray,
        rng: np.random.Generator | None = None,
        changes: Mapping[str, np.ndarray] | None = None,
    ) -> Expectation:
        steps = self._follow(z, *self.timeline.given(z, rng, changes), rng)
        expected = self._readings.expected(np.stack([outputs for outputs, _ in steps], axis=1))
        return expected._replace(mean=expected.mean * np.where(self._by_chance, expected.spread, 1))

    def moments(
        self, z: np.ndarray, places: np.ndarray, rng: np.random.Generator
    ) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """At each of some of its `looks`: the time, the parameters and the compartments."""
        values, inputs = self.timeline.given(z, rng)
        sizes = [sizes for _, sizes in self._follow(z, values, inputs, rng)]
        for step in self.timeline.index(places):
            values[:, self.timeline.slots] = inputs[:, step + 1]
            yield np.full(len(z), self.timeline.times[step]), values, sizes[step]

    def _follow(
        self, z: np.ndarray, values: np.ndarray, inputs: np.ndarray, rng: np.random.Generator | None
    ) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """The outputs and the compartments at each of the timeline's times, a row for each path."""
        seeds = rng.uniform(size=len(z)) if rng else hashed(*z.T, np.arange(len(z)), -1)
        particles = self._observed.system.particles(values, self.timeline.times, inputs, seeds)
        known_at, states = self._known(z) if self._known else (np.empty(0), np.empty(0))
        places = {time: place for place, time in enumerate(known_at.tolist())}
        for time in self.timeline.times.tolist():
            outputs = particles.advance().outputs[..., 0]
            if time in places:
                particles.state = states[:, places[time]].T[..., None].copy()
            yield outputs.T, particles.state[: self._n_compartments, :, 0].T
