"""Units of time and of incidence. A year is the Julian one, and a month a twelfth of it."""

from typing import Literal

Unit = Literal["day", "week", "month", "year"]
"""Those in which a model may count time."""

DAYS_PER_YEAR = 365.25
UNITS_PER_YEAR = {
    "day": DAYS_PER_YEAR,
    "week": DAYS_PER_YEAR / 7,
    "month": 12.0,
    "quarter": 4.0,
    "year": 1.0,
}
PER_PEOPLE = 100_000
"""An incidence is among so many."""

DAYS_PER_UNIT = {unit: DAYS_PER_YEAR / count for unit, count in UNITS_PER_YEAR.items()}
