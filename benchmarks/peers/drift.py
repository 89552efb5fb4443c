"""The `drift` problem as the peers are given it.

The rats stay at equilibrium and the ill do not return, so the peers solve for the susceptible and
the total of infections alone. The log of the force of infection is then linear in 26 numbers: a
level, the trend, four waves' weights, and the drift at each knot.

A position holds log incidence, the trend, the four weights, log scatter, the logits of reporting,
fatality, carriage and rat life within their limits, and the drift's innovations.
"""

import numpy as np

PEOPLE, LIFE, RECOVERY = 1.7e6, 76.39, 365.25 / 14
END = 7.6666666667
MIDDLE = END / 2
KNOTS = np.linspace(0, END, 20)
SPACING = KNOTS[1]
NORMAL_PRIOR = np.array([[np.log(2), 0, 0, 0, 0, 0], [2.5, 0.15, 0.6, 0.6, 0.2, 0.2]])
"""The means and sds of a position's first six numbers."""

EFFECTS = 0.3 * np.tril(np.exp(-abs(KNOTS[:, None] - KNOTS) / 3))
"""(knots, innovations): an autoregression with an sd of 0.3 and a memory of three years."""
EFFECTS[:, 1:] *= np.sqrt(1 - np.exp(-2 * SPACING / 3))


def mean_season(a, b, c, d):
    """The model's series for the yearly mean of the exponential of the waves."""
    swing, overlap = (a * a + b * b) / 4, (a * a - b * b) * c + 2 * a * b * d
    first = 1 + swing + swing**2 / 4 + swing**3 / 36
    return first * (1 + (c * c + d * d) / 4) + overlap * (1 + swing / 3) / 8
