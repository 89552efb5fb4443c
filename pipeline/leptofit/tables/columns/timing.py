"""Which columns give a row its period, weighed by whether their cells read as one."""

import numpy as np

from leptofit.errors import LeptofitError
from leptofit.tables.cells.periods import When, is_period
from leptofit.tables.cells.vocabulary import quoted
from leptofit.tables.columns.column import PERIODS, Column, samples
from leptofit.tables.columns.numbering import WEIGHED, is_index, name_the_stub, renumber
from leptofit.tables.columns.plan import Plan
from leptofit.tables.log import Log
from leptofit.tables.options import answer
from leptofit.tables.sheets.grouping import kinds

_LIMITS = ("start", "end")


def period_columns(plan: Plan, rows: np.ndarray, log: Log) -> list[Column]:
    """A start and an end; or else one column of dates; or else years, months and weeks."""
    name_the_stub(plan)
    columns = [
        c for c in plan.having(*PERIODS) if (c.content or c.role in _LIMITS) and c.role != "hour"
    ]
    renumber(columns, log)
    columns = _readable(columns, plan, rows, log)
    chosen = {column for column in columns if column.chosen}
    limits = [column for role in _LIMITS for column in columns if column.role == role]
    if tuple(c.role for c in limits) == _LIMITS and chosen <= set(limits) and not plan.is_line_list:
        return limits

    dated = [column for column in columns if _has_days(column)]
    parts = [column for column in columns if column not in dated]
    parts = [c for c in parts if not is_index(c, [other for other in parts if other is not c])]
    if chosen:
        dated = [column for column in dated if column.chosen]
    elif not plan.is_line_list:
        dated = [column for column in dated if _dates_the_rows(column, parts, plan, log)]
    return [_one_of(dated, plan, log)] if dated else _with_one_year(parts, plan)


def _share(column: Column, unit: str) -> float:
    """How many of its cells name a period."""
    if unit == "day_of_year":
        return float(np.mean((column.values >= 1) & (column.values <= 366)))
    read = sum(count for cell, count in column.sample.items() if is_period(cell, unit))
    return read / column.sample.total() if column.sample else 1


def _has_days(column: Column) -> bool:
    periods = map(column.period, column.sample)
    return sum(bool(period.day and period.month) for period in periods) > len(column.sample) / 2


def _readable(columns: list[Column], plan: Plan, rows: np.ndarray, log: Log) -> list[Column]:
    """A column that only its heading calls a period is passed over, if others will do."""
    for column in columns:
        if _packs_weeks(column):
            column.role = "week"
    good = [c for c in columns if c.chosen or _share(c, c.role) >= 0.5 or _is_mistyped_limit(c)]
    has_months = plan.is_wide or any(column.units - {"year"} for column in good)
    for column in columns:
        is_label = not column.has_digits and (len(column.sample) == 1 or column.role == "date")
        is_a_number = column.is_numeric and bool(good) and column.role != "year"
        if not (column in good or has_months or is_label or is_a_number):
            raise _unreadable(column, plan, rows, log)
    return good


def _packs_weeks(column: Column) -> bool:
    """As 202313 does."""
    if column.chosen or column.role not in ("period", "date", "year"):
        return False
    return (
        _share(column, "week") > _share(column, column.role) > 0.1
        and min(map(len, column.sample)) > 4
    )


def _is_mistyped_limit(column: Column) -> bool:
    """With a row or two, a bad date is a fault in its cell rather than a sign of another column."""
    return column.role in _LIMITS and len(column.cells) < 3 and not column.is_numeric


def _unreadable(column: Column, plan: Plan, rows: np.ndarray, log: Log) -> LeptofitError:
    at = next(n for n, cell in enumerate(column.cells) if cell and not is_period(cell, column.role))
    name = plan.flag_name(column)
    others = [
        c for c in plan.columns if c.content in ("periods", "years") and c.role not in PERIODS
    ]
    choices = [answer(column=f"date={plan.flag_name(other)}") for other in others]
    if column.is_numeric:
        choices.append(answer("if it is a model's time", column=f"time={name}"))
    choices.append(answer("if it is not the period", column=f"ignore={name}"))
    message = f"cannot read '{column.cells[at]:.60}' as a period, nor most of the column."
    otherwise = "Or write periods such as 2023, 2023-03, 2023-W09 or 2023-03-31."
    return log.ask(message, choices, rows[at], column.name, samples(plan.columns), otherwise)


def _dates_the_rows(dates: Column, parts: list[Column], plan: Plan, log: Log) -> bool:
    """A date of entry or of a report is not the period that other columns name."""
    if not parts:
        return not (plan.is_wide and any(slot.when.year for slot in plan.slots))
    cells = dates.cells[:WEIGHED]
    is_too_coarse = kinds(cells, *(part.cells[:WEIGHED] for part in parts)) > 1.5 * kinds(cells)
    has_months = any(part.units == {"year", "month"} for part in parts)
    opens_months = has_months and all(dates.period(cell).day == 1 for cell in dates.sample)
    if is_too_coarse or opens_months or dates.says("printed"):
        return False
    for part in parts:
        if _disagree(dates, part):
            name, others = plan.flag_name(dates), quoted(column.name for column in parts)
            choices = [
                answer(f"dates the rows by {others}", column=f"ignore={name}"),
                answer(column=f"date={name}"),
            ]
            message = f"'{dates.name}' and '{part.name}' give the rows different periods."
            raise log.ask(message, choices, excerpt=samples([dates, *parts]))
    return True


def _disagree(dates: Column, part: Column) -> bool:
    """Whether most dates are outside their row's year or month, whichever number is the day."""
    misses = []
    for cell, other in zip(dates.cells[:200], part.cells, strict=False):
        named = When(year=part.period(other).year, month=part.period(other).month)
        if any(named) and any(dates.period(cell)):
            misses.append(not any(named.holds(dates.period(cell, x)) for x in ("dmy", "mdy")))
    return 2 * sum(misses) > len(misses)


def _one_of(dated: list[Column], plan: Plan, log: Log) -> Column:
    dated = [column for column in dated if column.role in ("date", *_LIMITS)] or dated
    days = [[*map(column.period, column.cells[:WEIGHED])] for column in dated]
    if all(each == days[0] for each in days[1:]):
        return dated[0]
    ranked = sorted(dated, key=lambda column: not column.says("onset"))
    choices = [answer(column=f"date={plan.flag_name(column)}") for column in ranked]
    if (
        len(dated) == 2
        and not plan.is_line_list
        and all(a <= b for a, b in zip(*days, strict=True))
    ):
        first, last = map(plan.flag_name, dated)
        choices.append(answer(column=[f"start={first}", f"end={last}"]))
    message = f"the dates could be those of {quoted(column.name for column in dated)}."
    raise log.ask(message, choices, excerpt=samples(dated))


def _with_one_year(parts: list[Column], plan: Plan) -> list[Column]:
    """Weeks go with their own year, and years in a first column need no heading."""
    years = [column for column in parts if column.role == "year"]
    of_weeks = [column for column in years if column.says("iso", "epi")]
    if len(of_weeks) == 1 and plan.having("week") and not any(column.chosen for column in parts):
        return [column for column in parts if column not in years or column in of_weeks]
    if not any("year" in c.units for c in parts) and not any(slot.when.year for slot in plan.slots):
        for column in plan.columns[:2]:
            if column.content == "years" and column.role in ("", "serial", "time"):
                column.role = "year"
                return [column, *parts]
    return parts
