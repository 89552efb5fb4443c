"""A dataset's stages, one at a time or in a row, with or without DVC."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from pathlib import Path

from leptofit.errors import Finding, LeptofitError, suggest
from leptofit.execution.local import head_start, kept_workers
from leptofit.inference.methods import fitting_stages, methods_of, module_of
from leptofit.results.names import LSQ, MCMC, NAIVE, REPORT, VALIDATE
from leptofit.workspace.atomic import exclusive, sweep
from leptofit.workspace.paths import Workspace

Warn = Callable[[Sequence[Finding]], None]


def stages_until(last: str) -> Sequence[str]:
    stages = [VALIDATE, *fitting_stages(), REPORT]
    if last not in stages:
        raise LeptofitError(Finding(f"there is no stage '{last}'.", suggest(last, stages)))
    return stages[: stages.index(last) + 1]


def run_stages(
    workspace: Workspace,
    dataset: str,
    stages: Sequence[str],
    scheduler: str | None = None,
    warn: Warn = lambda _: None,
    regions: Sequence[str] = (),
) -> Path:
    """A run that fits and then reports also refreshes the comparison of all datasets."""
    entry = workspace.entry(dataset)
    has_several_fits = len(entry.models) > 1 or entry.pool
    scheduler = scheduler or workspace.settings.scheduler
    early = _head_start(workspace, stages, scheduler) if has_several_fits else nullcontext()
    with exclusive(workspace.private, dataset), kept_workers(), early:
        sweep(workspace.results / dataset)
        if earlier := [stage for stage in stages if stage != REPORT]:
            _before_report(workspace, dataset, earlier, scheduler, warn)
        if REPORT in stages:
            from leptofit.stages.compare import compare
            from leptofit.stages.report import report

            report(workspace, dataset, regions)
            if earlier:
                warn(compare(workspace))
    return workspace.results / dataset


def _head_start(
    workspace: Workspace, stages: Sequence[str], scheduler: str | None
) -> AbstractContextManager[None]:
    """A short stage would be half done before its first worker was ready."""
    slow = [name for x in stages for name, method in methods_of(x).items() if method.per_model]
    if stages[0] == REPORT:
        return head_start(workspace.settings.workers, ["leptofit.report.region_pages", "h5py"])
    if slow and not scheduler:
        imports = ["leptofit.execution.following", *map(module_of, slow)]
        return head_start(workspace.settings.workers, imports)
    return nullcontext()


def _before_report(
    workspace: Workspace, dataset: str, stages: Sequence[str], scheduler: str | None, warn: Warn
) -> None:
    """Each stage's file is imported only if it runs, as DVC starts a process for each."""
    from leptofit.workspace.study import Study

    study = Study.load(workspace, dataset)
    for stage in stages:
        if stage == VALIDATE:
            from leptofit.stages import validate

            warn([*validate.run(study), *study.warnings])
        else:
            from leptofit.stages import fitting, lsq, mcmc, naive

            own_files = {NAIVE: naive, LSQ: lsq, MCMC: mcmc}
            run = own_files[stage].run if stage in own_files else partial(fitting.run, stage=stage)
            run(study, scheduler)
            for findings in fitting.stored_findings(study, stage):
                warn(findings)
