"""A tidy table in one line, and as a file."""

import pandas as pd

from leptofit.csv_files import csv_text, guard
from leptofit.tables.cells.vocabulary import counted, quoted
from leptofit.tables.intervals import without_inner


def summary(frame: pd.DataFrame) -> str:
    """Such as `1 region ('Pati'); 5 rows from 2019-01-01 to 2023-12-31; 110 cases.`"""
    parts = []
    if "region" in frame:
        names = frame["region"].unique()
        parts.append(f"{counted(len(names), 'region')} ({quoted(names, 4)})")
    parts.append(counted(len(frame), "row") + _span(frame))
    for name in ("cases", "deaths", "tested", "positive") if "year" not in frame else ():
        if name in frame and frame[name].count():
            gaps = frame[name].isna().sum()
            unknown = f" (unknown in {counted(gaps, 'row')})" if gaps else ""
            known = frame.dropna(subset=name)
            total = (without_inner(known) if "start" in frame else known)[name].sum()
            parts.append(f"{total:,.0f} {name}{unknown}")
    return "; ".join(parts) + "."


def _span(frame: pd.DataFrame) -> str:
    times = [frame[name] for name in ("start", "end", "date", "time", "year") if name in frame]
    if frame.empty:
        return ""
    limits = (times[0].min(), times[-1].max())
    first, last = (f"{at:%Y-%m-%d}" if isinstance(at, pd.Timestamp) else f"{at:g}" for at in limits)
    return f" at {first}" if first == last else f" from {first} to {last}"


def table_text(frame: pd.DataFrame) -> str:
    """The frame as CSV, with whole numbers written without a decimal point."""
    numbers = frame.select_dtypes("float64")
    whole = [
        name for name, x in numbers.items() if (x.isna() | (x % 1 == 0) & (x.abs() < 1e15)).all()
    ]
    return csv_text(frame.astype(dict.fromkeys(whole, "Int64")).rename(columns=guard))
