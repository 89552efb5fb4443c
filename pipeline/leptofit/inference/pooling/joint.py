"""A pool's joint posterior, run until its centres and spreads have converged."""

import math
import pickle
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from leptofit.inference.activity import Phase, current
from leptofit.inference.errors import NoFit
from leptofit.inference.pooling.ensembles import Map, PooledEnsembles
from leptofit.inference.pooling.hierarchy import Hierarchy
from leptofit.inference.pooling.history import History, flat
from leptofit.inference.pooling.part import RegionalPart
from leptofit.inference.pooling.work import Peaks, Pool, Search
from leptofit.inference.sampling.diagnostics import diagnose, independent_size
from leptofit.inference.sampling.mcmc import OVERSHOOT, convergence_faults, extension
from leptofit.inference.settings import SamplerSettings
from leptofit.inference.task import Task
from leptofit.results.intervals import MEDIAN_AND_ENDS
from leptofit.results.records import PooledEstimate
from leptofit.results.statuses import PoolPart

LEAST_DRAWS, MOST_DRAWS = 2, 3
"""For each effective draw that is asked for. Beyond the most, every other kept sweep is dropped."""
LEAST_SWEEPS = 4
"""That are kept."""
POINTS_IN_STACK = 1_500
"""Of all its regions together. So few stay in the processor's cache."""


class Joint(NamedTuple):
    parts: list[RegionalPart | NoFit | None]
    """For each task. Without any, no region fits a pooled parameter."""
    estimates: list[PooledEstimate]


def sample_jointly(tasks: Sequence[Task[SamplerSettings]], run: Map) -> Joint:
    """The tasks are one model's. A region that cannot be fitted is left out, with its reason.

    Regions are taken in the order of their names, so that their order in a table plays no part.
    """
    current().enter(Phase.SEARCH)
    found: list[Peaks | NoFit] = run([Search(task) for task in tasks])
    parts: list[RegionalPart | NoFit | None] = [x if isinstance(x, NoFit) else None for x in found]
    peaks = {i: x for i, x in enumerate(found) if isinstance(x, Peaks)}
    order = sorted(peaks, key=lambda i: tasks[i].region.name)
    names = [x for x in tasks[0].model.pooled if any(x in each.names for each in peaks.values())]
    if not names:
        return Joint(parts, [])
    first, stacks = tasks[order[0]], _stacked(order, peaks)
    sent = [(replace(tasks[x[0]], earlier=()), [peaks[i].numbers for i in x]) for x in stacks]
    pool, modes = (
        Pool(pickle.dumps(sent), tuple(names)),
        [[peaks[i].modes for i in x] for x in stacks],
    )
    ensembles = PooledEnsembles(pool, modes, first.settings, run, first.rng("pool"))
    ensembles.warm_up()
    while not (run_to_end := _converged(ensembles, first.settings)):
        ensembles.warm_up()
    history, faults = run_to_end

    normal_means = ensembles.normal_means(history)
    expected = [normal_means.without_each(k) for k in range(len(names))]
    origins = {each.origin for each in peaks.values()}
    places = [(stack, *each) for stack, own in enumerate(stacks) for each in enumerate(own)]
    for place, (stack, region, index) in enumerate(places):
        parts[index] = RegionalPart(
            names=names,
            hyper=history.hyper,
            z=history.stacks[stack][region],
            moves=ensembles.tuning.moves[stack].of_region(region),
            modes=peaks[index].modes,
            expected={names[k]: expected[k][place] for k in ensembles.stacks[stack].shared},
            faults=faults,
            steps=ensembles.steps_taken,
            acceptance=ensembles.acceptances[place],
            outcomes=ensembles.outcomes[place],
            failed=ensembles.failed[stack].get(region, np.empty(0)),
            regions=len(order),
            starts_differ=len(origins) > 1,
        )
    return Joint(parts, [*_estimates(first.name, ensembles.hierarchy, history.hyper)])


def _stacked(order: Sequence[int], peaks: Mapping[int, Peaks]) -> list[list[int]]:
    """The regions that are alike, in stacks of even size."""
    alike = defaultdict(list)
    for index in order:
        alike[peaks[index].numbers.form].append(index)
    stacks = []
    for own in alike.values():
        points = len(own) * max(len(peaks[i].numbers.figures) for i in own)
        count = min(math.ceil(points / POINTS_IN_STACK), len(own))
        stacks += [each.tolist() for each in np.array_split(own, count)]
    return stacks


def _converged(
    ensembles: PooledEnsembles, settings: SamplerSettings
) -> tuple[History, list[str]] | None:
    """The history and its faults, or None if the run is given up for more tuning.

    It aims above the ESS that is needed, as a region's can be no higher than its centre's.
    """
    current().enter(Phase.SAMPLING)
    every, per_sweep = 2, ensembles.walkers / settings.min_ess
    first = max(math.ceil(LEAST_DRAWS / per_sweep), LEAST_SWEEPS)
    history = ensembles.advance(min(first, ensembles.steps_left // every), every)
    while True:
        if ensembles.can_tune and not ensembles.is_tuned and ensembles.steps_left >= every:
            return None
        diagnosis = diagnose(history.hyper, independent_size)
        faults = [
            f"of the centres and spreads, {x}" for x in convergence_faults(diagnosis, settings)
        ]
        progress = np.nan_to_num(diagnosis.ess.min()) / (OVERSHOOT * settings.min_ess)
        current().ess_share = float(progress)
        if (not faults and progress >= 1) or ensembles.steps_left < every:
            return history, faults
        length = len(history)
        more = extension(length, progress)
        if faults and progress >= 1:  # R-hat alone fails, as when the warm-up was too short
            history.keep(slice(length // 2, None))
            more = length
        elif length + more > first * MOST_DRAWS / LEAST_DRAWS and ensembles.steps_left >= 2 * every:
            history.keep(slice((length - 1) % 2, None, 2))
            more, every = max((more + 1) // 2, first - len(history)), 2 * every
        ensembles.refit_step(history, every)
        history.extend(ensembles.advance(min(max(more, 1), ensembles.steps_left // every), every))


def _estimates(model: str, hierarchy: Hierarchy, hyper: np.ndarray) -> Iterator[PooledEstimate]:
    centres, spreads = np.split(hierarchy.values(flat(hyper)).T, 2)
    for name, *both in zip(hierarchy.names, centres, spreads, strict=True):
        for part, draws in zip(PoolPart, both, strict=True):
            median, low, high = np.quantile(draws, MEDIAN_AND_ENDS)
            yield PooledEstimate(
                model=model,
                quantity=name,
                part=part,
                estimate=median,
                low=low,
                high=high,
                mean=draws.mean(),
                sd=draws.std(ddof=1),
            )
