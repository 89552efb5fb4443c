"""The region of each row, and the rows that are only a part of a region's count."""

from collections import defaultdict

import numpy as np
import pandas as pd

from leptofit.csv_files import unguard
from leptofit.errors import suggest
from leptofit.tables.cells import region_names
from leptofit.tables.cells.vocabulary import quoted
from leptofit.tables.log import Log
from leptofit.tables.reading.options import Options
from leptofit.tables.reading.plan import Plan
from leptofit.tables.reading.roles import Column
from leptofit.tables.sheets.sheet import Sheet, each


def groups(*columns: np.ndarray) -> np.ndarray:
    """A number for each row, which is the same where all the columns are."""
    codes = np.zeros(len(columns[0]), int)
    for column in columns:
        own, distinct = pd.factorize(column, use_na_sentinel=False)
        codes = pd.factorize(codes * len(distinct) + own)[0]
    return codes


def _count(*columns: np.ndarray) -> int:
    return int(groups(*columns).max(initial=-1)) + 1


def region_column(body: Sheet, plan: Plan, periods: np.ndarray) -> Column | None:
    """The finest of the regions; in a list of people, the coarsest that varies."""
    size = {c.place: _count(body.cells[:, c.place]) for c in plan.having("region", "", "name")}
    named = [
        c for c in plan.having("region")[::-1] if any(body.cells[:, c.place]) or not size[c.place]
    ]
    if named:
        if plan.is_line_list:
            return min(named, key=lambda column: (size[column.place] < 2, size[column.place]))
        return max(named, key=lambda column: size[column.place])
    if plan.is_line_list or _count(periods) == len(periods):
        return None
    roles = ("",) if plan.having("person", "sex", "age", "outcome") else ("", "name")
    texts = [c for c in plan.having(*roles) if c.content == "text" and size[c.place] > 1]
    return next(iter(texts + plan.having("code")), None)


def part_columns(body: Sheet, plan: Plan, region: Column | None, options: Options) -> list[Column]:
    """Columns such as sex, over whose values the figures of a region and period are added."""
    asked = [column for name in options.sum_over for column in plan.named(name)]
    if plan.table == "covariates":
        return []
    size = _count(body.cells[:, region.place]) if region else 0
    finer = [c for c in plan.having("region", "ignore") if "region" in c.roles and c is not region]
    finer = [c for c in finer if c.content == "text" and _count(body.cells[:, c.place]) > size]
    return [*asked, *plan.having("sex", "age", "person"), *finer]


def row_regions(
    body: Sheet, plan: Plan, column: Column, keys: np.ndarray, options: Options, log: Log
) -> np.ndarray:
    """`keys` tell one region's rows apart, so names that share a key are different places."""
    renamed = dict(options.rename)
    names = each(body.cells[:, column.place], lambda cell: renamed.get(cell, unguard(cell)))
    for other in plan.having("code", "region"):
        labels = body.cells[:, other.place]
        if other is not column and _count(names, keys, labels) > _count(names, keys):
            rows = pd.DataFrame({"name": names, "key": keys, "label": labels}).drop_duplicates()
            shared = rows["name"][rows.duplicated(["name", "key"])].unique()
            twins = pd.Index(names).isin(shared)
            names[twins] = names[twins] + " (" + labels[twins] + ")"
            log.notes.append(f"'{other.name}' tells apart the places called {quoted(shared)}.")

    spellings, rows_of = defaultdict(list), pd.Series(keys).groupby(names, sort=False).indices
    for name in pd.unique(names):
        spellings[region_names.parse(name)].append(name)
    for alike in spellings.values():
        usual, *others = sorted(alike, key=lambda name: -len(rows_of[name]))
        at = np.concatenate([rows_of[name] for name in alike])
        if others and _count(keys[at]) == _count(keys[at], names[at]):
            names[at] = usual
            log.notes.append(f"{quoted(others)} and '{usual}' are one region.")
    return names


def check_mixture(
    body: Sheet, plan: Plan, keys: np.ndarray, settled: list[Column], options: Options, log: Log
) -> None:
    """Stop if a column such as the disease makes several series out of one table."""
    settled = [*settled, *(c for name, _ in options.where for c in plan.named(name))]
    repeats = not plan.is_line_list and _count(keys) < len(keys)
    for column in plan.having("disease", "", "outcome", "measure", "name"):
        if column in settled or column.content != "text" or column is plan.by_row:
            continue
        cells = body.cells[:, column.place]
        values = [value for value in pd.unique(cells) if value]
        splits = repeats and _count(keys, cells) == len(keys) > 1.2 * _count(keys)
        if len(values) > 1 and (column.role == "disease" or splits):
            remedy = f'Keep one with --where "{column.name}={values[0]}"'
            remedy += f', or add them up with --sum-over "{column.name}".'
            message = f"the rows are of several kinds: {quoted(values)}."
            raise log.stop(message, remedy, column=column.name)


def chosen_regions(names: list[str], asked: tuple[str, ...], log: Log) -> list[str]:
    found = []
    for name in asked:
        if not (same := region_names.match([name], names)):
            alike = [
                n for n in names if region_names.parse(n).base == region_names.parse(name).base
            ]
            if len(alike) > 1:
                raise log.stop(f"'{name}' could be {quoted(alike)}.", "Give --region one of them.")
            raise log.stop(f"has no region '{name}'.", suggest(name, alike or names))
        found.append(same[name])
    return found
