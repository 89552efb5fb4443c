"""Whether a fit's cost stays in step with its rows, and whether any kind of series trips a model.

    python benchmarks/cliffs.py rows        # spillover, on 150 to 5,000 weeks
    python benchmarks/cliffs.py kinds       # each deterministic model of counts, on each kind
    python benchmarks/cliffs.py kinds --model chains --series outbreak --max-steps 2000

All series are synthetic. Each is fitted by all three methods, with the alerts' second fit.
"""

import argparse
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

import leptofit
from leptofit.execution.process import tune

MODELS = ["spillover", "sir", "sir-clinical", "sirs-si", "sseir-si", "seir-si-saturated"]
ASSUMED_DRIFT, MEMORY = 0.3, 3


class Series(NamedTuple):
    rows: int
    period: str = "MS"
    mean: float = 10
    drift: float = ASSUMED_DRIFT
    scatter: float = 0.3
    people: float = 1e6
    missing: float = 0
    outbreak: float = 1
    """The factor on three rows, two thirds of the way through."""
    fatality: float = 0.15


KINDS = {
    "three-years": Series(3, "YS", 40),
    "thirty-years": Series(30, "YS", 40),
    "few": Series(36, mean=0.15),
    "few-for-long": Series(240, mean=0.2),
    "many": Series(120, mean=3_000, people=5e7),
    "steady": Series(180, drift=0, scatter=0),
    "drifting": Series(180, drift=1.5),
    "gaps": Series(144, missing=0.4),
    "outbreak": Series(96, outbreak=30),
    "daily": Series(1_100, "D", 0.5),
}
ROWS = {
    f"{rows} weeks, drift {drift}": Series(rows, "7D", 8, drift, scatter=0, fatality=0)
    for rows in (150, 520, 1_040, 2_160, 5_000)
    for drift in (0, ASSUMED_DRIFT, 5 * ASSUMED_DRIFT)
}


def synthetic(series: Series, seed: int) -> pd.DataFrame:
    rng = np.random.default_rng(seed)
    edges = pd.date_range(end="2024-01-01", periods=series.rows + 1, freq=series.period)
    years = ((edges[:-1] - edges[0]).days / 365.25).to_numpy()
    knots, kept = [rng.normal()], np.exp(-1 / MEMORY)
    while len(knots) < years[-1] + 2:
        knots.append(kept * knots[-1] + np.sqrt(1 - kept**2) * rng.normal())
    drift = series.drift * np.interp(years, np.arange(len(knots)), knots)
    season = 0 if series.period == "YS" else 0.7 * np.cos(2 * np.pi * years)
    means = series.mean * np.exp(drift + season)
    means[2 * series.rows // 3 :][:3] *= series.outbreak
    if series.scatter:
        means *= rng.gamma(series.scatter**-2, series.scatter**2, series.rows)
    table = pd.DataFrame({"start": edges[:-1], "end": edges[1:] - pd.Timedelta(days=1)})
    table["cases"] = rng.poisson(means)
    if series.fatality:
        table["deaths"] = rng.binomial(table["cases"], series.fatality)
    return table[rng.uniform(size=series.rows) >= series.missing]


def fitted(seed: int, max_steps: int, case: tuple[str, str]) -> str:
    model, name = case
    series, began = (KINDS | ROWS)[name], time.process_time()
    with warnings.catch_warnings(action="ignore"):
        settings = {"mcmc": {"max_steps": max_steps}}
        result = leptofit.fit(model, synthetic(series, seed), series.people, settings=settings)
    seconds, fit = time.process_time() - began, result.fits.set_index("method").loc["mcmc"]
    return (
        f"{model}, {name}: {seconds:.1f} s, {1e3 * seconds / series.rows:.1f} ms a row, "
        f"{fit['steps']} steps, {fit['status']}"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sweep", choices=["rows", "kinds"])
    parser.add_argument("--model", action="append")
    parser.add_argument("--series", action="append")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--max-steps", type=int, default=10_000)
    given = parser.parse_args()
    models, names = (MODELS[:1], ROWS) if given.sweep == "rows" else (MODELS, KINDS)
    cases = [(model, name) for model in given.model or models for name in given.series or names]
    with ProcessPoolExecutor(initializer=tune) as pool:
        for line in pool.map(partial(fitted, given.seed, given.max_steps), cases):
            print(line, flush=True)
