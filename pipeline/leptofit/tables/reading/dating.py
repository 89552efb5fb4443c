"""Each record's start and end, from the periods of its row, of its column and of the title."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from leptofit.errors import Answer
from leptofit.tables.cells.periods import NEVER
from leptofit.tables.columns.plan import Plan
from leptofit.tables.layout.captions import WEEKS_IN_A_MONTH, Caption
from leptofit.tables.log import Log
from leptofit.tables.options import SKIP, Options, answer
from leptofit.tables.reading.completing import Completion
from leptofit.tables.reading.dates import DAY, MONTH, WEEK, YEAR, Dates
from leptofit.tables.request import Request
from leptofit.tables.series.spans import around_dates, days_of, enclosing
from leptofit.tables.series.weeks import SYSTEMS, week_system
from leptofit.tables.sheets.grouping import groups, region_codes
from leptofit.tables.tidy import PART


def dated(
    frame: pd.DataFrame,
    dates: Dates,
    plan: Plan,
    captions: Sequence[Caption],
    request: Request,
    log: Log,
) -> pd.DataFrame:
    """The records that have a period, with `start` and `end`."""
    options = request.options
    parts, ends, kept = _named_periods(frame.index, dates, plan, log)
    frame = frame[kept]
    if frame.empty:
        keys = ["start", "end", "year"] if plan.table == "population" else ["start", "end"]
        return frame.assign(**dict.fromkeys(keys))
    numbered_weeks = parts[:, WEEK].copy()
    ends = Completion(parts, plan, captions, request, log).fill(ends)
    if (numbered_weeks != parts[:, WEEK]).any():  # they are now parts of their month
        frame = frame.assign(**{PART: groups(frame[PART].to_numpy(), numbered_weeks)})

    figures = frame[[name for name in plan.measures if name in frame]]
    is_empty = ~(figures.fillna(0) != 0).any(axis="columns").to_numpy()
    weeks = _weeks(parts, is_empty, dates, plan, options, log)
    start, end = days_of(parts, weeks)
    single = (parts[:, DAY] > 0) & ~np.isnat(start)
    if ends is not None:
        given = ends.any(axis=1)
        ends[:, YEAR] = np.where(ends[:, YEAR], ends[:, YEAR], parts[:, YEAR])
        end[given], single = days_of(ends[given], weeks)[1], single & ~given
    unreal = (np.isnat(start) | np.isnat(end)) & ~is_empty
    _report_unreal(frame.index[unreal], parts[unreal], dates, plan, log)
    if plan.table in ("cases", "covariates") and single.any():
        days, regions = start[single], region_codes(frame)[single]
        frame = frame.assign(**{PART: groups(frame[PART].to_numpy(), start)})
        if plan.is_line_list:
            log.days += [days.min().item(), days.max().item()]
            start[single], end[single] = enclosing(days, options.period or "month", options.weeks)
        else:
            start[single], end[single] = around_dates(days, regions, _roles(dates), options, log)
    elif plan.is_line_list and (is_real := ~np.isnat(start)).any():
        log.days += [start[is_real].min().item(), end[is_real].max().item()]
    frame = frame.assign(start=start.astype("datetime64[s]"), end=end.astype("datetime64[s]"))
    if plan.table == "cases" and not options.observed_until:
        _warn_of_later_zeros(frame, parts, is_empty, captions[0], log)
    if plan.table == "population":
        frame["year"] = parts[:, YEAR].astype(float)
    return frame.dropna(subset=["start", "end"])


def _named_periods(
    index: pd.Index, dates: Dates, plan: Plan, log: Log
) -> tuple[np.ndarray, np.ndarray | None, np.ndarray]:
    """What the row and the column say of each record's period and end, and which have one."""
    across = np.array([slot.when for slot in plan.slots] or [NEVER])
    down, along = dates.parts[None].copy(), across[:, None]
    if across[:, DAY].all() and down[..., DAY].max(initial=0) == 1:
        down[..., DAY] = 0  # the first of a month stands for the month
    clash = ((down != along) & (down > 0) & (along > 0)).any(axis=2).ravel()
    choices = [answer(column=[f"ignore={plan.flag_name(column)}" for column in dates.columns])]
    for row in index[clash]:
        message = "the row and the column name different periods."
        log.fault(message, "Correct one.", row, plan.measures[0], choices)
    kept = np.tile(dates.readable, len(across)) & ~clash
    parts = np.maximum(down, along).reshape(-1, len(NEVER))[kept]
    ends = None if dates.ends is None else np.tile(dates.ends, (len(across), 1))[kept].astype(int)
    for column in (column for column in plan.read if column.last_month and not down.any()):
        ends = np.zeros_like(parts) if ends is None else ends
        ends[(parts == column.when).all(axis=1), MONTH] = column.last_month
    return parts, ends, kept


def _warn_of_later_zeros(
    frame: pd.DataFrame, parts: np.ndarray, is_empty: np.ndarray, title: Caption, log: Log
) -> None:
    """A form for the whole year has 0 in the months after that of its title."""
    if not (title.within and (last := title.within.last.month)) or len(title.years) > 1:
        return
    later = (parts[:, MONTH] > last) & (parts[:, YEAR] == parts[:, YEAR].max())
    if later.any() and is_empty[later].all() and "cases" in frame and frame["cases"][later].count():
        day = frame["start"][later].min() - pd.Timedelta(days=1)
        message = "has 0 in every month after that of its title, as if not yet observed."
        log.warn(message, f"If so, pass --observed-until {day:%Y-%m-%d}.")


def _roles(dates: Dates) -> list[str]:
    """What the headings say of how long a date's period is."""
    if any(column.role == "day" and "dekad" in column.roles for column in dates.columns):
        return ["dekad"]
    return [dates.columns[0].role, *dates.columns[0].roles] if len(dates.columns) == 1 else []


def _weeks(
    parts: np.ndarray, is_empty: np.ndarray, dates: Dates, plan: Plan, options: Options, log: Log
) -> str:
    if not ((parts[:, WEEK] > 0) & (parts[:, DAY] == 0)).any():
        return ""
    labels = [cell for c in (*dates.columns, *plan.read[:3]) for cell in (c.heading, *c.sample)]
    texts = [plan.title, *(re.sub(r"^\d{4}-?W\d\d?$", "iso", cell) for cell in labels)]
    long_years = parts[(parts[:, WEEK] == 53) & ~is_empty, YEAR]
    return week_system(texts, set(long_years.tolist()), options, log)


def _report_unreal(index: pd.Index, parts: np.ndarray, dates: Dates, plan: Plan, log: Log) -> None:
    of_weeks = [plan.flag_name(column) for column in dates.columns if column.role == "week"]
    count_the_year = dates.parts[:, WEEK].max() > WEEKS_IN_A_MONTH
    for row, period in zip(index, parts, strict=True):
        named = zip(("year", "month", "week", "day"), period[[YEAR, MONTH, WEEK, DAY]], strict=True)
        name = ", ".join(f"{unit} {value}" for unit, value in named if value)
        remedy, choices = "Correct it.", list[Answer]()
        if period[WEEK] == 53:
            remedy += f" If weeks are {SYSTEMS['jan1']}, pass --weeks jan1."
            choices = [answer(weeks="jan1")]
        elif period[WEEK] and of_weeks:
            remedy += (
                " Weeks count from the start of the year; --sum-over adds up those of a month."
            )
            of_months = [f"ignore={plan.flag_name(c)}" for c in dates.columns if c.role == "month"]
            choices = [answer(sum_over=of_weeks), answer(column=of_months)]
            choices = choices[::-1] if count_the_year else choices
        log.fault(f"there is no such period as {name}.", remedy, row, "start", [*choices, SKIP])
