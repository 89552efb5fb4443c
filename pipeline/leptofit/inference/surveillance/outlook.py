"""Simulated figures for a region's periods, from which every forecast of a fit is read."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from leptofit.inference.assess.predictions import SCORED_LEVELS, labelled, quantiles, summarise
from leptofit.inference.problem.problem import Problem
from leptofit.results.intervals import ENDS, MEDIAN_AND_ENDS
from leptofit.results.records import Alert, Fit, ForecastQuantile, Indicator, Moment, Prediction
from leptofit.results.statuses import Role, Summary

_AHEAD = {Summary.NEXT_QUARTER: 0.25, Summary.NEXT_YEAR: 1.0}
"""In years."""
_NEAR_ENOUGH = 0.05
"""Whole periods may miss such a length by this share of it."""


def one_for_each_period(points: pd.DataFrame, draws: np.ndarray) -> np.ndarray:
    """A period that is among the points twice, with data and without, gets the same draws."""
    first: dict[tuple, int] = {}
    keys = zip(points["measure"], points["spans"], points["trials"].isna(), strict=True)
    places = [first.setdefault(key, i) if key[-1] else i for i, key in enumerate(keys)]
    return draws[:, places]


class Outlook:
    """`means` and the noisy `figures` are both (draws, points)."""

    def __init__(
        self, problem: Problem, points: pd.DataFrame, means: np.ndarray, figures: np.ndarray
    ) -> None:
        self._problem, self._points = problem, points.reset_index(drop=True)
        self._means, self._figures = means, one_for_each_period(points, figures)

    @cached_property
    def predictions(self) -> list[Prediction]:
        return summarise(self._points, self._problem.clock, self._means, self._figures)

    def forecast_quantiles(self) -> Iterator[ForecastQuantile]:
        """At the levels that forecast hubs ask for."""
        for measure, own in self._future.groupby("measure", sort=False):
            values = quantiles(self._figures[:, own.index], SCORED_LEVELS).T
            for horizon, (place, row) in enumerate(zip(own.index, values, strict=True), 1):
                period = self.predictions[place]
                for level, value in zip(SCORED_LEVELS, row, strict=True):
                    yield ForecastQuantile(
                        origin=self._fitted_until[period.measure],
                        measure=str(measure),
                        horizon=horizon,
                        start=period.start,
                        end=period.end,
                        level=level,
                        value=value,
                    )

    def alerts(self, fit: Fit) -> Iterator[Alert]:
        """Each count that the fit did not see, and then each period that the data do not reach."""
        points, seen = self._points, self._problem.model.observations
        is_coming = (points["role"] == Role.FORECAST) & (
            points["high"] > points["measure"].map(self._data_until)
        )
        is_count = points["measure"].map(lambda name: seen[name].is_series and seen[name].is_count)
        for place in points.index[is_count & (is_coming | (points["role"] == Role.HELD_OUT))]:
            row, figures = self.predictions[place], self._figures[:, place]
            (threshold,) = quantiles(figures[:, None], ENDS[1:])[0]
            is_judged = row.observed is not None and len(figures) > 0
            as_high = (figures >= (row.observed or 0)).sum()
            yield Alert(
                measure=row.measure,
                start=row.start,
                end=row.end,
                fitted_until=self._fitted_until.get(row.measure, max(self._fitted_until.values())),
                observed=row.observed,
                expected=row.expected,
                threshold=threshold,
                alarm=bool(row.observed > threshold) if is_judged else None,
                p_as_high=(as_high + 1) / (len(figures) + 1) if is_judged else None,
                false_alarm=(figures > threshold).mean() if len(figures) else None,
                status=fit.status,
                misfit=fit.misfit,
                note=fit.note,
            )

    def totals(self, fit: Fit) -> Iterator[Indicator]:
        """Of the quarter and the year after the fitted rows, and of the year after any that are
        held out, as far as whole periods make them."""
        for measure, own in self._future.groupby("measure", sort=False):
            if self._problem.model.observations[str(measure)].kind != "total":
                continue
            wanted = [(quantity, length, own) for quantity, length in _AHEAD.items()]
            later = own[own["low"] >= self._data_until[measure]]
            if 0 < len(later) < len(own):
                wanted.append((Summary.COMING_YEAR, 1.0, later))
            for quantity, length, periods in wanted:
                reach = (periods["high"] - periods["low"].min()).to_numpy()
                years = reach / self._problem.clock.year
                count = int(abs(years - length).argmin()) + 1
                if abs(years[count - 1] / length - 1) <= _NEAR_ENOUGH:
                    yield self._total(quantity, periods[:count], fit)

    def _total(self, quantity: Summary, periods: pd.DataFrame, fit: Fit) -> Indicator:
        """A row of the table that has the very same period speaks for it."""
        points, whole = self._points, ((periods["low"].min(), periods["high"].max()),)
        first, last = (self.predictions[place] for place in periods.index[[0, -1]])
        is_same = (points["measure"] == first.measure) & points["spans"].map(whole.__eq__)
        places = points.index[is_same][:1] if is_same.any() else periods.index
        draws = self._figures[:, places].sum(axis=1, keepdims=True)
        estimate, low, high = quantiles(draws, MEDIAN_AND_ENDS)[:, 0]
        return Indicator(
            measure=first.measure,
            quantity=quantity,
            start=first.start,
            end=last.end,
            estimate=estimate,
            low=low,
            high=high,
            status=fit.status,
            misfit=fit.misfit,
        )

    @cached_property
    def _future(self) -> pd.DataFrame:
        return self._points[self._points["role"] == Role.FORECAST]

    @cached_property
    def _data_until(self) -> pd.Series:
        return self._points[self._points["observed"].notna()].groupby("measure")["high"].max()

    @cached_property
    def _fitted_until(self) -> dict[str, Moment]:
        """For each measure, as one may be known for longer than another."""
        rows = labelled(self._problem.fitted.sort_values("high"), self._problem.clock)
        return {row.measure: row.end for row in rows}
