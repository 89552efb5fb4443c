"""The facts about a region that a model's parameters take `from` it."""

import math
from functools import cache

import numpy as np

from leptofit.inference.errors import NotApplicable
from leptofit.inference.problem.clock import DIGITS, Clock, days, years
from leptofit.inference.problem.naive_rates import naive_rates, population_in
from leptofit.model import Model
from leptofit.tables import Region
from leptofit.units import UNITS_PER_YEAR

_RATES = ("lambda", "mu", "beta")


def linked_values(
    model: Model, region: Region, clock: Clock, span: float, life_expectancy: float
) -> np.ndarray:
    """Every parameter's value. For one that is fitted, this is only where the search starts."""
    per_year = UNITS_PER_YEAR[model.time_unit]
    naive = cache(lambda: naive_rates(region, life_expectancy).values)

    def fact(link: str) -> float:
        if link == "population":
            year = int(years(clock.origin)) if clock.dated else None
            return population_in(region, year)
        if link == "life_expectancy":
            return life_expectancy * per_year
        if link == "midpoint":
            return span / 2
        if link == "end":
            return round(span, DIGITS)
        if link == "time_of_year":
            return float(Clock("year", True)(clock.origin) % 1 * per_year) if clock.dated else 0.0
        name = link.removeprefix("naive.")
        if math.isnan(naive()[name]):
            raise NotApplicable("no case has a known outcome")
        return naive()[name] / (per_year if name in _RATES else 1)

    values = []
    for name, parameter in model.parameters.items():
        if name in model.dates:
            if not clock.dated:
                raise NotApplicable(f"the model has {name}, but the table has times and no dates")
            values.append(float(clock(days(model.dates[name]))))
            continue
        try:
            values.append(fact(parameter.link) if parameter.link else parameter.value)
        except NotApplicable as reason:
            if parameter.prior is None:
                raise NotApplicable(f"'{name}' comes from {parameter.link}, but {reason}") from None
            values.append(parameter.value)
    return np.array(values, dtype=float)
