"""95% likelihood-ratio intervals, for each parameter and what is computed from them.

A penalty holds a quantity near a chosen value while all else is refitted. Wherever that ends is
exactly on the quantity's profile, so the same search serves a parameter and a function of them.
Raue et al. (2009), Bioinformatics 25, 1923–1929.
"""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np

from leptofit.inference.optimise.differences import differences, stencil
from leptofit.inference.optimise.least_squares import (
    CLEARLY_BETTER,
    Optimum,
    linearise_at,
    search_from,
)
from leptofit.inference.optimise.levenberg_marquardt import FARTHEST, levenberg_marquardt
from leptofit.inference.optimise.valleys import DIP, level_lines, other_valleys, rise_at
from leptofit.inference.problem.problem import Problem
from leptofit.inference.problem.space import LOG_REACH
from leptofit.results.intervals import ROOT_DEVIANCE_AT_ENDS as LIMIT

PRECISION = 0.002
"""Of the root of the rise in deviance, at an end."""
MAX_ROUNDS, MAX_RESTARTS, MAX_VALLEYS = 30, 3, 4
_TRIED_BEYOND, _CLEARLY_BEYOND = 1.05, 1.02
"""A position that fits and is the second times as far out as a branch's end reopens it."""
_STIFFNESS, _MOST_STIFFNESS = 30, 1_000
"""The residual that it costs to miss the aim by its whole distance. A branch that stalls
raises it, as a steep rise at the end of a long plateau pushes a soft penalty back."""
_RISING, _NEAR = 0.1, 0.95
"""A profile above this root, and short of this share of its last aim, may yet close."""
_RETURNED = 0.01
"""A point within this share of the bracket from the last but one has come back to it."""
_APART = 0.1
"""A second peak is looked for this far off or more, in widths of the interval about the optimum."""
_MOVED = 1e-3
_LEAST_CURVATURE = 0.25
"""So the first aim along a flat axis is a few units away."""


@dataclass
class Branch:
    """One side of one quantity's profile. A distance is counted from the optimum."""

    quantity: int
    side: int
    reach: float
    aim: float
    z: np.ndarray
    """The furthest position that is known to be inside the interval."""
    points: list[tuple[float, float]] = field(default_factory=lambda: [(0.0, 0.0)])
    """Distances, and the root of the rise in deviance at each."""
    stiffness: float = _STIFFNESS
    end: float = np.nan
    done: bool = False
    passed: list[tuple[float, float]] = field(default_factory=list)
    """Points between two peaks."""
    second_peak: float = np.nan

    def record(self, z: np.ndarray, distance: float, root: float, is_free: bool) -> None:
        """Take in a point, and then finish or choose the next aim.

        A point is not free at the edge of the search, where the profile rises for that reason.
        """
        if root < LIMIT and distance >= self._inside[0]:
            self.z = z
        self.points.append((distance, root))
        (near, low), beyond = self._inside, [p for p in self.points if p[1] >= LIMIT]
        far, high = min(beyond, default=(np.inf, np.inf))
        if abs(root - LIMIT) < PRECISION or far - near < 1e-4 * abs(near):
            self.end, self.done = distance, True
        elif beyond:
            share = (LIMIT - low) / (high - low)
            stalled = self._is_stalled(far - near)
            self.end = near + (far - near) * share
            self.aim += (near + far) / 2 - distance if stalled else self.end - distance
            self.stiffness *= 2 if stalled else 1
        elif self.aim >= self.reach:
            pushed_back = is_free and root > _RISING and distance < _NEAR * self.aim
            self.done = not pushed_back or self.stiffness >= _MOST_STIFFNESS
            self.stiffness *= 4
        else:
            self.aim = min(
                self.aim * np.clip(1.02 * LIMIT / max(root, _RISING), 1.1, 4), self.reach
            )

    def reopen(self, z: np.ndarray, distance: float) -> None:
        """Go on from a position in another valley, which fits although it lies past the end."""
        self.passed += [x for x in self.points if x[1] >= LIMIT - PRECISION and x[0] < distance]
        self.points = [point for point in self.points if point[1] < LIMIT - PRECISION]
        self.z, self.aim, self.stiffness = z, distance, _STIFFNESS
        self.end, self.done = np.nan, distance >= self.reach

    def _is_stalled(self, bracket: float) -> bool:
        """Whether the last points stay on one side of the end, or jump to and fro across it."""
        if len(self.points) <= 3:
            return False
        (earlier, _), _, (latest, _) = last = self.points[-3:]
        is_one_sided = len({root < LIMIT for _, root in last}) == 1
        return is_one_sided or abs(latest - earlier) < _RETURNED * bracket

    @property
    def _inside(self) -> tuple[float, float]:
        far = min((distance for distance, root in self.points if root >= LIMIT), default=np.inf)
        return max((p for p in self.points if p[1] < LIMIT and p[0] < far), default=(0.0, 0.0))


def profile(
    problem: Problem, optimum: Optimum, names: Collection[str]
) -> tuple[Optimum, list[Branch]]:
    """Both branches of each of the `names`, and the optimum, which the search may have bettered."""
    for _ in range(MAX_RESTARTS):
        branches, better = _trace(problem, optimum, names)
        if better is None:
            _mark_second_peaks(problem, optimum, branches, names)
            return optimum, branches
        optimum = search_from(problem, better)._replace(others=optimum.others)
    return optimum._replace(settled=False), []


def _trace(
    problem: Problem, optimum: Optimum, names: Collection[str]
) -> tuple[list[Branch], np.ndarray | None]:
    centre = problem.quantities(optimum.z[None])[0]
    branches = _branches(problem, optimum, names)
    _skip_what_is_level(problem, optimum, branches, centre)
    valleys = other_valleys(problem, optimum, LIMIT**2 / 2)
    for _ in range(MAX_VALLEYS):
        better = _follow(problem, optimum, branches, centre)
        if better is not None or not _reopened(problem, optimum, branches, centre, valleys):
            break
    return branches, better


def _skip_what_is_level(
    problem: Problem, optimum: Optimum, branches: list[Branch], centre: np.ndarray
) -> None:
    """Along an axis that the data ignore, nothing needs to be refitted."""
    for line in level_lines(problem, optimum):
        shifts = np.nan_to_num(problem.quantities(line) - centre)
        for branch in branches:
            distances = branch.side * shifts[:, branch.quantity]
            if not branch.done and distances[-1] > _MOVED and (np.diff(distances) >= 0).all():
                branch.points += [(x, 0.0) for x in distances.clip(max=branch.reach).tolist()]
                branch.z, branch.aim = line[-1], branch.reach
                branch.done = distances[-1] >= branch.reach


def _follow(
    problem: Problem, optimum: Optimum, branches: list[Branch], centre: np.ndarray
) -> np.ndarray | None:
    """Take each branch to its end, unless one finds a position that beats the optimum."""
    for _ in range(MAX_ROUNDS):
        if not (active := [branch for branch in branches if not branch.done]):
            break
        z, reached = _pull(problem, active, centre)
        rise = rise_at(problem, optimum, z)
        if rise.min() < -CLEARLY_BETTER:
            return z[rise.argmin()]
        roots = np.sqrt(2 * rise.clip(0))
        free = (abs(z) < _NEAR * FARTHEST * problem.space.reach).all(axis=1)
        for branch, *point in zip(active, z, reached, roots, free, strict=True):
            branch.record(*point)
    return None


def _reopened(
    problem: Problem,
    optimum: Optimum,
    branches: list[Branch],
    centre: np.ndarray,
    valleys: list[np.ndarray],
) -> bool:
    """An interval must hold every position that fits, whichever search or branch found it.

    So each end is also tried, a little further out, from each of the other `valleys`.
    """
    closed = [branch for branch in branches if branch.end > 0]
    tries = [replace(x, aim=_TRIED_BEYOND * x.end, z=z) for x in closed for z in valleys]
    tried = _pull(problem.hasty(optimum.z), tries, centre)[0] if tries else np.empty(0)
    z = np.array([optimum.z, *optimum.others, *tried, *(branch.z for branch in branches)])
    z = z[rise_at(problem, optimum, z) < LIMIT**2 / 2]
    shifts, found = np.nan_to_num(problem.quantities(z) - centre), False
    for branch in branches:
        distances = branch.side * shifts[:, branch.quantity]
        if distances[far := distances.argmax()] > _CLEARLY_BEYOND * branch.end:
            branch.reopen(z[far], distances[far])
            found = True
    return found


def _mark_second_peaks(
    problem: Problem, optimum: Optimum, branches: list[Branch], names: Collection[str]
) -> None:
    """Where a search ended at values that fit, and the profile dips on the way to them."""
    z = np.array([optimum.z, *optimum.others])
    rise = rise_at(problem, optimum, z)
    z, rise = z[rise < LIMIT**2 / 2], rise[rise < LIMIT**2 / 2]
    centre = problem.quantities(z[:1])[0]
    shifts = np.nan_to_num(problem.quantities(z) - centre)
    closing = {branch.quantity for branch in branches if np.isfinite(branch.end) or branch.passed}
    suspects, probes = [], []
    for branch, first in zip(branches, _branches(problem, optimum, names), strict=True):
        distances = branch.side * shifts[:, branch.quantity]
        apart = np.flatnonzero(distances > _APART * first.aim)
        if branch.quantity in closing and len(apart):
            peak = apart[rise[apart].argmin()]
            gap = [point for point in branch.passed if point[0] < distances[peak]]
            halfway = distances[peak] / 2
            highest = max(gap, key=lambda point: point[1], default=(halfway, 0))[0]
            for aim in dict.fromkeys([highest, halfway]):
                suspects.append((branch, aim, distances[peak], max(rise[peak], 0)))
                probes += [replace(first, aim=aim, z=start) for start in z[[0, peak]]]
    if not probes:
        return
    between, reached = _pull(problem, probes, centre)
    # The penalty lets a probe slide off a steep ridge, so what that costs is part of the dip.
    slid = _STIFFNESS * (reached / [probe.aim for probe in probes] - 1)
    dips = (rise_at(problem, optimum, between) + slid**2 / 2).reshape(-1, 2).min(axis=1)
    for (branch, aim, distance, height), dip in zip(suspects, dips, strict=True):
        if dip > height + DIP:
            branch.second_peak = distance
            branch.passed += [(aim, np.sqrt(2 * dip)), (distance, np.sqrt(2 * height))]


def _pull(
    problem: Problem, branches: list[Branch], centre: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Refit with each branch's quantity held near its aim: where that ends, and how far out."""
    index, side, aim, stiffness, starts = map(
        np.array,
        zip(*[(b.quantity, b.side, b.aim, b.stiffness, b.z) for b in branches], strict=True),
    )

    def distance(z: np.ndarray, rows: np.ndarray) -> np.ndarray:
        own, is_computed = index[rows], index[rows] >= len(problem.space.names)
        values = z[np.arange(len(z)), np.where(is_computed, 0, own)]
        if is_computed.any():
            quantities = problem.quantities(z[is_computed])
            values[is_computed] = quantities[np.arange(len(quantities)), own[is_computed]]
        return side[rows] * (values - centre[own])

    def terms(z: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        residuals, rest = problem.residuals(z)
        pull = stiffness[rows] * (distance(z, rows) / aim[rows] - 1)
        return np.column_stack([residuals, pull]), rest

    z = levenberg_marquardt(terms, starts, problem.space.reach, problem.shapes_noise_only, 1e-4).z
    return z, distance(z, np.arange(len(z)))


def _branches(problem: Problem, optimum: Optimum, names: Collection[str]) -> list[Branch]:
    """The first aim is the edge of the interval that the curvature suggests."""
    size = problem.space.size
    with np.errstate(all="ignore"):
        centre, slopes, _ = (
            part[0] for part in differences(problem.quantities(stencil(optimum.z[None])), size)
        )
        curvature = np.nan_to_num(linearise_at(problem, optimum.z).curvature[0])
    covariance = np.linalg.pinv(curvature + _LEAST_CURVATURE * np.eye(size), hermitian=True)
    reach = np.append(problem.space.reach, [LOG_REACH] * len(problem.computed.names))
    branches = []
    for index in (np.isfinite(centre) & np.isin(problem.names, [*names])).nonzero()[0]:
        sd = np.sqrt(max(slopes[:, index] @ covariance @ slopes[:, index], 1e-18))
        for side in (-1, 1):
            room = reach[index] + max(0, -side * centre[index])
            branches.append(Branch(index, side, room, min(LIMIT * sd, room / 3), optimum.z))
    return branches
