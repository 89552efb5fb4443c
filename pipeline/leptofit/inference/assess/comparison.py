"""Fits set side by side, from their tables: by cross-validation, by forecasts, on the ladder."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from leptofit.results.names import BASELINE, LSQ, MCMC, NAIVE, NAIVE_HOST, R0
from leptofit.results.records import Estimate, Fit, LadderStep, ModelLoo, Moment, PointLoo
from leptofit.results.statuses import Choice, Estimator, Role, Status

CLEAR_GAIN, CLEAR_ERRORS = 4, 2
"""A model is worse only by more than this much elpd, and more than this many standard errors."""


def cross_validation(pointwise: Iterable[PointLoo]) -> list[ModelLoo]:
    """Each model against the best of those that were fitted to the very same points."""
    regions: dict[str, dict[str, list[PointLoo]]] = defaultdict(lambda: defaultdict(list))
    for point in pointwise:
        regions[point.region][point.model].append(point)
    rows: list[ModelLoo] = []
    for region, models in regions.items():
        groups: dict[tuple, dict[str, list[PointLoo]]] = defaultdict(dict)
        for model, points in models.items():
            points.sort(key=_identity)
            groups[tuple(map(_identity, points))][model] = points
        for number, group in enumerate(groups.values(), 1):
            rows += _ranked(region, number, group)
    return rows


def not_cross_validated(fits: Iterable[Fit], lone: str | None) -> list[ModelLoo]:
    """The rows of the posteriors that a particle filter made, and of a model that is `lone`."""
    note = "the rows of a stochastic model depend on one another, so none can be left out alone"
    return [
        ModelLoo(
            region=fit.region,
            model=fit.model,
            group=0 if fit.particles else 1,
            points=fit.points or 0,
            refits=0,
            choice=Choice.NOT_APPLICABLE if fit.particles else Choice.ALONE,
            note=note if fit.particles else "",
        )
        for fit in fits
        if fit.particles or (fit.method, fit.model, fit.status) == (MCMC, lone, Status.OK)
    ]


def scores(predictions: pd.DataFrame) -> pd.DataFrame:
    """Each model's score on the held-out points, and its ratio to the baseline's on the same."""
    held = predictions[(predictions["role"] == Role.HELD_OUT) & predictions["wis"].notna()]
    keys = ["region", *held.columns.intersection(["origin"]), "measure", "start", "end"]
    base = held.loc[held["model"] == BASELINE, [*keys, "wis"]].rename(columns={"wis": "base"})
    held = held.merge(base, how="left", on=keys)
    held["coverage_50"] = held["observed"].between(held["q25"], held["q75"])
    held["coverage_90"] = held["observed"].between(held["q05"], held["q95"])
    groups = held.groupby(["region", "model", "measure"], sort=False)
    table = groups[["wis", "base", "coverage_50", "coverage_90"]].mean()
    table["relative_wis"] = table["wis"] / table.pop("base").replace(0, np.nan)
    table[["observed", "expected"]] = groups[["observed", "expected"]].sum()
    return table.assign(points=groups.size()).reset_index()


def ladder(
    steps: Mapping[str, str],
    hosts: Mapping[str, str],
    fits: Iterable[Fit],
    estimates: Iterable[Estimate],
) -> Iterator[LadderStep]:
    """In each region the naive R0, and then each of `steps`, which maps a model to what it changes.

    `hosts` says whose R0 each model's is, and the rows are those of all methods.
    """
    by_fit = {(fit.region, fit.model, fit.method): fit for fit in fits}
    r0s: dict[str, dict[str, list[Estimate]]] = defaultdict(lambda: defaultdict(list))
    for row in estimates:
        if row.quantity == R0:
            r0s[row.region][row.model].append(row)
    for region, models in r0s.items():
        for step, model in enumerate([NAIVE, *steps]):
            pairs = [(row, by_fit[region, model, row.method]) for row in models[model]]
            r0, fit = max(pairs, key=lambda pair: _preference(*pair))
            yield LadderStep(
                region=region,
                model=model,
                step=step,
                assumption=steps.get(model, ""),
                method=r0.method,
                r0_of=hosts.get(model, NAIVE_HOST),
                r0=r0.estimate,
                low=r0.low,
                high=r0.high,
                status=r0.status,
                note=r0.note,
                misfit=fit.misfit,
                r_start=fit.r_start,
                growth=fit.growth,
                series_log_likelihood=fit.series_log_likelihood,
                series_observed=fit.series_observed,
                series_expected=fit.series_expected,
                most_infected=fit.most_infected,
            )


def _preference(r0: Estimate, fit: Fit) -> tuple[bool, bool, bool]:
    """Least squares, as it uses no prior; unless it failed or leaves R0 open, and MCMC did not.

    A stochastic model's least squares is not of that model.
    """
    is_lsq = r0.method == LSQ
    return bool(fit.particles), r0.status == Status.OK and (r0.has_both_ends or not is_lsq), is_lsq


def _identity(point: PointLoo) -> tuple[str, Moment, Moment, float, float]:
    return point.measure, point.start, point.end, point.observed or 0, point.trials or 0


def _ranked(
    region: str, number: int, group: Mapping[str, Sequence[PointLoo]]
) -> Iterator[ModelLoo]:
    elpd = {model: np.array([x.elpd for x in points], float) for model, points in group.items()}
    sound = [
        model
        for model, points in group.items()
        if all(point.estimator != Estimator.UNRELIABLE for point in points)
    ]
    best = max(sound or group, key=lambda model: np.nan_to_num(elpd[model].sum(), nan=-np.inf))
    with np.errstate(invalid="ignore"):
        gaps = {model: _total(elpd[model] - elpd[best]) for model in group}
    worse = [m for m in sound if -gaps[m][0] > max(CLEAR_GAIN, CLEAR_ERRORS * gaps[m][1])]
    for model, points in group.items():
        (total, se), (difference, difference_se) = _total(elpd[model]), gaps[model]
        yield ModelLoo(
            region=region,
            model=model,
            group=number,
            points=len(points),
            elpd=total,
            se=se,
            difference=difference,
            difference_se=difference_se,
            max_k=max((x.pareto_k for x in points if x.pareto_k is not None), default=None),
            refits=sum(point.estimator == Estimator.REFIT for point in points),
            choice=_choice(model, sound, worse),
        )


def _choice(model: str, sound: Sequence[str], worse: Sequence[str]) -> Choice:
    if model not in sound:
        return Choice.UNRELIABLE
    if model in worse:
        return Choice.WORSE
    if len(sound) == 1:
        return Choice.ALONE
    return Choice.BEST if len(sound) - len(worse) == 1 else Choice.TIED


def _total(terms: np.ndarray) -> tuple[float, float]:
    """A sum and its standard error, which a single term leaves unbounded."""
    with np.errstate(all="ignore"):
        error = np.sqrt(len(terms) * terms.var(ddof=1)) if len(terms) > 1 else np.inf
    return float(terms.sum()), float(error)
