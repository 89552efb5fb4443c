"""Records as DataFrames and CSV, and back."""

import csv
import io
from collections.abc import Callable, Iterable
from dataclasses import MISSING, fields
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from types import NoneType
from typing import Any, Generic, TypeVar, get_args

import numpy as np
import pandas as pd

from leptofit.csv_files import guard, read_csv_file
from leptofit.results.records import Record
from leptofit.results.stages import columns_of

R = TypeVar("R", bound=Record)

_DTYPES = {float: "float64", int: "Int64", str: "str"}


class NotStoredError(ValueError):
    """A fault in the code: it writes a column or a table that the stage does not have."""


def to_frame(kind: type[R], rows: Iterable[R]) -> pd.DataFrame:
    """Every column of the record, with NaN for what is empty."""
    rows, columns = list(rows), {}
    for name, holds in _types(kind).items():
        cells = [getattr(row, name) for row in rows]
        if issubclass(holds, str):
            holds, cells = str, [str(cell) if cell else None for cell in cells]
        columns[name] = pd.Series(cells, dtype=_DTYPES.get(holds))
    return pd.DataFrame(columns)


def as_stored(kind: type[Record], frame: pd.DataFrame, stage: str) -> pd.DataFrame:
    """The frame with just the stage's columns. Nothing that it holds may be lost on the way."""
    columns = columns_of(kind, stage)
    known = {field.name for field in fields(kind)}
    for name in frame.columns.difference(columns):
        if name not in known or frame[name].notna().any():
            raise NotStoredError(f"{kind.file_name} of '{stage}' has no column '{name}'")
    return frame.reindex(columns=columns)


def to_csv(kind: type[R], rows: Iterable[R], stage: str) -> str:
    """As `csv_text` would write them. A fit's tables are short, and pandas is slow at those."""
    rows, columns, cells = list(rows), columns_of(kind, stage), {}
    for name, holds in _types(kind).items():
        own = [getattr(row, name) for row in rows]
        cells[name] = [*map(_WRITERS.get(holds) or _other_cell, own)]
        if name not in columns and any(cells[name]):
            raise NotStoredError(f"{kind.file_name} of '{stage}' has no column '{name}'")
    text = io.StringIO()
    lines = zip(*(cells[name] for name in columns), strict=True)
    csv.writer(text, lineterminator="\n").writerows([columns, *lines])
    return text.getvalue()


def _real_cell(x: Any) -> str:
    return "" if x is None or x != x else repr(float(x))


def _whole_cell(x: Any) -> str:
    return "" if x is None or x != x else str(int(x))


def _other_cell(x: Any) -> str:
    """Text, a truth or a `Moment`."""
    if isinstance(x, str):
        return _guarded(str(x))
    if isinstance(x, datetime):
        return x.date().isoformat()
    return str(x) if isinstance(x, bool | np.bool_) else _real_cell(x)


_WRITERS: dict[type, Callable[[Any], str]] = {float: _real_cell, int: _whole_cell}
_guarded = lru_cache(1_024)(guard)


def from_frame(kind: type[R], frame: pd.DataFrame) -> list[R]:
    return RowReader(kind, frame)(np.arange(len(frame)))


def read_rows(kind: type[R], folder: Path) -> list[R]:
    return from_frame(kind, read_csv_file(folder / kind.file_name))


class RowReader(Generic[R]):
    """Records by their positions in a frame. pandas takes a hundred times as long over a few.

    A column that may be empty is read so where the frame lacks it, as an earlier release's may.
    """

    def __init__(self, kind: type[R], frame: pd.DataFrame) -> None:
        for field in fields(kind):
            if field.default is MISSING and field.name not in frame:
                raise ValueError(f"{kind.__name__} needs the column '{field.name}'")
        self._kind = kind
        self._columns = [
            (field.name, frame[field.name].to_numpy(), _parser(holds, field.default))
            for field, holds in zip(fields(kind), _types(kind).values(), strict=True)
            if field.name in frame
        ]

    def __call__(self, places: np.ndarray) -> list[R]:
        cells = {name: _parsed(x[places], *parser) for name, x, parser in self._columns}
        return [self._record(zip(cells, x, strict=True)) for x in zip(*cells.values(), strict=True)]

    def _record(self, cells: Iterable[tuple[str, Any]]) -> R:
        """As pickle makes one. A frozen record's `__init__` takes several times as long."""
        record = object.__new__(self._kind)
        vars(record).update(cells)
        return record


def _types(kind: type[Record]) -> dict[str, type]:
    """What each column holds when it is not empty; `object` where it may be of several types."""
    types = {}
    for field in fields(kind):
        choices: list[Any] = [x for x in get_args(field.type) or [field.type] if x is not NoneType]
        types[field.name] = choices[0] if len(choices) == 1 else object
    return types


def _parsed(column: np.ndarray, convert: Callable[[Any], Any], empty: Any) -> list[Any]:
    """Equal texts and dates are converted once, and become one object."""
    cells = column.tolist()
    if convert is float and column.dtype == float:
        return [x if x == x else empty for x in cells]
    parsed = {x: empty if x is None or x != x else convert(x) for x in set(cells)}
    return [*map(parsed.__getitem__, cells)]


def _parser(holds: type, default: Any) -> tuple[Callable[[Any], Any], Any]:
    """What converts a cell, and what stands for an empty one."""
    convert = holds if issubclass(holds, int | float | str) else lambda cell: cell
    return convert, default if default is not MISSING else "" if holds is str else np.nan
