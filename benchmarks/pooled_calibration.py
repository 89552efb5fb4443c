"""Simulation-based calibration of pooled fits, on synthetic data. See `calibration.py`.

    python benchmarks/pooled_calibration.py [DATASETS]

Centres and spreads are drawn from `spillover`'s priors, then eight regions, then five years of
counts in each and a survey of rats in the first. Of the regions only the first two are ranked, as
all of a dataset's share its centres.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
from calibration import MODELS, figures_for, rank_among, summary, template

from leptofit.inference.pooling.hierarchy import Hierarchy
from leptofit.inference.pooling.history import flat
from leptofit.inference.pooling.joint import sample_jointly
from leptofit.inference.problem.problem import Problem
from leptofit.inference.runner import tasks
from leptofit.inference.settings import FitSettings, SamplerSettings
from leptofit.model import load_model

REGIONS, RANKED = 8, 2
BRIEF = SamplerSettings(min_ess=400, max_rhat=1.05, max_steps=200)
"""To end in minutes."""


def ranks(seed: int) -> tuple[dict[str, float], bool]:
    """Of each truth, and whether the fit converged."""
    rng, model = np.random.default_rng(seed), load_model(MODELS / "spillover.yaml", calibrate=True)
    blank = [template(monthly=False)] * REGIONS
    blank[0] = replace(blank[0], surveys=template(monthly=True).surveys)
    problems = [Problem(model, replace(x, name=f"synthetic {i}")) for i, x in enumerate(blank)]
    space = problems[0].space
    hierarchy = Hierarchy(model, [name for name in model.pooled if name in space.names])
    hyper, z = hierarchy.draw(1, rng), space.draw(REGIONS, rng)
    z[:, [*map(space.names.index, hierarchy.names)]] = rng.normal(
        *hierarchy.normals(hyper.repeat(REGIONS, axis=0))
    )
    regions = [figures_for(x, own[None], rng)[1] for x, own in zip(problems, z, strict=True)]

    settings = FitSettings(seed=seed, mcmc=BRIEF)
    fits = [next(tasks("mcmc", region, [model], None, settings)) for region in regions]
    parts = sample_jointly(fits, lambda calls: [call() for call in calls]).parts
    labels = [f"{name}, {part}" for part in ("centre", "spread") for name in hierarchy.names]
    found = dict(zip(labels, rank_among(flat(parts[0].hyper), hyper[0], rng), strict=True))
    for i in range(RANKED):
        _, chains = parts[i].posterior(fits[i], rng)
        own = rank_among(flat(chains.z), z[i], rng)
        found |= {f"{name}, region {i + 1}": x for name, x in zip(space.names, own, strict=True)}
    return found, not chains.faults


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        found, converged = zip(
            *pool.map(ranks, range(int(sys.argv[1]) if sys.argv[1:] else 200)), strict=True
        )
    table = pd.DataFrame(found)
    print(summary(table.to_numpy(), [*table], sum(converged)).round(3).to_string())
