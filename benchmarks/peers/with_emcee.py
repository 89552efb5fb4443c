"""Plain emcee and SciPy's odeint, with the differential-evolution move."""

import math
import time
from functools import partial

import emcee
import numpy as np
from common import PROBLEM, START, TIMES, TOLERANCE, report, since_launch
from drift import LIFE, MIDDLE, PEOPLE, SPACING
from numpy_densities import log_density
from scipy.integrate import odeint

WALKERS, WARM_UP, STEPS = {
    "school": (32, 60, 1_000),
    "lynx-hare": (32, 200, 2_000),
    "semarang": (32, 100, 700),
    "drift": (64, 100, 200),
}[PROBLEM]
SPREAD = np.where(np.arange(len(START)) < 11, 0.05, 1)
"""Of the first walkers. The drift's innovations begin about as wide as they end."""


def school(y, _, beta, gamma):
    infection = beta * y[0] * y[1] / 763
    return -infection, infection - gamma * y[1]


def lynx_hare(y, _, alpha, beta, gamma, delta):
    return (alpha - beta * y[1]) * y[0], (delta * y[0] - gamma) * y[1]


def semarang(y, t, r, k, a, b):
    x, s, e, _ = y.tolist()
    angle = 2 * math.pi * t
    infection = k / 1.7e6 * x * math.exp(a * math.cos(angle) + b * math.sin(angle)) * s
    return 2 * r * x * (1 - x) - 2 * x, (1.7e6 - s) / 76 - infection, infection - 36.5 * e, 36.5 * e


def drift(y, t, level, trend, a, b, c, d, *knots):
    s, cos, sin = y.item(0), math.cos(2 * math.pi * t), math.sin(2 * math.pi * t)
    i = min(int(t / SPACING), len(knots) - 2)
    curve = knots[i] + (knots[i + 1] - knots[i]) * (t / SPACING - i)
    waves = a * cos + b * sin + c * (2 * cos * cos - 1) + d * 2 * sin * cos
    infection = math.exp(level + trend * (t - MIDDLE) + waves + curve) * s
    return (PEOPLE - s) / LIFE - infection, infection


RATES = {"school": school, "lynx-hare": lynx_hare, "semarang": semarang, "drift": drift}[PROBLEM]


def solve(parameters, start):
    return odeint(RATES, start, TIMES, tuple(parameters), rtol=TOLERANCE, atol=TOLERANCE)


density = partial(log_density, solve=solve)
start = START + SPREAD * np.random.default_rng(1).standard_normal((WALKERS, len(START)))
sampler = emcee.EnsembleSampler(*start.shape, density, moves=emcee.moves.DEMove())
state = emcee.State(start, random_state=np.random.RandomState(1).get_state())
seconds = [since_launch()]
for steps in (WARM_UP, STEPS):
    sampler.reset()
    began = time.process_time()
    state = sampler.run_mcmc(state, steps)
    seconds.append(time.process_time() - began)
report(sampler.get_chain()[None], density, *seconds)
