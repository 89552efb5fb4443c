"""Whether a fitted model follows its data: do they look like figures that it would produce?

Gelman, Meng and Stern (1996), Statistica Sinica 6, 733–760.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from leptofit.inference.assess.recheck import Recheck
from leptofit.inference.filtering.stochastic_problem import StochasticProblem
from leptofit.inference.problem.likelihood import Expectation
from leptofit.inference.problem.problem import Problem
from leptofit.inference.task import joined
from leptofit.model import symbol
from leptofit.results.statuses import Misfit

SURPRISE = 0.01
"""Data are unlike the model's own figures if fewer than this share of those are as extreme."""
LONG_RUNS, ROWS_FOR_RUNS = 0.5, 8
_NOTES = {
    Misfit.SCATTER: "the model does not follow the data: they stray further than its noise allows",
    Misfit.RUNS: "the model does not follow the data: they stay above or below it for long runs",
    None: "",
}


class PredictiveCheck(NamedTuple):
    p_scatter: float
    """The chance that the model's own figures stray as far from it as the data do."""
    autocorrelation: float
    """Of neighbouring residuals. A wide noise can hide a wrong shape from the first test."""
    p_runs: float
    uneven_shares: str
    """Measures, such as deaths, that are not the steady share of a count that the model says."""
    solution: Recheck

    @property
    def misfit(self) -> Misfit | None:
        """A solution that is wrong outranks whatever follows from it."""
        return self.solution.misfit or self._of_data

    @property
    def _of_data(self) -> Misfit | None:
        if self.p_scatter < SURPRISE:
            return Misfit.SCATTER
        return Misfit.RUNS if self.p_runs < SURPRISE and self.autocorrelation > LONG_RUNS else None

    @property
    def note(self) -> str:
        uneven = f"the share of {self.uneven_shares} varies more than the model allows"
        wrong = self.solution.note if self.solution.misfit else ""
        return joined(wrong, _NOTES[self._of_data], uneven if self.uneven_shares else "")

    def of_quantities(self, problem: Problem) -> list[Misfit | None]:
        """The misfit of each quantity. An uneven share tells against its own parameters only."""
        seen = problem.model.observations
        shares = [seen[name].mean for name in self.uneven_shares.split(", ") if name in seen]
        marked = {name.name for share in shares for name in share.free_symbols}
        return [
            self.misfit or (Misfit.SCATTER if name in marked else None) for name in problem.names
        ]


def check(
    problem: Problem, expected: Expectation, figures: np.ndarray, solution: Recheck
) -> PredictiveCheck:
    """`expected` and `figures` are draws for the fitted points."""
    if isinstance(problem, StochasticProblem):
        real, own = _normal_scores(problem.observed, figures)
    else:
        residuals = problem.predict.likelihood.residuals
        real, own = residuals(problem.observed, expected), residuals(figures, expected)
    model, measures = problem.model, problem.fitted["measure"].to_numpy()
    p_scatter, runs, uneven = 1.0, [], []
    for measure in dict.fromkeys(measures):
        theirs, its = real[:, measures == measure], own[:, measures == measure]
        chance = _chance((its**2).sum(axis=1), (theirs**2).sum(axis=1))
        seen = model.observations[measure]
        if seen.of and not seen.mean.has(*map(symbol, model.compartments)):
            uneven += [measure] if chance < SURPRISE else []
        else:
            p_scatter = min(p_scatter, chance)
        if measure in problem.model.series and theirs.shape[1] >= ROWS_FOR_RUNS:
            lagged = _autocorrelation(theirs)
            runs.append((float(np.median(lagged)), _chance(_autocorrelation(its), lagged)))
    worst_run = max(runs, default=(np.nan, np.nan))
    return PredictiveCheck(p_scatter, *worst_run, ", ".join(uneven), solution)


def _normal_scores(observed: np.ndarray, figures: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of the data and of the figures, among the figures. These serve where no mean is known."""
    both = np.vstack([observed, figures])
    ranks = [
        (np.searchsorted(order, own) + np.searchsorted(order, own, "right")) / 2
        for own, order in zip(both.T, np.sort(both.T), strict=True)
    ]
    scores = ndtri(np.transpose(ranks) / len(both))
    return scores[:1], scores[1:]


def _chance(own: np.ndarray, real: np.ndarray) -> float:
    return float(np.mean(~(own < real - 1e-9)))


def _autocorrelation(residuals: np.ndarray) -> np.ndarray:
    gaps = residuals - residuals.mean(axis=1, keepdims=True)
    with np.errstate(all="ignore"):
        return np.nan_to_num((gaps[:, 1:] * gaps[:, :-1]).sum(axis=1) / (gaps**2).sum(axis=1))
