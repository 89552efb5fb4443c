"""pypomp's bootstrap filter, with fixed steps and its own samplers, in single precision."""

import json
import sys
import time

import jax
import jax.numpy as jnp
import numpy as np
import pandas as pd
import pypomp
from jax.scipy.stats import binom
from pypomp.random import fast_binomial, fast_poisson
from pypomp.types import (
    CovarDict,
    InitialTimeFloat,
    ObservationDict,
    ParamDict,
    RNGKey,
    StateDict,
    StepSizeFloat,
    TimeFloat,
)

JOB = json.loads(sys.argv[1])
BATCH = max(2_048 // JOB["particles"], 20)
"""Replicates go in as sets of parameters, which pypomp vectorises. Its `reps` run in turn."""


def start(theta_: ParamDict, key: RNGKey, covars: CovarDict, t0: InitialTimeFloat) -> dict:
    """pypomp would take a result annotated as `StateDict` for an argument."""
    return {"ill": 0.0, "onsets": 0.0}


@pypomp.vectorized
def step(
    X_: StateDict,
    theta_: ParamDict,
    key: RNGKey,
    covars: CovarDict,
    t: TimeFloat,
    dt: StepSizeFloat,
) -> dict:
    """A chance of gamma dt, not 1 - exp(-gamma dt), keeps R exact, which allows longer steps."""
    ill, chance = X_["ill"], theta_["gamma"] * dt
    first, second = jax.random.split(key)
    onsets = fast_poisson(first, theta_["s"] * dt + theta_["R"] * chance * ill)
    recoveries = fast_binomial(second, ill, chance)
    return {"ill": ill + onsets - recoveries, "onsets": X_["onsets"] + onsets}


def log_density(
    Y_: ObservationDict, X_: StateDict, theta_: ParamDict, covars: CovarDict, t: TimeFloat
) -> jax.Array:
    if JOB["rho"] == 1:
        return jnp.where(Y_["cases"] == X_["onsets"], 0.0, -jnp.inf)
    return binom.logpmf(Y_["cases"], X_["onsets"], theta_["rho"])


model = pypomp.Pomp(
    ys=pd.DataFrame({"cases": JOB["counts"]}, 1.0 + np.arange(len(JOB["counts"])), dtype=float),
    theta=pypomp.PompParameters({name: float(JOB[name]) for name in ("s", "R", "rho", "gamma")}),
    statenames=["ill", "onsets"],
    t0=0.0,
    rinit=start,
    rproc=step,
    dmeas=log_density,
    nstep=JOB["steps"],
    accumvars=["onsets"],
)
struct = model.to_struct()
thetas = jnp.array([[float(JOB[name]) for name in struct.param_names]] * BATCH)


@jax.jit
def estimate(seed: int) -> jax.Array:
    """The functional form, which spares pypomp the keeping of its results."""
    keys = jax.random.split(jax.random.key(seed), (BATCH, 1))
    return pypomp.functional.pfilter(struct, thetas, JOB["particles"], keys)["logLik"].ravel()


estimate(0).block_until_ready()
estimates: list[float] = []
began = time.process_time()
while time.process_time() < began + JOB["seconds"]:
    estimates += estimate(1 + len(estimates)).tolist()
print(json.dumps({"estimates": estimates, "seconds": time.process_time() - began}))
