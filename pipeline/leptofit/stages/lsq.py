"""The stage of least squares."""

from leptofit.results.names import LSQ
from leptofit.stages import fitting
from leptofit.workspace.study import Study


def run(study: Study, scheduler: str | None) -> None:
    """The models that only the ladder lists are fitted too, but wait in the cache for `mcmc`."""
    batches = fitting.finished_batches(study, scheduler, LSQ)
    fitting.store(batches, LSQ, without=[model.name for model in study.extra_models])
