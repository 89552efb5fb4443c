"""Tables that have several rows for each day."""

import numpy as np
import pandas as pd

from leptofit.tables.cells.vocabulary import counted
from leptofit.tables.columns.column import Column
from leptofit.tables.columns.plan import Plan
from leptofit.tables.log import Log
from leptofit.tables.options import Options, answer
from leptofit.tables.reading.dates import DAY, Dates
from leptofit.tables.sheets.grouping import groups, kinds


def clock_columns(dates: Dates, plan: Plan, options: Options, log: Log) -> list[Column]:
    """The columns that tell apart the hours of a day, which only a flag may merge."""
    if plan.is_line_list or not dates.parts[:, DAY].any() or dates.ends is not None:
        return []
    days = groups(*dates.parts[dates.readable].T)
    timed = [c for c in dates.columns if any(":" in cell for cell in c.sample)]
    timed += [c for c in plan.having("hour", "time") if c.content]
    clocks = [c for c in timed if kinds(days, c.cells[dates.readable]) > 1.5 * kinds(days)]
    if clocks and not options.period:
        how = "joins those of a {}" if plan.table == "covariates" else "adds up those of a {}"
        choices = [answer(how.format(x), period=x) for x in ("day", "week", "month")]
        raise log.ask("has several rows for each day.", choices, column=clocks[0].name)
    return clocks


def add_up_hours(
    frame: pd.DataFrame, days: np.ndarray, clocks: list[Column], plan: Plan, log: Log
) -> None:
    """Rows of one day will be averaged, but a day's rain is the sum of its hours."""
    times = pd.Series(groups(*(column.cells for column in clocks)), frame.index)
    for (_, measure), (column, *_) in plan.figures.items():
        if not column.says("rainfall") or column.says("statistic"):
            continue
        hours = times.where(frame[measure].notna()).groupby(days).transform("nunique")
        frame[measure] *= hours
        log.notes.append(f"'{column.name}' is added up over the hours of each day.")
        usual = times.groupby(days).nunique().max()
        if (is_short := (hours > 0) & (hours < usual)).any():
            short = counted(kinds(days[is_short]), "day")
            message = f"lacks some hours of {short}, whose rain is that of the others."
            log.warn(message, "Fill them in, or delete those days.", is_short.idxmax(), measure)
