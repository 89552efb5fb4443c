"""Several ensembles that advance in step, and the proposal that they share and tune."""

import numpy as np

from leptofit.inference.sampling.diagnostics import effective_size
from leptofit.inference.sampling.ensemble import Ensemble, LogDensity, Run
from leptofit.inference.sampling.proposal import Proposal
from leptofit.inference.settings import SamplerSettings

WARM_UP_STEPS = (8, 12, 20, 30, 45, 60)
"""Of each round. The warm-up takes at most half of all the steps that are allowed."""
POOR_ACCEPTANCE, FAIR_ACCEPTANCE, GOOD_ACCEPTANCE = 0.2, 0.45, 0.6
FIRST_GUESS_OF_ACCEPTANCE = 0.4
LEVELLED = 0.03
"""Tuning has levelled off when a round raises the acceptance by less than this."""

ENOUGH_ACCEPTANCE, LOCAL_SHARES = 0.55, (0.05, 0.4)
"""Differential evolution takes the share of steps, within these, that the acceptance lacks."""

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
        walkers = _walker_count(settings, size=proposal.fitted.means.shape[1])
        self._ensembles = []
        for index, own in enumerate(rng.spawn(settings.ensembles)):
            if starts is None:
                z = _disperse(target, proposal, index, walkers, own)
            else:
                z = starts[(index + settings.ensembles * np.arange(walkers)) % len(starts)]
            self._ensembles.append(Ensemble(target, z, own))

    @property
    def steps_left(self) -> int:
        return self._max_steps - self.steps_taken

    def advance(self, steps: int) -> Run:
        """The arrays of the result have a first axis of ensembles."""
        local_share = float(np.clip(ENOUGH_ACCEPTANCE - self.acceptance, *LOCAL_SHARES))
        if self.is_costly and self.acceptance > POOR_ACCEPTANCE:
            local_share = 0  # its small batches would take most of the time
        count = len(self._ensembles)
        runs = [each.run(self.proposal, steps, local_share, count) for each in self._ensembles]
        z, log_density, acceptances = map(np.array, zip(*runs, strict=True))
        self.steps_taken += steps
        self.acceptance = acceptances.mean()
        return Run(z, log_density, self.acceptance)

    def warm_up(self) -> None:
        """Tune the proposal in rounds, until it is accepted often or gets no better."""
        for steps in WARM_UP_STEPS:
            if self.steps_taken + steps > self._max_steps / 2:
                return
            if not self.steps_taken:
                self.retune(self.advance(steps).z[:, steps // 2 :])  # the first half is burn-in
            elif self._tune_again(steps):
                return

    def retune(self, z: np.ndarray) -> None:
        """Fit the proposal to draws of (ensembles, steps, walkers, size)."""
        ess = np.nan_to_num(np.median([effective_size(x) for x in np.moveaxis(z, -1, 0)]))
        grow = self.acceptance < GOOD_ACCEPTANCE
        self.proposal = self.proposal.refit(z.reshape(-1, z.shape[-1]), ess, grow, self._rng)

    def give_up_layers(self) -> None:
        self.proposal = self.proposal.without_layers()

    def _tune_again(self, steps: int) -> bool:
        """One more round of the warm-up, and whether that is enough."""
        before, components = self.acceptance, len(self.proposal.fitted.weights)
        z = self.advance(steps).z
        if self.acceptance < POOR_ACCEPTANCE:
            self.give_up_layers()
        self.retune(z)
        has_grown = len(self.proposal.fitted.weights) > components
        has_levelled = FAIR_ACCEPTANCE < self.acceptance < before + LEVELLED and not has_grown
        return self.acceptance > GOOD_ACCEPTANCE or has_levelled


def _walker_count(settings: SamplerSettings, size: int) -> int:
    """Differential evolution needs more than two walkers for each axis."""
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
