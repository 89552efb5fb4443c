"""leptofit's side of `speed.py`: from the files to converged draws, cold and then warm."""

# ruff: noqa: E402
from leptofit.execution.process import tune

tune()  # as the command line does

import sys
import time
from pathlib import Path

import numpy as np

from leptofit.inference.problem.problem import Problem
from leptofit.inference.sampling.posterior import sample_posterior
from leptofit.inference.settings import SamplerSettings
from leptofit.model import load_model
from leptofit.tables.dataset import load_dataset, table_paths
from leptofit.workspace.needs import needs_of

name, output, launched, long_run = sys.argv[1:]
root = Path(__file__).parents[1] / "tests" / "problems"
model = load_model(root / "models" / f"{name}.yaml")
region = load_dataset(name, table_paths(root / "data" / name), needs_of([model])).regions()[0]


def fit(settings: SamplerSettings) -> np.ndarray:
    problem = Problem(model, region)
    chains = sample_posterior(problem, settings, np.random.default_rng(1))
    assert not chains.faults
    z = chains.z.reshape(-1, problem.space.size)
    return problem.space.values(z).reshape(chains.z.shape)


fit(SamplerSettings())
cold, began = time.time() - float(launched), time.perf_counter()
draws = fit(SamplerSettings(min_ess=int(long_run)))
np.savez(output, seconds=time.perf_counter() - began, draws=draws, cold=cold)
