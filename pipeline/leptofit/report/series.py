"""The figures of one measure in a region, with what a model expects of them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from leptofit.results.records import Moment, Prediction
from leptofit.results.region import RegionResults
from leptofit.results.statuses import Role

DATA, REGULAR = (Role.FITTED, Role.HELD_OUT), (Role.CURVE, Role.FORECAST)
DEATHS = "deaths"
"""The column of a table of cases."""


@dataclass(frozen=True)
class TimeSeries:
    measure: str
    kind: str
    """`total`, `level` or `share`."""
    of: str
    """The measure that a share is a part of. A survey has none."""
    data: Sequence[Prediction]
    curve: Sequence[Prediction]
    """The regular periods, past and to come."""

    @classmethod
    def all_of(
        cls, region: RegionResults, model: str, rows: Sequence[Prediction]
    ) -> list["TimeSeries"]:
        """Those that have data, in the order of the model's file."""
        found = []
        for seen in region.models[model]["observations"]:
            own = sorted((x for x in rows if x.measure == seen["name"]), key=lambda row: row.end)
            if data := with_role(own, *DATA):
                curve = with_role(own, *REGULAR)
                found.append(cls(seen["name"], seen["kind"], seen["of"] or "", data, curve))
        return found

    @property
    def is_dated(self) -> bool:
        return isinstance(self.data[0].start, datetime)

    @property
    def is_survey(self) -> bool:
        return self.kind == "share" and not self.of

    @property
    def has_parts_of_years(self) -> bool:
        """Whether so much of its years is missing that a yearly rate may be a season's."""
        years = {row.end.year for row in self.data if isinstance(row.end, datetime)}
        return sum(row.length for row in self.data) < 0.75 * 365 * len(years)

    @property
    def fitted(self) -> list[Prediction]:
        return with_role(self.data, Role.FITTED)

    @property
    def forecast(self) -> list[Prediction]:
        return with_role(self.curve, Role.FORECAST)


def with_role(rows: Iterable[Prediction], *roles: Role) -> list[Prediction]:
    return [row for row in rows if row.role in roles]


def reported(rows: Iterable[Prediction]) -> float:
    return sum(row.observed or 0 for row in rows)


def trials(rows: Iterable[Prediction]) -> float:
    return sum(row.trials or 0 for row in rows)


def span(rows: Sequence[Prediction]) -> tuple[Moment, Moment]:
    return min(row.start for row in rows), max(row.end for row in rows)


def within(rows: Iterable[Prediction], start: Moment, end: Moment) -> list[Prediction]:
    return [x for x in rows if not (is_after(start, x.start) or is_after(x.end, end))]


def is_after(moment: Any, other: Any) -> bool:
    """Both are days, or both are times, which a type cannot say."""
    return bool(moment > other)
