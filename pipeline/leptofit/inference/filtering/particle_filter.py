"""The likelihood of a stochastic model, estimated without bias by a particle filter.

A position's random numbers follow from its own digits. So the estimate is a fixed function, on
which a sampler is exact (Andrieu, Doucet and Holenstein 2010, J. R. Stat. Soc. B 72, 269–342), and
the particles behind any draw can be had again.
"""

import math
import os
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
import pandas as pd

from leptofit.engine import SolverStatus
from leptofit.engine.compiler.kernel import LANES
from leptofit.engine.compiler.random import hashed
from leptofit.inference.activity import current
from leptofit.inference.filtering.observed import observed
from leptofit.inference.problem.readings import Readings
from leptofit.inference.problem.regional import RegionalModel
from leptofit.inference.problem.timeline import input_names
from leptofit.model.noise import THINNED

_PARTICLES_AT_ONCE, _WORTH_THREADS = 16_384, 512
THREADS = min(os.cpu_count() or 1, 4)
"""Nearly all the time is spent in the kernel, outside Python's lock."""


class FilterSettings(NamedTuple):
    particles: int = LANES
    """A multiple of `LANES`."""
    guided: str | None = None
    """A total that is seen by chance, to which the particles are steered."""
    guided_share: float = 1
    """Of each row, at its end. Steering spreads counts evenly, which suits only a steady rate."""
    tolerance: float = 1
    multiples: Callable[[np.ndarray], np.ndarray] | None = None
    """How many times the `particles` each position gets."""


class Filtered(NamedTuple):
    terms: np.ndarray
    """(batch, points): the log likelihood of each, given those before it."""
    states: np.ndarray
    """(batch, the filter's `times`, state): one particle, drawn given the points up to then."""
    status: np.ndarray


class ParticleFilter:
    def __init__(
        self, regional: RegionalModel, points: pd.DataFrame, settings: FilterSettings
    ) -> None:
        self.settings = settings
        self._observed = observed(regional, input_names(regional), settings.guided)
        self._readings = readings = Readings(regional, points, self._observed.columns)
        self._figures, measures = points["observed"].to_numpy(float), [*points["measure"]]
        self._noises = [*map(self._observed.noise, measures)]

        self._adding, self._ending = defaultdict[int, list[int]](list), dict[int, list[int]]()
        self._guiding: dict[int, int] = {}
        for point, steps in enumerate(readings.steps):
            self._ending.setdefault(steps[-1], []).append(point)
            for step in steps:
                self._adding[step].append(point)
            if measures[point] == settings.guided and len(steps) == steps[-1] - steps[0] + 1:
                self._guiding |= dict.fromkeys(steps, point)
        self.times = readings.timeline.times[sorted(self._ending)]
        """At which some point ends."""

    def __call__(self, z: np.ndarray, repeat: np.ndarray | int = 0) -> Filtered:
        """Each other `repeat` of a position gives an independent estimate."""
        seeds, counts = hashed(*z.T, repeat), self.counts(z)
        threads = THREADS if counts.sum() >= _WORTH_THREADS else 1
        at_once = min(counts.sum() / threads, _PARTICLES_AT_ONCE)
        jobs = [
            rows
            for count in np.unique(counts)
            for own in [np.flatnonzero(counts == count)]
            for rows in np.array_split(own, min(math.ceil(len(own) * count / at_once), len(own)))
        ]
        with ThreadPoolExecutor(threads) as pool:
            parts = []
            for part in pool.map(lambda x: self._run(z[x], seeds[x], counts[x[0]]), jobs):
                parts.append(part)
                current().filter_runs += len(part.terms)
        order = np.argsort(np.concatenate(jobs))
        return Filtered(*(np.concatenate(part)[order] for part in zip(*parts, strict=True)))

    def counts(self, z: np.ndarray) -> np.ndarray:
        """Of particles, for each position."""
        multiples = self.settings.multiples
        return self.settings.particles * (multiples(z) if multiples else np.ones(len(z), int))

    @np.errstate(all="ignore")
    def _run(self, z: np.ndarray, seeds: np.ndarray, count: int) -> Filtered:
        tolerance = self.settings.tolerance
        times, rows = self._readings.timeline.times, np.arange(len(z))[:, None]
        values, inputs = self._readings.timeline.given(z)
        particles = self._observed.system.particles(values, times, inputs, seeds, count, tolerance)
        terms, states = np.empty((len(z), len(self._figures))), []
        status, log_weights = np.zeros(len(z), int), np.zeros((len(z), count))
        sums: dict[int, np.ndarray] = {}
        """Of the points that have begun and not ended."""
        for step in range(max(self._ending) + 1):
            if (goal := self._guiding.get(step)) is None:
                arrival = particles.advance()
            else:
                left = self._figures[goal] - sums.get(goal, 0)
                steps = self._readings.steps[goal]
                begin, due = times[steps[0] - 1], times[steps[-1]]
                arrival = particles.advance(left, due, (due - begin) * self.settings.guided_share)
            status[(arrival.status == SolverStatus.FAILED).any(axis=1)] = SolverStatus.FAILED
            log_weights += arrival.log_weight
            for point in self._adding[step]:
                column = self._readings.columns[point].mean
                sums[point] = sums.get(point, 0) + self._column(arrival.outputs, column)
            if step not in self._ending:
                continue
            so_far = np.zeros(len(z))
            for point in self._ending[step]:
                log_weights += self._log_density(point, sums.pop(point), arrival.outputs)
                weights, log_mean = _normalised(log_weights)
                terms[:, point], so_far = log_mean - so_far, log_mean
            chosen = _resampled(weights, hashed(seeds, step, 1))
            log_weights[:] = 0
            is_lost = ~np.isfinite(so_far)[:, None]
            particles.state = np.where(is_lost, np.nan, particles.state[:, rows, chosen])
            sums = {
                point: np.broadcast_to(x, chosen.shape)[rows, chosen] for point, x in sums.items()
            }
            states.append(
                particles.state[:, rows[:, 0], (count * hashed(seeds, step, 2)).astype(int)]
            )
        return Filtered(
            np.nan_to_num(terms, nan=-np.inf, neginf=-np.inf),
            np.transpose(states, (2, 0, 1)),
            status,
        )

    def _log_density(self, point: int, mean: np.ndarray, outputs: np.ndarray) -> np.ndarray:
        readings, noise, y = self._readings, self._noises[point], self._figures[point]
        _, spread, shape = (self._column(outputs, column) for column in readings.columns[point])
        settings = [spread * readings.spread_factor[point], *[shape] * bool(noise.shape_key)]
        mean = mean * (spread if noise is THINNED else readings.mean_factor[point])
        return noise.saturated(y, *settings) - noise.half_deviance(y, mean, *settings)

    def _column(self, outputs: np.ndarray, column: int) -> np.ndarray:
        """What all particles share is worked with once. A lost particle has NaN there too."""
        if self._observed.is_random[column]:
            return outputs[column]
        return np.fmax.reduce(outputs[column], axis=1, keepdims=True)


def _normalised(log_weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The weights over the largest, and the log of their mean. NaN is no weight."""
    largest = np.fmax.reduce(log_weights, axis=1)
    weights = np.fmax(np.exp(log_weights - largest[:, None]), 0)
    return weights, largest + np.log(weights.mean(axis=1))


def _resampled(weights: np.ndarray, uniforms: np.ndarray) -> np.ndarray:
    """Systematic resampling of each row: the particle that each place takes."""
    rows, count = weights.shape
    edges = np.cumsum(np.where(weights.any(axis=1, keepdims=True), weights, 1), axis=1)
    taken = np.floor(count * (edges / edges[:, -1:]) + uniforms[:, None]).clip(0, count)
    copies = np.diff(taken.astype(int), axis=1, prepend=0)
    return np.repeat(np.tile(np.arange(count), rows), copies.ravel()).reshape(rows, count)
