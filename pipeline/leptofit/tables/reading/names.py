"""The name of each row's region, with namesakes told apart and spellings made one."""

import re
from collections import defaultdict

import numpy as np
import pandas as pd

from leptofit.csv_files import unguard
from leptofit.errors import suggest
from leptofit.tables.cells import region_names
from leptofit.tables.cells.marks import unmarked_name
from leptofit.tables.cells.vocabulary import fold, quoted
from leptofit.tables.columns.column import Column
from leptofit.tables.columns.places import is_named
from leptofit.tables.columns.plan import Plan
from leptofit.tables.log import Log
from leptofit.tables.options import Options
from leptofit.tables.sheets.grouping import kinds
from leptofit.tables.sheets.sheet import each


def row_regions(
    columns: list[Column], plan: Plan, keys: np.ndarray, options: Options, log: Log
) -> np.ndarray:
    """`keys` tell one region's rows apart, so names that share a key are different places."""
    cells = columns[0].cells
    for column in columns[1:]:
        if column.role == "coordinate":
            cells = cells + " " + column.cells
        else:
            cells = np.where(is_named(cells), cells, column.cells)
    names = renamed(cells, options, log)
    others = plan.having("code", "region")
    if not columns[0].role:
        others += [column for column in plan.having("") if column.content == "text"]
    for other in sorted(others, key=lambda column: kinds(column.cells)):
        if other not in columns and len(shared := _namesakes(names, keys, other)):
            twins = pd.Index(names).isin(shared)
            names[twins] = names[twins] + " (" + other.cells[twins] + ")"
            log.notes.append(f"'{other.name}' tells apart the places called {quoted(shared)}.")
    if options.namesakes and not plan.is_line_list:
        names = _numbered(names, keys, options, log)
    for other in plan.having("region"):
        if other not in columns:
            _warn_of_moves(names, other, log)
    _unify_spellings(names, keys, log)
    return names


def _namesakes(names: np.ndarray, keys: np.ndarray, other: Column) -> np.ndarray:
    """Names that stand for several places, as a code or a larger region shows.

    One place may get a new code, or pass to a new province, and then its series is simply whole.
    A column that would split most names is of the rows, and not of their places.
    """
    places = kinds(names)
    most = max(2 * places, 12) if other.role else 1.2 * places
    if not places < kinds(names, other.cells) < most:
        return names[:0]
    rows = pd.DataFrame({"name": names, "key": keys, "label": each(other.cells, fold)})
    by_name = rows[rows["label"] != ""].drop_duplicates().groupby("name", sort=False)
    size, periods = by_name.size(), by_name["key"].nunique()
    is_sparse = other.role == "region" and size.median() < size.max() / 2
    return size.index[(by_name["label"].nunique() > 1) & ((size > periods) | is_sparse)].to_numpy()


def _numbered(names: np.ndarray, keys: np.ndarray, options: Options, log: Log) -> np.ndarray:
    """The second row with a name in a period is of `Solok #2`."""
    turn = pd.Series(keys).groupby([names, keys]).cumcount().to_numpy() + 1
    if (later := turn > 1).any():
        log.obey("namesakes")
        names[later] = renamed(names[later] + " #" + turn[later].astype(str), options, log)
        log.notes.append(f"Namesakes are told apart by their order: {quoted(names[later])}.")
    return names


def _warn_of_moves(names: np.ndarray, larger: Column, log: Log) -> None:
    """A name under two larger regions, in different periods, may still be two places."""
    pairs = pd.DataFrame({"name": names, "label": larger.cells}).drop_duplicates()
    pairs = pairs[is_named(pairs["label"].to_numpy(object))]
    pairs["label"] = [region_names.parse(label).base for label in pairs["label"]]
    counts = pairs.groupby("name", sort=False)["label"].nunique()
    if 0 < (counts > 1).mean() <= 0.5:
        message = f"has several values for {quoted(counts.index[counts > 1])}, "
        message += "each of which is read as one place."
        log.warn(message, "If they are namesakes, give them different names.", column=larger.name)


def _unify_spellings(names: np.ndarray, keys: np.ndarray, log: Log) -> None:
    spellings, rows_of = defaultdict(list), pd.Series(keys).groupby(names, sort=False).indices
    for name in pd.unique(names):
        spellings[region_names.parse(name)].append(name)
    for alike in (alike for alike in spellings.values() if len(alike) > 1):
        usual, *others = sorted(alike, key=lambda name: -len(rows_of[name]))
        at = np.concatenate([rows_of[name] for name in alike])
        if kinds(keys[at]) == kinds(keys[at], names[at]):
            names[at] = usual
            log.notes.append(f"{quoted(others)} and '{usual}' are one region.")


def renamed(cells: np.ndarray, options: Options, log: Log) -> np.ndarray:
    """The names as `--rename` has them, and without the marks of footnotes."""
    new_names = dict(options.rename)

    def name(cell: str) -> str:
        bare = unmarked_name(unguard(cell)) if cell[:1] != "'" else unguard(cell)
        for old in (cell, bare):
            if old in new_names:
                log.obey("rename", old, new_names[old])
                return new_names[old]
        return bare

    return each(cells, name)


def warn_of_other_region(title: str, name: str, log: Log) -> None:
    """`name` is given to a table that has no regions, and whose title may name its own."""
    named = re.search(r"\b(?:kabupaten|kab|kota) (?!kota|tahun)[a-z]{3,}", fold(title))
    if named and region_names.parse(name).base not in fold(title).replace(" ", ""):
        message = f"is read as of '{name}', but its title speaks of '{named[0].title()}'."
        log.warn(message, "If that is another region, pass --region with its name.")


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
