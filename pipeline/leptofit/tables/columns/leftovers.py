"""The columns of figures that are not read: each has a reason, or is a question to the user."""

import re
from collections.abc import Collection
from difflib import get_close_matches

import numpy as np

from leptofit.tables.cells.periods import is_like_a_month
from leptofit.tables.cells.vocabulary import phrases, quoted, says
from leptofit.tables.columns.across import are_like_places
from leptofit.tables.columns.column import FIGURES, PERIODS, Column, samples
from leptofit.tables.columns.plan import Plan
from leptofit.tables.columns.rivals import adds_up
from leptofit.tables.log import Log
from leptofit.tables.options import Options, answer, typed
from leptofit.tables.sheets.ledger import CHECKED, LABELS

_REASONS = {
    "ignore": "a flag asks",
    "serial": "they number the rows",
    "code": "they are codes",
    "coordinate": "they are coordinates",
    "ratio": "they are rates or means",
    "source": "they name a source",
    **dict.fromkeys((*PERIODS, "time"), "other columns give the period"),
    **dict.fromkeys(FIGURES - {"figure"}, "they belong in another table"),
}
_OTHER_THINGS = "their headings name other things"


def reasons(plan: Plan, used: Collection[Column]) -> dict[Column, str]:
    """The fate of each column other than those of the figures that are read."""
    read = set(plan.read)
    checked = {column for total, parts in plan.totals for column in (total, *parts)}
    fates = dict.fromkeys(used, LABELS) | dict.fromkeys(checked, CHECKED)
    return {c: fates.get(c) or _reason(c, plan) for c in plan.columns if c not in read}


def weigh_unknown(
    fates: dict[Column, str], plan: Plan, options: Options, log: Log
) -> dict[Column, str]:
    """New fates for counts under unknown headings. Raises if one could be of the same series."""
    unknown = [c for c, fate in fates.items() if fate == _OTHER_THINGS and c.role in ("", "figure")]
    misnamed = [c for c in plan.having("ratio") if "deaths" in c.roles and _is_whole(c)]
    if not ((unknown or misnamed) and plan.read):
        return {}
    checked = _totals_and_parts(unknown, plan, log)
    unknown = [column for column in unknown if column not in checked]
    _check_periods(unknown, plan, log)
    _check_measures([*unknown, *misnamed], plan, options, log)
    return checked


def _is_whole(column: Column) -> bool:
    """*Angka kematian* is a rate, or just as well the number of deaths."""
    is_percent = re.search(r"percent|persen|per 1|cfr|rate", column.words)
    return column.is_numeric and not is_percent and not (column.values % 1 > 0).any()


def _reason(column: Column, plan: Plan) -> str:
    if column.left_out:
        return column.left_out
    if plan.is_line_list:
        return "they describe the cases"
    if not column.is_numeric:
        return "they are among text"
    if column.role == "serial" and "id" in column.words.split() and not column.is_serial:
        return _REASONS["code"]
    if column.role in _REASONS:
        return _REASONS[column.role]
    if column.is_serial and not column.is_across:
        return _REASONS["serial"]
    is_counted = column.holds_counts or plan.table == "covariates"
    return _OTHER_THINGS if is_counted else "they are not counts"


def _totals_and_parts(unknown: list[Column], plan: Plan, log: Log) -> dict[Column, str]:
    """Whatever they are called, the cells may show a total of what is read, or its parts."""
    main = [column for column in plan.read if column.role == plan.read[0].role]
    if len(main) > 1:
        parts = [column.values for column in main]
        return {c: CHECKED for c in unknown if not c.is_across and adds_up(c.values, parts)}
    if len(unknown) < 2 or not adds_up(main[0].values, [column.values for column in unknown]):
        return {}
    if not main[0].chosen and not plan.having("region"):
        choices = [answer(column=f"{main[0].role}={plan.flag_name(c)}") for c in (*main, *unknown)]
        across = answer("if each column is a region", regions_across="")
        choices.insert(0 if are_like_places(unknown) else 1, across)
        message = f"'{main[0].name}' is the sum of {quoted(column.name for column in unknown)}."
        raise log.ask(message, choices, excerpt=samples([*unknown, *main]))
    return dict.fromkeys(unknown, CHECKED)


def _check_periods(unknown: list[Column], plan: Plan, log: Log) -> None:
    """A column that is left out from among the periods would lose its figures."""
    if not plan.is_wide:
        unknown = [column for column in unknown if column.is_across and plan.read[0].is_across]
    first, last = min(c.place for c in plan.read), max(c.place for c in plan.read)
    covered, doubtful = {slot.when for slot in plan.slots}, []
    for column in unknown:
        is_inside, is_next = first < column.place < last, column.place in (first - 1, last + 1)
        if says(column.words, "undated"):
            message = f"has no period, so its {np.nansum(column.values):,.0f} are not counted."
            log.warn(message, "Give them a period, if it is known.", column=column.name)
        elif column.is_across:
            if not (plan.read[0].chosen or any(map(column.when.holds, covered))):
                doubtful.append(column)
        elif (is_inside or is_next) and (
            _may_name_a_period(column.words) or _fills_a_gap(column, plan)
        ):
            doubtful.append(column)
    if doubtful:
        names = dict.fromkeys(f"ignore={plan.flag_name(column)}" for column in doubtful)
        raise log.ask(
            "is among the periods, but is not the name of one.",
            [answer("leaves it out" if len(names) == 1 else "leaves them out", column=[*names])],
            column=doubtful[0].name,
            excerpt=samples(doubtful),
            otherwise="Or correct the heading.",
        )


def _fills_a_gap(column: Column, plan: Plan) -> bool:
    """Whether it stands where the periods on its two sides skip one."""
    before = [c.when for c in plan.read if c.place < column.place][-1:]
    after = [c.when for c in plan.read if c.place > column.place][:1]
    if not (before and after):
        return False
    changes = [(a, b) for a, b in zip(*before, *after, strict=True) if a != b]
    if not changes:
        return False
    (earlier, later), *finer = changes
    starts_afresh = not finer or max(after[0][1:]) <= 1
    return abs(later - earlier) > 1 or not starts_afresh


def _may_name_a_period(words: str) -> bool:
    return len(words) < 4 or bool(re.search(r"\d", words)) or is_like_a_month(words)


def _check_measures(unknown: list[Column], plan: Plan, options: Options, log: Log) -> None:
    """A heading that is missing, cut short or misspelt leaves the cells to show what they are."""
    cases = {(c.when, c.region): c for c in plan.read if c.role == "cases"}
    has_deaths = any(column.role == "deaths" for column in plan.read)
    if has_deaths or ("deaths", "") in options.column:
        return
    for column in unknown:
        if not (beside := cases.get((column.when, column.region))):
            continue
        total = np.nansum(column.values)
        if (column.values > beside.values).any() or not 0 < total < np.nansum(beside.values):
            continue
        is_like = _resembles_deaths(column.words)
        is_mute = all(len(word) < 4 for word in column.words.split())
        message = f"could hold the deaths, as it never exceeds '{beside.name}'."
        as_deaths = answer("if so", column=f"deaths={plan.flag_name(column)}")
        choices = [as_deaths, answer("if not", column="deaths=")]
        if is_like or (is_mute and not beside.chosen):
            choices = choices if is_like else choices[::-1]
            raise log.ask(message, choices, column=column.name, excerpt=samples([beside, column]))
        if is_mute:
            log.warn(message, f"If so, pass {typed(*as_deaths.flags)}.", column=column.name)
            return


def _resembles_deaths(words: str) -> bool:
    stems, whole = phrases("stems_of_death"), phrases("deaths")
    return any(
        word.startswith(tuple(stems)) or get_close_matches(word, whole, 1, 0.8)
        for word in words.split()
    )
