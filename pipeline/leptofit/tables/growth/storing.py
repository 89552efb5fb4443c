"""A checked table, as the rows that a dataset's file is to hold."""

from contextlib import suppress
from pathlib import Path

import pandas as pd

from leptofit.tables.log import Table


def rows_to_store(
    table: Table, checked: pd.DataFrame, is_wanted: pd.Series, grown: Path | None
) -> pd.DataFrame:
    """Each new row cites its file. The rows and columns of a file that has `grown` all stay."""
    files = pd.Series(table.log.files_of(checked.index), checked.index)
    is_old = files == str(grown)
    names = files.map({file: Path(file.partition(", sheet ")[0]).name for file in files.unique()})
    rows = checked.assign(source=checked["source"].fillna(names.where(~is_old)))
    if table.unread is not None:
        rows = rows.join(table.unread.apply(_numbers_if_all))
    return rows[is_old | is_wanted]


def _numbers_if_all(cells: pd.Series) -> pd.Series:
    """A code such as 007 stays text."""
    with suppress(ValueError):
        if not cells.str.match(r"0\d").any():
            return pd.to_numeric(cells).astype(float)
    return cells
