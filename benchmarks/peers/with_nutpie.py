"""nutpie's NUTS with its low-rank metric: `python with_nutpie.py PROBLEM OUT stan|numba`.

The metric and the rate of acceptance are those that took the fewest gradients for an effective
draw, of the diagonal and low-rank ones at 0.6 to 0.8. At 0.6, the school's chains diverge.
"""

import sys
import time

import numpy as np
import nutpie
from common import PROBLEM, START, report, since_launch
from nutpie.compiled_pyfunc import from_pyfunc

if sys.argv[3] == "stan":
    from stan_gradient import density
else:
    from numba_densities import density

WARM_UP = 200
IS_SLOW = sys.argv[3] == "stan" and PROBLEM in ("semarang", "drift")
CHAINS, DRAWS = (2, 400) if IS_SLOW else (4, 1_500)
OPTIONS = {
    "low_rank_modified_mass_matrix": True,
    "mass_matrix_eigval_cutoff": 1.01,
    "target_accept": 0.7 if PROBLEM == "school" else 0.6,
    "progress_bar": False,
    "return_raw_trace": True,
}


def run(seed):
    """One chain's draws, and the seconds of its warm-up and of its sampling."""
    draws, clock = [], [time.process_time()]

    def keep(z):
        draws.append(z)
        if len(draws) in (WARM_UP, WARM_UP + DRAWS):
            clock.append(time.process_time())
        return {}

    model = from_pyfunc(
        len(START),
        lambda: density,
        lambda *_: keep,
        [],
        [],
        [],
        make_initial_point_fn=lambda _: START,
    )
    nutpie.sample(model, draws=DRAWS, tune=WARM_UP, chains=1, seed=seed, **OPTIONS)
    return draws[WARM_UP:], np.diff(clock)


density(START)
start_up = since_launch()
chains, seconds = zip(*map(run, range(1, CHAINS + 1)), strict=True)
report(np.array(chains)[:, :, None], lambda z: density(z)[0], start_up, *np.sum(seconds, axis=0))
