"""Stan's NUTS, timed in the process that samples, which leaves out PyStan's overhead.

PyStan offers only a diagonal metric. A pilot run, counted as warm-up, therefore gives the
covariance by which the parameters are whitened, to the effect of a dense one.
"""

import multiprocessing
from pathlib import Path

import numpy as np
import stan
from common import PROBLEM, START, report, since_launch
from stan_program import PROGRAM, data

PILOT, CHAINS, DRAWS = {
    "school": (150, 4, 1_000),
    "lynx-hare": (150, 4, 1_000),
    "semarang": (150, 4, 150),
    "drift": (300, 1, 500),
}[PROBLEM]


def workers_seconds():
    """The CPU time of httpstan's workers."""
    files = [Path(f"/proc/{child.pid}/schedstat") for child in multiprocessing.active_children()]
    return sum(int(file.read_text(encoding="utf-8").split()[0]) for file in files) / 1e9


def build(centre, root, seed):
    """Only the first call compiles."""
    return stan.build(PROGRAM, data(centre, root), random_seed=seed)


def run(model, draws, **phases):
    """The draws, and the seconds of warm-up and of sampling, shared out by their gradients."""
    start, began = [{"white": np.zeros(len(START))}], workers_seconds()
    fit = model.sample(num_chains=1, num_samples=draws, init=start, save_warmup=True, **phases)
    seconds, steps = workers_seconds() - began, fit["n_leapfrog__"].ravel()
    sampling = seconds * steps[-draws:].sum() / steps.sum()
    return fit["z"].T[-draws:], np.array([seconds - sampling, sampling])


model = build(START, 0.1 * np.eye(len(START)), 1)
start_up = since_launch()
pilot, pilot_seconds = run(model, PILOT, num_warmup=150)
short = {"num_warmup": 100, "init_buffer": 0, "window": 70, "term_buffer": 30}
shape = pilot.mean(axis=0), np.linalg.cholesky(np.cov(pilot.T))
chains, seconds = zip(
    *[run(build(*shape, 2 + chain), DRAWS, **short) for chain in range(CHAINS)], strict=True
)
warm_up, sampling = np.sum(seconds, axis=0)
report(
    np.array(chains)[:, :, None],
    lambda z: model.log_prob(((z - START) / 0.1).tolist()),
    start_up,
    pilot_seconds.sum() + warm_up,
    sampling,
)
