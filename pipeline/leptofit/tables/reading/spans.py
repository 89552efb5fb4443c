"""Named periods, as their first and last days."""

import re

import numpy as np
import pandas as pd

from leptofit.tables.log import Log
from leptofit.tables.reading.dates import DAY, MONTH, WEEK, YEAR, week_system
from leptofit.tables.reading.options import Options
from leptofit.tables.reading.roles import Column
from leptofit.units import DAYS_PER_UNIT

MONTHS_IN = {"month": 1, "quarter": 3, "half": 6, "year": 12}
Days = np.ndarray


def days_of(
    parts: np.ndarray,
    index: np.ndarray,
    columns: list[Column],
    title: str,
    options: Options,
    log: Log,
) -> tuple[Days, Days]:
    """The first and last day of each period. A date is one day, and a faulty week has none."""
    year, half, quarter, month, week, day = parts.T
    given = [month > 0, quarter > 0, half > 0]
    first = np.select(given, [month - 1, 3 * quarter - 3, 6 * half - 6], 0)
    months = (12 * (year - 1970) + first).astype("datetime64[M]")
    start = months.astype("datetime64[D]")
    end = (months + np.select(given, [1, 3, 6], 12)).astype("datetime64[D]") - 1
    start = start + np.maximum(day - 1, 0)
    unreal = (day > 0) & ((start > end) | (month == 0))
    end = np.where(day > 0, start, end)
    if (weekly := (week > 0) & (day == 0)).any():
        texts = [title, *(column.heading for column in columns)]
        labels = [cell for c in columns for cell in (c.heading, *c.sample)]
        texts += [re.sub(r"^\d{4}-?W\d\d.*", "iso", cell) for cell in labels]
        firsts = _week_starts(parts[weekly], texts, options, log)
        astray = (firsts > end[weekly] + 7) | (firsts + 13 < start[weekly])
        unreal[weekly] = np.isnat(firsts) | astray
        start[weekly], end[weekly] = firsts, firsts + 6
    for row, period in zip(index[unreal], parts[unreal], strict=True):
        named = zip(("year", "month", "week", "day"), period[[YEAR, MONTH, WEEK, DAY]], strict=True)
        remedy = "Correct it. Weeks count from the start of the year; see also --weeks."
        name = ", ".join(f"{unit} {value}" for unit, value in named if value)
        log.fault(f"there is no such period as {name}.", remedy, row, "start")
    start[unreal] = end[unreal] = np.datetime64("NaT")
    return start, end


def _week_starts(parts: np.ndarray, texts: list[str], options: Options, log: Log) -> Days:
    from epiweeks import Week, Year

    codes, pairs = pd.factorize(100 * parts[:, YEAR] + parts[:, WEEK])
    weeks = pd.DataFrame({"year": pairs // 100, "week": pairs % 100})
    system = {"iso": "iso", "epi": "cdc"}[week_system(texts, weeks, options, log)]
    starts = [
        Week(year, week, system).startdate() if week <= Year(year, system).totalweeks() else None
        for year, week in weeks.to_numpy().tolist()
    ]
    return np.array(starts, "datetime64[D]")[codes]


def enclosing(days: Days, unit: str, options: Options) -> tuple[Days, Days]:
    """The calendar period that each day is in."""
    if unit == "day":
        return days, days
    if unit == "week":
        start = days - (days.astype(int) + (4 if options.weeks == "epi" else 3)) % 7
        return start, start + 6
    months = days.astype("datetime64[M]")
    months = months - months.astype(int) % MONTHS_IN[unit]
    return months.astype("datetime64[D]"), (months + MONTHS_IN[unit]).astype("datetime64[D]") - 1


def around_dates(
    days: Days, regions: np.ndarray, roles: list[str], options: Options, log: Log
) -> tuple[Days, Days]:
    """The periods for which single dates stand. `roles` are those of their column."""
    order = np.lexsort((days, regions))
    apart = np.diff(days[order]).astype(int)[np.diff(regions[order]) == 0]
    gaps = apart[apart > 0]
    weekly = len(gaps) > 0 and ((gaps == 7).mean() > 0.6 or np.gcd.reduce(gaps) == 7)
    named = [role for role in roles if role not in ("start", "end")][:1]
    unit: str = options.period or next((r for r in named if r in ("week", *MONTHS_IN)), "")
    unit = unit or _monthly_unit(np.unique(days)) or ("week" if weekly else "")
    if not unit and len(gaps) and (gaps == 1).mean() > 0.5:
        unit = "day"
    if not unit:
        remedy = "Pass --period day, week, month, quarter or year, or add a column 'end'."
        raise log.stop("its dates do not show how long a row's period is.", remedy, column="start")
    if unit != "week" or (len(gaps) and not weekly):
        log.notes.append(f"A date stands for the {unit} that it is in.")
        return enclosing(days, unit, options)

    # A week is cut short where the next starts early, as at a new year.
    sign = -1 if roles[:1] == ["end"] else 1
    keys = regions * 10**7 + sign * days.astype(int)
    distinct = np.append(np.unique(keys), keys.max() + 7)
    length = np.minimum(distinct[np.searchsorted(distinct, keys) + 1] - keys, 7)
    other = days + sign * (length - 1)
    if roles[:1] == ["end"]:
        log.notes.append("A date is the last day of its week.")
        return other, days
    log.notes.append("A date is the first day of its week; if the last, pass --column end=HEADING.")
    return days, other


def _monthly_unit(days: Days) -> str:
    months = days.astype("datetime64[M]")
    into = (days - months).astype(int)
    lasts = ((days + 1).astype("datetime64[M]") > months).all()
    if len(days) < 2 or not (lasts or (into == into[0]).all()):
        return ""
    step, month = np.gcd.reduce(np.diff(months).astype(int)), months[0].astype(int) + lasts
    aligned = step == 1 or ((lasts or into[0] == 0) and month % step == 0)
    return next((unit for unit, n in MONTHS_IN.items() if n == step and aligned), "")


def usual_unit(frame: pd.DataFrame) -> str:
    """The most common length of a period, if it has a name."""
    days = int(((frame["end"] - frame["start"]).dt.days + 1).mode().iloc[0])
    months = (unit for unit, n in MONTHS_IN.items() if abs(days - DAYS_PER_UNIT["month"] * n) < 3)
    return {1: "day", 7: "week"}.get(days) or next(months, "")
