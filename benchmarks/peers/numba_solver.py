"""Dormand and Prince's 5(4) pair in Numba, for states together with their sensitivities."""

import numba
import numpy as np
from common import TOLERANCE

compiled = numba.njit(error_model="numpy", fastmath={"contract", "reassoc", "arcp", "nsz"})

NODES = np.array([0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1])
WEIGHTS = np.array(
    [
        [0, 0, 0, 0, 0, 0],
        [1 / 5, 0, 0, 0, 0, 0],
        [3 / 40, 9 / 40, 0, 0, 0, 0],
        [44 / 45, -56 / 15, 32 / 9, 0, 0, 0],
        [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729, 0, 0],
        [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656, 0],
        [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
    ]
)
ERRORS = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])
MOST_STEPS = 10_000


def solver(rates, states, columns):
    """`rates(t, y, p, out)` has a row for each state: its value, and then its sensitivities.

    The steps end at each of the times, and their error is controlled on the values.
    """

    @compiled
    def solve(start, p, times):
        path = np.full((len(times), states, columns), np.nan)
        y, new, slopes = start.copy(), start.copy(), np.empty((7, states, columns))
        t, step, reached = 0.0, 0.01, 0
        rates(t, y, p, slopes[0])
        for _ in range(MOST_STEPS):
            while t >= times[reached] - 1e-9:
                for i, j in np.ndindex(states, columns):
                    path[reached, i, j] = y[i, j]
                reached += 1
                if reached == len(times):
                    return path
            h = min(step, times[reached] - t)
            for stage in range(1, 7):
                for i in range(states):
                    for j in range(columns):
                        change = 0.0
                        for earlier in range(6):
                            if earlier < stage:
                                change += WEIGHTS[stage, earlier] * slopes[earlier, i, j]
                        new[i, j] = y[i, j] + h * change
                rates(t + NODES[stage] * h, new, p, slopes[stage])
            squares = 0.0
            for i in range(states):
                error = 0.0
                for stage in range(7):
                    error += h * ERRORS[stage] * slopes[stage, i, 0]
                squares += (error / (TOLERANCE * (1 + abs(y[i, 0])))) ** 2 / states
            if squares <= 1:
                t += h
                for i in range(states):
                    for j in range(columns):
                        y[i, j], slopes[0, i, j] = new[i, j], slopes[6, i, j]
            factor = min(0.9 * squares**-0.1, 5.0) if squares < 1e6 else 0.2
            step = max(step, h * factor) if factor > 1 else h * factor
        return path

    return solve
