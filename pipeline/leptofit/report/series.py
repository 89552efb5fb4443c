"""The figures of one measure in a region, with what a model expects of them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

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
    return [x for x in rows if min(x.start, start) == start and max(x.end, end) == end]


def added_up(series: Sequence[TimeSeries]) -> TimeSeries | None:
    """Totals of several regions, in the periods that all of them have.

    The ends of their intervals are added too. That is the interval if the regions rise and fall
    together, as they may by the weather, and is too wide if they do not.
    """
    periods: dict[tuple[Role, Moment, Moment], list[Prediction]] = {}
    for row in (row for each in series for row in (*each.data, *each.curve)):
        periods.setdefault((row.role, row.start, row.end), []).append(row)
    sums = [
        replace(
            rows[0],
            observed=reported(rows),
            expected=sum(row.expected or 0 for row in rows),
            q025=sum(row.q025 or 0 for row in rows),
            q975=sum(row.q975 or 0 for row in rows),
        )
        for rows in periods.values()
        if len(rows) == len(series)
    ]
    if not (data := with_role(sums, *DATA)):
        return None
    return replace(series[0], data=data, curve=with_role(sums, *REGULAR))
