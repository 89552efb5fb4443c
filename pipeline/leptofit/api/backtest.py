"""A dataset's past forecasts, scored."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from leptofit.workspace.paths import AnyPath, Workspace

if TYPE_CHECKING:
    import pandas as pd

ORIGINS, HORIZON = 5, 1


def backtest(
    dataset: str,
    *,
    origins: int = ORIGINS,
    horizon: float = HORIZON,
    region: str | Sequence[str] = (),
    scheduler: str | None = None,
    workspace: AnyPath = ".",
) -> "pd.DataFrame":
    """Score each model, the naive rates and a baseline on the last `origins` stretches of data.

    `horizon` is the length of a stretch: years for a dated table, or else the table's own time.
    `fit_until` plays no part. The scores are also stored, with every forecast, under `backtest/`.
    """
    from leptofit.stages import backtest as stage
    from leptofit.workspace.study import Study

    study = Study.load(Workspace.find(workspace), dataset)
    regions = [region] if isinstance(region, str) else region
    return stage.run(study, origins, horizon, regions, scheduler)
