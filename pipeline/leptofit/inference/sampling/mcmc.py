"""Independent ensembles, run until they have converged or their steps are spent.

The proposal is tuned on draws that are then thrown away. Those that are kept all come from one
frozen proposal, so each ensemble is an exact Markov chain, independent of the others.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from leptofit.inference.activity import Phase, current
from leptofit.inference.sampling.diagnostics import Diagnosis, diagnose, stuck_walkers
from leptofit.inference.sampling.ensemble import LogDensity, Run
from leptofit.inference.sampling.proposal import Proposal
from leptofit.inference.sampling.tuning import Ensembles
from leptofit.inference.settings import SamplerSettings
from leptofit.results.statuses import Status

MIN_STEPS = 80
"""Fewer give no trustworthy autocorrelation."""
BURN_IN = 6

POOR_YIELD = 0.04
"""A run is slow if it gives fewer effective samples than this for each draw."""
COSTLY_POOR_YIELD = 0.01
"""A run on a costly target is not given up while it gives more."""
STALL = 3
"""A run has stalled if its yield falls to less than its best over this."""
EARLY, NEARLY_DONE = 0.3, 0.8
"""Shares of the ESS that is needed, up to which a slow and a stalled run are given up."""
ROOM_TO_RESTART = 3
"""A run is given up only while this many times its steps are left."""
RESTART_LENGTH = 2
"""How many times as long as the run that was given up the next one starts."""

OVERSHOOT = 1.1
"""An extension aims at this multiple of the ESS that is needed."""
LEAST_EXTENSION, MOST_EXTENSION = 0.25, 1
"""As shares of the run so far."""

Quantities = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Chains:
    z: np.ndarray
    """(ensembles, steps, walkers, size)"""
    log_density: np.ndarray
    diagnosis: Diagnosis
    faults: list[str]
    """Why the chains have not converged. None if they have."""
    proposal: Proposal
    acceptance: float
    steps: int
    """All that each walker took, warm-up included."""
    watched: Sequence[str] = ()
    """The quantities that the diagnosis has after the axes of `z`."""

    @property
    def status(self) -> Status:
        return Status.NOT_CONVERGED if self.faults else Status.OK

    def thinned(self, count: int) -> np.ndarray:
        """Up to `count` of the draws, in an order that makes any leading part a fair sample."""
        z = self.z.reshape(-1, self.z.shape[-1])
        return z[np.random.default_rng(0).permutation(len(z))[:count]]


def sample(
    target: LogDensity,
    proposal: Proposal,
    settings: SamplerSettings,
    rng: np.random.Generator,
    quantities: Quantities = lambda z: z,
    starts: np.ndarray | None = None,
) -> Chains:
    """Sample from `target`, until each of `quantities` has converged.

    With `starts` for the walkers, the proposal is taken to be tuned already.
    """
    current().enter(Phase.WARM_UP)
    ensembles = Ensembles(target, proposal, settings, rng, starts)
    if starts is None:
        ensembles.warm_up()
    else:
        ensembles.advance(min(BURN_IN, ensembles.steps_left // 2))
    chains = _run(ensembles, MIN_STEPS, settings, quantities)
    while chains.faults and ensembles.steps_left:
        ensembles.start_again(chains.z)
        chains = _run(ensembles, RESTART_LENGTH * chains.z.shape[1], settings, quantities)
    return chains


def _run(
    ensembles: Ensembles, steps: int, settings: SamplerSettings, quantities: Quantities
) -> Chains:
    """Extend one run until it converges, the steps are spent, or a fresh one would be quicker."""
    parts: list[Run] = []
    best_yield, activity = 0.0, current()
    activity.enter(Phase.SAMPLING)
    activity.ess_share = 0
    while True:
        parts.append(ensembles.advance(min(steps, ensembles.steps_left)))
        chains = _joined(parts, ensembles, settings, quantities)
        length, ess = chains.z.shape[1], np.nan_to_num(chains.diagnosis.ess.min())
        progress, ess_per_draw = ess / settings.min_ess, ess / chains.log_density.size
        activity.ess_share = float(progress)
        if not chains.faults or not ensembles.steps_left:
            return chains
        best_yield = max(best_yield, ess_per_draw)
        has_room = ensembles.steps_left > ROOM_TO_RESTART * length
        is_worth_it = not ensembles.is_costly or ess_per_draw < COSTLY_POOR_YIELD
        if has_room and is_worth_it and _is_hopeless(progress, ess_per_draw, best_yield):
            return chains
        steps = extension(length, progress)


def _joined(
    parts: list[Run], ensembles: Ensembles, settings: SamplerSettings, quantities: Quantities
) -> Chains:
    z = np.concatenate([part.z for part in parts], axis=1)
    diagnosis = diagnose(quantities(z.reshape(-1, z.shape[-1])).reshape(*z.shape[:3], -1))
    return Chains(
        z=z,
        log_density=np.concatenate([part.log_density for part in parts], axis=1),
        diagnosis=diagnosis,
        faults=convergence_faults(diagnosis, settings, stuck_walkers(z)),
        proposal=ensembles.proposal,
        acceptance=ensembles.acceptance,
        steps=ensembles.steps_taken,
    )


def _is_hopeless(progress: float, ess_per_draw: float, best_yield: float) -> bool:
    """A run stalls when it comes upon a region that the proposal neglects."""
    is_slow = progress < EARLY and ess_per_draw < POOR_YIELD
    has_stalled = progress < NEARLY_DONE and ess_per_draw < best_yield / STALL
    return is_slow or has_stalled


def extension(length: int, progress: float) -> int:
    """The further steps that should finish a run which has this share of its ESS."""
    wanted = OVERSHOOT / progress - 1 if progress else MOST_EXTENSION
    return int(length * np.clip(wanted, LEAST_EXTENSION, MOST_EXTENSION))


def convergence_faults(
    diagnosis: Diagnosis, settings: SamplerSettings, stuck: int = 0
) -> list[str]:
    """Each test is written so that NaN fails it."""
    rhat, ess, faults = diagnosis.rhat.max(), diagnosis.ess.min(), []
    if not rhat <= settings.max_rhat:
        faults.append(f"R-hat is {rhat:.3f}, and must be at most {settings.max_rhat:g}")
    if not ess >= settings.min_ess:
        faults.append(f"ESS is {ess:,.0f}, and must be at least {settings.min_ess:,}")
    if stuck:
        faults.append(f"{stuck} walkers are stuck")
    return faults
