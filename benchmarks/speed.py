"""leptofit against other samplers, one at a time on one core, by CPU time. For Linux.

    python benchmarks/speed.py [--peers ENVIRONMENT] [--only SAMPLER]... [--repeats N] [PROBLEM]...

Each starts with empty caches. The peers are installed in an environment of their own, and Stan and
AMICI need a C++ compiler; `--only leptofit` needs neither. `docs/performance.md` gives the method
and the figures.

The limit is leptofit's evaluations of the log posterior a second, in large batches: its speed if
each gave one independent draw. `mean_error` and `sd_error` are the worst against the reference
posterior, in its sds. `density_error` is the range of a peer's log density less leptofit's.
A slow peer's run is short: where its `ess` is under 100, its speed is rough, and likely too high.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
import venv
from pathlib import Path

import numpy as np
import pandas as pd
from references import DRIFT, REFERENCES
from speed_problems import load, positions

from leptofit.inference.problem.problem import Problem
from leptofit.inference.sampling.diagnostics import diagnose

HERE = Path(__file__).parent
POSTERIORS = REFERENCES | {"drift": DRIFT}
SAMPLERS = ("leptofit", "nutpie-numba", "nutpie-stan", "stan", "numpyro", "pypesto", "emcee")
"""A name is that of a script in `peers`, and after a hyphen, of its back end."""
SHORT_RUN, LONG_RUN = 2_000, 10_000


def peers_python(folder: Path, listed_in: str = "requirements.txt") -> Path:
    python = folder / "bin" / "python"
    if not python.exists():
        venv.create(folder, with_pip=True)
        requirements = HERE / "peers" / listed_in
        subprocess.run([python, "-m", "pip", "install", "-qr", requirements], check=True)
    return python


def launch(python: Path, script: Path, problem: str, option: object) -> dict[str, np.ndarray]:
    """What the sampler reports, and its wall time over its CPU time."""
    with tempfile.TemporaryDirectory() as folder:
        output, log = Path(folder, "out.npz"), Path(folder, "log")
        alone = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")
        alone["XDG_CACHE_HOME"] = folder
        alone["PATH"] = f"{python.parent}:{os.environ['PATH']}"  # where AMICI finds SWIG
        arguments, began = [python, script, problem, output, option], time.perf_counter()
        with log.open("wb") as said:
            process = subprocess.Popen(
                list(map(str, arguments)),
                env=os.environ | alone,
                stdout=said,
                stderr=said,
                cwd=folder,
            )
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(log.read_text(encoding="utf-8")[-3_000:])
        load_factor = (time.perf_counter() - began) / (usage.ru_utime + usage.ru_stime)
        return dict(np.load(output), wall_per_cpu=load_factor)


def measure_leptofit(problem: str) -> dict[str, float]:
    result = launch(Path(sys.executable), HERE / "with_leptofit.py", problem, LONG_RUN)
    row = summary(result, problem)
    speed = row["ess"] / result["seconds"]
    return {"ess_per_s": speed, "limit": result["limit"], "cold_s": result["cold"]} | row


def measure_peer(sampler: str, problem: str, peers: Path) -> dict[str, float]:
    """A peer's sampling time is scaled to the ESS wanted, so it never pays for overshooting."""
    name, _, back_end = sampler.partition("-")
    result = launch(peers_python(peers), HERE / "peers" / f"with_{name}.py", problem, back_end)
    row = summary(result, problem)
    each = result["sampling"] / row["ess"]
    speed = LONG_RUN / (result["warm_up"] + LONG_RUN * each)
    cold = result["start_up"] + result["warm_up"] + SHORT_RUN * each

    own = Problem(*load(problem))
    gaps = result["log_densities"] - own.log_posterior(positions(own, result["points"]))
    return {"ess_per_s": speed, "cold_s": cold} | row | {"density_error": np.ptp(gaps)}


def summary(result: dict[str, np.ndarray], problem: str) -> dict[str, float]:
    draws = result["draws"].reshape(-1, result["draws"].shape[-1])
    mean, sd = np.transpose(list(POSTERIORS[problem].values())[: draws.shape[1]])
    return {
        "peak_mb": result["peak_mb"],
        "wall_per_cpu": result["wall_per_cpu"],
        "ess": diagnose(result["draws"]).bulk.min(),
        "mean_error": max(abs(draws.mean(axis=0) - mean) / sd),
        "sd_error": max(abs(draws.std(axis=0) / sd - 1)),
    }


def measure(sampler: str, problem: str, peers: Path) -> dict[str, object]:
    is_own = sampler == "leptofit"
    row = measure_leptofit(problem) if is_own else measure_peer(sampler, problem, peers)
    print(f"{problem}, {sampler}: {row['ess_per_s']:,.1f} ESS/s", file=sys.stderr)
    return {"problem": problem, "sampler": sampler} | {name: float(x) for name, x in row.items()}


def compare(problem: str, rows: pd.DataFrame) -> None:
    own, peers = rows.loc["leptofit"], rows.drop("leptofit")
    speed, limit = own["ess_per_s"], own["limit"]
    print(f"{problem}: {speed / limit:.0%} of the limit of {limit:,.0f} evaluations a second")
    for name, peer in peers.sort_values("ess_per_s", ascending=False).iterrows():
        print(
            f"  {name}: {speed / peer['ess_per_s']:,.1f} times its speed "
            f"({limit / peer['ess_per_s']:,.0f} at the limit), "
            f"in {own['cold_s'] / peer['cold_s']:.2f} of its cold time"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=[*POSTERIORS], help=", ".join(POSTERIORS))
    parser.add_argument("--only", action="append", choices=SAMPLERS)
    parser.add_argument("--peers", type=Path, default=HERE / "peers" / ".venv")
    parser.add_argument("--repeats", type=int, default=1, help="the table then has medians")
    options = parser.parse_args()
    if unknown := [name for name in options.problems if name not in POSTERIORS]:
        parser.error(f"there is no problem '{unknown[0]}': choose from {', '.join(POSTERIORS)}")
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    table = pd.DataFrame(
        measure(sampler, problem, options.peers.absolute())
        for problem in options.problems
        for _ in range(options.repeats)
        for sampler in options.only or SAMPLERS
    )
    table = table.groupby(["problem", "sampler"], sort=False).median().reset_index()
    shown = table.round(dict.fromkeys(table, 2) | {"density_error": 4})
    print(shown.to_string(index=False, na_rep=""))
    for problem, rows in table.set_index("sampler").groupby("problem", sort=False):
        if "leptofit" in rows.index:
            compare(problem, rows)
