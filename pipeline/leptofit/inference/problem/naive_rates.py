"""The method of Himayati et al. (2025), World Scientific News 207, 65–77.

Each rate of an SIR model is a ratio of sums over the years that have all five figures:
population, births, deaths, cases and deaths among the cases. Nothing is fitted.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from leptofit.inference.errors import NotApplicable
from leptofit.inference.problem.clock import Clock, years
from leptofit.tables import Region, bounds, is_dated, outermost

QUANTITIES = ("lambda", "mu", "beta", "alpha", "psi", "R0")


@dataclass(frozen=True)
class NaiveRates:
    values: dict[str, float]
    """Each of `QUANTITIES`. Rates are per year; a share that is unknown is NaN."""
    notes: dict[str, str]
    vitals_assumed: bool
    """Whether births and deaths come from the life expectancy."""
    start: float
    """The region's first day."""
    ill_at_start: float
    """The paper takes a year's cases for the number ill."""
    population: float


def naive_rates(region: Region, life_expectancy: float) -> NaiveRates:
    rows, remark = _usable_rows(region)
    used = sorted(set(rows["year"]))
    period = f"from {used[0]}" + (f" to {used[-1]}" if len(used) > 1 else "")
    notes = dict.fromkeys(QUANTITIES, period + remark)

    census = rows.drop_duplicates("year")
    birth, death = (census[["births", "all_deaths"]].sum() / census["population"].sum()).to_numpy()
    if vitals_assumed := not census["has_vitals"].all():
        birth = death = 1 / life_expectancy
        assumed = f"births and deaths are assumed from a life expectancy of {life_expectancy:g}"
        notes |= {"lambda": assumed, "mu": assumed, "R0": f"{notes['R0']}; {assumed}"}

    beta = rows["cases"].sum() / (rows["population"] * rows["length"]).sum()
    followed = rows.dropna(subset="deaths")
    if followed["cases"].sum() > 0:
        psi = followed["deaths"].sum() / followed["cases"].sum()
    else:
        psi = np.nan
        notes |= dict.fromkeys(("alpha", "psi"), "no case has a known outcome")

    r0 = beta * birth / (death * (death + 1))  # alpha + psi is 1, whatever they are
    values = dict(zip(QUANTITIES, map(float, [birth, death, beta, 1 - psi, psi, r0]), strict=True))
    first = rows[rows["year"] == used[0]]
    ill = first["cases"].sum() / first["length"].sum()
    start = Clock.of(region, "year").origin
    return NaiveRates(values, notes, vitals_assumed, start, ill, first["population"].iloc[0])


def population_in(region: Region, year: int | None) -> pd.Series:
    """The row of the nearest year that has a population; without a year, the earliest."""
    if region.population is None or region.population["population"].isna().all():
        raise NotApplicable("the region has no population")
    rows = region.population.dropna(subset="population").sort_values("year")
    return rows.iloc[int((rows["year"] - (year or 0)).abs().argmin())]


def _usable_rows(region: Region) -> tuple[pd.DataFrame, str]:
    """The rows that have the most of the five figures, and a remark on any stand-in."""
    if not is_dated(region.cases):
        raise NotApplicable("the method needs dated rows")
    counts = region.cases.dropna(subset="cases")
    if counts.empty:
        raise NotApplicable("the method needs counts of cases")
    spans = bounds(counts)
    rows = spans.loc[outermost(spans)].join(counts[["cases", "deaths"]])
    rows["length"] = np.diff(Clock("year", True)(rows[["low", "high"]]))[:, 0]
    rows["year"] = years((rows["low"] + rows["high"]) / 2)

    census = pd.DataFrame({year: population_in(region, year) for year in set(rows["year"])}).T
    census = census[["year", "population", "births", "deaths"]].astype(float)
    rows = rows.join(census.rename(columns={"year": "counted", "deaths": "all_deaths"}), on="year")
    exact = rows["counted"] == rows["year"]
    rows["has_vitals"] = exact & rows["births"].notna() & (rows["all_deaths"] > 0)
    for wanted in (exact, rows["has_vitals"], rows["deaths"].notna()):
        if (kept := wanted[rows.index]).any():
            rows = rows[kept]
    return rows, "" if exact.any() else ", with the population of the nearest year"
