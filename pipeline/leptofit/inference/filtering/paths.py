"""What a stochastic model gives at a list of points, along one random path for each position."""

from collections.abc import Callable, Mapping, Sequence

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
        self.timeline = self._readings.timeline
        noises = [*map(self._observed.noise, points["measure"])]
        self.likelihood = Likelihood(noises)
        self._by_chance = np.array([noise is THINNED for noise in noises])

    def __call__(
        self,
        z: np.ndarray,
        rng: np.random.Generator | None = None,
        changes: Mapping[str, np.ndarray] | None = None,
    ) -> Expectation:
        expected = self._readings.expected(self.follow(z, rng, changes)[0])
        return expected._replace(mean=expected.mean * np.where(self._by_chance, expected.spread, 1))

    def follow(
        self,
        z: np.ndarray,
        rng: np.random.Generator | None = None,
        changes: Mapping[str, np.ndarray] | None = None,
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """(batch, the timeline's times, …) of the outputs, the parameters and the compartments."""
        times, (values, inputs) = self.timeline.times, self.timeline.given(z, rng, changes)
        seeds = rng.uniform(size=len(z)) if rng else hashed(*z.T, np.arange(len(z)), -1)
        particles = self._observed.system.particles(values, times, inputs, seeds)
        known_at, states = self._known(z) if self._known else (np.empty(0), np.empty(0))
        places = {time: place for place, time in enumerate(known_at.tolist())}
        outputs, sizes = [], []
        for time in times.tolist():
            outputs.append(particles.advance().outputs[..., 0])
            if time in places:
                particles.state = states[:, places[time]].T[..., None].copy()
            sizes.append(particles.state[:-1, :, 0])
        return np.transpose(outputs, (2, 0, 1)), inputs, np.transpose(sizes, (2, 0, 1))
