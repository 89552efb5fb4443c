"""A DataFrame as the sheet that a spreadsheet would hold, so that one reader checks them both."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, time
from decimal import Decimal
from itertools import chain
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api.types import is_integer_dtype, is_scalar

from leptofit.tables.log import Log
from leptofit.tables.sheets.sheet import Sheet, check_size, sheet_of
from leptofit.tables.sheets.workbook_dump import text


class NamedFrame(NamedTuple):
    name: str
    """What stands for the file in messages."""
    frame: pd.DataFrame | pd.Series


def frame_sheet(data: pd.DataFrame | pd.Series, log: Log) -> Sheet:
    """Rows are counted from 1, without the header."""
    frame = data.to_frame(data.name or "count") if isinstance(data, pd.Series) else data
    check_size(len(frame), len(frame.columns), log)
    columns = [
        column
        for name, cells in chain(_index_levels(frame), frame.items())
        for column in _columns(name, cells)
    ]
    sheet = sheet_of(zip(*columns, strict=True), log)
    return replace(sheet, rows=sheet.rows - 1)


def _index_levels(frame: pd.DataFrame) -> Iterator[tuple[Any, pd.Index]]:
    """Whole numbers without a name only number the rows, unless there is nothing else to."""
    for level, name in enumerate(frame.index.names):
        labels = frame.index.get_level_values(level)
        if name is not None or len(frame.columns) == 1 or not is_integer_dtype(labels):
            yield name or ("date" if isinstance(labels, pd.DatetimeIndex) else ""), labels


def _columns(name: Any, cells: pd.Series | pd.Index) -> list[list[str]]:
    """Each has its heading first. Periods say exactly where they start and end, and so give two."""
    if isinstance(cells.dtype, pd.PeriodDtype):
        periods = pd.PeriodIndex(cells)
        return _columns("start", periods.start_time) + _columns("end", periods.end_time.normalize())
    heading = " ".join(map(cell_text, name)) if isinstance(name, tuple) else cell_text(name)
    return [[heading, *map(cell_text, cells)]]


def cell_text(cell: Any) -> str:
    """A number keeps its meaning: 25.161 is never read as thousands."""
    if is_scalar(cell) and pd.isna(cell):
        return ""
    if isinstance(cell, Integral | np.bool_):
        return str(int(cell))
    if isinstance(cell, datetime):
        return str(cell.date() if cell.time() == time() else cell.replace(tzinfo=None))
    return text(float(cell) if isinstance(cell, Real | Decimal) else cell)
