"""Whether time and memory stay in step with the number of regions, on synthetic yearly counts.

The settings are the usual ones: `spillover` by all three methods, with the regions pooled.

With `--dask` the fits run on a cluster of one worker for each core, on this machine.

    python benchmarks/regions.py [--dask] [REGIONS]...
"""

import argparse
import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

import numpy as np
import pandas as pd
from harness import measure, megabytes_on_disk, study

import leptofit


def synthetic(count: int) -> pd.DataFrame:
    """Five years of each region. The first regions are the same whatever the count."""
    tables = []
    for number, rng in enumerate(np.random.default_rng(1).spawn(count)):
        people = int(rng.lognormal(np.log(400_000), 0.8))
        rate = rng.lognormal(np.log(3e-5), 1) * np.exp(rng.normal(0, 0.15) * np.arange(5))
        cases = rng.poisson(people * rate * rng.gamma(20, 1 / 20, 5))
        rows = {"year": range(2019, 2024), "cases": cases, "deaths": rng.binomial(cases, 0.15)}
        tables.append(pd.DataFrame({"region": f"Synthetic {number}", **rows, "population": people}))
    return pd.concat(tables)


@contextmanager
def loopback_cluster() -> Iterator[list[str]]:
    """The arguments that name it."""
    from distributed import LocalCluster

    with LocalCluster(
        host="127.0.0.1", n_workers=os.cpu_count(), threads_per_worker=1, dashboard_address=None
    ) as cluster:
        yield ["--scheduler", cluster.scheduler_address]


def run(count: int, on_dask: bool) -> None:
    with study() as root:
        synthetic(count).to_csv(root / "made.csv", index=False)
        leptofit.add("many", cases=root / "made.csv", workspace=root)
        with loopback_cluster() if on_dask else nullcontext([]) as where:
            fitting, memory = measure(root, "leptofit", "run", "many", "--until", "mcmc", *where)
        reporting, more = measure(root, "leptofit", "report", "many")
        fits = pd.read_csv(root / "results/many/mcmc/fits.csv")
        print(
            f"{count} regions, {(fits['status'] == 'ok').sum()} converged in "
            f"{fits['steps'].max()} sweeps: {fitting:.0f} s to fit ({fitting / count:.2f} s each), "
            f"{reporting:.0f} s to report, {max(memory, more):.0f} MB of memory, "
            f"{megabytes_on_disk(root):.0f} MB on disk",
            flush=True,
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("counts", nargs="*", type=int, default=[51, 514])
    parser.add_argument("--dask", action="store_true")
    given = parser.parse_args()
    for count in given.counts:
        run(count, given.dask)
