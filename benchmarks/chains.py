"""The time that the model `chains` takes to converge on the bundled data, from a cold start.

    python benchmarks/chains.py [SEEDS]

Each run is `leptofit run DATASET --until mcmc` with that model alone and no ladder. So it includes
imports, compiling, least squares, forecasts and the fits under other assumptions.
"""

import sys

import pandas as pd
from harness import measure, study

DATASETS = {"pati": "{models: [chains], fit_until: 2023}", "semarang": "{models: [chains]}"}

if __name__ == "__main__":
    for name, entry in DATASETS.items():
        for seed in range(1, 1 + int(sys.argv[1] if sys.argv[1:] else 5)):
            with study() as root:
                settings = f"datasets: {{{name}: {entry}}}\nseed: {seed}\n"
                (root / "params.yaml").write_text(settings, encoding="utf-8")
                seconds, megabytes = measure(root, "leptofit", "run", name, "--until", "mcmc")
                fit = pd.read_csv(root / "results" / name / "mcmc" / "fits.csv").iloc[0]
            told = fit[["status", "ess", "particles", "solutions"]].to_dict()
            print(f"{name}, seed {seed}: {seconds:.0f} s, {megabytes:.0f} MB, {told}", flush=True)
