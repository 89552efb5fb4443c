"""Rows of several kinds in one table, such as of several diseases, which are not one series."""

import re
from collections.abc import Collection
from itertools import permutations

import numpy as np
import pandas as pd

from leptofit.errors import LeptofitError
from leptofit.tables.cells.vocabulary import fold, quoted, says, without
from leptofit.tables.columns.column import PERIODS, Column, row_measure
from leptofit.tables.columns.plan import Plan
from leptofit.tables.conflicts import interval_faults, overlaps
from leptofit.tables.log import MOST_ANSWERS, STRIDE, Log
from leptofit.tables.options import Options, answer
from leptofit.tables.sheets.grouping import groups, kinds

MOST_KINDS, MOST_RESOLUTIONS, FEW_PARTS = 300, 8, 6
_OF_KINDS = ("disease", "measure", "", "outcome", "name", "unit", "code", "other", *PERIODS)


def check_mixture(
    plan: Plan, keys: np.ndarray, settled: Collection[Column], options: Options, log: Log
) -> None:
    """Stop if a column makes several series out of one table. `keys` should tell rows apart."""
    taken = {*settled, *plan.read}
    spare = [column for column in plan.having(*_OF_KINDS) if column not in taken]
    for column in (
        plan.having("disease") if plan.is_line_list else plan.having("disease", "measure")
    ):
        is_open = column in spare and column.content == "text" and not column.is_filtered
        if is_open and len(set(column.cells) - {""}) > 1:
            raise _which_kind(column, plan, log)
    if plan.by_row:
        _check_measures(plan.by_row, plan, log)
    distinct = kinds(keys)
    if plan.is_line_list or distinct == len(keys) or options.duplicates:
        return
    merits = {}
    for column in spare:
        size, split = kinds(column.cells), kinds(keys, column.cells)
        least = distinct if column.content == "text" else 1.2 * distinct
        if split > least and size <= min(MOST_KINDS, max(len(keys) / 2, 2)):
            merits[column] = column.content == "text", split, -size
    if merits:
        raise _which_kind(max(merits, key=merits.__getitem__), plan, log)


def _check_measures(column: Column, plan: Plan, log: Log) -> None:
    """Of two kinds of row for one measure, one must go. Those of other measures stay."""
    name, labels = plan.flag_name(column), pd.unique(column.cells)
    for measure in plan.measures:
        rivals = sorted((label for label in labels if row_measure(label) == measure), key=_rank)
        if len(rivals) > 1 and not are_the_sexes(rivals):
            choices = [
                answer(f"reads '{kept}'", where=[f"{name}!={x}" for x in rivals if x != kept])
                if len(labels) > len(rivals)
                else answer(where=f"{name}={kept}")
                for kept in rivals
            ]
            message = f"{measure} could be in the rows of {quoted(rivals)}."
            raise log.ask(message, choices, column=column.name)


def are_the_sexes(labels: Collection[str]) -> bool:
    """Whether two labels differ only in that one is of men and the other of women."""
    sexes = {(says(fold(label), "male"), says(fold(label), "female")) for label in labels}
    rest = {without(fold(label), "male", "female") for label in labels}
    return len(labels) == 2 and sexes == {(True, False), (False, True)} and len(rest) == 1


def check_ages(plan: Plan, periods: np.ndarray, log: Log) -> None:
    """Bands that overlap within a period, as 0-4 and 0-14 do, cannot be added up."""
    for column in plan.having("age") if not plan.is_line_list else []:
        if column.content != "text" or column.is_filtered:
            continue
        bands = {x: band for x in pd.unique(column.cells) if (band := _band(x))}
        for wide, narrow in permutations(list(bands)[:MOST_KINDS], 2):
            (low, high), (inner_low, inner_high) = bands[wide], bands[narrow]
            if low <= inner_low < inner_high <= high and bands[wide] != bands[narrow]:
                together = np.intersect1d(*(periods[column.cells == x] for x in (wide, narrow)))
                if len(together):
                    name = plan.flag_name(column)
                    choices = [answer(where=f"{name}!={x}") for x in (narrow, wide)]
                    choices.append(answer("adds them up all the same", sum_over=name))
                    message = f"the ages '{wide}' include '{narrow}', which would count twice."
                    raise log.ask(message, choices, column=column.name)


def _band(label: str) -> tuple[int, int] | None:
    """The limits in years of such as `5-14`, `<15` or `60+`."""
    if without(re.sub(r"\d", "", fold(label)), "years_of_age", "until") not in ("", "a"):
        return None
    limits = [int(n) for n in re.findall(r"\d+", label)]
    if len(limits) == 1 and re.search(r"[<>+≥≤]", label):
        limits = [0, *limits] if re.search(r"[<≤]", label) else [*limits, 200]
    return (limits[0], limits[1]) if len(limits) == 2 else None


def _rank(label: str) -> list[bool]:
    return [
        not says(fold(label), sign) for sign in ("leptospirosis", "total", "confirmed", "cases")
    ]


def _which_kind(column: Column, plan: Plan, log: Log) -> LeptofitError:
    def names_the_measure(label: str) -> bool:
        return row_measure(label) == plan.measures[0]

    name, labels = plan.flag_name(column), sorted(pd.unique(column.cells), key=_rank)
    labels.sort(key=lambda label: plan.table == "population" and not names_the_measure(label))
    choices = [answer(where=f"{name}={label}") for label in labels]
    are_kinds = column.role in ("disease", "measure", "unit") or column.says("note")
    are_kinds |= names_the_measure(labels[0])
    adding = answer(
        "averages them" if plan.table == "covariates" else "adds them up", sum_over=name
    )
    choices.insert(0 if all(_rank(labels[0])) and not are_kinds else MOST_ANSWERS - 1, adding)
    if column.role in ("", "name", "code") and not are_kinds:
        has_regions = any(kinds(other.cells) > 1 for other in plan.having("region"))
        is_first = not plan.having("region") or (not has_regions and len(labels) > FEW_PARTS)
        as_regions = answer("if they are the regions", column=f"region={name}")
        choices.insert(0 if is_first else 2, as_regions)
    message = f"the rows are of several kinds: {quoted(pd.unique(column.cells))}."
    return log.ask(message, choices, column=column.name)


def check_resolutions(frame: pd.DataFrame, rows: np.ndarray, plan: Plan, log: Log) -> None:
    """Weeks and months of the same days are two series, if a column tells them apart."""
    if log.faults or not any(interval_faults(frame, ["cases"], log.file)):
        return
    at = np.searchsorted(rows, frame.index % STRIDE)
    for column in sorted(plan.having(*_OF_KINDS), key=lambda c: kinds(c.cells)):
        if column.content == "text" and 1 < kinds(column.cells) <= MOST_RESOLUTIONS:
            by_label = frame.groupby(column.cells[at])
            if sum(overlaps(part).sum() for _, part in by_label) < overlaps(frame).sum() / 4:
                labels = by_label.size().sort_values(ascending=False).index
                choices = [answer(where=f"{plan.flag_name(column)}={label}") for label in labels]
                message = (
                    f"its periods overlap, as the rows are of several kinds: {quoted(labels)}."
                )
                raise log.ask(message, choices, column=column.name)


def unlike_rows(plan: Plan, keys: np.ndarray, rows: np.ndarray, has_parts: bool) -> set[int]:
    """Rows that repeat a region and period, but differ in another column, so may be other cases."""
    repeated = pd.Index(keys).duplicated(keep=False)
    if plan.is_line_list or plan.table != "cases" or not repeated.any():
        return set()
    if has_parts:  # a table that is split so finely may well be split by what it does not show
        return set(rows[repeated])
    read = set(plan.read)
    others = [c for c in plan.columns if c.role not in ("serial", "source") and c not in read]
    whole = groups(keys[repeated], *(column.cells[repeated] for column in others))
    sizes = pd.Series(whole).groupby(keys[repeated])
    return set(rows[repeated][(sizes.transform("nunique") > 1) | (sizes.transform("size") > 2)])
