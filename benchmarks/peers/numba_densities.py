"""The log posteriors and their gradients, derived on paper and compiled by Numba.

No library does this for its user. It shows what nutpie reaches when a gradient is cheap.
"""

import math

import numpy as np
from common import DATA, MONTHS, PROBLEM, SEMARANG_PRIOR, TIMES
from drift import EFFECTS, KNOTS, LIFE, MIDDLE, NORMAL_PRIOR, PEOPLE, RECOVERY, SPACING, mean_season
from numba_solver import compiled, solver

FIGURES = np.array([column for name, column in DATA.items() if name != "time"])
STOPS = np.union1d(TIMES, KNOTS)
ROW_ENDS = np.searchsorted(STOPS, TIMES)
season_mean = compiled(mean_season)


@compiled
def expit(x):
    return 1 / (1 + math.exp(-x))


@compiled
def digamma(x):
    total = 0.0
    while x < 6:
        total, x = total - 1 / x, x + 1
    r = 1 / (x * x)
    return total + math.log(x) - 0.5 / x - r * (1 / 12 - r * (1 / 120 - r / 252))


@compiled
def negative_binomial(y, mean, size):
    """The log density, and its slopes in the mean and in log size."""
    log_share = math.log(size / (mean + size))
    value = math.lgamma(y + size) - math.lgamma(size)
    value += y * math.log(mean / (mean + size)) + size * log_share
    in_size = digamma(y + size) - digamma(size) + log_share + (mean - y) / (mean + size)
    return value, y / mean - (y + size) / (mean + size), size * in_size


@compiled
def binomial(hits, misses, chance):
    """The log density, and its slope in the chance's logit."""
    value = hits * math.log(chance) + misses * math.log1p(-chance)
    return value, hits - (hits + misses) * chance


@compiled
def normal(x, mean, sd):
    """The log density, and its slope."""
    return -0.5 * ((x - mean) / sd) ** 2, (mean - x) / sd**2


@compiled
def school_rates(t, y, p, out):
    """The sensitivities are to log beta and log gamma."""
    s, i, contact, gamma = y[0, 0], y[1, 0], p[0] / 763, p[1]
    for j in range(3):
        infection = contact * ((y[0, j] * i + s * y[1, j]) * (j > 0) + s * i * (j < 2))
        out[0, j], out[1, j] = -infection, infection - gamma * (y[1, j] + i * (j == 2))


solve_school = solver(school_rates, 2, 3)


@compiled
def school(z):
    beta, gamma, k = p = np.exp(z)
    path = solve_school(np.array([[762.0, 0, 0], [1.0, 0, 0]]), p, TIMES)
    total = -0.5 * (beta - 2) ** 2 - 2 * (gamma - 0.4) ** 2 - 5 * k + z.sum()
    gradient = np.array([1 - (beta - 2) * beta, 1 - 4 * (gamma - 0.4) * gamma, 1 - 5 * k])
    for row, ill in enumerate(path[1:, 1]):
        value, in_mean, in_size = negative_binomial(FIGURES[0, row], ill[0], 1 / k)
        total += value
        gradient[0] += in_mean * ill[1]
        gradient[1] += in_mean * ill[2]
        gradient[2] -= in_size
    return total, gradient


@compiled
def lynx_hare_rates(t, y, p, out):
    """The sensitivities are to the logs of the four rates and of the two initial states."""
    u, v, alpha, beta, gamma, delta = y[0, 0], y[1, 0], p[0], p[1], p[2], p[3]
    out[0, 0], out[1, 0] = (alpha - beta * v) * u, (delta * u - gamma) * v
    for j in range(1, 7):
        out[0, j] = (alpha - beta * v) * y[0, j] - beta * u * y[1, j]
        out[1, j] = (delta * u - gamma) * y[1, j] + delta * v * y[0, j]
    out[0, 1] += alpha * u
    out[0, 2] -= beta * u * v
    out[1, 3] -= gamma * v
    out[1, 4] += delta * u * v


solve_lynx_hare = solver(lynx_hare_rates, 2, 7)


@compiled
def lynx_hare(z):
    p, start, total, gradient = np.exp(z), np.zeros((2, 7)), 0.0, np.empty(8)
    start[0, 0] = start[0, 5] = p[4]
    start[1, 0] = start[1, 6] = p[5]
    path = solve_lynx_hare(start, p, TIMES)
    for j in range(4):
        value, slope = normal(p[j], 0.05, 0.05) if j % 2 else normal(p[j], 1.0, 0.5)
        total, gradient[j] = total + value + z[j], slope * p[j] + 1
    for j in range(4, 8):
        value, gradient[j] = normal(z[j], math.log(10) if j < 6 else -1.0, 1.0)
        total += value
    for i, row in np.ndindex(FIGURES.shape):
        level = path[row + 1, i, 0]
        value, slope = normal(math.log(level / FIGURES[i, row]), 0.0, p[6 + i])
        total += value - z[6 + i]
        gradient[6 + i] -= 2 * value + 1
        for j in range(6):
            gradient[j] += slope / level * path[row + 1, i, j + 1]
    return total, gradient


@compiled
def semarang_rates(t, y, p, out):
    """The sensitivities are to the first five numbers of a position."""
    x, s, r = y[0, 0], y[1, 0], p[0]
    cos, sin = math.cos(2 * math.pi * t), math.sin(2 * math.pi * t)
    exposure = p[1] / 1.7e6 * math.exp(p[2] * cos + p[3] * sin)
    direct = (1.0, 0.0, 1.0, cos, sin, 0.0)
    for j in range(6):
        infection = exposure * ((y[0, j] * s + x * y[1, j]) * (j > 0) + x * s * direct[j])
        out[0, j] = (2 * r * (1 - 2 * x) - 2) * y[0, j]
        out[1, j] = -y[1, j] / 76 - infection
        out[2, j], out[3, j] = infection - 36.5 * y[2, j], 36.5 * y[2, j]
    out[0, 0] = 2 * r * x * (1 - x) - 2 * x
    out[0, 1] += 2 * r * x * (1 - x)
    out[1, 0] += 1.7e6 / 76


solve_semarang = solver(semarang_rates, 4, 6)


@compiled
def semarang(z):
    x0, start, gradient = expit(z[4]), np.zeros((4, 6)), np.empty(7)
    exposed = math.exp(z[1] + z[2]) * x0 / 36.5
    start[0, 0], start[0, 5], start[1, 0] = x0, x0 * (1 - x0), 1.7e6
    start[2, 0] = start[2, 2] = start[2, 3] = exposed
    start[2, 5] = exposed * (1 - x0)
    path = solve_semarang(start, np.array([math.exp(z[0]), math.exp(z[1]), z[2], z[3]]), TIMES)
    deaths, carriage, size = FIGURES[1].sum(), path[12, 0, 0], math.exp(z[6])
    total, in_carriage = binomial(12, 88, carriage)
    for j in range(7):
        value, gradient[j] = normal(z[j], SEMARANG_PRIOR[0, j], SEMARANG_PRIOR[1, j])
        total += value
    for j in range(5):
        gradient[j] += in_carriage / (carriage * (1 - carriage)) * path[12, 0, j + 1]
    for row in range(len(MONTHS)):
        before, after = path[row, 3], path[row + 1, 3]
        mean = after[0] - before[0]
        value, in_mean, in_size = negative_binomial(FIGURES[0, row], mean, size * MONTHS[row])
        total += value
        gradient[6] += in_size
        for j in range(5):
            gradient[j] += in_mean * (after[j + 1] - before[j + 1])
    value, in_fatality = binomial(deaths, FIGURES[0].sum() - deaths, expit(z[5]))
    gradient[5] += in_fatality
    return total + value, gradient


@compiled
def drift_rates(t, y, p, out):
    """The sensitivities are to the 26 numbers in which the log force is linear."""
    cos, sin = math.cos(2 * math.pi * t), math.sin(2 * math.pi * t)
    terms = (1.0, t - MIDDLE, cos, sin, 2 * cos * cos - 1, 2 * sin * cos)
    knot = min(int(t / SPACING), len(KNOTS) - 2)
    along = t / SPACING - knot
    log_force = (1 - along) * p[6 + knot] + along * p[7 + knot]
    for j in range(6):
        log_force += p[j] * terms[j]
    force = math.exp(log_force)
    for j in range(27):
        out[1, j] = force * y[0, j]
    for j in range(6):
        out[1, 1 + j] += out[1, 0] * terms[j]
    out[1, 7 + knot] += out[1, 0] * (1 - along)
    out[1, 8 + knot] += out[1, 0] * along
    for j in range(27):
        out[0, j] = -y[0, j] / LIFE - out[1, j]
    out[0, 0] += PEOPLE / LIFE


solve_drift = solver(drift_rates, 2, 27)


@compiled
def drift_counts(p, reporting, size):
    """The cases' log likelihood, and its slopes in `p`, in reporting and in log size."""
    at_start = np.zeros(26)
    at_start[0], at_start[1], at_start[2], at_start[4], at_start[6] = 1, -MIDDLE, 1, 1, 1
    ill = 1 / (1 + RECOVERY * math.exp(-(at_start * p).sum()))
    start = np.zeros((2, 27))
    start[0, 0] = PEOPLE * (1 - ill)
    for j in range(26):
        start[0, j + 1] = -start[0, 0] * ill * at_start[j]
    path = solve_drift(start, p, STOPS)
    total, in_p, in_reporting, in_size = 0.0, np.zeros(26), 0.0, 0.0
    for row in range(len(MONTHS)):
        before, after = path[ROW_ENDS[row], 1], path[ROW_ENDS[row + 1], 1]
        mean = reporting * (after[0] - before[0])
        value, in_mean, slope = negative_binomial(FIGURES[0, row], mean, size * MONTHS[row])
        total, in_size = total + value, in_size + slope
        in_reporting += in_mean * mean / reporting
        for j in range(26):
            in_p[j] += in_mean * reporting * (after[j + 1] - before[j + 1])
    return total, in_p, in_reporting, in_size


@compiled
def drift(z):
    a, b, c, d = z[2:6]
    season, scatter = season_mean(a, b, c, d), math.exp(z[6])
    reported, lived = expit(z[7]), expit(z[10])
    reporting, rat_life = 0.01 + 0.99 * reported, 0.1 + 2.9 * lived
    level = z[0] - math.log(1e5 * reporting * season)
    p = np.concatenate((np.array([level]), z[1:6], EFFECTS @ z[11:]))
    total, in_p, in_reporting, in_size = drift_counts(p, reporting, scatter**-2)

    squares, deaths = 4 + z[11:] @ z[11:], FIGURES[1].sum()
    in_innovations = in_p[6:] @ EFFECTS - 24 * z[11:] / squares
    gradient = np.concatenate((in_p[:6], np.zeros(5), in_innovations))
    for j in range(6):
        value, slope = normal(z[j], NORMAL_PRIOR[0, j], NORMAL_PRIOR[1, j])
        total, gradient[j] = total + value, gradient[j] + slope
    for j in range(2, 6):  # a complex step gives the slope of the season's mean
        h = 1e-20j
        moved = season_mean(a + h * (j == 2), b + h * (j == 3), c + h * (j == 4), d + h * (j == 5))
        gradient[j] -= in_p[0] / season * moved.imag / h.imag
    total += z[6] - 0.5 * (scatter / 1.5) ** 2 - 12 * math.log(squares)
    gradient[6] = 1 - (scatter / 1.5) ** 2 - 2 * in_size

    hits, misses = (0.0, deaths, 12.0 + 1, 0.0), (0.0, FIGURES[0].sum() - deaths, 88.0 + 8, 0.0)
    for j in range(4):
        value, gradient[7 + j] = binomial(hits[j] + 1, misses[j] + 1, expit(z[7 + j]))
        total += value
    total += binomial(2, 49, reporting)[0]
    in_reporting += (2 - in_p[0]) / reporting - 49 / (1 - reporting)
    gradient[7] += in_reporting * 0.99 * reported * (1 - reported)
    value, slope = normal(math.log(rat_life), math.log(0.6), 0.5)
    gradient[10] += (slope - 1) / rat_life * 2.9 * lived * (1 - lived)
    return total + value - math.log(rat_life), gradient


density = {"school": school, "lynx-hare": lynx_hare, "semarang": semarang, "drift": drift}[PROBLEM]
