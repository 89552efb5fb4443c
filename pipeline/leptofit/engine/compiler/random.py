"""Random numbers, with a stream of their own in each lane.

The generator is xoroshiro128+ (Blackman and Vigna 2021, ACM Trans. Math. Softw. 47, 36), seeded
through the finaliser of SplitMix64.
"""

import math
from collections.abc import Sequence

import numpy as np

from leptofit.engine.compiler.code import Code, Variables
from leptofit.engine.compiler.elementary import exp, log, sin_near_zero
from leptofit.engine.compiler.lanes import BITS, Lanes, where

_GOLDEN = 0x9E3779B97F4A7C15
_MIXING = ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1))
_ONE = 0x3FF << 52
"""The bits of 1.0. With any fraction beside them, they are a number from 1 to 2."""
_EXPANDED = 4
"""From this mean on, a Poisson number comes from a normal one."""
_MOST_COUNTED = 17
"""Below that mean, more comes up less than once in a million."""


def hashed(*keys: np.ndarray | float) -> np.ndarray:
    """Numbers between 0 and 1 that look independent, but are the same for the same keys."""
    bits = np.zeros(1, np.uint64)
    for key in keys:
        bits = (bits ^ np.asarray(key, float).view(np.uint64)) + np.uint64(_GOLDEN)
        for shift, factor in _MIXING:
            bits = (bits ^ bits >> np.uint64(shift)) * np.uint64(factor)
    return ((bits >> np.uint64(12)) + 0.5) * 2.0**-52


class Stream:
    """Equal `keys` give equal numbers."""

    def __init__(self, code: Code, keys: Sequence[Lanes]) -> None:
        self._code = code
        bits = self._bits(code.constant(0))
        for key in keys:
            bits = self._mixed(_apply("xor", bits, self._bits(key)))
        self._state = Variables(code, words=[*map(self._real, (bits, self._mixed(bits)))])

    def uniforms(self) -> tuple[Lanes, Lanes]:
        """Two of 32 bits each, and never 0 or 1."""
        first, second = map(self._bits, self._state.words)
        word, second = _apply("add", first, second), _apply("xor", first, second)
        first = _apply("xor", _rotated(first, 24), _apply("xor", second, _apply("shl", second, 16)))
        self._state.words = [self._real(first), self._real(_rotated(second, 37))]
        high, low = (
            self._real(_apply("or", _apply("shl", half, 20), _ONE)) - (1 - 2.0**-33)
            for half in (_apply("lshr", word, 32), _apply("and", word, 2**32 - 1))
        )
        return high, low

    def poisson(self, mean: Lanes) -> Lanes:
        """By inversion, or else by the expansion of Giles (2016), ACM Trans. Math. Softw. 42, 7.

        Both are always worked out, as a branch would keep several draws from overlapping.
        """
        u, angle = self.uniforms()
        small = mean.at_most(_EXPANDED)
        term = exp(-small)
        left, counted = u - term, self._code.constant(0)
        for count in range(1, _MOST_COUNTED + 1):
            counted = where(left > 0, count, counted)
            term *= small * (1 / count)
            left -= term

        w = (-2 * log(u)).sqrt() * sin_near_zero(math.pi * (angle - 0.5))
        large = mean.at_least(_EXPANDED)
        sd, square = large.sqrt(), w * w
        last = (square * (7 + 3 * square) - 8) * (1 / 810) - w * (2 + square) * sd * (1 / 72)
        expanded = large + sd * w + (2 + square) * (1 / 6) + last / large
        return where(mean >= _EXPANDED, expanded.floor().at_least(0), counted)

    def _mixed(self, bits: Lanes) -> Lanes:
        bits = _apply("add", bits, _GOLDEN)
        for shift, factor in _MIXING:
            bits = _apply("mul", _apply("xor", bits, _apply("lshr", bits, shift)), factor)
        return bits

    def _bits(self, x: Lanes) -> Lanes:
        return x.then(f"bitcast {x} to {self._code.vector(BITS)}", BITS)

    def _real(self, bits: Lanes) -> Lanes:
        return bits.then(f"bitcast {bits} to {self._code.vector()}")


def _apply(instruction: str, bits: Lanes, operand: Lanes | int) -> Lanes:
    if isinstance(operand, Lanes):
        return bits.then(f"{instruction} {bits}, {operand.name}", BITS)
    signed = operand - 2**64 * (operand >= 2**63)
    return bits.then(f"{instruction} {bits}, splat (i64 {signed})", BITS)


def _rotated(bits: Lanes, places: int) -> Lanes:
    return _apply("or", _apply("shl", bits, places), _apply("lshr", bits, 64 - places))
