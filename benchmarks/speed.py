"""leptofit against Stan, NumPyro and plain emcee, one at a time on one core. For Linux.

    python benchmarks/speed.py [--peers ENVIRONMENT] [--only NAME]... [--repeats N] [PROBLEM]...

Each starts with empty caches. The peers are installed in an environment of their own, and Stan
needs a C++ compiler. `docs/performance.md` gives the method and the figures.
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
from references import REFERENCES

from leptofit.inference.sampling.diagnostics import diagnose

HERE = Path(__file__).parent
SAMPLERS = ("leptofit", "stan", "numpyro", "emcee")
SHORT_RUN, LONG_RUN = 2_000, 10_000


def peers_python(folder: Path, listed_in: str = "requirements.txt") -> Path:
    python = folder / "bin" / "python"
    if not python.exists():
        venv.create(folder, with_pip=True)
        requirements = HERE / "peers" / listed_in
        subprocess.run([python, "-m", "pip", "install", "-qr", requirements], check=True)
    return python


def launch(command: list[object], problem: str) -> tuple[dict[str, np.ndarray], float]:
    """What the sampler reports, and the peak megabytes of its largest process."""
    with tempfile.TemporaryDirectory() as folder:
        output, log = Path(folder, "out.npz"), Path(folder, "log")
        alone = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")
        alone["XDG_CACHE_HOME"] = folder
        arguments = [*command, problem, output, time.time(), LONG_RUN]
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
        return dict(np.load(output)), usage.ru_maxrss / 1024


def measure(sampler: str, problem: str, peers: Path) -> dict[str, object]:
    """A peer's sampling time is scaled to the ESS wanted, so it never pays for overshooting."""
    if sampler == "leptofit":
        result, megabytes = launch([sys.executable, HERE / "with_leptofit.py"], problem)
    else:
        script = HERE / "peers" / f"with_{sampler}.py"
        result, megabytes = launch([peers_python(peers), script], problem)
    ess = diagnose(result["draws"]).bulk.min()
    if sampler == "leptofit":
        speed, cold = ess / result["seconds"], result["cold"]
    else:
        each = result["sampling"] / ess
        speed = LONG_RUN / (result["warm_up"] + LONG_RUN * each)
        cold = result["start_up"] + result["warm_up"] + SHORT_RUN * each

    draws = result["draws"].reshape(-1, result["draws"].shape[-1])
    mean, sd = np.transpose(list(REFERENCES[problem].values())[: draws.shape[1]])
    row = {"problem": problem, "sampler": sampler, "ess": ess, "ess_per_s": speed}
    row |= {"cold_s": float(cold), "peak_mb": megabytes}
    row["mean_error"] = max(abs(draws.mean(axis=0) - mean) / sd)
    row["sd_error"] = max(abs(draws.std(axis=0) / sd - 1))
    print(f"{problem}, {sampler}: {speed:,.1f} ESS/s, cold {cold:.1f} s", file=sys.stderr)
    return row


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=list(REFERENCES))
    parser.add_argument("--only", action="append", choices=SAMPLERS)
    parser.add_argument("--peers", type=Path, default=HERE / "peers" / ".venv")
    parser.add_argument("--repeats", type=int, default=1, help="the table then has medians")
    options = parser.parse_args()
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    table = pd.DataFrame(
        measure(sampler, problem, options.peers.absolute())
        for problem in options.problems
        for _ in range(options.repeats)
        for sampler in options.only or SAMPLERS
    )
    table = table.groupby(["problem", "sampler"], sort=False).median().reset_index()
    print(table.round(2).to_string(index=False))
    for problem, rows in table.set_index("sampler").groupby("problem", sort=False):
        if "leptofit" in rows.index and len(rows) > 1:
            own, peers = rows.loc["leptofit"], rows.drop("leptofit")
            print(
                f"{problem}: {own['ess_per_s'] / peers['ess_per_s'].max():.1f} times the best "
                f"peer's speed, in {own['cold_s'] / peers['cold_s'].min():.2f} of its cold time"
            )
