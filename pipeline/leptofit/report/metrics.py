"""A few flat figures for each model of a dataset, so that `dvc metrics show` gives each a row."""

from collections.abc import Sequence
from statistics import median

from leptofit.report.soundness import flaw
from leptofit.results.names import LSQ
from leptofit.results.records import (
    R0Estimate,
)
from leptofit.results.statuses import Verdict


def metrics(r0s: Sequence[R0Estimate]) -> dict[str, dict[str, object]]:
    """Of the naive method and the posteriors. An unsound fit is counted, and gives no R0."""
    models: dict[str, list[R0Estimate]] = {}
    for row in r0s:
        if row.method != LSQ:
            models.setdefault(row.model, []).append(row)
    return {model: _of_model(rows) for model, rows in models.items()}


def _of_model(rows: Sequence[R0Estimate]) -> dict[str, object]:
    usable = [row for row in rows if row.r0 is not None and not flaw(row)]
    figures: dict[str, object] = {"regions": len(rows), "usable": len(usable)}
    if len(rows) > 1:
        informed = [x.r0 for x in usable if x.r0 is not None and x.verdict != Verdict.PRIOR]
        figures["set_by_prior"] = len(usable) - len(informed) or None
        figures["median_r0"] = median(informed) if informed else None
    elif usable:
        (row,) = usable
        figures |= {"r0": row.r0, "r0_low": row.low, "r0_high": row.high, "verdict": row.verdict}
    else:
        figures["verdict"] = flaw(rows[0])
    return {name: value for name, value in figures.items() if value is not None}
