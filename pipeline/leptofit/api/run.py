"""A dataset's stages, from Python."""

import warnings
from pathlib import Path

from leptofit.errors import Finding
from leptofit.results.names import REPORT
from leptofit.stages.run import run_stages, stages_until
from leptofit.workspace.paths import AnyPath, Workspace


def run(
    dataset: str, *, until: str = REPORT, scheduler: str | None = None, workspace: AnyPath = "."
) -> Path:
    """Run a dataset's stages up to `until`, and return the folder of its results.

    `scheduler` is the address of a Dask scheduler, in place of the one in `params.yaml`.
    Implausible data, and fits that fail or do not converge, give Python warnings.
    """
    found: list[Finding] = []
    folder = run_stages(
        Workspace.find(workspace), dataset, stages_until(until), scheduler, found.extend
    )
    for finding in found:
        warnings.warn(str(finding), stacklevel=2)
    return folder
