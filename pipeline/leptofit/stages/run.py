"""A dataset's stages, one at a time or in a row, with or without DVC."""

import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

from leptofit.errors import Finding, LeptofitError, suggest
from leptofit.workspace.atomic import exclusive, sweep
from leptofit.workspace.paths import AnyPath, Workspace

STAGES = ("validate", "naive", "lsq", "mcmc", "report")

Warn = Callable[[Sequence[Finding]], None]


def run(
    dataset: str, *, until: str = "report", scheduler: str | None = None, workspace: AnyPath = "."
) -> Path:
    """Run a dataset's stages up to `until`, and return the folder of its results.

    `scheduler` is the address of a Dask scheduler, in place of the one in `params.yaml`. Doubts
    about the data, and fits that fail or do not converge, are Python warnings.
    """
    found: list[Finding] = []
    folder = run_stages(
        Workspace.find(workspace), dataset, stages_until(until), scheduler, found.extend
    )
    for finding in found:
        warnings.warn(str(finding), stacklevel=2)
    return folder


def stages_until(last: str) -> Sequence[str]:
    if last not in STAGES:
        raise LeptofitError(Finding(f"there is no stage '{last}'.", suggest(last, STAGES)))
    return STAGES[: STAGES.index(last) + 1]


def run_stages(
    workspace: Workspace,
    dataset: str,
    stages: Sequence[str],
    scheduler: str | None = None,
    warn: Warn = lambda _: None,
    regions: Sequence[str] = (),
) -> Path:
    """A run that fits and then reports also refreshes the comparison of all datasets."""
    workspace.entry(dataset)
    scheduler = scheduler or workspace.settings.scheduler
    with exclusive(workspace.private, dataset):
        sweep(workspace.results / dataset)
        if set(stages) - {"report"}:
            _fit(workspace, dataset, stages, scheduler, warn)
        if "report" in stages:
            from leptofit.stages.compare import compare
            from leptofit.stages.report import report

            report(workspace, dataset, regions)
            if len(stages) > 1:
                warn(compare(workspace))
    return workspace.results / dataset


def _fit(
    workspace: Workspace, dataset: str, stages: Sequence[str], scheduler: str | None, warn: Warn
) -> None:
    from leptofit.stages import fitting
    from leptofit.workspace.study import Study

    study = Study.load(workspace, dataset)
    if "validate" in stages:
        warn(study.dataset.warnings)
        fitting.validate(study)
    if "naive" in stages:
        fitting.naive(study)
    if "lsq" in stages:
        fitting.lsq(study, scheduler)
        warn(fitting.unsound_fits(study, "lsq"))
    if "mcmc" in stages:
        fitting.mcmc(study, scheduler)
        warn(fitting.unsound_fits(study, "mcmc"))
