"""The elementary functions, in all lanes at once.

The system's own take one number at a time, and would cost most of a solution. Each of these
brings its argument close to 0 and sums a Taylor series there, which leaves only rounding error.
"""

import math
from collections.abc import Sequence

from leptofit.engine.compiler.lanes import Lanes, where

_EXP = [1 / math.factorial(k) for k in range(14)]
_SIN = [(-1) ** k / math.factorial(2 * k + 1) for k in range(8)]
_COS = [(-1) ** k / math.factorial(2 * k) for k in range(9)]
_SINH = [abs(term) for term in _SIN]
_ATANH = [1 / (2 * k + 1) for k in range(10)]

_FRACTION_BITS, _BIAS = 52, 1023
_WHOLE = 2.0**_FRACTION_BITS
"""Added to a small whole number, this leaves it in the lowest bits."""


def _in_parts(value: float, lost: float) -> tuple[float, float, float]:
    """The first part is short enough for its multiples to be exact; `lost` is the rounding."""
    first = math.floor(value * 2**26) / 2**26
    return first, value - first, lost


_LOG_2 = _in_parts(math.log(2), 2.3190468138462996e-17)
_HALF_PI = _in_parts(math.pi / 2, 6.123233995736766e-17)


def exp(x: Lanes) -> Lanes:
    doublings, rest = _divide(x.at_least(-750).at_most(710), _LOG_2)
    half = (0.5 * doublings).floor()  # in two goes, to reach the largest and the least numbers
    return _series(rest, _EXP) * _two_to(half) * _two_to(doublings - half)


def log(x: Lanes) -> Lanes:
    lift = where(x < 1, 64, -64)  # away from the largest and the least numbers
    lifted = x * _two_to(lift)
    doublings = _doublings(lifted * math.sqrt(2))
    near_one = lifted * _two_to(-doublings)
    ratio = (near_one - 1) / (near_one + 1)
    value = (doublings - lift) * math.log(2) + 2 * ratio * _series(ratio * ratio, _ATANH)
    return where(x > 0, where(x < math.inf, value, x), where(x.equals(0), -math.inf, math.nan))


def log1p(x: Lanes) -> Lanes:
    rounded = 1 + x
    lost = (x - (rounded - 1)) / rounded
    return log(rounded) + where(abs(x) < 1, lost, 0)


def rough_power(x: Lanes, exponent: float) -> Lanes:
    """To about 6%, of an ordinary number above 0. It joins the powers of 2 by straight lines."""
    doublings = _doublings(x)
    wanted = exponent * (doublings + x * _two_to(-doublings) - 1)
    whole = wanted.floor()
    return (1 + wanted - whole) * _two_to(whole)


def sin(x: Lanes) -> Lanes:
    return _wave(x, 0)


def sin_near_zero(x: Lanes) -> Lanes:
    """Good to ten digits within a quarter turn."""
    return x * _series(x * x, _SIN)


def cos(x: Lanes) -> Lanes:
    return _wave(x, 1)


def tanh(x: Lanes) -> Lanes:
    near = x * _series(x * x, _SINH) / _series(-x * x, _COS)
    return where(abs(x) < 0.5, near, 1 - 2 / (exp(2 * x) + 1))


def sign(x: Lanes) -> Lanes:
    return where(x > 0, 1, where(x < 0, -1, x))


def step(x: Lanes) -> Lanes:
    return where(x >= 0, 1, where(x < 0, 0, x))


def mod(x: Lanes, divisor: Lanes) -> Lanes:
    return x - divisor * (x / divisor).floor()


def power(base: Lanes, exponent: Lanes) -> Lanes:
    size = where(exponent.equals(0) | base.equals(1), 1, exp(exponent * log(abs(base))))
    is_whole = base.equals(base.floor()) & exponent.equals(abs(exponent.floor())) & (size < 1e13)
    size = where(is_whole, (size + 0.5).floor(), size)  # so that 10^3 is 1000
    parity = _remainder(exponent, 2)
    if_negative = where(parity.equals(0), size, where(parity.equals(1), -size, math.nan))
    return where(base < 0, if_negative, size)


def _wave(x: Lanes, quarters_ahead: int) -> Lanes:
    """NaN for an angle so large that rounding has lost its place in the turn."""
    quarters, rest = _divide(where(abs(x) < 1e15, x, math.nan), _HALF_PI)
    quarter = _remainder(quarters + quarters_ahead, 4)
    sine, cosine = rest * _series(rest * rest, _SIN), _series(rest * rest, _COS)
    value = where(quarter.equals(1) | quarter.equals(3), cosine, sine)
    return where(quarter < 2, value, -value)


def _divide(x: Lanes, parts: Sequence[float]) -> tuple[Lanes, Lanes]:
    """The nearest whole multiple of the sum of `parts`, and what is left."""
    count = (x * (1 / sum(parts)) + 0.5).floor()
    for part in parts:
        x = count.times_plus(-part, x)
    return count, x


def _remainder(x: Lanes, divisor: int) -> Lanes:
    return x - divisor * (x * (1 / divisor)).floor()


def _two_to(whole: Lanes) -> Lanes:
    return (whole + (_WHOLE + _BIAS)).on_bits("shl", _FRACTION_BITS)


def _doublings(x: Lanes) -> Lanes:
    """The logarithm to base 2, rounded down."""
    stored = x.on_bits("lshr", _FRACTION_BITS)
    return stored.on_bits("or", (_BIAS + _FRACTION_BITS) << _FRACTION_BITS) - (_WHOLE + _BIAS)


def _series(x: Lanes, terms: Sequence[float]) -> Lanes:
    """The even and the odd terms are summed apart, so that the processor does both at once."""
    even, odd = (_horner(x * x, terms[first::2]) for first in (0, 1))
    return odd.times_plus(x, even)


def _horner(x: Lanes, terms: Sequence[float]) -> Lanes:
    total = x.listing.constant(terms[-1])
    for term in reversed(terms[:-1]):
        total = total.times_plus(x, term)
    return total
