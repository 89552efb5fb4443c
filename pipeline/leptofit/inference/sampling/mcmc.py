"""Independent ensembles, run until they have converged or their steps are spent.

The proposal is tuned on draws that are then thrown away. Those that are kept all come from one
frozen proposal, so each ensemble is an exact Markov chain, independent of the others.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from leptofit.inference.sampling.diagnostics import (
    Diagnosis,
    diagnose,
    effective_size,
    stuck_walkers,
)
from leptofit.inference.sampling.ensemble import Ensemble, LogDensity, Run
from leptofit.inference.sampling.proposal import Proposal
from leptofit.inference.settings import SamplerSettings

MIN_STEPS = 80
"""Fewer give no trustworthy autocorrelation."""
WARM_UP_STEPS = (8, 12, 20, 30, 45, 60)
POOR_ACCEPTANCE, FAIR_ACCEPTANCE, GOOD_ACCEPTANCE = 0.2, 0.45, 0.6
POOR_YIELD = 0.04
"""Effective samples for each draw."""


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

    def thinned(self, count: int) -> np.ndarray:
        """Up to `count` of the draws, in an order that makes any leading part a fair sample."""
        z = self.z.reshape(-1, self.z.shape[-1])
        return z[np.random.default_rng(0).permutation(len(z))[:count]]


def sample(
    target: LogDensity,
    proposal: Proposal,
    effort: SamplerSettings,
    rng: np.random.Generator,
    quantities: Callable[[np.ndarray], np.ndarray] = lambda z: z,
) -> Chains:
    """Sample from `target`, until each of `quantities` has converged."""
    size = proposal.fitted.means.shape[1]
    walkers = max(effort.walkers, 2 * size + 2, min(effort.min_ess // 100, 256))
    ensembles = [
        Ensemble(target, _disperse(target, proposal, index, walkers, own), own)
        for index, own in enumerate(rng.spawn(effort.ensembles))
    ]
    spent, acceptance = 0, 0.4

    def advance(steps: int) -> Run:
        nonlocal spent, acceptance
        share = float(np.clip(0.55 - acceptance, 0.05, 0.4))
        runs = [ensemble.run(proposal, steps, share) for ensemble in ensembles]
        z, log_density, rates = map(np.array, zip(*runs, strict=True))
        spent, acceptance = spent + steps, rates.mean()
        return Run(z, log_density, acceptance)

    def retune(z: np.ndarray) -> Proposal:
        worth = np.nan_to_num(np.median([effective_size(x) for x in np.moveaxis(z, -1, 0)]))
        return proposal.refit(z.reshape(-1, size), worth, acceptance < GOOD_ACCEPTANCE, rng)

    for steps in WARM_UP_STEPS:
        if spent + steps > effort.max_steps / 2:
            break
        before, components, is_first = acceptance, len(proposal.fitted.weights), spent == 0
        z = advance(steps).z
        if acceptance < POOR_ACCEPTANCE and not is_first:
            proposal = proposal.without_layers()
        proposal = retune(z[:, steps // 2 :] if is_first else z)
        has_grown = len(proposal.fitted.weights) > components
        has_levelled = FAIR_ACCEPTANCE < acceptance < before + 0.03 and not has_grown
        if not is_first and (acceptance > GOOD_ACCEPTANCE or has_levelled):
            break

    kept: list[Run] = []
    steps, best_yield = MIN_STEPS, 0.0
    while True:
        kept.append(advance(min(steps, effort.max_steps - spent)))
        z = np.concatenate([run.z for run in kept], axis=1)
        diagnosis = diagnose(quantities(z.reshape(-1, size)).reshape(*z.shape[:3], -1))
        faults = _faults(diagnosis, stuck_walkers(z), effort)
        if not faults or spent >= effort.max_steps:
            log_density = np.concatenate([run.log_density for run in kept], axis=1)
            return Chains(z, log_density, diagnosis, faults, proposal, acceptance, spent)
        length, progress = z.shape[1], np.nan_to_num(diagnosis.ess.min()) / effort.min_ess
        ess_per_draw = progress * effort.min_ess / z[..., 0].size
        best_yield = max(best_yield, ess_per_draw)
        # Start afresh from a better proposal if what is thrown away is small beside what is left,
        # or if the run has come upon a region that the proposal neglects.
        is_slow = progress < 0.3 and ess_per_draw < POOR_YIELD
        has_stalled = progress < 0.8 and ess_per_draw < best_yield / 3
        if (is_slow or has_stalled) and effort.max_steps - spent > 3 * length:
            proposal = retune(z).without_layers()
            kept, steps, best_yield = [], 2 * length, 0.0
        else:
            steps = int(length * np.clip(1.1 / max(progress, 0.1) - 1, 0.25, 1))


def _disperse(
    target: LogDensity, proposal: Proposal, ensemble: int, walkers: int, rng: np.random.Generator
) -> np.ndarray:
    """Walkers spread around one mode, the ensembles taking the modes in turn."""
    modes = proposal.around_modes
    index = ensemble % len(modes.weights)
    centre, factor = modes.means[index], np.linalg.cholesky(modes.scales[index])
    z = centre + 0.8 * rng.standard_normal((walkers, len(centre))) @ factor.T
    floor = target(centre[None])[0] - 10 - 3 * len(centre)
    for _ in range(40):
        if not (lost := ~(target(z) > floor)).any():
            return z
        z[lost] = (z[lost] + centre) / 2
    return np.where(lost[:, None], centre, z)


def _faults(diagnosis: Diagnosis, stuck: int, effort: SamplerSettings) -> list[str]:
    """Each test is written so that NaN fails it."""
    rhat, ess, faults = diagnosis.rhat.max(), diagnosis.ess.min(), []
    if not rhat <= effort.max_rhat:
        faults.append(f"R-hat is {rhat:.3f}, and must be at most {effort.max_rhat:g}")
    if not ess >= effort.min_ess:
        faults.append(f"ESS is {ess:,.0f}, and must be at least {effort.min_ess:,}")
    if stuck:
        faults.append(f"{stuck} walkers are stuck")
    return faults
