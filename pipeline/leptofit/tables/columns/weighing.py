"""Several columns that could each hold one measure, weighed by their cells."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from leptofit.tables.cells.vocabulary import fold, says
from leptofit.tables.columns.column import Column
from leptofit.tables.columns.plan import Plan
from leptofit.tables.columns.rivals import (
    MOST_COMPARED,
    MOST_ROWS,
    Rival,
    adds_up,
    are_of_one_disease,
    which,
)
from leptofit.tables.columns.strata import confirmed_parts, may_be_whole, whole_in_parts
from leptofit.tables.log import Log
from leptofit.tables.options import Options, answer


@dataclass
class Weighing:
    winners: list[Rival]
    """They add up to the measure."""
    parts: list[Rival]
    """They should add up to the one winner."""


def weigh(rivals: list[Rival], measure: str, plan: Plan, options: Options, log: Log) -> Weighing:
    """The reading under which the cells make sense. If several do, that is an error."""
    if sum(role == measure and bool(plan.named(name)) for role, name in options.column) > 1:
        return Weighing(rivals, [])
    rivals = _plausible(rivals, plan, options)
    _check_not_running(rivals, measure, plan, options, log)
    is_meant = len(rivals) == 1 and (rivals[0].first.chosen or plan.table == "covariates")
    wholes = [rival for rival in rivals if is_meant or not rival.first.is_part]
    parts = whole_in_parts([rival for rival in rivals if rival not in wholes])
    for rival in set(rivals) - {*wholes, *parts}:
        rival.leave_out("they are parts of other columns")
    if not wholes and parts:
        return Weighing(parts, [])
    if len(wholes) == 1:
        if plan.table != "covariates" and not may_be_whole(wholes[0], rivals, parts, measure):
            raise which(rivals, measure, plan, log)
        return Weighing(wholes, confirmed_parts(wholes[0], parts, measure, plan, log))
    if outcome := wholes and (_by_cells(wholes, measure, plan) or _by_name(wholes, measure)):
        return Weighing(outcome.winners, outcome.parts or parts)
    raise which(wholes or rivals, measure, plan, log)


def _check_not_running(
    rivals: list[Rival], measure: str, plan: Plan, options: Options, log: Log
) -> None:
    column = rivals[0].first
    are_running = plan.table == "cases" and all(rival.says("cumulative") for rival in rivals)
    if not are_running or options.cumulative or column.chosen:
        return
    name = plan.flag_name(column)
    choices = [
        answer("turns it into counts for each period", cumulative=""),
        answer("reads it as it stands", column=f"{measure}={name}"),
    ]
    running = [other.says("cumulative") for other in plan.having(measure)]
    if 2 * sum(running) < len(running):
        choices.insert(0, answer("leaves it out", column=f"ignore={name}"))
    raise log.ask("looks like a running total.", choices, column=column.name)


def _plausible(rivals: list[Rival], plan: Plan, options: Options) -> list[Rival]:
    """Each test leaves out those that fail it, unless all do."""
    first = rivals[:MOST_COMPARED]

    def is_running(rival: Rival) -> bool:
        return rival.says("cumulative") or any(_accumulates(rival, other) for other in first)

    rivals = _narrowed(
        rivals, lambda r: any(c.is_numeric for c in r.columns), "they are among text"
    )
    rivals = _narrowed(
        rivals, lambda r: not r.says("other", "statistic"), "they count other things"
    )
    if plan.table == "covariates":
        return rivals
    rivals = _narrowed(
        rivals, lambda r: any(c.holds_counts for c in r.columns), "they are not counts"
    )
    if says(fold(plan.title), "leptospirosis") or any(r.says("leptospirosis") for r in rivals):
        rivals = _narrowed(rivals, lambda r: not r.says("illness"), "they are of another disease")
    if rivals[0].first.role == "deaths" and (cases := [c for c in plan.read if c.role == "cases"]):
        rivals = _narrowed(rivals, partial(_fits_into, cases), "they exceed the cases")
    if any(rival.says("current") for rival in rivals):
        rivals = _narrowed(rivals, lambda r: r.says("current"), "they count earlier periods")
    if options.cumulative:
        return _narrowed(rivals, is_running, "they are not the running totals")
    return _narrowed(rivals, lambda rival: not is_running(rival), "they are running totals")


def _fits_into(cases: list[Column], deaths: Rival) -> bool:
    own, limits = deaths.values, Rival(cases).values
    return len(own) != len(limits) or bool((own > limits).mean() < 0.5)


def _narrowed(rivals: list[Rival], stays: Callable[[Rival], bool], reason: str) -> list[Rival]:
    kept = [rival for rival in rivals if stays(rival)] if len(rivals) > 1 else []
    for rival in rivals if kept else []:
        if rival not in kept:
            rival.leave_out(reason)
    return kept or rivals


def _accumulates(rival: Rival, other: Rival) -> bool:
    """Whether each of its figures is the one before and the other's, or starts afresh.

    A `total` that dwarfs the `new` does so too, in whatever order the rows are.
    """
    if rival is other:
        return False
    mine, theirs = rival.values, other.values
    if other.says("new") and rival.says("total") and not rival.says("new"):
        return bool((mine < theirs).mean() < 1 - MOST_ROWS and np.nansum(mine - 2 * theirs) > 0)
    adds = (np.diff(mine) == theirs[1:]) & (theirs[1:] > 0) & (mine[:-1] > 0)
    explained = adds | (mine[1:] == theirs[1:]) | (np.diff(mine) == theirs[1:])
    return bool(adds.sum() > 1 and explained.mean() >= MOST_ROWS)


def _by_cells(rivals: list[Rival], measure: str, plan: Plan) -> Weighing | None:
    """Columns that agree, or one that includes the others, as precipitation includes rain."""
    values = {rival: rival.values for rival in rivals}
    if all(np.array_equal(values[rivals[0]], each, equal_nan=True) for each in values.values()):
        return _sole(rivals[0], rivals, "they repeat another column")
    are_comparable = are_of_one_disease(rivals) and len(rivals) > 2
    for rival, own in values.items():
        others = {other: each for other, each in values.items() if other is not rival}
        if plan.table == "covariates":
            if all(
                np.mean(own == each) > 0.5 and not (own < each).any() for each in others.values()
            ):
                return _sole(rival, rivals, "they are parts of other columns")
        elif are_comparable:
            may_be_all = rival.says("total") or rival.is_plain(measure)
            if may_be_all and adds_up(own, [*others.values()]):
                return Weighing([rival], [*others])
    return None


def _by_name(rivals: list[Rival], measure: str) -> Weighing | None:
    """`Cases` beats `Suspected cases`, but not `New cases`."""
    exact = [rival for rival in rivals if rival.first.words == measure]
    plain = exact or [rival for rival in rivals if rival.is_plain(measure)]
    others = [rival for rival in rivals if rival not in plain]
    are_narrower = all(r.says(measure) and "total" not in r.first.words for r in others)
    if len(plain) != 1 or any(rival.says("new", "leptospirosis") for rival in others):
        return None
    reason = f"'{plain[0].first.name}' has the {measure}"
    return _sole(plain[0], rivals, reason) if exact or are_narrower else None


def _sole(winner: Rival, rivals: list[Rival], reason: str) -> Weighing:
    return Weighing(_narrowed(rivals, lambda rival: rival is winner, reason), [])
