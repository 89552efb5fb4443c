"""What a posterior says of the counts themselves, whatever the model's parameters are called."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from leptofit.inference.assess.overview import first_and_last_year
from leptofit.inference.assess.predictions import labelled
from leptofit.inference.assess.reproduction import is_absent, summary
from leptofit.inference.assess.verdicts import STRONG, contraction, is_informed
from leptofit.inference.errors import NotApplicable
from leptofit.inference.problem.clock import years
from leptofit.inference.problem.naive_rates import population_in
from leptofit.inference.problem.points import SUB_YEARLY, lengths, periods
from leptofit.inference.problem.predictor import Predictor
from leptofit.inference.problem.problem import Problem
from leptofit.inference.surveillance.season import month_edges, monthly_effects, peak_of
from leptofit.results.records import Fit, Indicator
from leptofit.results.statuses import Summary, Verdict
from leptofit.units import PER_PEOPLE, UNITS_PER_YEAR

DRAWS, PRIOR_DRAWS = 1_000, 500
MOST_YEARS = 50
SLIGHT_SEASON, MOST_PEAK_MONTHS = 1.1, 6
"""A season that is smaller, or whose peak may lie in more months, is given no peak."""
_ROUNDING = 1e-5
"""The solver's error, as a share."""
_UNTOLD = "the data do not tell"

Samples = list[np.ndarray]
"""From the posterior, from the prior and, in a pool, from what the other regions say."""


class Indicators:
    """Of the model's first total that the region has, and of the shares that are taken of it.

    `means` are those of the fitted points at the posterior's draws `z`.
    """

    def __init__(
        self, problem: Problem, fit: Fit, z: np.ndarray, priors: Samples, means: np.ndarray
    ) -> None:
        self._problem, self._fit, self._z = problem, fit, [z, *(x[:PRIOR_DRAWS] for x in priors)]
        seen, measures = problem.model.observations, problem.fitted["measure"]
        self._measure = next((x for x in measures if seen[x].kind == "total"), "")
        self._rows = problem.fitted[measures == self._measure]
        self._means = means[:, (measures == self._measure).to_numpy()]

    def __iter__(self) -> Iterator[Indicator]:
        if not self._measure:
            return
        if self._incidence:
            yield self._row(Summary.INCIDENCE, self._incidence)
        yield from self._trend()
        yield from self._season()
        yield from self._shares()
        yield from self._true_total()

    def ranked_draws(self) -> np.ndarray | None:
        """Of the incidence, to rank the region among others."""
        return self._incidence[0][:DRAWS] if self._measure and self._incidence else None

    @cached_property
    def _totals(self) -> Samples:
        """Over the fitted rows."""
        predict = Predictor(self._problem.regional, self._rows).hasty()
        return [x.sum(axis=1) for x in (self._means, *(predict(z).mean for z in self._z[1:]))]

    @cached_property
    def _incidence(self) -> Samples | None:
        """Each row has the population of its own year, or of the nearest that is known."""
        rows, clock, region = self._rows, self._problem.clock, self._problem.region
        in_year = years((rows["low"] + rows["high"]) / 2) * clock.dated
        try:
            people = {year: population_in(region, year) for year in set(in_year)}
        except NotApplicable:
            return None
        exposure = lengths(rows, clock) @ [*map(people.get, in_year)] / UNITS_PER_YEAR[clock.unit]
        return [total * PER_PEOPLE / exposure for total in self._totals]

    def _trend(self) -> Iterator[Indicator]:
        """The slope of the log of each year's total, so that no single year decides it."""
        if spans := first_and_last_year(self._problem):
            (first, _), (last, _), year = *spans, self._problem.clock.year
            starts = np.linspace(
                first, last, min(max(round((last - first) / year), 1), MOST_YEARS) + 1
            )
            weights = year * (starts - starts.mean()) / ((starts - starts.mean()) ** 2).sum()
            spans = [(start, start + year) for start in starts]
            draws = self._of(self._measure, spans, lambda x: np.log(x) @ weights)
            row = self._row(Summary.TREND, draws, lambda x: x, np.expm1)
            yield row if row.estimate is None else replace(row, chance=float(np.mean(draws[0] > 0)))

    def _season(self) -> Iterator[Indicator]:
        rows, clock = self._rows, self._problem.clock
        is_short = lengths(rows, clock) < SUB_YEARLY * UNITS_PER_YEAR[clock.unit]
        if not (clock.dated and is_short.any()):
            return
        if not len(edges := month_edges(rows["low"].min(), rows["high"].max())):
            return
        effects = self._of(self._measure, [*pairwise(edges)], lambda x: monthly_effects(edges, x))
        with np.errstate(all="ignore"):
            size = self._row(Summary.SEASON, [np.exp(np.ptp(x, axis=1)) for x in effects])
        peak, row = peak_of(effects[0]), replace(size, quantity=Summary.PEAK_MONTH)
        if (size.estimate or 0) > SLIGHT_SEASON and peak.months <= MOST_PEAK_MONTHS:
            yield replace(
                row, estimate=peak.likeliest, low=peak.first, high=peak.last, chance=peak.chance
            )
        else:
            yield replace(row, estimate=None, low=None, high=None, verdict=None, note=_UNTOLD)
        yield size

    def _shares(self) -> Iterator[Indicator]:
        """Such as the share of cases that die. Rows weigh by their counts."""
        weights, spans = np.nanmean(self._means, axis=0) + 1e-300, self._rows[["low", "high"]]
        for name, seen in self._problem.model.observations.items():
            if seen.of == self._measure:
                draws = self._of(
                    name, spans.to_numpy().tolist(), lambda x: x @ weights / weights.sum()
                )
                row = replace(self._row(Summary.SHARE, draws), measure=name)
                # Without figures of its own, a pooled region has it from the others or the prior.
                is_unseen = row.borrowed is not None and name not in set(
                    self._problem.fitted["measure"]
                )
                yield replace(row, borrowed=True) if is_unseen else row

    def _true_total(self) -> Iterator[Indicator]:
        model, regional = self._problem.model, self._problem.regional
        if not (name := model.observations[self._measure].reported):
            return
        shares = [regional.values(z)[:, [*model.parameters].index(name)] for z in self._z]
        with np.errstate(all="ignore"):
            row = self._row(Summary.TRUE_TOTAL, [*map(np.divide, self._totals, shares)])
        if row.estimate is None or _verdict(*shares[:2]) == Verdict.DATA:
            yield row
        else:
            note = f"it rests on what is assumed of '{name}'"
            yield replace(row, verdict=Verdict.DATA_AND_PRIOR, borrowed=None, note=note)

    def _of(
        self,
        measure: str,
        spans: Sequence[Sequence[float]],
        work_out: Callable[[np.ndarray], np.ndarray],
    ) -> Samples:
        """From the means of some periods. A prior draw that needs the fallback is passed over."""
        predict = Predictor(self._problem.regional, periods(measure, spans))
        with np.errstate(all="ignore"):
            before = (work_out(predict.hasty()(z).mean) for z in self._z[1:])
            return [work_out(predict(self._z[0][:DRAWS]).mean), *before]

    @np.errstate(all="ignore")
    def _row(
        self,
        quantity: Summary,
        draws: Samples,
        judged_as: Callable[[np.ndarray], np.ndarray] = np.log,
        shown_as: Callable[[np.ndarray], np.ndarray] = np.asarray,
    ) -> Indicator:
        """One that repeats its prior gets no numbers."""
        rows = labelled(self._rows, self._problem.clock)
        after, before, *of_others = map(judged_as, draws)
        row = Indicator(
            measure=self._measure,
            quantity=quantity,
            start=min(row.start for row in rows),
            end=max(row.end for row in rows),
            verdict=_verdict(after, before),
            status=self._fit.status,
            misfit=self._fit.misfit,
        )
        if row.verdict == Verdict.PRIOR or is_absent(draws[0]):
            return replace(row, note=_UNTOLD)
        if of_others:
            own = _verdict(after, *of_others)
            verdict = row.verdict if own == Verdict.DATA else Verdict.DATA_AND_PRIOR
            row = replace(row, verdict=verdict, borrowed=own == Verdict.PRIOR)
        estimate, low, high = shown_as(summary(draws[0][:, None])[:, 0])
        return replace(row, estimate=estimate, low=low, high=high)


def _verdict(after: np.ndarray, before: np.ndarray) -> Verdict:
    """What the model fixes whatever its parameters are is of the prior too."""
    if not np.ptp(np.nan_to_num(after)) > _ROUNDING * abs(np.nan_to_num(after)).max() + _ROUNDING:
        return Verdict.PRIOR
    narrowed, shift = contraction(after, before)
    if narrowed >= STRONG:
        return Verdict.DATA
    return Verdict.DATA_AND_PRIOR if is_informed(narrowed, shift) else Verdict.PRIOR
