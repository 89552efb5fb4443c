"""A proposal that leaves a guess at the target as it is, with steps of any length.

A step of length 1 is a fresh draw from the guess, and shorter ones are accepted more often. This
is the preconditioned Crank–Nicolson proposal (Cotter, Roberts, Stuart and White, 2013, Statistical
Science 28, 424–446), about a Student's t on axes that are straightened for skew.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr

AIMED_ACCEPTANCE, _GAIN = 0.3, 2.0
"""The log of the length moves by this many times what the acceptance is off."""
_LENGTHS = (1e-3, 2.0)
_JITTER = (0.5, 1.5)
"""Each step is this multiple of the length, and at most 1."""
_SHORT_SHARE, _SHORT = 0.1, 0.25
"""So many steps are shortened by this factor, to free a walker from where the guess is too thin."""
_LEAST_DOF = 10
_SCORE, _MOST_SKEW = 1.5, 0.7
"""A skew is read from the quantiles at this normal score on either side."""


@dataclass(frozen=True)
class CrankNicolson:
    """For several targets at once. Each array's first axis is those, and its next the walkers."""

    middle: np.ndarray
    width: np.ndarray
    skew: np.ndarray
    """An axis is middle + width × (x + skew × (√(1 + x²) − 1)), where x is straight."""
    centre: np.ndarray
    factor: np.ndarray
    length: np.ndarray

    @classmethod
    def fit(cls, draws: np.ndarray, ess: np.ndarray, length: np.ndarray) -> "CrankNicolson":
        """Skews and correlations are shrunk as far as chance could explain them."""
        low, middle, high = np.quantile(draws, ndtr([-_SCORE, 0, _SCORE]), axis=1, keepdims=True)
        width, same = ((high - low) / (2 * _SCORE)).clip(1e-12), np.eye(draws.shape[2])
        skew = (high + low - 2 * middle) / (2 * width * (np.hypot(1, _SCORE) - 1))
        by_chance = 4 / ess[:, None, None]
        skew = (skew**3 / (skew**2 + by_chance)).clip(-_MOST_SKEW, _MOST_SKEW)
        x = _straight((draws - middle) / width, skew)
        centre, sds = x.mean(axis=1, keepdims=True), x.std(axis=1, keepdims=True).clip(1e-12)
        white = (x - centre) / sds
        off = white.mT @ white / x.shape[1] * (1 - same)
        by_chance = ((1 - off**2) ** 2 * (1 - same)).sum(axis=(1, 2)) / ess
        kept = np.clip(1 - by_chance / (off**2).sum(axis=(1, 2)).clip(1e-12), 0, 1 - 1e-9)
        factor = sds.mT * np.linalg.cholesky(same + kept[:, None, None] * off)
        return cls(middle, width, skew, centre, factor, length)

    def refit(self, draws: np.ndarray, ess: np.ndarray, acceptance: np.ndarray) -> "CrankNicolson":
        length = self.length * np.exp(_GAIN * (acceptance - AIMED_ACCEPTANCE))
        return self.fit(draws, ess, length.clip(*_LENGTHS))

    def among(self, targets: slice) -> "CrankNicolson":
        parts = self.middle, self.width, self.skew, self.centre, self.factor, self.length
        return CrankNicolson(*(part[targets] for part in parts))

    def propose(self, old: np.ndarray, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """New positions, and the log of the chance of stepping back over that of stepping there."""
        shape, size = old.shape[:2], old.shape[2]
        dof, x = max(_LEAST_DOF, size), _straight((old - self.middle) / self.width, self.skew)
        white = (x - self.centre) @ self._whitener
        old_squares = dof + np.einsum("rwi,rwi->rw", white, white)
        lengths = np.minimum(self.length[:, None] * rng.uniform(*_JITTER, shape), 1)
        lengths[rng.uniform(size=shape) < _SHORT_SHARE] *= _SHORT
        widths = lengths * np.sqrt(old_squares / rng.chisquare(dof + size, shape))
        white *= np.sqrt(1 - lengths**2)[..., None]
        white += widths[..., None] * rng.standard_normal(old.shape)
        new_squares = dof + np.einsum("rwi,rwi->rw", white, white)
        moved = self.centre + white @ self.factor.mT
        root = np.sqrt(1 + moved * moved)
        slopes = (1 + self.skew * moved / root) / (1 + self.skew * x / np.sqrt(1 + x * x))
        log_odds = (dof + size) / 2 * np.log(new_squares / old_squares)
        new = self.middle + self.width * (moved + self.skew * (root - 1))
        return new, log_odds + np.einsum("rwi->rw", np.log(slopes))

    @cached_property
    def _whitener(self) -> np.ndarray:
        return np.linalg.inv(self.factor).mT.copy()


def _straight(skewed: np.ndarray, skew: np.ndarray) -> np.ndarray:
    shifted, rest = skewed + skew, 1 - skew**2
    return (shifted - skew * np.sqrt(shifted * shifted + rest)) / rest
