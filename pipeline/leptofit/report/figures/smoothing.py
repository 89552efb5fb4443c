"""Predictive bands without the noise of the draws that they were read from."""

import numpy as np

_REACH, _SD = 18, 6
"""In periods: how far the neighbours count, and the sd of their weights."""
_SAMPLING_ERROR = 0.04
"""As a share of a band's width, about twice the error of its end from 2,000 draws."""
_RIDGE = np.diag([0, 1e-6, 1e-6, 1e-6])


def smoothed(ends: np.ndarray, expected: np.ndarray) -> np.ndarray:
    """Quantiles as (levels, periods), from the lowest to the highest.

    Each is regressed on time, the expected figure and its root, among its neighbours, so that a
    season or a sudden rise stays. None moves by more than its rounding and its sampling error.
    """
    count = len(expected)
    if count < len(_RIDGE) or not np.isfinite([*ends, expected]).all():
        return ends
    offsets = np.arange(-_REACH, _REACH + 1)
    places = np.arange(count)[:, None] + offsets
    near = places.clip(0, count - 1)
    weights = np.exp(-0.5 * (offsets / _SD) ** 2) * (near == places)
    level = expected[near] / (abs(expected[near]).max(axis=1, keepdims=True) + 1e-300)
    changes = [x - x[:, [_REACH]] for x in (level, np.sqrt(abs(level)))]
    terms = np.stack(np.broadcast_arrays(1.0, offsets / _REACH, *changes), axis=1)
    weights /= abs(level) + 0.01  # a higher figure has more noise
    weighted = terms * weights[:, None]
    fitted = np.linalg.solve(weighted @ terms.mT + _RIDGE, weighted @ ends.T[near])[:, 0].T
    room = 0.5 * (ends == ends.round()).all() + _SAMPLING_ERROR * (ends[-1] - ends[0])
    floor = 0 if ends.min() >= 0 else -np.inf
    return np.sort(fitted.clip(ends - room, ends + room).clip(floor), axis=0)
