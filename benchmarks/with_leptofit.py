"""leptofit's side of `speed.py`: from the files to converged draws, cold and then warm."""

# ruff: noqa: E402
from leptofit.execution.process import tune

tune()  # as the command line does

import sys
import time

import numpy as np
from peers.memory import peak_megabytes
from speed_problems import load, values

from leptofit.inference.problem.problem import Problem
from leptofit.inference.sampling.posterior import sample_posterior
from leptofit.inference.settings import SamplerSettings

BATCHES, SECONDS_EACH = (256, 1_024, 4_096), 0.3

name, output, long_run = sys.argv[1:]
model, region = load(name)


def fit(settings: SamplerSettings) -> tuple[Problem, np.ndarray, np.ndarray]:
    """The problem, its positions in one batch, and their values in the chains' shape."""
    problem = Problem(model, region)
    chains = sample_posterior(problem, settings, np.random.default_rng(1))
    assert not chains.faults
    z = chains.z.reshape(-1, problem.space.size)
    return problem, z, values(problem, z).reshape(chains.z.shape)


def evaluations_a_second(problem: Problem, z: np.ndarray) -> float:
    count, began = 0, time.process_time()
    while (seconds := time.process_time() - began) < SECONDS_EACH:
        count += len(problem.log_posterior(z))
    return count / seconds


fit(SamplerSettings())
cold = time.process_time()
problem, z, draws = fit(SamplerSettings(min_ess=int(long_run)))
seconds, peak_mb = time.process_time() - cold, peak_megabytes()
rng = np.random.default_rng(1)
limit = max(evaluations_a_second(problem, rng.choice(z, size)) for size in BATCHES)
np.savez(output, seconds=seconds, draws=draws, cold=cold, limit=limit, peak_mb=peak_mb)
