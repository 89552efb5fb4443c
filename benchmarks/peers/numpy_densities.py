"""The log posteriors in NumPy, for peers that need no gradient.

Each is given `solve(parameters, start)`, which returns the states at `TIMES`.
"""

import math

import numpy as np
from common import DATA, MONTHS, PROBLEM, SEMARANG_PRIOR
from drift import EFFECTS, MIDDLE, NORMAL_PRIOR, PEOPLE, RECOVERY, mean_season
from scipy.special import expit, gammaln


def negative_binomial(y, mean, size):
    logs = y * np.log(mean / (mean + size)) + size * np.log(size / (mean + size))
    return (gammaln(y + size) - gammaln(size) + logs).sum()


def binomial(hits, misses, chance):
    return hits * np.log(chance) + misses * np.log1p(-chance)


def school(z, solve):
    beta, gamma, k = map(math.exp, z)
    prior = -0.5 * (beta - 2) ** 2 - 2 * (gamma - 0.4) ** 2 - 5 * k + z.sum()
    return prior + negative_binomial(DATA["in_bed"], solve([beta, gamma], [762, 1])[1:, 1], 1 / k)


def lynx_hare(z, solve):
    theta = np.exp(z[:4])
    path = solve(theta.tolist(), np.exp(z[4:6]).tolist())
    gaps = np.log(np.column_stack([DATA["hare"], DATA["lynx"]]) / path[1:]) / np.exp(z[6:])
    scaled = (theta - [1, 0.05, 1, 0.05]) / [0.5, 0.05, 0.5, 0.05]
    scaled = np.concatenate([scaled, z[4:6] - np.log(10), z[6:] + 1, gaps.ravel()])
    return -0.5 * scaled @ scaled + z[:4].sum() - len(gaps) * z[6:].sum()


def semarang(z, solve):
    r, k, a, b = math.exp(z[0]), math.exp(z[1]), float(z[2]), float(z[3])
    x0, c = expit(z[4:6])
    path = solve([r, k, a, b], [x0, 1.7e6, k * x0 * math.exp(a) / 36.5, 0])
    cases, deaths = DATA["cases"], DATA["deaths"]
    total = negative_binomial(cases, np.diff(path[:, 3]), np.exp(z[6]) * MONTHS)
    total += binomial(deaths.sum(), (cases - deaths).sum(), c) + binomial(12, 88, path[12, 0])
    return total - 0.5 * (((z - SEMARANG_PRIOR[0]) / SEMARANG_PRIOR[1]) ** 2).sum()


def drift(z, solve):
    shares, scatter, knots = expit(z[7:11]), math.exp(z[6]), EFFECTS @ z[11:]
    reporting, rat_life = 0.01 + 0.99 * shares[0], 0.1 + 2.9 * shares[3]
    level = z[0] - math.log(1e5 * reporting * mean_season(*z[2:6]))
    force = math.exp(level - z[1] * MIDDLE + z[2] + z[4] + knots[0])
    start = [PEOPLE * RECOVERY / (RECOVERY + force), 0]
    path = solve(np.concatenate([[level], z[1:6], knots]).tolist(), start)
    cases, deaths = DATA["cases"], DATA["deaths"]
    total = negative_binomial(cases, reporting * np.diff(path[:, 1]), MONTHS / scatter**2)
    total += binomial(deaths.sum(), (cases - deaths).sum(), shares[1])
    total += binomial(12 + 1, 88 + 8, shares[2]) + binomial(2, 49, reporting)
    total -= 0.5 * (((z[:6] - NORMAL_PRIOR[0]) / NORMAL_PRIOR[1]) ** 2).sum()
    total -= 0.5 * (scatter / 1.5) ** 2 + 2 * math.log(rat_life / 0.6) ** 2 + math.log(rat_life)
    return total + z[6] + binomial(1, 1, shares).sum() - 12 * math.log1p(z[11:] @ z[11:] / 4)


DENSITY = {"school": school, "lynx-hare": lynx_hare, "semarang": semarang, "drift": drift}[PROBLEM]
np.seterr(all="ignore")


def log_density(z, solve):
    value = DENSITY(z, solve)
    return value if np.isfinite(value) else -np.inf
