"""leptofit's particle filter against pypomp's and particles', at equal variance. For Linux.

    python benchmarks/particle_filter.py [--peers ENVIRONMENT] [--seconds S] [SETTING]...

The number ill, I, starts at 0, rises by one at the rate s + R gamma I and falls by one at gamma I.
Each onset is reported with the chance rho, and the reports are counted by year.

Each filter estimates the log likelihood again and again, alone on one core. Times are those of
the processor, and leave out compiling. The variance falls about as one over the particles, so time
multiplied by variance is the time at a variance of 1. The peers are installed in an environment
of their own.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from speed import HERE, peers_python

from leptofit.inference.filtering.particle_count import choose_filter
from leptofit.inference.filtering.stochastic_problem import StochasticProblem
from leptofit.model import load_model
from leptofit.tables import Region

COUNTS, GAMMA = [5, 24, 16, 28, 37], 365.25 / 14
MODEL = """
format: 1
time_unit: year
dynamics: stochastic
compartments: {{I: ill}}
parameters: {{s: {s}, R: {R}, rho: {rho}, unused: {{prior: "normal(0, 1)"}}}}
define: {{g: {gamma}}}
flows:
  onset: {{to: I, rate: s + R*g*I}}
  recovery: {{from: I, rate: g*I}}
initial: {{}}
observe:
  cases: {{total: onset, noise: binomial, chance: rho}}
"""
BATCH = 200


class Setting(NamedTuple):
    parameters: dict[str, float]
    exact: float
    """The log likelihood."""
    particles: int
    """For a variance of 0.3 to 1 in the peers, which are bootstrap filters. leptofit chooses."""
    steps: int
    """In a year, for the filters that take fixed steps."""


# The steps are the fewest that keep the bias under 0.1. The stepped model's generating function
# gives that bias without noise: 0.106 at 35 steps and 0.098 at 40 with few reported, and -0.009
# at 27 with all reported. With fewer than 27, the chance of recovery in a step would pass 1.
SETTINGS = {
    "few-reported": Setting({"s": 44, "R": 0.9, "rho": 0.05}, -18.631, particles=32, steps=40),
    "all-reported": Setting({"s": 11, "R": 0.5, "rho": 1}, -19.917, particles=1_280, steps=27),
}
FILTERS = (("leptofit", False), ("pypomp", True), ("particles", False), ("particles", True))
"""The tool, and whether it is given fixed steps."""


def with_leptofit(job: dict[str, Any]) -> dict[str, object]:
    """A position is its own seed, so each value of `unused` gives an independent estimate."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.yaml")
        path.write_text(MODEL.format(**job), encoding="utf-8")
        model = load_model(path)
    years = pd.period_range("2019", periods=len(job["counts"]), freq="Y")
    dates = {"start": years.start_time, "end": years.end_time.normalize()}
    cases = pd.DataFrame({**dates, "cases": np.array(job["counts"], float)})
    problem, rng = StochasticProblem(model, Region("synthetic", cases)), np.random.default_rng(1)
    problem.use(chosen := choose_filter(problem, rng.normal(size=(BATCH, 1))).settings)
    problem.log_likelihood(rng.normal(size=(BATCH, 1)))

    estimates: list[float] = []
    began = time.process_time()
    while time.process_time() < began + job["seconds"]:
        estimates += problem.log_likelihood(rng.normal(size=(BATCH, 1))).tolist()
    seconds = time.process_time() - began
    return {"estimates": estimates, "seconds": seconds, "particles": chosen.particles}


def launch(command: list[str | Path], job: dict[str, Any]) -> tuple[np.ndarray, float, int]:
    """A filter's estimates, the seconds that they took together, and its particles."""
    core = max(os.sched_getaffinity(0))
    process = subprocess.run(
        [*command, json.dumps(job)],
        env=os.environ | dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1"),
        preexec_fn=lambda: os.sched_setaffinity(0, {core}),
        capture_output=True,
        text=True,
    )
    if process.returncode:
        sys.exit(process.stderr[-3_000:])
    result = json.loads(process.stdout.splitlines()[-1])
    return (
        np.array(result["estimates"]),
        result["seconds"],
        result.get("particles", job["particles"]),
    )


def measure(name: str, tool: str, is_stepped: bool, peers: Path, seconds: float) -> dict[str, Any]:
    """A run that loses every particle is a likelihood of 0 in the bias, and not in the variance."""
    setting = SETTINGS[name]
    command: list[str | Path] = [sys.executable, __file__, "--job"]
    if tool != "leptofit":
        python = peers_python(peers, "filter-requirements.txt")
        command = [python, HERE / "peers" / f"with_{tool}.py"]
    steps = setting.steps if is_stepped else None
    job = {**setting.parameters, "gamma": GAMMA, "counts": COUNTS, "seconds": seconds}
    job |= {"particles": setting.particles, "steps": steps}
    estimates, spent, particles = launch(command, job)

    runs, is_kept = len(estimates), np.isfinite(estimates)
    ratios = np.where(is_kept, np.exp(estimates - setting.exact), 0)
    variance, ms = estimates[is_kept].var(ddof=1), 1_000 * spent / runs
    row: dict[str, Any] = {"setting": name, "tool": tool, "steps": steps or "-"}
    row |= {"particles": particles, "runs": runs, "lost": runs - is_kept.sum()}
    row |= {"variance": variance, "bias": np.log(ratios.mean())}
    row["bias_se"] = ratios.std(ddof=1) / ratios.mean() / np.sqrt(runs)
    print(f"{name}, {tool}: {ms * variance:.3f} ms at variance 1", file=sys.stderr)
    return row | {"ms": ms, "ms_at_variance_1": ms * variance}


def compare(names: list[str], peers: Path, seconds: float) -> None:
    table = pd.DataFrame(
        measure(name, tool, is_stepped, peers, seconds)
        for name in names
        for tool, is_stepped in FILTERS
    )
    print(table.round(3).to_string(index=False))
    for name, times in table.set_index("tool").groupby("setting", sort=False)["ms_at_variance_1"]:
        others = times.drop("leptofit")
        ratio = others.min() / times["leptofit"]
        print(f"{name}: the faster peer, {others.idxmin()}, takes {ratio:.2f} times as long")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("settings", nargs="*", default=list(SETTINGS), help=", ".join(SETTINGS))
    parser.add_argument("--peers", type=Path, default=HERE / "peers" / "filter" / ".venv")
    parser.add_argument("--seconds", type=float, default=8, help="for each row of the table")
    parser.add_argument("--job", type=json.loads, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if unknown := [name for name in options.settings if name not in SETTINGS]:
        parser.error(f"no setting {unknown[0]}: choose from {', '.join(SETTINGS)}")
    if not options.seconds > 0:
        parser.error("--seconds must be above 0")
    if options.job:
        print(json.dumps(with_leptofit(options.job)))
    else:
        compare(options.settings, options.peers.absolute(), options.seconds)
