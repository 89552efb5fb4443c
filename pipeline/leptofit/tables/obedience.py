"""A flag that was given is obeyed or refused, and never ignored."""

from collections.abc import Iterable, Sequence

from leptofit.errors import Finding, Flag, LeptofitError, suggest
from leptofit.tables.cells.vocabulary import fold, has_words
from leptofit.tables.log import Table
from leptofit.tables.options import REPEATED, typed

DESCRIPTIVE = frozenset(
    {
        "encoding",
        "date_order",
        "weeks",
        "decimal",
        "dash",
        "missing",
        "duplicates",
        "skip_faults",
        "namesakes",
    }
)
"""These say how to read something if it is there, so a file without it does not disobey them."""

_WHY_NOT = {
    "absent": "it is for a table of cases with dates",
    "cells": "no file is read with it",
    "column": "that column cannot be read so in this table",
    "covers": "the table names its own periods",
    "cumulative": "it is for a table of cases",
    "dash": "a population is never 0",
    "encoding": "the file is Unicode",
    "line_list": "it is for a table of cases",
    "measure": "it is for a survey, or for a covariate that has no name",
    "observed_until": "the table has no dates",
    "period": "the rows have no dates, or are of longer periods",
    "region": "the table has no regions",
    "regions_across": "fewer than two columns of figures have a name",
    "regions_by_name": "the table has its own regions, or the names do not differ",
    "rename": "no region has that name",
    "sheet": "that sheet has no such table",
    "sum_over": "surveys cannot be added up",
    "thousands": "it is for a table of population",
    "weeks": "the dates are of weeks that start on another day",
    "year": "the table names its own years",
}


def key(flag: Flag) -> tuple[str, ...]:
    """The flag as a log records it."""
    if flag.name not in REPEATED:
        return (flag.name,)
    is_pair = flag.name in ("column", "where", "rename")
    return flag.name, *(map(str.strip, flag.value.split("=", 1)) if is_pair else [flag.value])


def check_obeyed(flags: Iterable[Flag], tables: Sequence[Table]) -> None:
    """A flag that had nothing to describe is noted."""
    refusals = []
    for flag in flags:
        meant = [table for table in tables if flag.table in ("", table.kind)]
        if any(key(flag) in table.log.obeyed or _holds_already(flag, table) for table in meant):
            continue
        if not meant:
            what = f"table of {flag.table}" if flag.table else "file"
            message = f"{typed(flag)} cannot be obeyed: no {what} is read."
            refusals.append(Finding(message, "Leave it out."))
        elif flag.name not in DESCRIPTIVE or any(flag.name in t.log.defied for t in meant):
            refusals.append(_refusal(flag, meant))
        else:
            meant[0].log.notes.append(f"{typed(flag)} had nothing to settle.")
    if refusals:
        raise LeptofitError(*refusals)


def _holds_already(flag: Flag, table: Table) -> bool:
    """The year of a table that says the same itself."""
    frame = table.frame
    if flag.name != "year" or not ({"year", "start", "date"} & set(frame)):
        return False
    if "year" in frame:
        return bool((frame["year"] == float(flag.value)).all())
    days = frame[[name for name in ("start", "end", "date") if name in frame]]
    return bool(days.apply(lambda x: x.dt.year == float(flag.value)).any(axis="columns").all())


def _refusal(flag: Flag, tables: Sequence[Table]) -> Finding:
    file, (name, *values) = tables[0].log.file, key(flag)
    sheets = [sheet for table in tables for sheet in table.sheets]
    if name == "sheet" and flag.value.casefold() not in map(str.casefold, sheets):
        return Finding(
            f"has no sheet '{flag.value}'.", suggest(flag.value, dict.fromkeys(sheets)), file
        )
    if name in ("column", "where", "sum_over"):
        heading = values[name == "column"].removesuffix("!")
        headings = dict.fromkeys(each for table in tables for each in table.header)
        is_there = any(has_words(fold(each), heading) for each in headings) or (
            heading.isupper() and len(heading) < 3
        )
        if not is_there or name == "where":
            return Finding(f"has no column '{heading}'.", suggest(heading, headings), file)
    remedy = "Leave it out."
    if name == "rename":
        names = dict.fromkeys(n for t in tables for n in t.frame.get("region", ()))
        remedy = f"{suggest(values[0], names)} Write the file's name first, and then the new one."
    return Finding(f"{typed(flag)} cannot be obeyed: {_WHY_NOT[name]}.", remedy, file)
