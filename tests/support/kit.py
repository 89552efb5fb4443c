"""Ways to make regions, models and workspaces in tests. Figures made here are synthetic."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from leptofit.csv_files import read_csv_file
from leptofit.inference.assess.maximum import Maximum
from leptofit.inference.methods import lsq, mcmc
from leptofit.inference.problem.problem import Problem
from leptofit.inference.sampling.posterior import sample_posterior
from leptofit.inference.settings import LsqSettings, SamplerSettings
from leptofit.model import load_model
from leptofit.results.frames import to_frame
from leptofit.results.records import Estimate
from leptofit.results.statuses import Status
from leptofit.tables.dataset import load_dataset, table_paths
from leptofit.workspace.needs import needs_of

ROOT = Path(__file__).parents[2]
PROBLEMS = ROOT / "tests" / "problems"

STEADY = """
format: 1
time_unit: year
compartments: {X: nothing that changes}
flows: {none: {to: X, rate: 0}}
initial: {X: 1}
"""
"""The start of a model whose observations follow from its parameters in closed form."""


def rng(seed=1):
    return np.random.default_rng(seed)


def named_model(name, root=ROOT):
    return load_model(root / "models" / f"{name}.yaml", calibrate=True)


def model_from(text):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "own.yaml").write_text(text, encoding="utf-8")
        return load_model(Path(folder, "own.yaml"))


def poisson_text(name):
    """A model file: a bundled model without its scatter."""
    return (
        f"format: 1\nextends: {(ROOT / 'models' / name).as_posix()}.yaml\n"
        "parameters: {scatter: null}\nobserve: {cases: {noise: poisson}}\n"
    )


def with_poisson_noise(name):
    return model_from(poisson_text(name))


def regions_in(folder, *models):
    return load_dataset(folder.name, table_paths(folder), needs_of(models)).regions()


def region_from(*models, **tables):
    with tempfile.TemporaryDirectory() as folder:
        for name, text in tables.items():
            Path(folder, f"{name}.csv").write_text(text, encoding="utf-8")
        return regions_in(Path(folder), *models)[0]


def named_problem(dataset, model, root=ROOT, **options):
    model = named_model(model, root)
    return Problem(model, regions_in(root / "data" / dataset, model)[0], **options)


def problem_from(model, until=None, **tables):
    model = model_from(model) if isinstance(model, str) else model
    return Problem(model, region_from(model, **tables), until)


def yearly(*counts, first=2019):
    rows = [f"{year}-01-01,{year}-12-31,{n}" for year, n in enumerate(counts, first)]
    return "\n".join(["start,end,cases", *rows])


def monthly(counts, first="2010-01", column="cases"):
    months = pd.period_range(first, periods=len(counts), freq="M")
    rows = [f"{m.start_time:%F},{m.end_time:%F},{n}" for m, n in zip(months, counts, strict=True)]
    return "\n".join([f"start,end,{column}", *rows])


def frames(outcome):
    """Each of its tables, by the stem of its file."""
    kinds = {type(row) for row in outcome.records}
    return {Path(kind.file_name).stem: to_frame(kind, outcome.rows(kind)) for kind in kinds}


def lsq_tables(problem):
    return frames(lsq.solve(problem, LsqSettings(), 2, rng()))


def mcmc_tables(problem, bounded=(), **settings):
    random = rng()
    chains = sample_posterior(problem, SamplerSettings(**settings), random)
    profiles = [Estimate(quantity=name, low=0, high=1, status=Status.OK) for name in bounded]
    return frames(mcmc.summed_up(problem, chains, Maximum(profiles), 2, random))


def by_quantity(tables):
    return tables["estimates"].set_index("quantity")


def read(path):
    return read_csv_file(path)


def command(*arguments, cwd, module="leptofit", **options):
    return subprocess.run(
        [sys.executable, "-m", module, *map(str, arguments)],
        cwd=cwd,
        capture_output=True,
        encoding="utf-8",
        timeout=400,
        **options,
    )
