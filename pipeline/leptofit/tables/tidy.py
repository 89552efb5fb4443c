"""Parsed rows, put in a table's columns and checked by its schema, with each fault at its cell."""

from collections.abc import Collection
from typing import TYPE_CHECKING

import pandas as pd

from leptofit.errors import Answer
from leptofit.tables.checks.rules import KEY_COLUMNS, RULES, TableRules, count, number
from leptofit.tables.log import Log
from leptofit.tables.options import SKIP, answer

if TYPE_CHECKING:
    import pandera.pandas as pa

PART = "part of a count"
"""Rows of one region and period are added up, not duplicates, if they differ in this."""
KEYS = (*KEY_COLUMNS, PART)

MOST_SKIPPED = 0.2
"""Where a larger share of a column is faulty, it is more likely the wrong column."""

_MEASURES = {
    table: [name for name in rules.columns if name not in (*KEYS, "source")]
    for table, rules in RULES.items()
}
COUNTS = frozenset(name for measures in _MEASURES.values() for name in measures)
_DTYPES = {
    **dict.fromkeys(("region", "measure", "source"), "str"),
    **dict.fromkeys(("start", "end", "date"), "datetime64[s]"),
    PART: "int64",
}
"""All other columns hold floats."""


def tidy(
    frame: pd.DataFrame,
    table: str,
    measures: Collection[str],
    counts: Collection[str],
    log: Log,
    is_to_be_gathered: bool = False,
) -> pd.DataFrame:
    """The frame with the table's columns, in their order, and its faults in the log.

    `measures` may add columns, of which `counts` are whole. A faulty cell comes back as unknown
    and a row without its keys is dropped, so that checks across rows can still run. Deaths may
    exceed the cases of a row that `is_to_be_gathered` into a longer period, as people die later.
    """
    keys = [name for name in KEYS if name in frame]
    names = list(dict.fromkeys([*keys, *_MEASURES[table], *measures, "source"]))
    frame = frame.reindex(columns=names).astype({n: _DTYPES.get(n, "float64") for n in names})
    for name, column in frame.select_dtypes("str").items():
        frame[name] = column.where(column != "")
    added = {
        name: KEY_COLUMNS.get(name) or (count() if name in counts else number())
        for name in names
        if name not in (*RULES[table].columns, PART)
    }
    rules = RULES[table]._replace(columns={**RULES[table].columns, **added})

    blamed = {(fault.row, fault.column) for fault in log.faults}
    for name, check, rows in _failures(rules, frame, log):
        if is_to_be_gathered and "start" in frame and check and check.name == "deaths":
            continue
        answers = _answers(name, frame.loc[rows], len(frame))
        for row, value in frame.loc[rows, name].items():
            message = f"{_shown(value)} {check.error}." if check else "is empty."
            remedy = str(check.description) if check else "Fill it in, or delete the row."
            fault = log.finding(message, remedy, row, name, answers)
            if (fault.row, fault.column) not in blamed:
                blamed.add((fault.row, fault.column))
                log.faults.append(fault)
        frame.loc[rows, name] = None
    needed = [name for name, column in rules.columns.items() if not column.nullable]
    return frame.dropna(subset=frame.columns.intersection(needed))


def measures_of(frame: pd.DataFrame) -> list[str]:
    return [name for name in frame.columns if name not in (*KEYS, "source")]


def skipping(faulty: int, cells: int) -> list[Answer]:
    """`--skip-faults`, if few enough of the cells are faulty for it to be offered."""
    return [SKIP] if faulty <= max(2, MOST_SKIPPED * cells) else []


def _answers(name: str, faulty: pd.DataFrame, rows: int) -> list[Answer]:
    """Deaths that are often faulty are more likely not those of the cases."""
    answers = skipping(len(faulty), rows)
    if name == "deaths":
        if "start" in faulty and (faulty["end"] - faulty["start"]).dt.days.max() < 7:
            answers.append(answer("counts by month, as people die later", period="month"))
        answers.append(answer("leaves out all the deaths", column="deaths="))
    return answers


def _shown(value: float | pd.Timestamp) -> str:
    return f"{value:%Y-%m-%d}" if isinstance(value, pd.Timestamp) else f"{value:.12g}"


def _failures(
    rules: TableRules, frame: pd.DataFrame, log: Log
) -> "list[tuple[str, pa.Check | None, pd.Index]]":
    """pandera takes longer to import than most tables take to read, so only faults call for it."""
    if rules.admits(frame):
        return []
    from leptofit.tables.checks.schemas import failures

    return list(failures(rules, frame, log))
