"""The bootstrap filter of `particles`, moved by Gillespie's method in numba or by NumPy's steps."""

import json
import sys
import time

import numba
import numpy as np
import particles
from scipy.special import gammaln, xlog1py, xlogy

JOB = json.loads(sys.argv[1])
S, R, RHO, GAMMA = (float(JOB[name]) for name in ("s", "R", "rho", "gamma"))
RNG = np.random.default_rng(1)
np.random.seed(1)  # noqa: NPY002 (`particles` resamples with the global generator)


@numba.njit(fastmath=True, error_model="numpy")
def exact_year(before: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """For each particle, the number ill at the year's end and the onsets in it."""
    after = np.empty((len(before), 2), np.int64)
    for particle, ill in enumerate(before):
        now, onsets = 0.0, 0
        while True:
            rise = S + R * GAMMA * ill
            total = rise + GAMMA * ill
            now += rng.standard_exponential() / total
            if now > 1:
                break
            is_onset = int(rng.random() * total < rise)
            ill += 2 * is_onset - 1
            onsets += is_onset
        after[particle, 0], after[particle, 1] = ill, onsets
    return after


def stepped_year(ill: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """The same, by the steps that pypomp takes."""
    dt, onsets = 1 / JOB["steps"], np.zeros_like(ill)
    for _ in range(JOB["steps"]):
        new = rng.poisson(S * dt + R * GAMMA * dt * ill)
        ill = ill + new - rng.binomial(ill, GAMMA * dt)
        onsets += new
    return np.column_stack([ill, onsets])


year = stepped_year if JOB["steps"] else exact_year


class Bootstrap(particles.FeynmanKac):
    def M0(self, N: int) -> np.ndarray:
        return year(np.zeros(N, np.int64), RNG)

    def M(self, t: int, xp: np.ndarray) -> np.ndarray:
        return year(xp[:, 0].copy(), RNG)

    def logG(self, t: int, xp: np.ndarray | None, x: np.ndarray) -> np.ndarray:
        """Written out, since `scipy.stats` is slower."""
        seen = JOB["counts"][t]
        if RHO == 1:
            return np.where(x[:, 1] == seen, 0.0, -np.inf)
        missed = x[:, 1] - seen
        ways = gammaln(x[:, 1] + 1) - gammaln(missed + 1) - gammaln(seen + 1)
        return ways + xlogy(seen, RHO) + xlog1py(missed, -RHO)


@np.errstate(all="ignore")
def estimate() -> float:
    model = Bootstrap(len(JOB["counts"]))
    run = particles.SMC(fk=model, N=JOB["particles"], ESSrmin=1, collect="off")
    run.run()
    return float(run.logLt)


estimate()
estimates: list[float] = []
began = time.process_time()
while time.process_time() < began + JOB["seconds"]:
    estimates.append(estimate())
print(json.dumps({"estimates": estimates, "seconds": time.process_time() - began}))
