"""A period that the dataset has, and of which a new file may hold only a part.

That can be so where the file's rows were gathered into periods, as a list of people always is.
"""

from datetime import date
from typing import NamedTuple

import pandas as pd

from leptofit.tables.cells.vocabulary import counted
from leptofit.tables.log import Table
from leptofit.tables.options import answer


class Reach(NamedTuple):
    """Where the rows of earlier files lay before they were gathered."""

    first: date
    """The first day of a file that would hold again all that the latest periods count."""
    last: date


def with_earlier_parts(
    new: Table, now: pd.DataFrame, was: pd.DataFrame, reach: Reach | None, how: str | None
) -> tuple[pd.DataFrame, Reach | None]:
    """The figures of each row, from those that it has `now` and that the dataset has.

    `how` is what `--duplicates` says, if the user has passed it with this file.
    """
    rows, log = new.frame, new.log
    if not log.days:
        return now, Reach(reach.first, max(reach.last, rows["end"].max().date())) if reach else None
    own = Reach(min(log.days), max(log.days))
    first, last = map(pd.Timestamp, own)
    is_partial = new.is_line_list | (rows["start"] < first) | (rows["end"] > last)
    shared = is_partial & was.notna().any(axis="columns")
    latest = max(own.last, reach.last) if reach else own.last
    if not shared.any():
        return now, Reach(own.first, latest)

    if how:
        log.obey("duplicates")
    else:
        how = _evident(new, now[shared], was[shared], own, reach)
    if how == "last":
        return now, Reach(own.first, latest)
    if how == "first":
        whole = was.fillna(now)
    elif new.kind == "cases":
        whole = now + was.fillna(0).where(was["cases"].isna(), was, axis=0)
    else:
        before = (first - rows["start"]).dt.days.clip(lower=1)
        since = (rows["end"].clip(upper=last) - rows["start"].clip(lower=first)).dt.days + 1
        whole = (was.mul(before, axis=0) + now.mul(since, axis=0)).div(before + since, axis=0)
        whole = whole.fillna(now)
    return whole.where(shared, now, axis=0), Reach(reach.first if reach else date.min, latest)


def _evident(
    new: Table, now: pd.DataFrame, was: pd.DataFrame, own: Reach, reach: Reach | None
) -> str:
    """Whether the file goes on where the last one stopped, or holds its rows again."""
    starts = new.frame.loc[now.index, "start"]
    if reach and starts.max().date() <= reach.last < own.first:
        new.log.notes.append(f"It goes on from {reach.last}, so it adds to that day's period.")
        return "sum"
    has_fewer = new.is_line_list and (now["cases"] < was["cases"]).any()
    is_a_copy = reach and own.first == reach.first and own.last >= reach.last and not has_fewer
    if is_a_copy or (not new.is_line_list and now.fillna(was).equals(was)):
        return "last"
    choices = [
        answer("if it holds only what earlier files did not", duplicates="sum"),
        answer("if it holds all of those periods", duplicates="last"),
    ]
    periods = counted(starts.nunique(), "period")
    message = (
        f"may hold only a part of {periods} that the dataset has, from {starts.min():%Y-%m-%d}."
    )
    raise new.log.ask(message, choices)
