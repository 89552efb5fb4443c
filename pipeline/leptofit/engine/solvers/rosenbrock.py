"""The method for stiff rows: RODAS, of order 4(3), which solves one linear system in each step.

Hairer and Wanner (1996), Solving Ordinary Differential Equations II, section VI.4.
"""

from leptofit.engine.compiler.code import Code
from leptofit.engine.compiler.lanes import Lanes, Vector, where
from leptofit.engine.equations import Equations
from leptofit.engine.solvers.stepping import Attempt, Derivatives, Matrix, StepMethod, combined

MOST_STATES = 30
"""The elimination is written out in full, and would take seconds to compile for more."""

_GAMMA = 0.25
_LAST = [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895]
_STAGES = [
    (0.386, -0.1043, [1.544], [-5.6688]),
    (
        0.21,
        0.1035,
        [0.9466785280815826, 0.2557011698983284],
        [-2.430093356833875, -0.2063599157091915],
    ),
    (
        0.63,
        -0.0362,
        [3.314825187068521, 2.896124015972201, 0.9986419139977817],
        [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
    ),
    (1, 0, _LAST, [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616]),
    (
        1,
        0,
        [*_LAST, 1],
        [
            8.083246795921522,
            -7.981132988064893,
            -31.52159432874371,
            16.31930543123136,
            -6.058818238834054,
        ],
    ),
]
"""After the first: its time, the weight of the rates' change with time, and the weights of the
earlier stages in its state and in its right-hand side."""
_NUDGE = 1e-5
"""The share of a step over which the rates' change with time is taken."""


def suits(equations: Equations) -> bool:
    """A switch on a state has no slope."""
    return equations.n_states <= MOST_STATES and not equations.toggles.n_outputs


def _attempt(code: Code, slopes: Derivatives, t: Lanes, y: Vector, k: Vector, h: Lanes) -> Attempt:
    later, per_step = t + _NUDGE * h, 1 / h
    per_nudge = where(later > t, h / (later - t), 0)
    changes = [(b - a) * per_nudge for a, b in zip(k, slopes.rates(later, y), strict=True)]
    matrix = {place: -slope for place, slope in slopes.jacobian(t, y).items()}
    for i in range(len(y)):
        matrix[i, i] = matrix.get((i, i), 0) + per_step * (1 / _GAMMA)
    _factorise(matrix, len(y))

    stages = [_solved(matrix, [x.times_plus(_GAMMA, a) for x, a in zip(changes, k, strict=True)])]
    for node, in_time, in_state, in_side in _STAGES:
        z = [x + step for x, step in zip(y, combined(in_state, stages), strict=True)]
        parts = zip(slopes.rates(t + node * h, z), combined(in_side, stages), changes, strict=True)
        stages.append(_solved(matrix, [a + b * per_step + in_time * c for a, b, c in parts]))
    z = [x + step for x, step in zip(z, stages[-1], strict=True)]
    return Attempt(z, slopes.rates(t + h, z), errors=stages[-1])


def _factorise(matrix: Matrix, size: int) -> None:
    """Into L and U in its place, with the pivots inverted. Lanes cannot swap different rows, but a
    poor pivot only spoils a step, and a shorter one has a larger diagonal.
    """
    for j in range(size):
        matrix[j, j] = 1 / matrix[j, j]
        for i in [i for i in range(j + 1, size) if (i, j) in matrix]:
            matrix[i, j] *= matrix[j, j]
            for k in [k for k in range(j + 1, size) if (j, k) in matrix]:
                matrix[i, k] = matrix.get((i, k), 0) - matrix[i, j] * matrix[j, k]


def _solved(factors: Matrix, x: Vector) -> Vector:
    for i in range(len(x)):
        for j in [j for j in range(i) if (i, j) in factors]:
            x[i] -= factors[i, j] * x[j]
    for i in reversed(range(len(x))):
        for j in [j for j in range(i + 1, len(x)) if (i, j) in factors]:
            x[i] -= factors[i, j] * x[j]
        x[i] *= factors[i, i]
    return x


ROSENBROCK = StepMethod(_attempt, order=4, most_steps=4_000)
