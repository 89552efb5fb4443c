"""A stage's methods, as tasks for one region; and a task, run to its outcome."""

import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from functools import lru_cache, partial
from importlib import import_module
from typing import TYPE_CHECKING

from threadpoolctl import ThreadpoolController

from leptofit.inference import methods
from leptofit.inference.errors import NoFit, recorded
from leptofit.inference.settings import FitSettings
from leptofit.inference.surveillance.latest import before_latest, unjudged
from leptofit.inference.task import Outcome, Task
from leptofit.model import Model
from leptofit.results.names import R0
from leptofit.results.records import Estimate, Fit
from leptofit.results.statuses import Status
from leptofit.tables import Region

if TYPE_CHECKING:
    from leptofit.inference.pooling.ensembles import Map
    from leptofit.inference.pooling.joint import Joint
    from leptofit.inference.pooling.part import RegionalPart

_ONE_AT_A_TIME = threading.Lock()


def tasks(
    stage: str,
    region: Region,
    models: Sequence[Model],
    until: date | float | None,
    settings: FitSettings,
    earlier: Sequence[Estimate | Fit] = (),
    ladder: Sequence[Model] = (),
    pool: bool = False,
) -> Iterator[Task]:
    """`earlier` are the region's fits so far, and `ladder` the models that only it lists."""
    for name, method in methods.methods_of(stage).items():
        if method.needs_held_out and until is None:
            continue
        fitted = [*models, *ladder] if method.fits_ladder else models
        groups = {model.name: [model] for model in fitted} if method.per_model else {name: models}
        for label, own in groups.items():
            before = [x for x in earlier if (x.method, x.model) == (method.after, label)]
            task: Task = Task(
                method=name,
                name=label,
                region=region,
                models=own,
                until=until,
                seed=settings.seed,
                life_expectancy=settings.naive.life_expectancy,
                years_ahead=settings.forecast.years,
                settings=getattr(settings, method.section) if method.section else None,
                for_ladder=any(label == model.name for model in ladder),
                earlier=[row for row in before if isinstance(row, Estimate)],
                earlier_fit=next((row for row in before if isinstance(row, Fit)), None),
                wants_pool=pool and method.pools and bool(own[0].pooled),
                has_rival=method.cross_validates and sum(not x.is_stochastic for x in models) > 1,
            )
            if wanted := before_latest(task) if method.hides_latest else task:
                yield wanted


@contextmanager
def alone() -> Iterator[None]:
    """A Dask worker may have several threads, which warning filters and thread limits forbid."""
    with _ONE_AT_A_TIME, _thread_pools(len(sys.modules)).limit(limits=1):
        yield


@lru_cache(1)
def _thread_pools(modules: int) -> ThreadpoolController:
    """Looking for them takes longer than a small task, and only an import brings new ones."""
    return ThreadpoolController()


def run_task(task: Task, part: "RegionalPart | NoFit | None" = None) -> Outcome:
    """A fit that fails is a result like any other. Its rows have their region and model.

    `part` is the region's share of a pool's posterior, or the reason why it has none.
    """
    method = import_module(methods.module_of(task.method))
    try:
        if isinstance(part, NoFit):
            raise part
        with alone(), recorded():
            outcome: Outcome = (partial(method.run, part=part) if part else method.run)(
                task, task.rng()
            )
    except NoFit as reason:
        outcome = _without_numbers(task, reason.status, str(reason))
    return _labelled(outcome, task)


def run_pool(pooled: Sequence[Task], run: "Map") -> "Joint":
    """The joint posterior of one model's tasks. If it fails, so does each of them."""
    from leptofit.inference.pooling.joint import Joint, sample_jointly

    try:
        with _thread_pools(len(sys.modules)).limit(limits=1), recorded():
            return sample_jointly(pooled, run)
    except NoFit as reason:
        return Joint([reason] * len(pooled), [])


def _labelled(outcome: Outcome, task: Task) -> Outcome:
    rows = [replace(row, region=task.region.name, model=task.name) for row in outcome.records]
    return replace(outcome, records=rows, redone=outcome.redone and _labelled(outcome.redone, task))


def _without_numbers(task: Task, status: Status, note: str) -> Outcome:
    method = methods.METHODS[task.method]
    if method.hides_latest:
        return Outcome(unjudged(task, status, note))
    parameters, derived = (
        (task.model.parameters, task.model.derived) if method.per_model else ({}, {})
    )
    names = dict.fromkeys(
        [*(name for name, each in parameters.items() if each.prior), R0, *derived]
    )
    estimates = [Estimate(quantity=name, status=status, note=note) for name in names]
    return Outcome([*estimates, Fit(status=status, note=note)])
