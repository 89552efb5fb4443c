"""Figures that are possible but unlikely. They are warned of, and used as they stand."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from leptofit.errors import Finding
from leptofit.tables.intervals import bounds, is_dated, outer_rows
from leptofit.tables.log import STRIDE

PLAUSIBLE_PER_1000 = {"births": (4, 55), "deaths": (1, 25)}
MAX_IMBALANCE = 0.02
MAX_YEARLY_CHANGE = 0.04
JUMP_IN_YEARS, JUMP_WITHIN_YEARS, JUMP_MIN_CASES = 4, 10, 20
MAX_FATALITY, FATALITY_MIN_CASES = 0.4, 10
MAX_ATTACK_RATE = 0.1
LONG_ROW = 1.5
MIN_COVERED = 0.5
MAX_DAILY_RAIN = 900

UNBALANCED = "the population does not balance"
_CHECK = "Check the figure against its source; it is used as it stands."


def population_warnings(frame: pd.DataFrame, file: str) -> Iterator[Finding]:
    years = list(frame.dropna(subset="population").sort_values(["region", "year"]).itertuples())
    for now in years:
        for column, (low, high) in PLAUSIBLE_PER_1000.items():
            rate = 1000 * getattr(now, column) / now.population
            if rate < low or rate > high:
                message = (
                    f"{getattr(now, column):,.0f} {column} in {now.year:.0f} is an implausible "
                    f"{rate:.3g} per 1,000 people; {low} to {high} is usual."
                )
                yield Finding(message, _CHECK, file, now.Index, column)
    for before, now in pairwise(years):
        if before.region != now.region:
            continue
        change, gap = now.population - before.population, now.year - before.year
        natural = now.births - now.deaths
        if gap == 1 and abs(change - natural) > MAX_IMBALANCE * now.population:
            message = (
                f"{UNBALANCED} in {now.year:.0f}: it changes by "
                f"{change:+,.0f}, but births minus deaths is {natural:+,.0f}."
            )
            yield Finding(message, _CHECK, file, now.Index, "population")
        if abs((now.population / before.population) ** (1 / gap) - 1) > MAX_YEARLY_CHANGE:
            message = (
                f"the population jumps by {change / before.population:+.1%} from "
                f"{before.year:.0f} to {now.year:.0f}, as when a census replaces a projection."
            )
            yield Finding(message, _CHECK, file, now.Index, "population")


def case_warnings(frame: pd.DataFrame, file: str) -> Iterator[Finding]:
    """In arrays, as each fit asks for those of its own region."""
    cases, deaths = (frame[name].to_numpy(float) for name in ("cases", "deaths"))
    for at in np.flatnonzero((cases >= FATALITY_MIN_CASES) & (deaths > MAX_FATALITY * cases)):
        message = (
            f"{deaths[at]:,.0f} deaths among {cases[at]:,.0f} cases is an extreme fatality ratio "
            f"({deaths[at] / cases[at]:.0%}); mild cases may be missing."
        )
        yield Finding(message, _CHECK, file, int(frame.index[at]), "deaths")
    if is_dated(frame):
        yield from _jumps(frame[~np.isnan(cases)], file)


def _jumps(frame: pd.DataFrame, file: str) -> Iterator[Finding]:
    cases, rows = frame["cases"].to_numpy(float), frame.index.tolist()
    start, end = (frame[name].to_numpy("datetime64[D]") for name in ("start", "end"))
    days = (end - start).astype(int) + 1
    rates = cases.clip(0.5) / days  # half a case keeps the ratio finite
    now, before = outer_rows(frame)
    ratio, yearly = rates[now] / rates[before], np.minimum(days[now], days[before]) >= 360
    steep = np.maximum(ratio, 1 / ratio) >= np.where(yearly, JUMP_IN_YEARS, JUMP_WITHIN_YEARS)
    is_large = cases[np.where(ratio > 1, now, before)] >= JUMP_MIN_CASES
    jumps = (before >= 0) & steep & is_large
    for old, new in zip(before[jumps], now[jumps], strict=True):
        message = (
            f"the cases jump from {cases[old]:,.0f} in {days[old]:.0f} days "
            f"(row {rows[old] % STRIDE:.0f}) to {cases[new]:,.0f} in {days[new]} days: an "
            "outbreak, a change in reporting, or a typing error."
        )
        yield Finding(message, _CHECK, file, rows[new], "cases")


def size_warnings(cases: pd.DataFrame, population: pd.DataFrame, file: str) -> Iterator[Finding]:
    """So many cases usually mean a population that is written in thousands."""
    people = cases["region"].map(population.groupby("region")["population"].max())
    many = cases[cases["cases"] > MAX_ATTACK_RATE * people].drop_duplicates("region")
    for row, count in many["cases"].items():
        message = f"{count:,.0f} cases are a great many among {people[row]:,.0f} people."
        yield Finding(message, "Check that the population is not in thousands.", file, row, "cases")


def covariate_warnings(frame: pd.DataFrame, file: str) -> Iterator[Finding]:
    if "rainfall" in frame:
        is_a_day = frame["start"] == frame["end"] if is_dated(frame) else False
        is_odd = (frame["rainfall"] < 0) | (is_a_day & (frame["rainfall"] > MAX_DAILY_RAIN))
        for row, value in frame["rainfall"][is_odd].items():
            message = f"{value:.12g} looks like a code for a missing reading."
            remedy = f"If it is one, leave the cell empty, or pass --missing {value:.12g} to 'add'."
            yield Finding(message, remedy, file, row, "rainfall")


def coverage_warnings(
    cases: pd.DataFrame, covariates: pd.DataFrame, file: str
) -> Iterator[Finding]:
    """Where a covariate has no figure its mean stands in, so it explains nothing there."""
    known = covariates.dropna(subset=covariates.select_dtypes("number").columns, how="all")
    if not (is_dated(cases) and is_dated(known) and len(cases) and len(known)):
        return
    known = known.sort_values("start")
    before = np.searchsorted(known["start"], cases["end"], "right") - 1
    covered = (before >= 0) & (known["end"].cummax().to_numpy()[before] >= cases["start"])
    if covered.mean() < MIN_COVERED:
        spans = [
            f"{x['start'].min():%Y-%m-%d} to {x['end'].max():%Y-%m-%d}" for x in (known, cases)
        ]
        share = (
            f"only {covered.mean():.0%} of the case periods" if covered.any() else "no case period"
        )
        message = f"covers {share}: it runs from {spans[0]}, and the cases from {spans[1]}."
        yield Finding(message, "Give figures for the same years as the cases.", file)


def gap_warnings(cases: pd.DataFrame, totals: Sequence[str], file: str) -> Iterator[Finding]:
    """With a `time` column a row runs from the one before, so it takes in any that are missing."""
    if is_dated(cases) or not totals:
        return
    for _, rows in cases.groupby("region", sort=False):
        spans = bounds(rows)
        lengths = (spans["high"] - spans["low"]).loc[lambda length: length > 0]
        usual = lengths.quantile(0.5, interpolation="lower")
        is_long = (lengths > LONG_ROW * usual) & rows[totals].notna().any(axis="columns")
        for row in lengths.index[is_long[lengths.index]]:
            low, high = spans.loc[row]
            message = (
                f"there is a gap before time {high:g}. This row is read as the total from {low:g} "
                f"to {high:g}, but the usual row covers {usual:g}, so it may cover only "
                f"{high - usual:g} to {high:g}."
            )
            remedy = (
                f"If so, mark the gap: add a row with the time {high - usual:g} and no figures."
            )
            yield Finding(message, remedy, file, row, "time")
