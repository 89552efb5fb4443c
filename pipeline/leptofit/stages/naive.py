"""The stage of the methods that fit no model: the naive rates, and the baseline forecast."""

from leptofit.execution.batch import Batch
from leptofit.results.names import NAIVE
from leptofit.stages import fitting
from leptofit.workspace.study import Study


def run(study: Study, scheduler: str | None) -> None:
    fitting.store(finished_batches(study), NAIVE)


def finished_batches(study: Study) -> dict[str, Batch]:
    """Never on a cluster, as they take less time than it does to send them."""
    return fitting.finished_batches(study, None, NAIVE)
