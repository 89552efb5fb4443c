"""Numbered weeks, as their first and last days."""

import numpy as np
import pandas as pd

from leptofit.tables.cells.vocabulary import fold, says
from leptofit.tables.log import Log
from leptofit.tables.options import Options

SYSTEMS = {
    "iso": "ISO weeks, from Monday",
    "epi": "epidemiological weeks, from Sunday",
    "jan1": "counted from 1 January, with a short week 53",
}
_IN_EPIWEEKS = {"iso": "iso", "epi": "cdc"}


def week_system(texts: list[str], long_years: set[int], options: Options, log: Log) -> str:
    """`long_years` are those that have a figure for week 53."""
    from epiweeks import Year

    named = [name for name in ("epi", "iso") if any(says(fold(text), name) for text in texts)]
    possible = [
        name
        for name, system in _IN_EPIWEEKS.items()
        if all(Year(year, system).totalweeks() == 53 for year in long_years)
    ]
    shown = [name for name in named if name in possible or not possible]
    shown = shown or (possible if len(possible) == 1 and not named else named)
    log.shown["weeks"] = next(iter(shown), "")
    log.obey("weeks")
    if system := options.weeks or log.shown["weeks"] or log.known.weeks:
        log.notes.append(f"Weeks are {SYSTEMS[system]}.")
        return system
    remedy = "Pass --weeks iso, or --weeks epi for those from Sunday; they differ by under a week."
    log.warn(f"does not say which weeks it uses; they are read as {SYSTEMS['iso']}.", remedy)
    return "iso"


def week_days(years: np.ndarray, weeks: np.ndarray, system: str) -> tuple[np.ndarray, np.ndarray]:
    """A week that its year lacks has no days."""
    from epiweeks import Week, Year

    if system == "jan1":
        new_year = (years - 1970).astype("datetime64[Y]")
        starts = new_year.astype("datetime64[D]") + 7 * (weeks - 1)
        return starts, np.minimum(starts + 6, (new_year + 1).astype("datetime64[D]") - 1)
    codes, pairs = pd.factorize(100 * years + weeks)
    name = _IN_EPIWEEKS[system]
    firsts = [
        Week(year, week, name).startdate() if week <= Year(year, name).totalweeks() else None
        for year, week in (divmod(int(pair), 100) for pair in pairs)
    ]
    starts = np.array(firsts, "datetime64[D]")[codes]
    return starts, starts + 6
