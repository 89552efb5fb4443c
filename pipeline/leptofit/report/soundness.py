"""Which results may be used, and which model speaks for a region."""

from collections.abc import Sequence
from dataclasses import replace

from leptofit.results.records import (
    Alert,
    Estimate,
    Fit,
    Indicator,
    LadderStep,
    ModelLoo,
    R0Estimate,
)
from leptofit.results.region import RegionResults
from leptofit.results.statuses import Choice, Role, Status, Verdict

R0Row = R0Estimate | LadderStep
Judged = Alert | Estimate | Fit | Indicator | R0Row
"""A row that has a status."""

MISFIT = "misfit"


def flaw(row: Judged) -> str:
    """Why the numbers of a fit, or of one of its estimates, are not to be used; or nothing."""
    if row.status != Status.OK:
        return row.status.value
    if row.misfit and row.misfit.is_of_solution:
        return row.misfit.value
    return MISFIT if row.misfit else ""


def sound_models(region: RegionResults) -> list[str]:
    """The models whose posterior converged and follows the data; the first is the lead.

    The lead has an R0 if any has, is not clearly worse by cross-validation than another, and
    then stands highest on the ladder, or else first in the dataset's list.
    """
    worse = {row.model for row in region.rows(ModelLoo) if row.choice == Choice.WORSE}
    steps = {row.model: row.step for row in ladder_steps(region)}
    return sorted(
        (model for model in region.models if not flaw(region.fit(model))),
        key=lambda model: (region.r0(model).r0 is None, model in worse, -steps.get(model, 0)),
    )


def ladder_steps(region: RegionResults) -> list[LadderStep]:
    """Those that change a stated assumption. A dataset that the ladder does not suit has none."""
    return [row for row in region.rows(LadderStep) if row.assumption]


def has_r0(rows: Sequence[R0Row]) -> bool:
    return any(row.r0 is not None for row in rows)


def lack_of_spread(region: RegionResults, model: str) -> str:
    """`no_cases` or `one_row` where the fitted figures can show no spread, or else nothing."""
    fitted = region.predictions(model, role=Role.FITTED)
    series = [row for row in fitted if row.trials is None]
    if series and not any(row.observed for row in fitted):
        return "no_cases"
    if len({(row.start, row.end) for row in fitted}) == 1 and series:
        return "one_row"
    return ""


def r0s_as_told(region: RegionResults) -> list[R0Estimate]:
    """For a reader who is no modeller, one from counts that can show no spread is assumed."""
    return [
        replace(row, verdict=Verdict.PRIOR)
        if row.verdict and not row.survey_only and lack_of_spread(region, row.model)
        else row
        for row in region.r0s
    ]
