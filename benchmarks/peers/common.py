"""What the peers share: the data, where to start, the tolerance, the clock, and how to report."""

import csv
import os
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from memory import peak_megabytes

TOLERANCE = 1e-6
PROBLEM, OUTPUT = sys.argv[1:3]
COLUMNS = {
    "school": ["time", "in_bed"],
    "lynx-hare": ["time", "hare", "lynx"],
    "semarang": ["time", "cases", "deaths"],
    "drift": ["time", "cases", "deaths"],
}
START = {
    "school": np.log([1.7, 0.5, 0.1]),
    "lynx-hare": np.log([0.5, 0.03, 0.8, 0.025, 33, 6, 0.25, 0.25]),
    "semarang": np.array([0.15, 5.6, 0.3, 0.7, -2, -1.5, 1]),
    "drift": np.array([1, 0.05, 0.3, 0.8, 0, 0.1, -0.6, -3, -1.6, -2, -1.5, *np.zeros(20)]),
}[PROBLEM]
"""Near the mode, on the unbounded scale, which spares the peers the search for it."""
SEMARANG_PRIOR = np.array([[0.3, 5.5, 0, 0, -1.5, -1.5, 2], [0.5, 2, 1, 1, 1, 1, 1]])

root = Path(__file__).parents[1] if PROBLEM == "drift" else Path(__file__).parents[2] / "tests"
path = root / "problems" / "data" / PROBLEM / "cases.csv"
rows = list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
DATA = {name: np.array([float(row[name]) for row in rows]) for name in COLUMNS[PROBLEM]}
TIMES = np.append(0, DATA["time"])
MONTHS = 12 * np.diff(TIMES)


def since_launch() -> float:
    """CPU seconds, with those of the compilers that have run."""
    return sum(os.times()[:4])


def natural(z: np.ndarray) -> np.ndarray:
    """From the unbounded scale to the parameters' own."""
    if PROBLEM in ("school", "lynx-hare"):
        return np.exp(z)
    values = z.copy()
    if PROBLEM == "drift":
        low, high = np.array([[0.01, 0, 0, 0.1], [1, 1, 1, 3]])
        values[..., [0, 6]] = np.exp(z[..., [0, 6]])
        values[..., 7:11] = low + (high - low) / (1 + np.exp(-z[..., 7:11]))
    return values


def report(
    z: np.ndarray,
    log_density: Callable[[np.ndarray], float],
    start_up: float,
    warm_up: float,
    sampling: float,
) -> None:
    """`z` is (chains, steps, walkers, parameters), unbounded, and the last three are CPU seconds.

    The log density is given at ten of the draws, to be compared with leptofit's.
    """
    points = np.random.default_rng(1).choice(z.reshape(-1, len(START)), 10)
    np.savez(
        OUTPUT,
        draws=natural(z),
        points=natural(points),
        log_densities=[float(log_density(point)) for point in points],
        start_up=start_up,
        warm_up=warm_up,
        sampling=sampling,
        peak_mb=peak_megabytes(),
    )
