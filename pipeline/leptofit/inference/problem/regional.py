"""A model as it stands in one region: its clock, its values, and which of them are fitted."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np
import pandas as pd

from leptofit.engine.compiler.kernel import empty_by_lanes
from leptofit.inference.errors import NotApplicable
from leptofit.inference.problem.clock import Clock, known_by
from leptofit.inference.problem.curves import Knots, Lagged
from leptofit.inference.problem.links import linked_values
from leptofit.inference.problem.points import SUB_YEARLY, lengths
from leptofit.inference.problem.space import Borrowed, Space
from leptofit.model import Model, Prior
from leptofit.model.noise import NOISES
from leptofit.tables import Region
from leptofit.units import UNITS_PER_YEAR

_SHORT_ROW, _MONTHS_YEAR_ROUND = 0.1, 8
"""Rows under this share of a year, in so many of the twelve months, show a season's shape."""


@dataclass(frozen=True)
class RegionalModel:
    model: Model
    clock: Clock
    end: float
    """Where the fitted rows end, and the future begins. A survey may come later."""
    start_values: np.ndarray
    """Of every parameter. For one that is fitted, this is only where the search starts."""
    covariates: Mapping[str, Lagged]
    variations: Mapping[str, Knots]
    """These two hold the ones that the region's data allow."""
    space: Space
    slots: list[int]
    """The places of the fitted parameters among them all."""
    unit_lengths: Mapping[str, float]
    """For a total whose spread adds up, the length of row at which it is as the model says."""

    @classmethod
    def of(
        cls,
        model: Model,
        region: Region,
        fitted: pd.DataFrame,
        limit: float,
        life_expectancy: float,
        vary: bool,
        fixed: Mapping[str, float],
        borrowed: Borrowed | None,
    ) -> "RegionalModel":
        """`fitted` are the region's points up to `limit`. Without `vary`, variations stay at 0."""
        clock = Clock.of(region, model.time_unit)
        end = max(fitted["high"][fitted["high"] > fitted["low"]], default=clock.origin)
        span = float(clock(end))
        start_values = linked_values(model, known_by(region, limit), clock, span, life_expectancy)
        for name, value in fixed.items():
            start_values[[*model.parameters].index(name)] = value
        series = fitted[fitted["measure"].isin(model.series)]
        covariates = {
            name: curve
            for name, covariate in model.covariates.items()
            if (curve := Lagged.find(covariate, region.covariates, clock, end))
        }
        variations = {
            name: knots
            for name, variation in model.variations.items()
            if vary and (knots := Knots.over(variation, span, series["high"].nunique()))
        }
        priors = _priors(model, [*covariates, *_seasonal_conditions(series, clock)])
        return cls(
            model=model,
            clock=clock,
            end=end,
            start_values=start_values,
            covariates=covariates,
            variations=variations,
            space=Space(priors, [knots.count for knots in variations.values()], borrowed),
            slots=[list(model.parameters).index(name) for name in priors],
            unit_lengths=_unit_lengths(model, fitted, clock),
        )

    def values(self, z: np.ndarray, fixed: np.ndarray | None = None) -> np.ndarray:
        """(batch, size of the space) -> (batch, all of the model's parameters)

        `fixed` has other `start_values` for each row.
        """
        values = empty_by_lanes(len(z), len(self.start_values))
        values[:] = self.start_values if fixed is None else fixed
        values[:, self.slots] = self.space.values(z)
        return values

    def values_at_start(self, z: np.ndarray) -> np.ndarray:
        """The same, with each covariate and variation as it is at time 0."""
        values, names = self.values(z), list(self.model.parameters)
        for name, value in self._first_covariates.items():
            values[:, names.index(name)] = value
        for (name, knots), block in zip(self.variations.items(), self.space.blocks, strict=True):
            values[:, names.index(name)] = knots.variation.sd * z[:, block.start]
        return values

    @cached_property
    def _first_covariates(self) -> dict[str, float]:
        return {name: curve.at_start() for name, curve in self.covariates.items()}

    @cached_property
    def idle(self) -> frozenset[str]:
        """The parameters that are fixed at 0, such as a season's where the rows are years."""
        zeros = compress(self.model.parameters, self.start_values == 0)
        return frozenset(zeros) - {*self.space.names, *self.covariates, *self.variations}

    def start_position(self) -> np.ndarray:
        """The `start_values`, as a batch of one position."""
        return self.space.position(self.start_values[None, self.slots])


def _seasonal_conditions(series: pd.DataFrame, clock: Clock) -> Iterator[str]:
    """Those of `fit_if` that the rows meet. With more waves than they can show, a likelihood has no
    maximum, and least squares chases ever sharper spikes."""
    in_years = lengths(series, clock) / UNITS_PER_YEAR[clock.unit]
    if (in_years < SUB_YEARLY).any():
        yield "sub_yearly"
    middles = (series["low"] + series["high"]).to_numpy(float)[in_years < _SHORT_ROW] / 2
    if len(np.unique(12 * middles // clock.year % 12)) >= _MONTHS_YEAR_ROUND:
        yield "year_round"


def _priors(model: Model, conditions: list[str]) -> dict[str, Prior]:
    """Of the parameters that are fitted, where these conditions of `fit_if` hold."""
    priors = {
        name: parameter.prior
        for name, parameter in model.parameters.items()
        if parameter.prior and parameter.fit_if in (None, *conditions)
    }
    if not priors:
        raise NotApplicable("no parameter has a prior, so there is nothing to fit")
    return priors


def _unit_lengths(model: Model, fitted: pd.DataFrame, clock: Clock) -> dict[str, float]:
    units, every = {}, lengths(fitted, clock)
    for name, seen in model.observations.items():
        if seen.kind == "total" and NOISES[seen.noise].spread_adds_up:
            own = every[fitted["measure"] == name]
            if seen.per:
                units[name] = UNITS_PER_YEAR[clock.unit] / UNITS_PER_YEAR[seen.per]
            else:
                units[name] = float(np.median(own)) if len(own) else 1.0
    return units
