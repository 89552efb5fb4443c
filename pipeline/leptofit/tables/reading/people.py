"""A table with one row for each case. Nothing of it is kept but the counts."""

import numpy as np

from leptofit.tables.cells.vocabulary import counted, fold, says
from leptofit.tables.columns.plan import Plan
from leptofit.tables.log import Log
from leptofit.tables.sheets.sheet import Sheet, each


def deaths_of(body: Sheet, plan: Plan, log: Log) -> np.ndarray:
    """For each case 1, 0, or NaN where the outcome is not known."""
    for column in [*plan.having("deaths"), *plan.having("outcome"), *plan.having("died_on")]:
        cells = body.cells[:, column.place]
        if column.role == "died_on" or (column.role == "deaths" and column.content == "periods"):
            died = each(cells, lambda cell: any(map(str.isdigit, cell)), float)
        else:
            asks = says(column.words, "deaths")  # so that "yes" and 1 have a meaning
            died = each(cells, _answer if asks else _outcome, float)
        if (unknown := np.isnan(died)).all():
            continue
        log.notes.append(f"Deaths are counted from '{column.name}'.")
        if unknown.any():
            message = f"the outcome of {counted(unknown.sum(), 'case')} is not understood, "
            message += "so the deaths of their periods are unknown."
            log.warn(message, "Write 'died' or 'alive'.", body.rows[unknown][0], column.name)
        return died
    return np.full(len(body.rows), np.nan)


def _outcome(cell: str) -> float:
    return 1 if says(fold(cell), "died") else 0 if says(fold(cell), "alive") else np.nan


def _answer(cell: str) -> float:
    return 1 if says(fold(cell), "yes") else 0 if says(fold(cell), "no") else _outcome(cell)
