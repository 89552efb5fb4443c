"""pyPESTO's adaptive Metropolis sampler, as one chain, with AMICI as the solver.

AMICI's own likelihoods cannot take the difference of a total between two times, so the likelihood
is NumPy's. The proposal begins as Laplace's approximation and adapts slowly: with the default
rate, the sds come out too small, by a fifth for lynx and hare.
"""

import itertools
import time
import timeit

import numpy as np
import pypesto
from amici_solver import METHODS, solve, use
from common import PROBLEM, START, report, since_launch
from numpy_densities import log_density
from pypesto.sample import AdaptiveMetropolisSampler
from scipy.optimize import minimize

WARM_UP, STEPS = {
    "school": (500, 10_000),
    "lynx-hare": (1_000, 15_000),
    "semarang": (500, 4_000),
    "drift": (500, 3_000),
}[PROBLEM]


def cost(z):
    return -log_density(z, solve)


def seconds_with(method):
    use(method)
    return timeit.timeit(lambda: cost(START), timer=time.process_time, number=50)


def laplace_covariance(mode, step=0.01):
    moves, least = step * np.eye(len(mode)), cost(mode)

    def bend(move):
        return (cost(mode + move) + cost(mode - move) - 2 * least) / step**2

    hessian = np.diag([bend(move) for move in moves])
    for i, j in itertools.combinations(range(len(mode)), 2):
        both = bend(moves[i] + moves[j])
        hessian[i, j] = hessian[j, i] = (both - hessian[i, i] - hessian[j, j]) / 2
    curvatures, axes = np.linalg.eigh(hessian)
    return axes / abs(curvatures) @ axes.T  # the solver's error may turn a small one's sign


np.random.seed(1)  # noqa: NPY002 (pyPESTO draws from the global generator)
use(min(METHODS, key=seconds_with))
unbounded = np.full(len(START), np.inf)
problem = pypesto.Problem(pypesto.Objective(fun=cost), -unbounded, unbounded)
mode = minimize(cost, START, method="L-BFGS-B", options={"eps": 1e-4, "maxiter": 50}).x
start_up, clock = since_launch(), [time.process_time()]
options = {"decay_constant": 0.75, "threshold_sample": 50_000, "show_progress": False}
sampler = AdaptiveMetropolisSampler(options | {"cov0": laplace_covariance(mode)})
sampler.initialize(problem, mode)
for steps in (WARM_UP, STEPS):
    sampler.sample(steps)
    clock.append(time.process_time())
draws = sampler.get_samples().trace_x[:, -STEPS:, None]
report(draws, lambda z: -cost(z), start_up, *np.diff(clock))
