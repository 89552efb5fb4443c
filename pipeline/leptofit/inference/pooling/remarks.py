"""What pooling did to a region's fit: how much each estimate owes to the others, and where the
region stands apart from them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from leptofit.inference.pooling.hierarchy import Hierarchy
from leptofit.inference.pooling.history import flat
from leptofit.inference.pooling.part import RegionalPart
from leptofit.inference.problem.problem import Problem
from leptofit.inference.task import joined
from leptofit.model import Model
from leptofit.model.symbolic import TIME
from leptofit.results.records import Estimate, Fit, ModelRecord

_OWN_TIME = (
    "the regions' tables start on different days, and the model's time is counted from each one's "
    "own start; a pooled parameter that marks a date or a season then means different things"
)


def remarked(
    rows: Sequence[ModelRecord], problem: Problem, part: RegionalPart, alone: Sequence[Estimate]
) -> list[ModelRecord]:
    """`alone` are the region's estimates by least squares, which no other region sways."""
    variances = dict(
        zip(problem.space.names, np.var(flat(part.z), axis=0, dtype=float), strict=False)
    )
    means, sds = Hierarchy(problem.model, part.names).normals(flat(part.hyper))
    of_any = dict(zip(part.names, means.var(axis=0) + np.median(sds, axis=0) ** 2, strict=True))
    new = list(rows)
    for place, row in enumerate(rows):
        if isinstance(row, Estimate) and (others := part.expected.get(row.quantity)):
            borrowed = min(variances[row.quantity] / of_any[row.quantity], 1)
            p_alike = None if np.isnan(others.p_alike) else others.p_alike
            row = replace(row, borrowed=borrowed, p_alike=p_alike)
            new[place] = replace(row, note=joined(_apart(row, alone), row.note))
    cautions = [*_cautions(new, problem.model, part, alone)]
    return [
        replace(row, pooled_regions=part.regions, caution=joined(row.caution, *cautions))
        if isinstance(row, Fit)
        else row
        for row in new
    ]


def set_apart(rows: Sequence[ModelRecord], hidden: Mapping[str, float]) -> list[ModelRecord]:
    """For a region that is fitted alone, as pooling would hide it."""
    remark = f"it is fitted alone, as pooling would hide how far it differs in {', '.join(hidden)}"
    new = list(rows)
    for place, row in enumerate(rows):
        if isinstance(row, Fit):
            new[place] = replace(row, caution=joined(remark, row.caution))
        elif isinstance(row, Estimate) and row.quantity in hidden:
            new[place] = replace(row, p_alike=hidden[row.quantity], note=joined(remark, row.note))
    return new


def _cautions(
    rows: Sequence[ModelRecord], model: Model, part: RegionalPart, alone: Sequence[Estimate]
) -> Iterator[str]:
    yield from (_apart(row, alone) for row in rows if isinstance(row, Estimate))
    rates = [*model.derivatives.values(), *(seen.mean for seen in model.observations.values())]
    has_calendar = model.dates or any(x.link == "time_of_year" for x in model.parameters.values())
    if (
        part.starts_differ
        and not has_calendar
        and (model.events or any(x.has(TIME) for x in rates))
    ):
        yield _OWN_TIME


def _apart(row: Estimate, alone: Sequence[Estimate]) -> str:
    if not row.differs:
        return ""
    remark = f"its own data set '{row.quantity}' apart from the other regions'"
    own = next((x for x in alone if x.quantity == row.quantity), None)
    if own is None or own.estimate is None:
        return remark
    return (
        f"{remark}: it is {row.estimate:.3g} pooled, and {own.estimate:.3g} by least squares alone"
    )
