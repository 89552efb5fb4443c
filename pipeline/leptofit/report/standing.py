"""Where a region stands, by one model: its figures, its indicators and its alerts."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import scipy  # which imports `special` on first use

from leptofit.report.adding import DAYS_OF_A_YEAR, by_year
from leptofit.report.series import DEATHS, TimeSeries, is_after, reported, span
from leptofit.report.soundness import flaw, sound_models
from leptofit.report.trend import Direction, of_earlier_release
from leptofit.results.dataset import DatasetResults
from leptofit.results.names import LSQ, NAIVE
from leptofit.results.records import (
    Alert,
    Estimate,
    Fit,
    Indicator,
    LadderStep,
    ModelLoo,
    Moment,
    PopulationFigure,
    Prediction,
    R0Estimate,
)
from leptofit.results.region import RegionResults
from leptofit.results.statuses import Status, Summary
from leptofit.units import DAYS_PER_UNIT, PER_PEOPLE

FAR_ABOVE = 0.001
"""Among many regions and periods, only a `p_as_high` below this is more than chance."""
FALSE_ALARM, TOO_MANY = 0.025, 0.01
"""The chance of one false alarm, and that of a run of them below which it is an outbreak."""
_QUARTER, _MOSTLY = 92, 0.75
_TO_CHOOSE = (Alert, Fit, LadderStep, ModelLoo, R0Estimate)
"""The tables by which the model is chosen."""


@dataclass(frozen=True)
class Standing:
    region: str
    model: str
    fit: Fit
    series: Sequence[TimeSeries]
    """Without their curves, unless the fit is sound."""
    indicators: Sequence[Indicator]
    alerts: Sequence[Alert]
    unlike: Sequence[str]
    """The quantities in which it differs from the regions that it is pooled with."""
    crude_incidence: Indicator | None
    """It has no interval."""

    @classmethod
    def of(cls, region: RegionResults, model: str | None = None) -> "Standing":
        model = model or _speaker(region)
        fit, rows = region.fit(model), region.predictions(model)
        if flaw(fit):
            rows = rows or region.predictions(model, LSQ) or region.predictions(NAIVE, NAIVE)
            rows = [row for row in rows if row.observed is not None]
        series = TimeSeries.all_of(region, model, rows)
        return cls(
            region=region.name,
            model=model,
            fit=fit,
            series=series,
            indicators=region.rows(Indicator, model),
            alerts=region.rows(Alert, model),
            unlike=[row.quantity for row in region.estimates(model) if row.differs],
            crude_incidence=_crude_incidence(region, series),
        )

    @cached_property
    def main(self) -> TimeSeries | None:
        """The first total, or else level, or else share."""
        return min(
            self.series, key=lambda x: ["total", "level", "share"].index(x.kind), default=None
        )

    @property
    def deaths(self) -> TimeSeries | None:
        return next((x for x in self.series if x.measure == DEATHS and x.of), None)

    def indicator(self, quantity: Summary) -> Indicator | None:
        """The first of that kind, if it has a number."""
        row = next((row for row in self.indicators if row.quantity == quantity), None)
        return row if row and row.estimate is not None else None

    def sound(self, quantity: Summary) -> Indicator | None:
        row = self.indicator(quantity)
        return row if row and not flaw(row) else None

    def own(self, quantity: Summary) -> Indicator | None:
        """A sound one that the region's own data tell. No other is ranked or in a headline."""
        row = self.sound(quantity)
        return row if row and not row.borrowed else None

    @property
    def incidence(self) -> Indicator | None:
        """Without an estimate, as it was reported: an outbreak must not hide its region."""
        is_estimated = self.indicators and not flaw(self.fit)
        return self.own(Summary.INCIDENCE) if is_estimated else self.crude_incidence

    @property
    def trend(self) -> Indicator | None:
        if flaw(self.fit) or not (self.main and reported(self.main.fitted)):
            return None
        return (
            self.own(Summary.TREND) if self.indicators else of_earlier_release(self.fit, self.main)
        )

    @cached_property
    def direction(self) -> Direction | None:
        return Direction.of(self.trend, self.main) if self.trend and self.main else None

    @property
    def year_ahead(self) -> Indicator | None:
        """The forecast for the first year after the data, or else for the one that they end in."""
        if not (main := self.main) or main.kind != "total":
            return None
        stored = [self.sound(x) for x in (Summary.COMING_YEAR, Summary.NEXT_YEAR)]
        yearly = [_total(x) for x in main.forecast if main.is_dated and x.length in DAYS_OF_A_YEAR]
        years = [x for x in (*stored, *yearly) if x and x.estimate is not None]
        last = main.data[-1].end
        later = [x for x in years if is_after(x.end, last)]
        return min(later, key=lambda x: (is_after(last, x.start), x.end), default=None)

    @property
    def plotted(self) -> TimeSeries | None:
        """The main measure, by year if its rows are too long to show a season."""
        main = self.main
        if not (main and main.curve and main.is_dated and main.kind == "total"):
            return main
        long = sum(row.length for row in main.data if row.length > _QUARTER)
        is_coarse = long > _MOSTLY * sum(row.length for row in main.data)
        if is_coarse and main.curve[0].length <= _QUARTER and not self.sound(Summary.PEAK_MONTH):
            return by_year(main, self.year_ahead, self.unusual_periods)
        return main

    @property
    def alarms(self) -> list[Alert]:
        """Those of a fit that does not follow the data are among them, to be shown with a mark."""
        return [row for row in self.judged if row.alarm]

    @property
    def judged(self) -> list[Alert]:
        return [row for row in self.alerts if row.alarm is not None and row.status == Status.OK]

    @property
    def latest(self) -> Alert | None:
        """The last period of the main measure that was judged."""
        return max(self._judged_main, key=lambda row: row.end, default=None)

    @property
    def outbreak(self) -> list[Alert]:
        """The alarms of the main measure, by sound fits, if they are more than chance."""
        rows = [row for row in self._judged_main if not flaw(row)]
        alarms = [row for row in rows if row.alarm]
        is_far = any((row.p_as_high or 0) < FAR_ABOVE for row in alarms)
        if is_far or not alarms:
            return alarms
        as_many = scipy.special.bdtrc(len(alarms) - 1, len(rows), FALSE_ALARM)
        return alarms if as_many < TOO_MANY else []

    @property
    def unusual_periods(self) -> set[tuple[Moment, Moment]]:
        """Of the main measure."""
        return {(row.start, row.end) for row in self._judged_main if row.alarm}

    @cached_property
    def _judged_main(self) -> list[Alert]:
        return [row for row in self.judged if self.main and row.measure == self.main.measure]


def standings(results: DatasetResults) -> list[Standing]:
    """All by the model that speaks for most of them, so that they can be compared."""
    names = results.region_names
    ((model, _),) = Counter(map(_speaker, results.regions(names, _TO_CHOOSE))).most_common(1)
    regions = results.regions(
        names, (*_TO_CHOOSE, Estimate, Indicator, PopulationFigure, Prediction)
    )
    return [Standing.of(region, model) for region in regions]


def _crude_incidence(region: RegionResults, series: Sequence[TimeSeries]) -> Indicator | None:
    if not (main := next((x for x in series if x.kind == "total" and x.is_dated), None)):
        return None
    years = [(row.length, row.start.year) for row in main.data if isinstance(row.start, datetime)]
    people = {year: region.population(year) or 0 for year in {year for _, year in years}}
    if not (person_days := sum(length * people[year] for length, year in years)):
        return None
    rate, (start, end) = reported(main.data) / person_days, span(main.data)
    rate *= PER_PEOPLE * DAYS_PER_UNIT["year"]
    return Indicator(
        measure=main.measure,
        quantity=Summary.INCIDENCE,
        start=start,
        end=end,
        estimate=rate,
        low=rate,
        high=rate,
        status=Status.OK,
    )


def _total(row: Prediction) -> Indicator:
    return Indicator(
        measure=row.measure,
        quantity=Summary.NEXT_YEAR,
        start=row.start,
        end=row.end,
        estimate=row.q50,
        low=row.q025,
        high=row.q975,
        status=Status.OK,
    )


def _speaker(region: RegionResults) -> str:
    """An outbreak may make every fit unsound but an alert's, which has not seen it."""
    judges = [row.model for row in region.rows(Alert) if row.alarm is not None and not flaw(row)]
    return [*sound_models(region), *reversed(judges), *region.models][0]
