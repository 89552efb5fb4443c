"""One model and one region: what is fitted, to what, and how likely each position is."""

import copy
from datetime import date
from functools import cached_property

import numpy as np

from leptofit.engine import SolverStatus
from leptofit.inference.errors import NoFit, NotApplicable
from leptofit.inference.problem.clock import Clock, cutoff, known_by
from leptofit.inference.problem.compiled import compiled
from leptofit.inference.problem.curves import Knots, Lagged
from leptofit.inference.problem.links import linked_values
from leptofit.inference.problem.points import FITTED, SUB_YEARLY, lengths, observed_points
from leptofit.inference.problem.predictor import Predictor
from leptofit.inference.problem.space import Space
from leptofit.model import Model, symbol
from leptofit.tables import Region
from leptofit.units import UNITS_PER_YEAR


class Problem:
    """Rows after `until` are held out. Without `vary`, the model's variations stay at 0."""

    def __init__(
        self,
        model: Model,
        region: Region,
        until: date | float | None = None,
        life_expectancy: float = 76.39,
        vary: bool = True,
    ) -> None:
        self.model, self.compiled = model, compiled(model)
        self.clock = clock = Clock.of(region, model.time_unit)
        limit = cutoff(until, clock.dated)
        self.points = observed_points(region, model.observations, limit)
        self.fitted = fitted = self.points[self.points["role"] == FITTED]
        self._check_points()
        self.observed = fitted["observed"].to_numpy(float)
        self.end = max(fitted["high"][fitted["high"] > fitted["low"]], default=clock.origin)
        """Where the fitted rows end, and the future begins. A survey may come later."""
        span = float(clock(self.end))
        self.start_values = linked_values(
            model, known_by(region, limit), clock, span, life_expectancy
        )

        self.series = [name for name, seen in model.observations.items() if seen.kind != "share"]
        """The measures that run through time, as shares and surveys do not."""
        rows = fitted[fitted["measure"].isin(self.series)]
        self.covariates = {
            name: curve
            for name, covariate in model.covariates.items()
            if (curve := Lagged.find(covariate, region.covariates, clock, self.end))
        }
        self.variations = {
            name: knots
            for name, variation in model.variations.items()
            if vary and (knots := Knots.over(variation, span, rows["high"].nunique()))
        }
        conditions = [None, *self.covariates]
        if (lengths(rows, clock) < SUB_YEARLY * UNITS_PER_YEAR[model.time_unit]).any():
            conditions.append("sub_yearly")
        priors = {
            name: parameter.prior
            for name, parameter in model.parameters.items()
            if parameter.prior and parameter.fit_if in conditions
        }
        if not priors:
            raise NotApplicable("no parameter has a prior, so there is nothing to fit")
        self.space = Space(priors, [knots.count for knots in self.variations.values()])
        self.slots = [list(model.parameters).index(name) for name in priors]
        self.names = list(priors if isinstance(self.compiled.r0, str) else priors | {"R0": None})
        """The fitted parameters, and R0 if there is one. A parameter of that name stands for it."""
        self.unit_lengths = self._unit_lengths()
        self.predict = Predictor(self, fitted)
        self._counted: slice | np.ndarray = slice(None)

    def values(self, z: np.ndarray) -> np.ndarray:
        """(batch, size of the space) -> (batch, all of the model's parameters)"""
        values = np.tile(self.start_values, (len(z), 1))
        values[:, self.slots] = self.space.values(z)
        return values

    def quantities(self, z: np.ndarray) -> np.ndarray:
        """What is reported, on the scale of the space: one column for each of `names`."""
        parameters = z[:, : len(self.slots)]
        if len(self.names) == len(self.slots):
            return parameters
        with np.errstate(all="ignore"):
            return np.column_stack([parameters, np.log(self.r0(self.values(z)))])

    def natural(self, index: int, x: np.ndarray) -> np.ndarray:
        """A column of `quantities`, on its own scale."""
        with np.errstate(over="ignore"):
            return self.space.axes[index].value(x) if index < len(self.slots) else np.exp(x)

    def r0(self, values: np.ndarray) -> np.ndarray:
        """NaN for a model that has none."""
        r0 = self.compiled.r0
        return np.full(len(values), np.nan) if isinstance(r0, str) else r0(values)

    def pointwise(self, z: np.ndarray) -> np.ndarray:
        """The log likelihood of each fitted point."""
        return self.predict.likelihood.log_density(self.observed, self.predict(z))

    def log_posterior(self, z: np.ndarray) -> np.ndarray:
        """Up to a constant, and −inf wherever the model is impossible."""
        with np.errstate(all="ignore"):
            total = self.pointwise(z)[:, self._counted].sum(axis=1) + self.space.log_prior(z)
        return np.where(np.isfinite(total), total, -np.inf)

    def residuals(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        residuals, rest = self.predict.likelihood.residuals(self.observed, self.predict(z))
        return residuals[:, self._counted], rest[:, self._counted].sum(axis=1)

    def tally(self) -> dict[str, int]:
        """The size of the problem, and how its solutions have gone so far."""
        outcomes = self.predict.outcomes
        return {
            "points": len(self.fitted),
            "dimensions": self.space.size,
            "solutions": outcomes.sum(),
            "stiff": outcomes[SolverStatus.STIFF],
            "unsolved": outcomes[SolverStatus.FAILED],
        }

    def without(self, point: int) -> "Problem":
        """The same problem, with one fitted point left out of the fit."""
        other = copy.copy(self)
        other._counted = np.arange(len(self.fitted)) != point
        return other

    @cached_property
    def shapes_noise_only(self) -> np.ndarray:
        """For each axis, whether it leaves every mean as it is."""
        model = self.model
        exprs = [*model.derivatives.values(), *model.initial.values()]
        exprs += [seen.mean for seen in model.observations.values()]
        used = set().union(*(expr.free_symbols for expr in exprs))
        only = [symbol(name) not in used for name in self.space.names]
        return np.pad(only, (0, self.space.size - len(only)))

    def _unit_lengths(self) -> dict[str, float]:
        """The length of row at which each negative binomial total has its stated size."""
        units, own = {}, lengths(self.fitted, self.clock)
        for name, seen in self.model.observations.items():
            rows = own[self.fitted["measure"] == name]
            if (seen.kind, seen.noise) == ("total", "negative_binomial"):
                usual = float(np.median(rows)) if len(rows) else 1.0
                per_year = UNITS_PER_YEAR[self.model.time_unit]
                units[name] = per_year / UNITS_PER_YEAR[seen.per] if seen.per else usual
        return units

    def _check_points(self) -> None:
        if not self.model.observations:
            raise NotApplicable("the model has no 'observe' section")
        if self.fitted.empty:
            wanted = " or ".join(self.model.observations)
            when = " before fit_until" if len(self.points) else ""
            raise NotApplicable(f"the region has no figures for {wanted}{when}")
        for name, figures in self.fitted.groupby("measure")["observed"]:
            if self.model.observations[str(name)].noise == "lognormal" and (figures <= 0).any():
                raise NoFit(f"'{name}' has lognormal noise, which cannot give 0 or less")
