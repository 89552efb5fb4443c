"""The method of Himayati et al. (2025), World Scientific News 207, 65–77.

Each rate of an SIR model is a ratio of sums over the years that have all five figures:
population, births, deaths, cases and deaths among the cases. Nothing is fitted.
"""

from dataclasses import dataclass

import numpy as np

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
    used, firsts = np.unique(rows["year"], return_index=True)
    period = f"from {used[0]}" + (f" to {used[-1]}" if len(used) > 1 else "")
    notes = dict.fromkeys(QUANTITIES, period + remark)

    birth, death = (
        rows[name][firsts].sum() / rows["population"][firsts].sum()
        for name in ("births", "all_deaths")
    )
    if vitals_assumed := not rows["has_vitals"].all():
        birth = death = 1 / life_expectancy
        assumed = f"births and deaths are assumed from a life expectancy of {life_expectancy:g}"
        notes |= {"lambda": assumed, "mu": assumed, "R0": f"{notes['R0']}; {assumed}"}

    beta = rows["cases"].sum() / (rows["population"] * rows["length"]).sum()
    is_followed = ~np.isnan(rows["deaths"])
    if (followed := rows["cases"][is_followed].sum()) > 0:
        psi = rows["deaths"][is_followed].sum() / followed
    else:
        psi = np.nan
        notes |= dict.fromkeys(("alpha", "psi"), "no case has a known outcome")

    r0 = beta * birth / (death * (death + 1))  # alpha + psi is 1, whatever they are
    values = dict(zip(QUANTITIES, map(float, [birth, death, beta, 1 - psi, psi, r0]), strict=True))
    is_first = rows["year"] == used[0]
    ill = rows["cases"][is_first].sum() / rows["length"][is_first].sum()
    start = Clock.of(region, "year").origin
    return NaiveRates(values, notes, vitals_assumed, start, ill, rows["population"][firsts[0]])


def population_in(region: Region, year: int | None) -> float:
    """That of the nearest year that has one; without a year, the earliest."""
    return _census(region, np.array([year or 0]), ["population"]).item()


def _census(region: Region, years: np.ndarray, columns: list[str]) -> np.ndarray:
    """(columns, years), from the nearest row that has a population."""
    rows = region.population
    if rows is None or not (is_known := ~np.isnan(rows["population"].to_numpy(float))).any():
        raise NotApplicable("the region has no population")
    counted = np.where(is_known, rows["year"].to_numpy(float), np.inf)
    order = np.argsort(counted, kind="stable")
    nearest = order[abs(counted[order] - years[:, None]).argmin(axis=1)]
    return np.array([rows[name].to_numpy(float)[nearest] for name in columns])


def _usable_rows(region: Region) -> tuple[dict[str, np.ndarray], str]:
    """The rows that have the most of the five figures, and a remark on any stand-in."""
    if not is_dated(region.cases):
        raise NotApplicable("the method needs dated rows")
    counts = region.cases[region.cases["cases"].notna()]
    if counts.empty:
        raise NotApplicable("the method needs counts of cases")
    outer = counts.index.get_indexer(outermost(spans := bounds(counts)))
    low, high = spans.to_numpy()[outer].T
    rows = {name: counts[name].to_numpy(float)[outer] for name in ("cases", "deaths")}
    clock = Clock("year", True)
    rows |= {"length": clock(high) - clock(low), "year": years((low + high) / 2)}

    census = _census(region, rows["year"], ["year", "population", "births", "deaths"])
    rows |= zip(("counted", "population", "births", "all_deaths"), census, strict=True)
    exact = rows["counted"] == rows["year"]
    rows["has_vitals"] = exact & ~np.isnan(rows["births"]) & (rows["all_deaths"] > 0)
    is_kept = np.ones(len(outer), bool)
    for wanted in (exact, rows["has_vitals"], ~np.isnan(rows["deaths"])):
        if (is_kept & wanted).any():
            is_kept &= wanted
    remark = "" if exact.any() else ", with the population of the nearest year"
    return {name: column[is_kept] for name, column in rows.items()}, remark
