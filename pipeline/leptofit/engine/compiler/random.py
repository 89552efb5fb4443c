"""Random numbers, with a stream of their own in each lane.

The generator is xoroshiro128+ (Blackman and Vigna 2021, ACM Trans. Math. Softw. 47, 36), seeded
through the finaliser of SplitMix64.
"""

import math
from collections.abc import Sequence

import numpy as np

from leptofit.engine.compiler.code import Code, Variables
from leptofit.engine.compiler.elementary import cos, exp, log
from leptofit.engine.compiler.lanes import BITS, Lanes, where

_GOLDEN = 0x9E3779B97F4A7C15
_MIXING = ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1))
_ONE = 0x3FF << 52
"""The bits of 1.0. With any fraction beside them, they are a number from 1 to 2."""
_EXPANDED = 5
"""From this mean on, a Poisson number comes from a normal one."""
_MOST_COUNTED = 40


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
        """By inversion, or else by the expansion of Giles (2016), ACM Trans. Math. Softw. 42, 7."""
        code, (u, angle) = self._code, self.uniforms()
        found = Variables(code, count=0, term=0, left=0)
        for _ in code.if_any(is_small := (mean > 0) & (mean < _EXPANDED)):
            found.term = exp(-mean)
            found.left = where(is_small, u - found.term, 0)
            for going in code.while_any(lambda: (found.left > 0) & (found.count < _MOST_COUNTED)):
                found.count += where(going, 1, 0)
                found.term *= mean / found.count
                found.left = where(going, found.left - found.term, 0)
        for _ in code.if_any(is_large := mean >= _EXPANDED):
            w, sd = (-2 * log(u)).sqrt() * cos(math.tau * angle), mean.sqrt()
            count = mean + sd * w + (2 + w * w) * (1 / 6) - w * (2 + w * w) / (72 * sd)
            count += (-8 + w * w * (7 + 3 * w * w)) / (810 * mean)
            found.count = where(is_large, count.floor().at_least(0), found.count)
        return found.count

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
