"""Tables that have a column for each region."""

import re
from collections import Counter

from leptofit.tables.cells import region_names
from leptofit.tables.cells.periods import when
from leptofit.tables.cells.vocabulary import fold, says, without
from leptofit.tables.columns.column import FIGURES, PERIODS, Column
from leptofit.tables.columns.headings import shared_length
from leptofit.tables.columns.plan import Plan
from leptofit.tables.log import Log
from leptofit.tables.options import Options

_OF_FIGURES = ("total", *sorted(FIGURES), "ratio", "other", "illness", "leptospirosis")
_NOT_OF_A_NAME = (*_OF_FIGURES, "male", "female", "joining")


def find_regions_across(plan: Plan, options: Options, log: Log) -> None:
    """On request, or where headings such as `Kab. Pati` leave no doubt."""
    labels = (*PERIODS, "time", "serial", "coordinate", "ignore", "part")
    columns = [
        column
        for column in plan.columns
        if column.content in ("figures", "") and column.role not in labels
        if "code" not in column.roles and not (column.chosen and column.role not in FIGURES)
    ]
    names = _without_shared_words({column: name for column in columns if (name := _region(column))})
    parsed = [region_names.parse(name) for name in set(names.values())]
    has_own = any(column.role in FIGURES - {"figure"} for column in columns if column not in names)
    evident = sum(bool(name.kind and name.base) for name in parsed) > 1 and not has_own
    if len(parsed) < 2 or not (options.regions_across or evident):
        return
    log.obey("regions_across")
    slots = Counter((name, column.when, column.words) for column, name in names.items())
    for column, name in names.items():
        if slots[name, column.when, column.words] > 1:
            names[column] = f"{name} ({column.letter})"
    for column, name in names.items():
        rest = " ".join(word for word in column.words.split() if word not in fold(name).split())
        column.region = name
        column.retitle(rest, column.when)
        column.role = next((r for r in column.roles if r in (*FIGURES, "ratio")), "figure")


def are_like_places(columns: list[Column]) -> bool:
    """Whether headings that the reader does not know more likely name regions than kinds."""
    of_kinds = ("confirmed", "illness", "new", "origin", "setting")
    if any(c.says(*of_kinds) for c in columns) or all(re.search(r"\d", c.words) for c in columns):
        return False
    return len(columns) > 2 or all(column.heading[:1].isupper() for column in columns)


def _without_shared_words(names: dict[Column, str]) -> dict[Column, str]:
    """An export may put the name of its indicator before or after that of each place."""
    split = [name.split() for name in names.values()]
    if len(set(names.values())) < 2:
        return names
    start, end = shared_length(split), shared_length(words[::-1] for words in split)
    start, end = (count if count > 1 else 0 for count in (start, end))
    trimmed = [" ".join(words[start : len(words) - end]) for words in split]
    return dict(zip(names, trimmed, strict=True)) if all(trimmed) else names


def _region(column: Column) -> str:
    """What its heading has beside its period and its measure."""
    if not (column.words or column.is_across):
        return column.heading
    cells = [
        cell for cell in column.stack if not when(cell) and without(fold(cell), *_NOT_OF_A_NAME)
    ]
    if not cells:
        return ""
    if cells[1:] and len(cells[-1]) == 1:  # the initial of a measure
        del cells[-1]
    words = cells[-1].replace("_", " ").split()
    kept = [w for w in words if not any(says(fold(w), role) for role in FIGURES - {"figure"})]
    return " ".join(kept) if len(kept) < len(words) else cells[-1]
