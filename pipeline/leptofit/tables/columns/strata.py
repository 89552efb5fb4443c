"""Columns of one sex or age, and the whole that they make up."""

from itertools import pairwise

import numpy as np

from leptofit.tables.cells.vocabulary import without
from leptofit.tables.columns.column import Column, samples
from leptofit.tables.columns.plan import Plan
from leptofit.tables.columns.rivals import MOST_COMPARED, MOST_ROWS, Rival, may_add_up
from leptofit.tables.log import Log
from leptofit.tables.options import answer


def whole_in_parts(parts: list[Rival]) -> list[Rival]:
    """Those that make everyone between them: both sexes, or all ages."""
    of_ages = [rival for rival in parts if rival.first.ages]
    of_a_sex = [rival for rival in parts if rival.first.is_of_one_sex]
    by_sex = [rival for rival in of_a_sex if rival not in of_ages]
    by_age = [rival for rival in of_ages if rival not in of_a_sex]
    by_both = [rival for rival in of_ages if rival in of_a_sex]
    if len(by_sex) == 2 and len({rival.first.words for rival in by_sex}) == 2:
        return by_sex
    if _cover_all_ages([rival.first.ages for rival in by_age]):
        return by_age
    bands = [rival.first.ages for rival in by_both]
    in_pairs = bands[::2] if bands[::2] == bands[1::2] else bands[: len(bands) // 2]
    return by_both if sorted(in_pairs * 2) == sorted(bands) and _cover_all_ages(in_pairs) else []


def _cover_all_ages(bands: list[tuple[int, ...]]) -> bool:
    follow = all(0 <= later[0] - earlier[-1] <= 1 for earlier, later in pairwise(bands))
    is_open = bool(bands) and len(bands[-1]) == 1 and (len(bands[0]) == 1 or bands[0][0] == 0)
    return len(bands) > 1 and follow and is_open


def may_be_whole(whole: Rival, rivals: list[Rival], parts: list[Rival], measure: str) -> bool:
    """Not if a part exceeds it, nor if it has words of its own and is not their sum."""
    if any(_exceeds(rival, whole) for rival in rivals):
        return False
    named = [part for part in parts if part.says(measure)]
    own = set(without(whole.first.words, measure, "total", "joining").split())
    is_other = named and not own <= set(named[0].first.words.split())
    return not is_other or may_add_up(whole.values, [part.values for part in parts])


def _exceeds(part: Rival, whole: Rival) -> bool:
    """Whether it is larger more often than a slip would make it."""
    return bool(
        (part.values > whole.values).sum() > (1 - MOST_ROWS) * (whole.values >= 0).sum() + 1
    )


def confirmed_parts(
    whole: Rival, parts: list[Rival], measure: str, plan: Plan, log: Log
) -> list[Rival]:
    """`M` and `F` are not its sexes if they seldom add up to it. Another column may be theirs."""
    if not parts:
        return parts
    sums = np.nansum([part.values for part in parts], axis=0)

    def is_their_sum(values: np.ndarray) -> bool:
        return bool(2 * np.isclose(sums, values, rtol=0.05)[values > 0].sum() >= (values > 0).sum())

    if is_their_sum(whole.values):
        return parts
    for column in plan.counts("", "figure") if len(whole.columns) == 1 else []:
        if (column.values > 0).any() and is_their_sum(column.values):
            rivals = [column, whole.first]
            choices = [answer(column=f"{measure}={plan.flag_name(each)}") for each in rivals]
            message = f"the sexes or ages add up to '{column.name}', not to '{whole.first.name}'."
            raise log.ask(message, choices, excerpt=samples(rivals))
    if len(whole.values) <= MOST_COMPARED or any(part.first.ages for part in parts):
        return parts
    for part in parts:
        part.leave_out(f"they do not add up to '{whole.first.name}'")
    return []


def with_the_unknown(parts: list[Column], plan: Plan) -> list[Column]:
    """Those of unknown sex or age are a part too."""
    if len(parts) < 2 or not all(part.is_part and not part.chosen for part in parts):
        return parts
    unknown = [c for c in plan.counts("") if c.says("undated") and c.when == parts[0].when][:1]
    for column in unknown:
        column.role = parts[0].role
    return [*parts, *unknown]
