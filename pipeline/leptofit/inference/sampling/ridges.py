"""A change of coordinates that straightens a peak, found by walking along its ridges.

At each step along a parameter, Laplace's approximation gives the mass there, and where and how
widely the other axes lie. That shows a long or curved tail at once, which walkers take thousands
of steps to map. Each parameter is walked with those before it held, so the map is triangular.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator
from scipy.special import ndtri

from leptofit.inference.problem.problem import Problem
from leptofit.inference.sampling.mixture import square_root
from leptofit.inference.sampling.modes import Mode
from leptofit.inference.sampling.sizes import OverSizes, given_sizes
from leptofit.inference.sampling.warp import Bend, Warp

_PROBE, _SKEWED = 2.5, 0.25
"""A ridge is walked if, so many sds along a straight line, the normal score is off by this."""
_MOST_STEPS, _FARTHEST_SCORE, _LONGEST_STRIDE = 12, 4.4, 2.2
"""A step that raises the score by more than the last of these is halved."""
_SHORTEST_STEP = 0.05
_FINE, _TABULATED = 200, 3.9
"""The points of a ridge's table, and the score up to which it goes."""
_UNSTRETCHED = 0.1
"""A stretch that is nearer than this to none, in the sum of squares, is left out."""

RidgePoint = tuple[float, Mode]
"""A distance along a ridge, and the whitened approximation there."""


class Ridge:
    """Of one whitened axis. It shifts and stretches the axes after it."""

    def __init__(self, axis: int, steps: Sequence[RidgePoint]) -> None:
        self._axis, self._later = axis, slice(axis + 1, None)
        places = np.array([place for place, _ in steps])
        means, covariances, log_masses = map(np.array, zip(*(x for _, x in steps), strict=True))
        self._bend = Warp({axis: _marginal(places, log_masses)})

        here, means = abs(places).argmin(), means[:, self._later]
        self._centre, self._places = means[here], np.linspace(places[0], places[-1], _FINE)
        self._means = CubicSpline(places, means)(self._places)

        covariances = covariances[:, self._later, self._later]
        undo = np.linalg.inv(square_root(covariances[here]))
        at_steps = np.array([square_root(each) @ undo for each in covariances])
        between = np.arange(2 * len(places) - 1) / 2
        below, above = np.floor(between).astype(int), np.ceil(between).astype(int)
        stretches, middles = ((x[below] + x[above]) / 2 for x in (at_steps, places))
        self._edges = (middles[1:] + middles[:-1]) / 2
        is_felt = ((stretches - np.eye(len(undo))) ** 2).sum(axis=(1, 2)) > _UNSTRETCHED
        self._stretches = {i: stretches[i].T for i in np.flatnonzero(is_felt).tolist()}
        self._inverses = {i: np.linalg.inv(each) for i, each in self._stretches.items()}
        self._log_volumes = is_felt * np.linalg.slogdet(stretches)[1]

    def forward(self, w: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        place, (x, log_jacobian) = w[:, self._axis], self._bend.forward(w)
        bands = np.searchsorted(self._edges, place)
        gaps = _times(w[:, self._later] - self._mean(place), bands, self._inverses)
        x[:, self._later] = self._centre + gaps
        return x, log_jacobian - self._log_volumes[bands]

    def backward(self, x: np.ndarray) -> np.ndarray:
        place = (w := self._bend.backward(x))[:, self._axis]
        bands = np.searchsorted(self._edges, place)
        gaps = _times(x[:, self._later] - self._centre, bands, self._stretches)
        w[:, self._later] = self._mean(place) + gaps
        return w

    def _mean(self, place: np.ndarray) -> np.ndarray:
        """Past the ends it goes on in a straight line."""
        below = np.searchsorted(self._places[1:-1], place)
        share = (place - self._places[below]) / (self._places[1] - self._places[0])
        low = self._means[below]
        return low + share[:, None] * (self._means[below + 1] - low)


@dataclass(frozen=True)
class Ridges:
    """Like a `Warp`, it leaves units and centres much as they are."""

    centre: np.ndarray
    colour: np.ndarray
    whiten: np.ndarray
    ridges: Sequence[Ridge]

    def forward(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        w, log_jacobian = (z - self.centre) @ self.whiten.T, np.zeros(len(z))
        for ridge in self.ridges:
            w, own = ridge.forward(w)
            log_jacobian += own
        return self.centre + w @ self.colour.T, log_jacobian

    def backward(self, x: np.ndarray) -> np.ndarray:
        w = (x - self.centre) @ self.whiten.T
        for ridge in reversed(self.ridges):
            w = ridge.backward(w)
        return self.centre + w @ self.colour.T


def straighten(problem: Problem, peak: Mode, size: float) -> Ridges:
    """`size` is that of the variations at the `peak`.

    Noise comes first, and then the parameters that the data say least of, as those go furthest.
    """
    count, sds = len(problem.space.names), np.sqrt(np.diag(peak.covariance))
    unknown = sds[:count] / [axis.prior_sd for axis in problem.space.axes]
    order = np.lexsort([-unknown, ~problem.shapes_noise_only[:count]])
    order = np.append(order, np.arange(count, len(sds)))
    colour = np.linalg.cholesky(peak.covariance[np.ix_(order, order)])[np.argsort(order)]
    whiten, ridges = np.linalg.inv(colour), []
    for axis in range(count):
        is_noise = problem.shapes_noise_only[order[axis]]  # which widens all else
        if not is_noise and _is_straight(problem, peak.z, colour[:, axis]):
            continue
        held = np.isin(np.arange(len(sds)), order[: axis + 1])
        steps = [
            (place, Mode(whiten @ (x.z - peak.z), whiten @ x.covariance @ whiten.T, x.log_mass))
            for place, x in _walk(problem, peak.z, colour[:, axis], size, held)
        ]
        if steps and steps[0][0] < 0 < steps[-1][0]:
            ridges.append(Ridge(axis, steps))
    return Ridges(peak.z, colour, whiten, ridges)


def _is_straight(problem: Problem, centre: np.ndarray, along: np.ndarray) -> bool:
    middle, *ends = problem.log_posterior(centre + np.outer([0, -_PROBE, _PROBE], along))
    with np.errstate(invalid="ignore"):
        return bool((abs(np.sqrt(2 * (middle - np.array(ends))) - _PROBE) < _SKEWED).all())


def _walk(
    problem: Problem, centre: np.ndarray, along: np.ndarray, size: float, held: np.ndarray
) -> list[RidgePoint]:
    """To both sides, in order. `along` is one sd of the axis, which is the last to be `held`."""

    def settled(z: np.ndarray, size: float) -> tuple[Mode, float] | None:
        (peak,) = given_sizes(problem, z[None], np.array([size]), held)
        if not np.isfinite(peak.log_mass):
            return None
        over = OverSizes(peak, size, len(problem.space.names))
        return over.together(), over.likeliest

    def side(step: float, last: Mode, size: float) -> Iterator[RidgePoint]:
        place, score, slope, highest = 0.0, 0.0, along, last.log_mass
        for _ in range(_MOST_STEPS):
            found = settled(last.z + step * slope, size)
            fall = max(highest - found[0].log_mass, 0) if found else np.inf
            stride = np.sqrt(2 * fall) - score
            if found and (stride < _LONGEST_STRIDE or abs(step) < _SHORTEST_STEP):
                slope, (last, size) = (found[0].z - last.z) / step, found
                place, score, highest = place + step, score + stride, max(highest, last.log_mass)
                yield place, last
                if score > _FARTHEST_SCORE:
                    return
            step /= np.clip(stride, 0.6, 2)

    if not (middle := settled(centre, size)):
        return []
    return [*[*side(-1, *middle)][::-1], (0, middle[0]), *side(1, *middle)]


@np.errstate(invalid="ignore")
def _marginal(places: np.ndarray, log_masses: np.ndarray) -> Bend:
    """The normal score of each place. A tail that the walk did not reach is made to fall off."""
    log_masses = log_masses - log_masses.max()
    ends = places[[0, -1]] + np.array([-1, 1]) * np.ptp(places) / 4
    low = np.minimum(log_masses[[0, -1]] - 1, -(_FARTHEST_SCORE**2) / 2)
    curve = PchipInterpolator([ends[0], *places, ends[1]], [low[0], *log_masses, low[1]])
    edges = np.linspace(ends[0], ends[1], _FINE + 1)
    masses = np.cumsum(np.exp(curve((edges[1:] + edges[:-1]) / 2)))
    scores = ndtri(masses / masses[-1])
    is_kept = (abs(scores) < _TABULATED) & (np.diff(scores, prepend=-np.inf) > 1e-6)
    return Bend(edges[1:][is_kept], scores[is_kept])


def _times(rows: np.ndarray, bands: np.ndarray, matrices: dict[int, np.ndarray]) -> np.ndarray:
    """Each row by the matrix of its band, if that has one."""
    for band, matrix in matrices.items():
        if len(own := np.flatnonzero(bands == band)):
            rows[own] = rows[own] @ matrix
    return rows
