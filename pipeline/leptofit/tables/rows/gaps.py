"""Cells that may stand for no figure: dashes, and the codes of weather services."""

from functools import partial

import numpy as np

from leptofit.errors import LeptofitError
from leptofit.tables.cells.numbers import is_dash, number
from leptofit.tables.cells.vocabulary import quoted
from leptofit.tables.columns.column import Column
from leptofit.tables.columns.plan import Plan
from leptofit.tables.log import Log
from leptofit.tables.options import Options, answer
from leptofit.tables.request import Request
from leptofit.tables.rows.values import ColumnValues, missing_as
from leptofit.tables.sheets.ledger import Ledger
from leptofit.tables.sheets.sheet import Sheet, each

_NINES = (99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 99999)
NO_READING = (8888, -8888, 9999, 9999.9, 99999, *(-code for code in _NINES))
"""What weather services write for a figure that was not measured, or not sent."""


def drop_codes(
    figures: ColumnValues, body: Sheet, plan: Plan, request: Request, ledger: Ledger, log: Log
) -> None:
    """A dataset's own table loses only the codes in its rainfall."""
    reason, found = "they are codes for no figure", set[float]()
    for column in plan.read:
        if missing := request.options.missing:
            named = each(body.cells[:, column.place], partial(missing_as, flags=missing), bool)
            ledger.cells(reason, body.rows[named], [column.place])
        values = figures[column.place]
        if plan.table != "covariates" or not (is_code := np.isin(values, NO_READING)).any():
            continue
        if column.role != "rainfall":  # elsewhere such a figure may be true, if others are as large
            is_code &= abs(values) > 2 * np.nanmax(abs(values[~is_code]), initial=0)
        is_kept = request.stored and column.role != "rainfall"
        if request.stored or "rainfall" not in plan.found:
            fate = "but is kept" if is_kept else "and is read as one"
            for code, row in zip(values[is_code], body.rows[is_code], strict=True):
                message = f"{code:g} looks like a code for a missing reading, {fate}."
                log.warn(message, "If it is one, leave the cell empty.", row, column.name)
        if not is_kept:
            ledger.cells(reason, body.rows[is_code], [column.place])
            found.update(values[is_code])
            values[is_code] = np.nan
    if found:
        log.notes.append(f"Read as no figure: {quoted(f'{code:g}' for code in sorted(found))}.")


def settle_dashes(
    figures: ColumnValues, body: Sheet, plan: Plan, proven: set[int], options: Options, log: Log
) -> None:
    """`proven` are the places of the columns whose totals add up with a dash as 0."""
    for column in plan.read:
        at = np.flatnonzero(figures[column.place] == 0)
        if not len(at := at[each(body.cells[at, column.place], is_dash, bool)]):
            continue
        if plan.table == "population":
            meaning, why = "unknown", ""
        elif plan.is_spare(column):
            meaning, why = "unknown", " in the other covariates"
        elif options.dash:
            meaning, why = options.dash, ""
        elif column.place in proven:
            meaning, why = "zero", ", as the totals show"
            log.shown["dash"] = meaning
        elif log.known.dash:
            meaning, why = log.known.dash, ", as in the table's other files"
        else:
            raise _what_it_means(column, body.rows[at[0]], plan, log)
        if meaning == "unknown":
            figures[column.place][at] = np.nan
        if meaning == options.dash:
            log.obey("dash")
        elif plan.table == "population":
            log.defied.add("dash")
        log.notes.append(f"'-' is {'0' if meaning == 'zero' else meaning}{why}.")


def _what_it_means(column: Column, row: int, plan: Plan, log: Log) -> LeptofitError:
    """A station that writes 0 for a dry day means something else by a dash."""
    choices = [answer("none", dash="zero"), answer("not known", dash="unknown")]
    cells = (cell for other in plan.read if other.role == column.role for cell in other.sample)
    if plan.table == "covariates" and any(
        found and not found.value for found in map(number, cells)
    ):
        choices.reverse()
    return log.ask("'-' may mean none, or not known.", choices, row, column.name)
