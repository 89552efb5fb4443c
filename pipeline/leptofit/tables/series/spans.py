"""Named periods, as their first and last days."""

import numpy as np
import pandas as pd

from leptofit.tables.log import Log
from leptofit.tables.options import Options, answer
from leptofit.tables.series.weeks import week_days
from leptofit.units import DAYS_PER_UNIT

MONTHS_IN = {"month": 1, "quarter": 3, "half": 6, "year": 12}
Days = np.ndarray

_UNITS = {"day": 1, "week": 7, "month": 30, "quarter": 91, "year": 365}


def days_of(parts: np.ndarray, weeks: str) -> tuple[Days, Days]:
    """The first and last day of each period. A date is one day; 30 February has none."""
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
        firsts, lasts = week_days(year[weekly], week[weekly], weeks)
        astray = (firsts > end[weekly] + 7) | (firsts + 13 < start[weekly])
        unreal[weekly] = np.isnat(firsts) | astray
        start[weekly], end[weekly] = firsts, lasts
    start[unreal] = end[unreal] = np.datetime64("NaT")
    return start, end


def enclosing(days: Days, unit: str, weeks: str | None = None) -> tuple[Days, Days]:
    """The calendar period that each day is in."""
    if unit == "day":
        return days, days
    if unit == "week" and weeks == "jan1":
        years = days.astype("datetime64[Y]")
        return week_days(years.astype(int) + 1970, (days - years).astype(int) // 7 + 1, weeks)
    if unit == "week":
        start = days - (days.astype(int) + (4 if weeks == "epi" else 3)) % 7
        return start, start + 6
    months = days.astype("datetime64[M]")
    months = months - months.astype(int) % MONTHS_IN[unit]
    return months.astype("datetime64[D]"), (months + MONTHS_IN[unit]).astype("datetime64[D]") - 1


def around_dates(
    days: Days, regions: np.ndarray, roles: list[str], options: Options, log: Log
) -> tuple[Days, Days]:
    """The periods for which single dates stand. `roles` are those of their column.

    Dates that `--period` is to gather stay days for now.
    """
    order = np.lexsort((days, regions))
    apart = np.diff(days[order]).astype(int)[np.diff(regions[order]) == 0]
    gaps = apart[apart > 0]
    weekly = len(gaps) > 0 and ((gaps == 7).mean() > 0.6 or np.gcd.reduce(gaps) == 7)
    if not options.period and (ends := _ends_in_month(days, "dekad" in roles)) is not None:
        log.notes.append("A date is the first day of its third, or its half, of the month.")
        return days, ends
    unit = options.period or _unit(days, gaps, weekly, roles, log)
    if unit != "week" or (len(gaps) and not weekly):
        log.notes.append(f"A date stands for the {unit} that it is in.")
        return (days, days) if options.period else enclosing(days, unit, options.weeks)

    # A week is cut short where the next starts early, as at a new year.
    sign = -1 if roles[:1] == ["end"] else 1
    keys = regions * 10**7 + sign * days.astype(int)
    distinct = np.append(np.unique(keys), keys.max() + 7)
    length = np.minimum(distinct[np.searchsorted(distinct, keys) + 1] - keys, 7)
    other = days + sign * (length - 1)
    log.obey("period")
    if options.weeks:
        starts = np.minimum(days, other)
        if (enclosing(starts, unit, options.weeks)[0] == starts).mean() > 0.9:
            log.obey("weeks")
        else:
            log.defied.add("weeks")
    if roles[:1] == ["end"]:
        log.notes.append("A date is the last day of its week.")
        return other, days
    log.notes.append("A date is the first day of its week; if the last, pass --column end=HEADING.")
    return days, other


def _unit(days: Days, gaps: np.ndarray, weekly: bool, roles: list[str], log: Log) -> str:
    """What the heading names, unless that would merge rows; or else what the spacing shows."""
    named = next((role for role in roles if role not in ("start", "end")), "")
    least = 0.9 * (7 if named == "week" else 30 * MONTHS_IN.get(named, 0))
    if least and (not len(gaps) or np.median(gaps) >= least):
        distinct = np.unique(days)
        if named == "week" or len(np.unique(enclosing(distinct, named)[0])) == len(distinct):
            return named
    daily = len(gaps) > 0 and (gaps == 1).mean() > 0.5
    if unit := _monthly_unit(np.unique(days)) or ("week" if weekly else "day" if daily else ""):
        log.shown["period"] = unit if unit in _UNITS else ""
        return unit
    if (known := log.known.period) and (not len(gaps) or gaps.min() >= 0.9 * _UNITS[known]):
        return known
    is_month_edge = len(set(np.r_[days - 1, days + 1].astype("datetime64[M]"))) > 1
    usual = np.percentile(gaps, 10) if len(gaps) else 30 if is_month_edge else 1
    ranked = sorted(
        _UNITS, key=lambda unit: (_UNITS[unit] > 1.2 * usual, abs(_UNITS[unit] - usual))
    )
    choices = [answer(period=unit) for unit in ranked]
    message = "its dates do not show how long a row's period is."
    raise log.ask(message, choices, column="start", otherwise="Or add a column 'end'.")


def _ends_in_month(days: Days, are_dekads: bool) -> Days | None:
    """Weather services give rain for ten days at a time, and some offices count half-months."""
    months = days.astype("datetime64[M]")
    into = (days - months).astype(int)
    for firsts in ([0, 10, 20], [0, 15]):
        if are_dekads or (
            np.unique(into).tolist() == firsts and len(np.unique(days)) > 2 * len(firsts)
        ):
            last = (months + 1).astype("datetime64[D]") - 1
            return np.where(into == firsts[-1], last, days + firsts[1] - 1)
    return None


def _monthly_unit(days: Days) -> str:
    months = days.astype("datetime64[M]")
    into = (days - months).astype(int)
    lasts = ((days + 1).astype("datetime64[M]") > months).all()
    if len(days) < 2 or not (lasts or (into == into[0]).all()):
        return ""
    step, month = np.gcd.reduce(np.diff(months).astype(int)), months[0].astype(int) + lasts
    aligned = step == 1 or ((lasts or into[0] == 0) and month % step == 0)
    return next((unit for unit, n in MONTHS_IN.items() if n == step and aligned), "")


def middle_years(frame: pd.DataFrame) -> pd.Series:
    """A week that runs over a new year is of the year of its middle."""
    return (frame["start"] + (frame["end"] - frame["start"]) / 2).dt.year


def usual_unit(frame: pd.DataFrame) -> str:
    """The most common length of a period, if it has a name."""
    days = int(((frame["end"] - frame["start"]).dt.days + 1).mode().iloc[0])
    months = (unit for unit, n in MONTHS_IN.items() if abs(days - DAYS_PER_UNIT["month"] * n) < 3)
    return {1: "day", 7: "week"}.get(days) or next(months, "")
