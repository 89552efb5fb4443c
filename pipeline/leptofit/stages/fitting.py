"""What the stages that fit have in common. It is all that the stage of a new method needs."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from leptofit.csv_files import read_csv_file
from leptofit.errors import Finding
from leptofit.execution.batch import Batch
from leptofit.inference.methods import methods_of
from leptofit.inference.task import HEED
from leptofit.results.dataset import Frames, stacked
from leptofit.results.frames import from_frame, read_rows
from leptofit.results.names import LSQ, MCMC
from leptofit.results.records import Estimate, Fit
from leptofit.results.stages import redone_name
from leptofit.results.statuses import Misfit, Status
from leptofit.workspace.study import Study

_REMEDIES: dict[Status | Misfit, str] = {
    Status.FAILED: "Check the model file against the data.",
    Status.NOT_CONVERGED: (
        "Do not use its numbers. Raise mcmc.max_steps or lsq.starts in params.yaml."
    ),
    Misfit.NEGATIVE: "Do not use its numbers. Make each flow stop when its source is empty.",
    Misfit.SOLVER: "Do not use its numbers. Smooth any rate that switches with a compartment.",
    Status.NOT_APPLICABLE: "Add the data that it needs, or take the model off the dataset's list.",
}
"""The gravest comes first."""


def run(study: Study, scheduler: str | None, stage: str) -> None:
    store(finished_batches(study, scheduler, stage), stage)


def finished_batches(study: Study, scheduler: str | None, stage: str) -> dict[str, Batch]:
    """The stage's batch, after those that it builds on, which are made if they are not cached."""
    batches: dict[str, Batch] = {}
    for method in methods_of(stage).values():
        if method.after and method.after not in batches:
            batches |= finished_batches(study, scheduler, method.after)
    earlier: dict[str, list[Estimate | Fit]] = defaultdict(list)
    for name, each in batches.items():
        estimates = from_frame(Estimate, stacked(Estimate, {name: each.frame(Estimate)}))
        for row in estimates + from_frame(Fit, stacked(Fit, {name: each.frame(Fit)})):
            earlier[row.region].append(row)
    batch = Batch(study, stage)
    batch.add(study.regions, study.until, earlier)
    batch.finish(scheduler)
    return {**batches, stage: batch}


def store(
    batches: dict[str, Batch],
    stage: str,
    derived: Frames | None = None,
    without: Collection[str] = (),
) -> None:
    """Store one of the batches, with the settings of them all."""
    methods = [method for name in batches for method in methods_of(name).values()]
    sections = {"naive", "forecast", *(method.section for method in methods if method.section)}
    settings = batches[stage].study.workspace.settings.model_dump(include=sections)
    batches[stage].store(settings, derived, without)


def stored_findings(study: Study, stage: str) -> Iterator[list[Finding]]:
    """Of a stage's own fits, and of the least-squares fits that it made again."""
    yield list(unsound_fits(read_rows(Fit, study.results / stage), stage))
    if (redone := study.results / stage / redone_name(Fit)).exists():
        yield list(unsound_fits(from_frame(Fit, read_csv_file(redone)), LSQ))


def unsound_fits(fits: Iterable[Fit], stage: str) -> Iterator[Finding]:
    """A model-free method that does not apply is no news."""
    free = [name for name, method in methods_of(stage).items() if not method.per_model]
    for fit in fits:
        place = f"{fit.region}, {fit.model}, {stage}"
        if fit.status != Status.OK and fit.model not in free:
            yield Finding(f"{fit.status}: {fit.note}.", _REMEDIES[fit.status], place)
        elif fit.misfit and fit.misfit.is_of_solution:
            yield Finding(f"{fit.note}.", _REMEDIES[fit.misfit], place)
        if fit.caution:
            yield Finding(f"{fit.caution}.", HEED, place)


def gravity(finding: Finding) -> tuple[int, bool]:
    """Numbers that must not be used come first, then doubts of the data, and then cautions.

    Of two that are alike, that of the posterior is the graver, as the report rests on it.
    """
    unsound = [*reversed(_REMEDIES.values())]
    rank = (
        2 + unsound.index(finding.remedy) if finding.remedy in unsound else finding.remedy != HEED
    )
    return rank, finding.file.endswith(MCMC)
