"""Several ensembles that advance in step, and the proposal that they share and tune."""

import numpy as np

from leptofit.inference.sampling.diagnostics import effective_size
from leptofit.inference.sampling.ensemble import LogDensity, Run, Walk
from leptofit.inference.sampling.proposal import FEW_AXES, Proposal
from leptofit.inference.settings import SamplerSettings

WARM_UP_STEPS = (8, 12, 20, 30, 45, 60)
"""Of each round. The warm-up takes at most half of all the steps that are allowed."""
POOR_ACCEPTANCE, FAIR_ACCEPTANCE, GOOD_ACCEPTANCE = 0.2, 0.45, 0.6
FIRST_GUESS_OF_ACCEPTANCE = 0.4
LEVELLED = 0.03
"""Tuning has levelled off when a round raises the acceptance by less than this."""

ENOUGH_ACCEPTANCE, LOCAL_SHARES = 0.55, (0.05, 0.4)
ENOUGH_AMONG_MANY, LOCAL_SHARES_AMONG_MANY = 0.9, (0.15, 0.7)
"""Local moves take the share of steps, within these, that the acceptance lacks of being enough."""

ESS_PER_WALKER, MOST_WALKERS_FOR_ESS = 100, 256
"""A high ESS is reached sooner by more walkers than by more steps."""
START_SPREAD = 0.8
"""Of the walkers about a mode, in the sds of the proposal's wide part."""
START_DROP, START_DROP_PER_AXIS = 10, 3
"""A walker that starts further below its mode's log density is drawn halfway in."""
MOST_HALVINGS = 40


class Ensembles:
    """`starts` come with a target that is costly, and a proposal that was tuned beforehand."""

    def __init__(
        self,
        target: LogDensity,
        proposal: Proposal,
        settings: SamplerSettings,
        rng: np.random.Generator,
        starts: np.ndarray | None = None,
    ) -> None:
        self.proposal, self.acceptance, self.steps_taken = proposal, FIRST_GUESS_OF_ACCEPTANCE, 0
        self.is_costly = starts is not None
        self._max_steps, self._rng = settings.max_steps, rng
        walkers = _walker_count(settings, proposal)
        if starts is None:
            z = np.array(
                [_disperse(target, proposal, i, walkers, rng) for i in range(settings.ensembles)]
            )
        else:
            places = np.arange(walkers * settings.ensembles).reshape(walkers, -1).T
            z = starts[places % len(starts)]
        self._walk = Walk(target, z, rng)

    @property
    def steps_left(self) -> int:
        return self._max_steps - self.steps_taken

    def advance(self, steps: int) -> Run:
        local_share = float(np.clip(ENOUGH_ACCEPTANCE - self.acceptance, *LOCAL_SHARES))
        if self.proposal.fitted.means.shape[1] > FEW_AXES:
            local_share = float(
                np.clip(ENOUGH_AMONG_MANY - self.acceptance, *LOCAL_SHARES_AMONG_MANY)
            )
        if self.is_costly and self.acceptance > POOR_ACCEPTANCE:
            local_share = 0  # its small batches would take most of the time
        run = self._walk.run(self.proposal, steps, local_share)
        self.steps_taken, self.acceptance = self.steps_taken + steps, run.acceptance
        return run

    def warm_up(self) -> None:
        """Tune the proposal in rounds, until it is accepted often or gets no better."""
        for steps in WARM_UP_STEPS:
            if self.steps_taken + steps > self._max_steps / 2:
                return
            if not self.steps_taken:
                z = self.advance(steps).z[:, steps // 2 :]  # the first half is burn-in
                if not self._do_layers_serve:
                    self._prefer_shear()
                    self.retune(z)
            elif self._tune_again(steps):
                return

    def retune(self, z: np.ndarray) -> None:
        """Fit the proposal to draws of (ensembles, steps, walkers, size)."""
        ess = np.nan_to_num(np.median([effective_size(x) for x in np.moveaxis(z, -1, 0)]))
        grow = self.acceptance < GOOD_ACCEPTANCE
        self.proposal = self.proposal.refit(z.reshape(-1, z.shape[-1]), ess, grow, self._rng)

    def start_again(self, z: np.ndarray) -> None:
        """After a run that was slow. Among many axes, only a shear does better than fair layers."""
        self._prefer_shear()
        self.retune(z)
        if not self._do_layers_serve:
            self.proposal = self.proposal.without_layers()

    def _prefer_shear(self) -> None:
        if self.proposal.shear:
            self.proposal = self.proposal.without_layers()

    @property
    def _do_layers_serve(self) -> bool:
        """If so, a few draws could only make them worse."""
        return self.proposal.layers is not None and self.acceptance > FAIR_ACCEPTANCE

    def _tune_again(self, steps: int) -> bool:
        """One more round of the warm-up, and whether that is enough."""
        before, components = self.acceptance, len(self.proposal.fitted.weights)
        z = self.advance(steps).z
        if self._do_layers_serve:
            return True
        self._prefer_shear()
        if self.acceptance < POOR_ACCEPTANCE:
            self.proposal = self.proposal.without_layers()
        self.retune(z)
        has_grown = len(self.proposal.fitted.weights) > components
        has_levelled = FAIR_ACCEPTANCE < self.acceptance < before + LEVELLED and not has_grown
        return self.acceptance > GOOD_ACCEPTANCE or has_levelled


def _walker_count(settings: SamplerSettings, proposal: Proposal) -> int:
    """Differential evolution needs more than two for each axis. Layers hardly need that move."""
    size = 0 if proposal.layers else proposal.fitted.means.shape[1]
    for_ess = min(settings.min_ess // ESS_PER_WALKER, MOST_WALKERS_FOR_ESS)
    return max(settings.walkers, 2 * size + 2, for_ess)


def _disperse(
    target: LogDensity, proposal: Proposal, ensemble: int, walkers: int, rng: np.random.Generator
) -> np.ndarray:
    """Walkers spread around one mode, the ensembles taking the modes in turn."""
    modes = proposal.around_modes
    index = ensemble % len(modes.weights)
    centre, factor = modes.means[index], np.linalg.cholesky(modes.scales[index])
    z = centre + START_SPREAD * rng.standard_normal((walkers, len(centre))) @ factor.T
    floor = target(centre[None])[0] - START_DROP - START_DROP_PER_AXIS * len(centre)
    for _ in range(MOST_HALVINGS):
        if not (lost := ~(target(z) > floor)).any():
            return z
        z[lost] = (z[lost] + centre) / 2
    return np.where(lost[:, None], centre, z)
