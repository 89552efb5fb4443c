"""What an R0 rests on: the fixed values that have a range, the doubted figures, or a survey alone.

Under each change the posterior's draws are weighed anew or, if too few would count, sampled anew.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.special import softmax

from leptofit.inference.errors import NoFit
from leptofit.inference.problem.doubts import Doubt, described, doubts_of, without
from leptofit.inference.problem.predictor import Predictor
from leptofit.inference.problem.problem import Problem
from leptofit.inference.sampling.mcmc import Chains
from leptofit.inference.sampling.posterior import DRAWS, sample_again
from leptofit.inference.task import joined
from leptofit.results.intervals import MEDIAN_AND_ENDS
from leptofit.results.names import R0
from leptofit.results.records import FEW_INFECTED, AlteredR0, Estimate, Fit
from leptofit.results.statuses import Alteration, Side, Status, Verdict

WEIGHED, LEAST_ESS, HEAVIEST = 2_000, 0.25, 0.01
"""Of so many draws at most, this share must still count, and none may weigh more than this."""
MOVES = np.array([0.05, 0.2, 0.2])
"""A change moves R0 if it shifts the median, or an end, by this share of the interval's width."""
ALIKE, ALIKE_ABOVE_1 = 0.25, 0.01
"""Posteriors are alike if their quantiles are within this many sds, and P(R0 > 1) within this."""
_LEVELS = [0.1, 0.5, 0.9]


def rests_on(
    problem: Problem,
    chains: Chains,
    z: np.ndarray,
    pointwise: np.ndarray,
    fit: Fit,
    r0: Estimate,
    rng: np.random.Generator,
) -> tuple[Fit, list[AlteredR0]]:
    """`fit` with what its `r0` rests on, and that R0 under each change.

    `pointwise` is the log likelihood of `z`, which are some of the `chains'` draws.
    """
    trial = _Trial(problem, chains, z[:WEIGHED], pointwise[:WEIGHED].sum(axis=1), r0, rng)
    ranges = {
        name: each.range
        for name, each in problem.model.parameters.items()
        if each.range and name not in problem.space.names
    }
    by_name = {
        name: [trial.under(Alteration.RANGE, name, {name: end}, value=end) for end in ends]
        for name, ends in ranges.items()
    }
    movers = {
        name: rows
        for name, rows in by_name.items()
        if trial.is_apart(*([row for row in rows if row.r0 is not None] or rows))
    }
    doubts = trial.doubts()
    of_doubts = [*trial.without_each(doubts)]
    rows = [*(row for own in by_name.values() for row in own), *of_doubts]
    for left_out in [[], doubts] if any(map(trial.is_apart, of_doubts)) else [[]]:
        if len(movers) + bool(left_out) > 1:
            rows += trial.at_corners(movers, left_out)

    side, ends = Side.of(r0.low, r0.high), [(r0.low, r0.high), *((x.low, x.high) for x in rows)]
    holds = all(Side.of(*each) == side for each in ends)
    is_chancy = fit.most_infected is not None and fit.most_infected < FEW_INFECTED
    known = [end for each in ends for end in each if end is not None]
    fit = replace(
        fit,
        side=side if side == Side.ACROSS or (holds and not is_chancy) else Side.DEPENDS,
        r0_least=min(known),
        r0_most=max(known),
        rests_on=max(movers, key=lambda name: _reach(movers[name], r0), default=""),
        survey_only=trial.ignores_counts and len(trial.surveys) > 0 and r0.verdict != Verdict.PRIOR,
    )
    return fit, rows


class _Trial:
    def __init__(
        self,
        problem: Problem,
        chains: Chains,
        z: np.ndarray,
        log_likelihood: np.ndarray,
        r0: Estimate,
        rng: np.random.Generator,
    ) -> None:
        self._problem, self._chains, self._rng = problem, chains, rng
        self._z, self._log_likelihood = z, log_likelihood
        self._r0 = np.array([r0.estimate, r0.low, r0.high])
        self._draws = problem.named(self._z)[R0]
        seen = problem.model.observations
        self.surveys = problem.fitted[[seen[name].is_survey for name in problem.fitted["measure"]]]

    @cached_property
    def ignores_counts(self) -> bool:
        """Whether the prior and the surveys alone give the same R0."""
        problem = self._problem
        if problem.model.is_stochastic:
            return False
        prior = problem.space.draw(DRAWS, self._rng)
        weights, draws = _weights(self._of_surveys(problem, prior)), problem.named(prior)[R0]
        if not (np.isfinite(draws) * weights).any():
            return False
        own, full = _quantiles(draws, weights, _LEVELS), _quantiles(self._draws, 1, _LEVELS)
        sds = ALIKE + 4 * np.sqrt((weights**2).sum())
        is_near = (abs(own - full) <= sds * (full[-1] - full[0]) / 2.56).all()
        return bool(
            is_near and abs(weights @ (draws > 1) - np.mean(self._draws > 1)) < ALIKE_ABOVE_1
        )

    def doubts(self) -> list[Doubt]:
        """Those of each table that the fit uses any of."""
        region, used = self._problem.region, []
        every = doubts_of(region)
        for table in dict.fromkeys(doubt.table for doubt in every):
            own = [doubt for doubt in every if doubt.table == table]
            used += own if self._uses(own) else []
        return used

    def without_each(self, doubts: Sequence[Doubt]) -> Iterator[AlteredR0]:
        """Table by table, and then all at once."""
        tables = {x.table: [doubt for doubt in doubts if doubt.table == x.table] for x in doubts}
        for names, own in (tables | {", ".join(tables): doubts} if doubts else {}).items():
            yield self.under(Alteration.DOUBTED, names, {}, own)

    def at_corners(
        self, movers: Mapping[str, Sequence[AlteredR0]], doubts: Sequence[Doubt]
    ) -> Iterator[AlteredR0]:
        """With every value at the end that lowers R0, and then at that which raises it."""
        for extreme in (min, max):
            rows = {
                name: extreme(own, key=lambda x: x.r0 or self._r0[0])
                for name, own in movers.items()
            }
            fixed = {name: row.value or 0.0 for name, row in rows.items()}
            changed = ", ".join(f"{name} = {value:g}" for name, value in fixed.items())
            yield self.under(Alteration.TOGETHER, changed, fixed, doubts)

    def under(
        self,
        kind: Alteration,
        changed: str,
        fixed: Mapping[str, float],
        doubts: Sequence[Doubt] = (),
        value: float | None = None,
    ) -> AlteredR0:
        region = self._problem.region
        note = f"without {described(region, doubts)}" if doubts else ""
        row = AlteredR0(kind=kind, changed=changed, value=value, status=Status.OK, note=note)
        try:
            other = self._problem.altered(without(region, doubts), fixed)
            if (found := self._by_weights(other)) is None:
                again = sample_again(other, self._chains, self._rng)
                found = _quantiles(other.named(again.thinned(DRAWS))[R0], 1, MEDIAN_AND_ENDS)
                row = replace(row, status=again.status, note=joined(note, *again.faults))
        except NoFit as reason:
            return replace(row, status=reason.status, note=joined(note, str(reason)))
        if np.isnan(found).any():
            return replace(row, status=Status.NOT_APPLICABLE, note=joined(note, "there is no R0"))
        return replace(row, r0=found[0], low=found[1], high=found[2])

    def is_apart(self, row: AlteredR0, other: AlteredR0 | None = None) -> bool:
        """From another, or else from the fit's own."""
        one, two = (np.array([x.r0, x.low, x.high], float) if x else self._r0 for x in (row, other))
        return bool((abs(one - two) > MOVES * np.ptp(self._r0) + 1e-9 * self._r0[0]).any())

    def _by_weights(self, other: Problem) -> np.ndarray | None:
        """The error of taking only some of the draws is divided out."""
        problem, z = self._problem, self._z
        if other.space.names != problem.space.names or other.space.size != problem.space.size:
            return None
        with np.errstate(invalid="ignore"):
            if self.ignores_counts:
                gains = self._of_surveys(other, z) - self._of_surveys(problem, z)
            else:
                gains = other.log_likelihood(z) - self._log_likelihood
        weights = _weights(gains)
        if not weights.any() or 1 / (weights**2).sum() < LEAST_ESS * len(z):
            return None
        if weights.max() > HEAVIEST and not problem.model.is_stochastic:
            return None
        weights = np.minimum(weights, HEAVIEST)  # a filter's own noise makes a few heavy
        before = _quantiles(self._draws, 1, MEDIAN_AND_ENDS)
        correction = np.divide(self._r0, before, np.ones(3), where=before > 0)
        return _quantiles(other.named(z)[R0], weights, MEDIAN_AND_ENDS) * correction

    def _of_surveys(self, problem: Problem, z: np.ndarray) -> np.ndarray:
        if self.surveys.empty:
            return np.zeros(len(z))
        predict, figures = Predictor(problem.regional, self.surveys), self.surveys["observed"]
        return predict.likelihood.log_density(figures.to_numpy(float), predict(z)).sum(axis=1)

    def _uses(self, doubts: Sequence[Doubt]) -> bool:
        problem = self._problem
        try:
            other = problem.altered(without(problem.region, doubts), {})
        except NoFit:
            return True
        if doubts[0].table == "covariates":
            return bool(problem.regional.covariates)
        is_fixed = np.isin([*problem.model.parameters], problem.space.names, invert=True)
        old, new = (
            np.append(x.regional.start_values[is_fixed], x.observed) for x in (problem, other)
        )
        return not np.array_equal(old, new)


def _reach(rows: Sequence[AlteredR0], r0: Estimate) -> float:
    """How far a range carries the median and the ends of R0, all told."""
    figures = [(r0.estimate, r0.low, r0.high), *((x.r0, x.low, x.high) for x in rows if x.r0)]
    return float(np.ptp(np.array(figures, float), axis=0).sum())


def _weights(log_weights: np.ndarray) -> np.ndarray:
    """All are 0 if none is a number."""
    is_known = np.isfinite(log_weights)
    return softmax(np.where(is_known, log_weights, -np.inf)) if is_known.any() else 0.0 * is_known


def _quantiles(
    draws: np.ndarray, weights: np.ndarray | float, levels: Sequence[float]
) -> np.ndarray:
    weights = np.where(np.isnan(draws), 0, weights)
    if not weights.any():
        return np.full(len(levels), np.nan)
    return np.quantile(np.nan_to_num(draws), levels, weights=weights, method="inverted_cdf")
