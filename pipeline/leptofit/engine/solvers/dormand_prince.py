"""The usual method: Dormand and Prince (1980), J. Comput. Appl. Math. 6, 19–26, of order 5(4)."""

from leptofit.engine.compiler.code import Code
from leptofit.engine.compiler.lanes import Lanes, Vector
from leptofit.engine.solvers.stepping import Attempt, Derivatives, StepMethod, combined

_STAGES = [
    (1 / 5, [1 / 5]),
    (3 / 10, [3 / 40, 9 / 40]),
    (4 / 5, [44 / 45, -56 / 15, 32 / 9]),
    (8 / 9, [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729]),
    (1, [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656]),
    (1, [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84]),
]
_ERROR = [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40]


def _attempt(code: Code, slopes: Derivatives, t: Lanes, y: Vector, k: Vector, h: Lanes) -> Attempt:
    ks, points = [k], [y]
    for node, weights in _STAGES:
        points.append(
            [slope.times_plus(h, x) for x, slope in zip(y, combined(weights, ks), strict=True)]
        )
        ks.append(slopes.rates(t + node * h, points[-1]))
    errors = [h * slope for slope in combined(_ERROR, ks)]
    return Attempt(points[-1], ks[-1], errors, beside=(points[-2], ks[-2]))


DORMAND_PRINCE = StepMethod(_attempt, order=5, most_steps=20_000)
