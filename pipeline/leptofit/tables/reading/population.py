"""Populations, as whole people."""

import pandas as pd

from leptofit.tables.log import Log
from leptofit.tables.options import answer
from leptofit.tables.sheets.grouping import region_codes

MIN_ESTIMATE = 10_000
"""A population with decimals is an estimate above this, and more likely in thousands below."""
MOST_SCALED = 200_000_000
"""A heading that makes the usual region larger than this more likely has the wrong unit."""
THOUSANDFOLD = (400, 2_500)
"""No population changes so much, unless its unit does."""


def whole_people(frame: pd.DataFrame, is_scaled: bool, log: Log) -> pd.DataFrame:
    """`is_scaled` if the figures have been multiplied, as being in thousands."""
    people = in_one_unit(frame, is_scaled, log)
    small = (people % 1 > 0) & (people < MIN_ESTIMATE)
    are_estimates = (people[small] != people[small].round(3)).mean() > 0.5 and people.max() > 1e5
    if small.any() and not are_estimates:
        message = f"{people[small].iloc[0]:.12g} is not a whole number of people."
        choices = [answer("if the figures are in thousands", thousands="")]
        raise log.ask(message, choices, frame.index[small][0], "population")
    if (people % 1 > 1e-6).any():
        log.notes.append("Populations are rounded to whole people.")
    if is_scaled and people.median() > MOST_SCALED:
        message = f"its figures are scaled as it says, and come to {people.median():,.0f} people."
        log.warn(message, "If they are in persons, take the unit out of the heading.")
    return frame.assign(population=people.round())


def in_one_unit(frame: pd.DataFrame, is_scaled: bool, log: Log) -> pd.Series:
    """Some years may be in thousands and others in persons."""
    people = frame["population"]
    if "year" not in frame:
        return people
    totals = people.groupby([region_codes(frame), frame["year"]]).transform("sum")
    ratios = (totals.groupby(region_codes(frame)).transform("max") / totals).groupby(frame["year"])
    is_low = ratios.transform("median").between(*THOUSANDFOLD)
    if not is_low.any() or not (is_low | (ratios.transform("median") < 3)).all():
        return people
    years = ", ".join(f"{year:.0f}" for year in sorted(frame["year"][is_low].unique()))
    message = f"the figures of {years} are read as thousands, and the others as persons."
    log.warn(message, "They differ a thousandfold. Write them in one unit, if that is wrong.")
    return (
        people.where(is_low, people / 1000) if is_scaled else people.where(~is_low, people * 1000)
    )
