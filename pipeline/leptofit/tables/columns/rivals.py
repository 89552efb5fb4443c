"""Columns that could each hold one measure, and the question of which does."""

from dataclasses import dataclass

import numpy as np

from leptofit.errors import Answer, LeptofitError
from leptofit.tables.cells.vocabulary import fold, phrases_in, quoted, without
from leptofit.tables.columns.across import are_like_places
from leptofit.tables.columns.column import Column, samples
from leptofit.tables.columns.plan import Plan
from leptofit.tables.layout.header import is_known
from leptofit.tables.log import MOST_ANSWERS, Log
from leptofit.tables.options import answer

MOST_ROWS = 0.9
"""A rule that holds in this share of the rows is no accident, though some are mistyped."""
MOST_COMPARED = 30
"""More rivals than this are hardly measures of one series."""


@dataclass(eq=False)
class Rival:
    columns: list[Column]
    """One column, or with periods across, its like in every period."""

    @property
    def first(self) -> Column:
        return self.columns[0]

    @property
    def values(self) -> np.ndarray:
        return np.concatenate([column.values for column in self.columns])

    def says(self, *meanings: str) -> bool:
        return self.first.says(*meanings)

    def is_plain(self, measure: str) -> bool:
        """Headed `Kasus` or `Jumlah Kasus`, with nothing that narrows it."""
        words = self.first.words
        rest = without(words, measure, "total", "joining")
        return self.says(measure) and rest in ("", "number", "mm") and "total" not in words

    def leave_out(self, reason: str) -> None:
        for column in self.columns:
            column.left_out = reason


def are_of_one_disease(rivals: list[Rival]) -> bool:
    return len({" ".join(phrases_in(r.first.words, "illness")) for r in rivals} - {""}) < 2


def adds_up(total: np.ndarray, parts: list[np.ndarray]) -> bool:
    sums, known = np.nansum(parts, axis=0), total > 0
    return bool(known.any() and np.isclose(total, sums)[known].mean() >= MOST_ROWS)


def may_add_up(total: np.ndarray, parts: list[np.ndarray]) -> bool:
    """Zeros are no evidence of a sum, but do not speak against one."""
    return adds_up(total, parts) or not (np.nansum(total) or np.nansum(parts))


def which(rivals: list[Rival], measure: str, plan: Plan, log: Log) -> LeptofitError:
    """Among diseases only leptospirosis is likelier than another."""
    likely = ["leptospirosis"]
    if are_of_one_disease(rivals):
        likely += ["new", "confirmed", "total"]
    ranked = sorted(
        rivals, key=lambda r: ([not r.says(x) for x in likely], not r.is_plain(measure))
    )
    filled = {rival: np.count_nonzero(rival.values > 0) for rival in rivals}
    most = max(filled.values())
    ranked.sort(key=lambda rival: (rival.first.is_part, 10 * filled[rival] < most))
    choices = [_choosing(rival, rivals, measure, plan) for rival in ranked]
    columns, names = [rival.first for rival in rivals], [plan.flag_name(r.first) for r in rivals]
    if len(rivals) == 1:
        return log.ask("may be of one sex or age only.", choices, column=columns[0].name)
    if not plan.having("region") and all(_is_under_a_name(column) for column in columns):
        choices.insert(0, answer("if each heading is a region", regions_across=""))
    elif not plan.having("region") and len(rivals) > 2:
        are_places = len(rivals) > MOST_COMPARED or are_like_places(columns)
        across = answer("if each column is a region", regions_across="")
        choices.insert(0 if are_places else MOST_ANSWERS - 2, across)
    if plan.table != "covariates" and len(rivals) <= MOST_COMPARED:
        adding = answer("adds them up", column=[f"{measure}={name}" for name in names])
        are_parts = all(column.is_part for column in columns)
        choices.insert(0 if are_parts else MOST_ANSWERS - 1, adding)
    message = f"{measure} could be in the columns {quoted(names)}."
    return log.ask(message, choices, excerpt=samples(columns))


def _is_under_a_name(column: Column) -> bool:
    """As `P` under `Demak` is."""
    top = fold(column.stack[0]) if len(column.stack) > 1 else ""
    return len(top) > 2 and not (is_known(top) or column.names_a_disease or column.is_part)


def _choosing(chosen: Rival, rivals: list[Rival], measure: str, plan: Plan) -> Answer:
    """Columns that have only their periods for a heading are chosen by leaving out the others."""
    if chosen.first.words or not chosen.first.is_across:
        return answer(column=f"{measure}={plan.flag_name(chosen.first)}")
    others = (column for rival in rivals if rival is not chosen for column in rival.columns)
    return answer(column=[f"ignore={name}" for name in dict.fromkeys(map(plan.flag_name, others))])
