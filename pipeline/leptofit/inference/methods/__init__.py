"""The methods. Each is a line of `METHODS`, and a file of that name with `run(task, rng)`.

A file is imported only when its method runs, as each one's libraries take a second or so.
"""

from typing import NamedTuple

from leptofit.results.names import BACKTEST, BASELINE, LSQ, MCMC, NAIVE


class Method(NamedTuple):
    stages: tuple[str, ...]
    """Those that run it and store its rows. A new name makes a new stage."""
    section: str | None = None
    """The section of the settings that it is given."""
    after: str | None = None
    """The stage whose estimates it is given."""
    per_model: bool = True
    """If not, it runs once for a region, and its own name stands under `model`."""
    fits_ladder: bool = False
    """Whether it also fits the ladder's models that a dataset does not list."""
    needs_held_out: bool = False
    pools: bool = False
    """Whether it samples a posterior. Its `run` then also takes the region's part of a pool's."""
    cross_validates: bool = False
    hides_latest: bool = False
    """Whether it fits all but the latest periods, in addition to the stage's own fit."""


METHODS = {
    NAIVE: Method((NAIVE, BACKTEST), per_model=False),
    BASELINE: Method((NAIVE, BACKTEST), per_model=False, needs_held_out=True),
    LSQ: Method((LSQ,), section="lsq", fits_ladder=True),
    MCMC: Method((MCMC,), section="mcmc", after=LSQ, pools=True, cross_validates=True),
    "alert": Method((MCMC,), section="mcmc", after=LSQ, pools=True, hides_latest=True),
    "forecast": Method((BACKTEST,), section="mcmc", needs_held_out=True, pools=True),
}


def module_of(method: str) -> str:
    return f"{__name__}.{method}"


def methods_of(stage: str) -> dict[str, Method]:
    return {name: method for name, method in METHODS.items() if stage in method.stages}


def fitting_stages() -> list[str]:
    """In the order in which they run. A backtest is made only on request."""
    stages = (stage for method in METHODS.values() for stage in method.stages)
    return [stage for stage in dict.fromkeys(stages) if stage != BACKTEST]
