"""Parameters that the data cannot tell apart, and the further data that would help."""

import operator
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from leptofit.inference.assess.verdicts import STRONG, contraction
from leptofit.inference.optimise.differences import differences, stencil
from leptofit.inference.problem.points import COLUMNS
from leptofit.inference.problem.problem import Problem
from leptofit.results.records import Combination
from leptofit.results.statuses import Role

COLLINEAR = 1e-3
"""An eigenvalue of the normalised information below this is a direction that the data miss."""
_SHARED = 0.05
"""Two parameters are of one group if such directions tie them by more than this."""
IMAGINED, IMAGINED_TRIALS = "imagined", 100
WORTHWHILE = 0.2
"""The share of a variance that further data must remove, to be named."""
_OPERATIONS = {"×": operator.mul, "/": operator.truediv, "+": operator.add, "−": operator.sub}


class Help(NamedTuple):
    measure: str
    gain: float
    """The share of a quantity's variance that more data on the measure would remove."""


def combinations(problem: Problem, posterior: np.ndarray, prior: np.ndarray) -> list[Combination]:
    """Groups whose effects on the fit cancel, and for a pair, the formula that the data do fix."""
    names = problem.space.names
    after, before = problem.space.values(posterior), problem.space.values(prior)
    rows = []
    for group in _groups(problem, posterior[problem.log_posterior(posterior[:50]).argmax()]):
        formulas = {"": STRONG}
        for sign, combine in _OPERATIONS.items() if len(group) == 2 else ():
            with np.errstate(all="ignore"):
                pair = [combine(*draws[:, group].T) for draws in (after, before)]
            formulas[f" {sign} ".join(names[i] for i in group)] = float(contraction(*pair)[0])
        best = max(formulas, key=formulas.__getitem__)
        rows.append(Combination(parameters=", ".join(names[i] for i in group), determined=best))
    return rows


def imagined_points(problem: Problem, regular: pd.DataFrame) -> pd.DataFrame:
    """For each measure, data still to be had: the forecast periods, or one sample of 100."""
    future = regular[regular["role"] == Role.FORECAST].drop_duplicates(["low", "high"])
    end = problem.regional.end
    now = (end, end, ((end, end),))
    records: list[tuple] = []
    for name, seen in problem.model.observations.items():
        if seen.kind == "share":
            records.append((name, IMAGINED, *now, np.nan, IMAGINED_TRIALS))
        else:
            periods = future[["low", "high", "spans"]].itertuples(index=False)
            records += [(name, IMAGINED, *period, np.nan, np.nan) for period in periods]
    return pd.DataFrame(records, columns=COLUMNS)


def what_would_help(
    quantities: np.ndarray, measures: pd.Series, figures: np.ndarray
) -> list[Help | None]:
    """For each quantity, the measure whose imagined figures explain most of its variance."""
    gaps = np.nan_to_num(quantities - quantities.mean(axis=0))
    best: list[Help | None] = [None] * gaps.shape[1]
    for name in dict.fromkeys(measures):
        halves = np.array_split(figures[:, measures == name], 2, axis=1)
        totals = np.arcsinh(np.transpose([half.sum(axis=1) for half in halves])).clip(-1e3, 1e3)
        totals -= totals.mean(axis=0)
        explained = totals @ np.linalg.lstsq(totals, gaps)[0]
        gains = explained.var(axis=0) / np.maximum(gaps.var(axis=0), 1e-300)
        for index, (gain, so_far) in enumerate(zip(gains, best, strict=True)):
            if gain > (so_far.gain if so_far else WORTHWHILE):
                best[index] = Help(name, gain)
    return best


def _groups(problem: Problem, z: np.ndarray) -> Iterator[np.ndarray]:
    """Parameters that each sway the fit more than their prior does, but together do not."""
    axes = problem.space.axes
    slopes = differences(problem.residuals(stencil(z[None]))[0], len(z))[1][0, : len(axes)]
    slopes *= np.array([axis.prior_sd for axis in axes])[:, None]
    strength = np.linalg.norm(slopes, axis=1)
    felt = ((strength > 1) & ~problem.shapes_noise_only[: len(axes)]).nonzero()[0]
    unit = slopes[felt] / strength[felt, None]
    sizes, directions = np.linalg.eigh(unit @ unit.T)
    information = sizes / ((directions / strength[felt, None]) ** 2).sum(axis=0)
    idle = directions[:, (sizes < COLLINEAR) & (information < 1)]
    if idle.size:
        count, labels = connected_components(abs(idle @ idle.T) > _SHARED)
        yield from (felt[labels == label] for label in range(count) if (labels == label).sum() > 1)
