"""Parameters that the data cannot tell apart, and the further data that would help."""

import operator
from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from leptofit.inference.assess.verdicts import STRONG, contraction
from leptofit.inference.optimise.levenberg_marquardt import differences, stencil
from leptofit.inference.problem.points import COLUMNS, FORECAST
from leptofit.inference.problem.problem import Problem

COLLINEAR = 1e-3
IMAGINED, IMAGINED_TRIALS = "imagined", 100
WORTHWHILE = 0.2
_OPERATIONS = {"×": operator.mul, "/": operator.truediv, "+": operator.add, "−": operator.sub}


def combinations(problem: Problem, posterior: np.ndarray, prior: np.ndarray) -> pd.DataFrame:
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
        rows.append((", ".join(names[i] for i in group), max(formulas, key=formulas.__getitem__)))
    return pd.DataFrame(rows, columns=["parameters", "determined"])


def imagined_points(problem: Problem, regular: pd.DataFrame) -> pd.DataFrame:
    """For each measure, data still to be had: the forecast periods, or one sample of 100."""
    future = regular[regular["role"] == FORECAST].drop_duplicates(["low", "high"])
    now = (problem.end, problem.end, ((problem.end, problem.end),))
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
) -> pd.DataFrame:
    """For each quantity, the measure whose imagined figures explain most of its variance."""
    gaps = np.nan_to_num(quantities - quantities.mean(axis=0))
    gains = {}
    for name in dict.fromkeys(measures):
        halves = np.array_split(figures[:, measures == name], 2, axis=1)
        totals = np.arcsinh(np.transpose([half.sum(axis=1) for half in halves])).clip(-1e3, 1e3)
        totals -= totals.mean(axis=0)
        explained = totals @ np.linalg.lstsq(totals, gaps)[0]
        gains[name] = explained.var(axis=0) / np.maximum(gaps.var(axis=0), 1e-300)
    table = pd.DataFrame({"": np.full(gaps.shape[1], WORTHWHILE), **gains})
    best = table.idxmax(axis="columns")
    return pd.DataFrame({"would_help": best, "would_gain": table.max(axis="columns")[best != ""]})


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
        count, labels = connected_components(abs(idle @ idle.T) > 0.05)
        yield from (felt[labels == label] for label in range(count) if (labels == label).sum() > 1)
