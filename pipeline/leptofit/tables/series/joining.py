"""Tables from several files, sheets or blocks, as one."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from leptofit.errors import Finding, LeptofitError
from leptofit.tables.cells import region_names
from leptofit.tables.cells.vocabulary import fold
from leptofit.tables.log import STRIDE, Log, Table
from leptofit.tables.series.merging import key_columns


def join(tables: Sequence[Table], name: str, as_named: bool = False) -> Table:
    """Their rows one after another, indexed so that a finding can still name its own file."""
    if len(tables) == 1:
        return tables[0]
    log, frames, first = Log(name), list[pd.DataFrame](), 0
    filled = [table for table in tables if len(table.frame)] or list(tables[:1])
    for table in filled:
        _check_alike(table, filled[0])
        frame = table.frame if as_named else _named_like(table.frame, frames, table.log)
        frame = with_headings(frame, [name for other in frames for name in other])
        frames.append(frame.set_axis(frame.index + first * STRIDE))
        log.files += [
            (first * STRIDE + at, file) for at, file in table.log.files or [(0, table.log.file)]
        ]
        log.headings |= {(first + n, name): x for (n, name), x in table.log.headings.items()}
        first += max(frame.index, default=0) // STRIDE + 1
    for table in tables:
        log.faults += table.log.faults
        log.warnings += table.log.warnings
        log.obeyed |= table.log.obeyed
        log.defied |= table.log.defied
        log.letters |= table.log.letters
        log.days += table.log.days
    log.notes = _notes([table.log for table in tables])
    frame = pd.concat(frames)
    outlines = [table.outline for table in tables if table.outline is not None]
    return replace(
        tables[0],
        frame=frame[[*frame.columns.drop("source"), "source"]],
        log=log,
        outline=pd.concat(outlines) if outlines else None,
        header=tuple(dict.fromkeys(name for table in tables for name in table.header)),
        is_scaled=all(table.is_scaled for table in tables),
        has_population=all(table.has_population for table in tables),
    )


def _check_alike(table: Table, first: Table) -> None:
    for key, what in (("region", "a column of regions"), ("time", "a time column")):
        if (key in table.frame) != (key in first.frame):
            has, lacks = (table, first) if key in table.frame else (first, table)
            message = f"lacks {what}, which {has.log.file} has."
            raise LeptofitError(Finding(message, "Give it to both, or to neither.", lacks.log.file))
    if table.is_line_list != first.is_line_list:
        message = f"and {first.log.file} must both list cases one by one, or both count them."
        raise LeptofitError(
            Finding(message, "Add one, and then --append the other.", table.log.file)
        )


def _named_like(frame: pd.DataFrame, earlier: list[pd.DataFrame], log: Log) -> pd.DataFrame:
    if "region" not in frame or not earlier:
        return frame
    known = {name for other in earlier for name in other["region"].unique()}
    return with_names(frame, known, log)


def with_headings(frame: pd.DataFrame, known: Iterable[str]) -> pd.DataFrame:
    """`TAVG` is the covariate that earlier files call `Tavg`."""
    spellings = {fold(name): name for name in known if name not in frame}
    same = {name: spellings.pop(fold(name)) for name in frame if fold(name) in spellings}
    return frame.rename(columns=same) if same else frame


def with_names(frame: pd.DataFrame, known: set[str], log: Log | None = None) -> pd.DataFrame:
    """Each region spelled as it is known. `Semarang` may be the regency, so it is not the city."""
    matched = region_names.match(frame["region"].unique(), known)
    cities = {n for n in (*matched, *matched.values()) if region_names.parse(n).kind == "city"}
    renamed = {
        new: old
        for new, old in matched.items()
        if new != old
        and ((new in cities) == (old in cities) or (len(known) > 1 and len(matched) > 1))
    }
    if log:
        warn_of_cities(renamed, frame, log)
    return frame.assign(region=frame["region"].replace(renamed)) if renamed else frame


def warn_of_cities(renamed: Mapping[str, str], frame: pd.DataFrame, log: Log) -> None:
    """A city and the regency around it often have one name."""
    for theirs, ours in renamed.items():
        mine, other = region_names.parse(ours), region_names.parse(theirs)
        if (mine.kind == "city") != (other.kind == "city") and not (mine.code and other.code):
            message = f"'{theirs}' is taken for '{ours}', "
            message += "but only one of them says that it is a city."
            remedy = f'If they are one place, pass --rename "{theirs}={ours}"; '
            remedy += "if not, give its own figures."
            log.warn(message, remedy, frame.index[frame["region"] == theirs][0], "region")


def overlap(tables: Sequence[Table]) -> pd.DataFrame:
    """For each region, period and measure that several have, how many figures they give."""
    frame = join(tables, "").frame
    if not (repeated := frame.duplicated(keys := key_columns(frame), keep=False)).any():
        return pd.DataFrame()
    by_key = frame[repeated].drop(columns="source").groupby(keys)
    return by_key.nunique()[by_key.count() > 1].dropna(how="all")


def _notes(logs: Sequence[Log]) -> list[str]:
    """A note that differs only in its numbers is given once, with its first file."""
    alike = defaultdict(list)
    for log in logs:
        for note in dict.fromkeys(log.notes):
            alike[re.sub(r"\d+|'.*'", "", note)].append((Path(log.file).name, note))
    notes = []
    for (file, note), *others in alike.values():
        if len(others) + 1 >= len(logs) and all(other == note for _, other in others):
            notes.append(note)
        elif others:
            notes.append(f"{file}: {note} Likewise in {len(others):,} more.")
        else:
            notes.append(f"{file}: {note}")
    return notes
