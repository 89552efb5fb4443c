"""What each column holds, going by its heading where its cells bear that out."""

import re

from leptofit.tables.cells.periods import NEVER, When, is_period
from leptofit.tables.cells.vocabulary import fold, says, without, without_rates
from leptofit.tables.columns.column import FIGURES, MEASURES, PERIODS, Column


def likely_role(column: Column, table: str) -> str:
    """The first role in the heading that suits the cells."""
    foreign = {*MEASURES["surveys"], *MEASURES["covariates"]} - {*MEASURES[table]}
    roles = [role for role in column.roles if role not in foreign]
    if "station" in roles and roles[0] == "serial":
        return "station"
    if column.is_numeric and column.says("current", "earlier"):
        return next((role for role in roles if role in (*FIGURES, "ratio")), "figure")
    if table == "cases" and roles in ([], ["figure"]) and "positive" in column.roles:
        return "figure"
    if column.when != NEVER and column.content not in ("text", "periods"):
        return _role_across(column, roles)
    if column.content == "periods" or (column.content == "years" and "year" in roles):
        suited = [role for role in roles if role in (*PERIODS, "person", "died_on", "age")]
        says_little = (
            not roles or "time" in roles or roles[0] in (*FIGURES, "code", "serial", "name")
        )
        if column.content == "years" and "year" in suited and suited[0] == "date":
            return "year"
        return suited[0] if suited else "period" if says_little else roles[0]
    if column.content == "text" and "time" in roles and all(":" in x for x in column.sample):
        return "hour"
    if column.content == "text":
        roles.sort(key=lambda role: role in FIGURES or role == "ratio" or role in PERIODS)
        return roles[0] if roles and roles[0] not in ("figure", "other") else _by_labels(column)
    return _role_of_numbers(column, roles)


def _role_across(column: Column, roles: list[str]) -> str:
    roles = [role for role in roles if role in (*FIGURES, "ratio", "other")]
    return roles[0] if roles else "figure" if is_bare(column) else ""


def _role_of_numbers(column: Column, roles: list[str]) -> str:
    first = roles[0] if roles else ""
    if not column.is_numeric:
        return first
    is_label = first in (
        "region",
        "station",
        "code",
        "sex",
        "name",
        "person",
        "start",
        "end",
        *When._fields,
    )
    if is_label and not column.holds_counts and not any(map(_is_excel_day, column.sample)):
        return "other"
    if (
        first in ("date", "start", "end")
        and max(map(len, column.sample)) < 3
        and (units := {*roles} & {*When._fields[1:]})
    ):
        return min(units)
    if first in ("start", "end") and without(column.words, *PERIODS) and not _are_periods(column):
        return ""
    if first == "date" and max(map(len, filter(str.isdigit, column.sample)), default=3) < 3:
        return "day"
    if first == "serial" and column.words in ("number", "num") and not column.is_serial:
        return "figure"
    if column.ages and first in ("", "age", "year", "sex"):
        return "figure"
    if first in ("sex", "age") and says(column.words, "total"):
        return "figure"
    if first == "region":
        return "other" if "figure" in roles else "code"
    if first == "disease" and "figure" in roles:
        return "figure"
    if first in ("time", "", "date") and _is_packed(column):
        return "period"
    return first or ("figure" if column.is_part or says(column.words, "total") else "")


def _are_periods(column: Column) -> bool:
    return 2 * sum(is_period(cell, "date") for cell in column.sample) > len(column.sample)


def _is_excel_day(cell: str) -> bool:
    return bool(re.fullmatch(r"[1-6]\d{4}[.,]\d+", cell))


def _is_packed(column: Column) -> bool:
    """Such as 202301."""
    digits = all(re.fullmatch(r"(19|20)\d\d(\d\d){1,2}", cell) for cell in column.sample)
    return digits and len(column.sample) > 2 and all(is_period(c, "date") for c in column.sample)


def _by_labels(column: Column) -> str:
    """A column whose heading says nothing may still plainly hold sexes or diseases."""
    labels = [words for words in map(fold, column.sample) if not says(words, "total")]
    if len(labels) > 1 and not any(without(words, "male", "female") for words in labels):
        return "sex"
    named = [words for words in labels if says(words, "illness") or says(words, "leptospirosis")]
    return "disease" if len(named) > max(1, len(labels) / 4) else ""


def is_bare(column: Column) -> bool:
    """Whether its heading says no more than that it counts something, as `Jumlah` does."""
    fillers = (
        "current",
        "earlier",
        "total",
        "figure",
        "male",
        "female",
        "sex",
        "thousands",
        "positive",
        "cumulative",
        *PERIODS,
    )
    if column.names_a_disease:
        return True
    rest = without(column.words, *fillers, "new", "joining")
    return not (without(rest, "region") if column.is_across else rest) or bool(column.ages)


def table_kind(columns: list[Column], title: str, file_name: str) -> str:
    """Which of the four tables a file is, or "" if nothing in it says."""
    figures = [column for column in columns if column.roles and column.content != "text"]
    said = {column.roles[0] for column in figures}
    if any(column.names_a_disease for column in figures):
        said.add("cases")
    by_row = {m for column in columns if "source" not in column.roles for m in column.row_measures}
    by_row -= {"flood"}  # as remarks often say
    by_row |= {
        "rainfall"
        for c in columns
        if "measure" in c.roles and says(fold(" ".join(c.sample)), "rainfall")
    }
    said |= by_row
    bare = not by_row and any(
        c.when != NEVER and likely_role(c, "cases") == "figure" for c in columns
    )
    if {"tested", "positive"} <= said and "cases" not in said:
        return "surveys"
    for table, roles in MEASURES.items():
        if table != "surveys" and said & ({*roles} - {"deaths"}) and (table == "cases" or not bare):
            return table
    for words in (without_rates(fold(title)), fold(file_name)):
        for table in ("cases", "population", "covariates"):
            if says(words, MEASURES[table][0]) or table in words.split():
                return table
    return ""
