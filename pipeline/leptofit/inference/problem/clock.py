"""From a table's own axis to model time.

The axis of a dated table is days since 1970. That of a table with a `time` column is that time.
"""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from leptofit.tables import Region, bounds, is_dated
from leptofit.units import DAYS_PER_YEAR, UNITS_PER_YEAR

DIGITS = 9
"""Model times that agree to this many decimals are one time."""
_CALENDAR_UNITS = {"year": "datetime64[Y]", "month": "datetime64[M]"}


@dataclass(frozen=True)
class Clock:
    unit: str
    dated: bool
    origin: float = 0.0

    @classmethod
    def of(cls, region: Region, unit: str) -> "Clock":
        """Time 0 is the start of the first row or, where there are only surveys, the first one."""
        if not is_dated(region.cases):
            return cls(unit, False)
        if region.cases.empty and region.surveys is not None:
            return cls(unit, True, float(days(region.surveys["date"]).min()))
        return cls(unit, True, float(days(region.cases["start"]).min()))

    def __call__(self, at: ArrayLike) -> np.ndarray:
        """Years and months follow the calendar, so that a season never drifts."""
        at = np.asarray(at, dtype=float)
        if not self.dated:
            return at
        if kind := _CALENDAR_UNITS.get(self.unit):
            return _calendar(at, kind) - _calendar(np.asarray(self.origin), kind)
        return (at - self.origin) * UNITS_PER_YEAR[self.unit] / DAYS_PER_YEAR

    def beyond(self, time: float) -> float:
        """A place on the axis that is at a model time, or a little after it."""
        return self.origin + np.ceil(time * self.year / UNITS_PER_YEAR[self.unit]) + 3 * self.dated

    @property
    def year(self) -> float:
        """The length of a year on the axis."""
        return DAYS_PER_YEAR if self.dated else UNITS_PER_YEAR[self.unit]


def days(dates: ArrayLike | date) -> np.ndarray:
    return np.asarray(dates, dtype="datetime64[D]").astype(float)


def dates(at: ArrayLike) -> np.ndarray:
    return np.floor(np.asarray(at)).astype(np.int64).astype("datetime64[D]")


def years(at: ArrayLike) -> np.ndarray:
    return dates(at).astype("datetime64[Y]").astype(int) + 1970


def cutoff(until: date | float | None, dated: bool) -> float:
    """Where the fitted rows end. For a dated table, a number is a year."""
    if until is None:
        return np.inf
    if not isinstance(until, date):
        return cutoff(date(int(until), 12, 31), dated) if dated else until
    return float(days(until)) + 1


def known_by(region: Region, end: float) -> Region:
    """The region as it was known at `end`: without the rows and surveys that came later."""
    if end == np.inf:
        return region

    def early(rows: pd.DataFrame | None) -> pd.DataFrame | None:
        if rows is None:
            return None
        ends = pd.Series(days(rows["date"]) + 1, rows.index) if "date" in rows else None
        return rows[(bounds(rows)["high"].reindex(rows.index) if ends is None else ends) <= end]

    tables = {name: early(getattr(region, name)) for name in ("cases", "surveys", "covariates")}
    return replace(region, **tables)  # type: ignore[arg-type]


def _calendar(at: np.ndarray, kind: str) -> np.ndarray:
    period = dates(at).astype(kind)
    start, end = days(period), days(period + 1)
    return period.astype(float) + (at - start) / (end - start)
