"""A stage's methods, as tasks for one region; and a task, run to its outcome."""

import hashlib
import threading
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from importlib import import_module

import numpy as np
from threadpoolctl import threadpool_limits

from leptofit.inference import methods
from leptofit.inference.errors import NoFit
from leptofit.inference.settings import FitSettings
from leptofit.inference.task import Outcome, Task
from leptofit.model import Model
from leptofit.results.names import R0
from leptofit.results.records import Estimate, Fit
from leptofit.results.statuses import Status
from leptofit.tables import Region

_ONE_AT_A_TIME = threading.Lock()
"""A Dask worker may have several threads, which warning filters and thread limits do not allow."""


def tasks(
    stage: str,
    region: Region,
    models: Sequence[Model],
    until: date | float | None,
    settings: FitSettings,
    earlier: Sequence[Estimate | Fit] = (),
    ladder: Sequence[Model] = (),
) -> Iterator[Task]:
    """`earlier` are the region's fits so far, and `ladder` the models that only it lists."""
    for name, method in methods.methods_of(stage).items():
        if method.needs_held_out and until is None:
            continue
        fitted = [*models, *ladder] if method.fits_ladder else models
        groups = {model.name: [model] for model in fitted} if method.per_model else {name: models}
        for label, own in groups.items():
            before = [x for x in earlier if (x.method, x.model) == (method.after, label)]
            yield Task(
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
            )


def run_task(task: Task) -> Outcome:
    """A fit that fails is a result like any other. Its rows have their region and model."""
    method = import_module(methods.module_of(task.method))
    names = f"{task.method}\0{task.region.name}\0{task.name}".encode()
    rng = np.random.default_rng([task.seed, *hashlib.sha256(names).digest()])
    try:
        with _ONE_AT_A_TIME, threadpool_limits(1):
            outcome: Outcome = method.run(task, rng)
    except NoFit as reason:
        outcome = _without_numbers(task, reason.status, str(reason))
    except (MemoryError, OSError, ImportError):
        raise  # a fault of this machine, which must not be cached as the fit's result
    except Exception as error:
        outcome = _without_numbers(task, Status.FAILED, f"the fit broke down: {error!r}")
    return _labelled(outcome, task)


def _labelled(outcome: Outcome, task: Task) -> Outcome:
    rows = [replace(row, region=task.region.name, model=task.name) for row in outcome.records]
    return replace(outcome, records=rows, redone=outcome.redone and _labelled(outcome.redone, task))


def _without_numbers(task: Task, status: Status, note: str) -> Outcome:
    has_model = methods.METHODS[task.method].per_model
    parameters, derived = (task.model.parameters, task.model.derived) if has_model else ({}, {})
    names = dict.fromkeys(
        [*(name for name, each in parameters.items() if each.prior), R0, *derived]
    )
    estimates = [Estimate(quantity=name, status=status, note=note) for name in names]
    return Outcome([*estimates, Fit(status=status, note=note)])
