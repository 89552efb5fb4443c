"""A user's files, as the table that leptofit takes them for."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from leptofit.api.inputs import listed_files
from leptofit.errors import Finding, LeptofitError, suggest
from leptofit.tables.checks.rules import RULES
from leptofit.tables.conflicts import covariate_faults, interval_faults
from leptofit.tables.log import Table
from leptofit.tables.obedience import check_obeyed
from leptofit.tables.options import Options, flags_of, shell_word
from leptofit.tables.plausibility import covariate_warnings
from leptofit.tables.questions import Flags, Inquiry, in_file_order
from leptofit.tables.reading.reader import read_table
from leptofit.tables.request import Request
from leptofit.tables.sheets.files import SheetCache, Source
from leptofit.tables.summary import summary
from leptofit.tables.tidy import measures_of
from leptofit.workspace.paths import AnyPath


@dataclass(frozen=True)
class Reading:
    table: str
    """`cases`, `population`, `surveys` or `covariates`."""
    frame: pd.DataFrame
    notes: list[str]
    """What was understood, and each assumption."""
    warnings: list[Finding]


def read(
    file: AnyPath | Sequence[AnyPath], *more: AnyPath, table: str | None = None, **options: Any
) -> Reading:
    """Read spreadsheets, text tables or ZIP files of them as one tidy frame. Nothing is written.

    `options` are the flags of `leptofit read`, such as `year=2023` or `column={"cases": "Jml"}`.
    """
    if table and table not in RULES:
        raise LeptofitError(Finding(f"--table cannot be '{table}'.", suggest(table, RULES)))
    if not (paths := [*map(Path, [*listed_files(file), *more])]):
        raise LeptofitError(Finding("there is nothing to read.", "Name at least one file."))
    command = ["leptofit read", *(shell_word(str(path)) for path in paths)]
    if table:
        command.append(f"--table {table}")
    cache = SheetCache()
    inquiry = Inquiry(
        lambda flags: _checked([*paths], table, flags, cache), cache, " ".join(command)
    )
    found = inquiry.settle(flags_of(options))
    frame, log = found.frame, found.log
    notes = [*dict.fromkeys(log.notes), summary(frame)]
    if frame["source"].isna().all():
        frame = frame.drop(columns="source")
    return Reading(found.kind, frame.reset_index(drop=True), notes, in_file_order(log.warnings))


def _checked(paths: list[Source], table: str | None, flags: Flags, cache: SheetCache) -> Table:
    table = table or next((flag.table for flag in flags if flag.table), None)
    found = read_table(paths, Request(table, options=Options.of(flags, table)), cache)
    frame, log = found.frame, found.log
    if found.kind == "cases":
        log.faults += map(log.locate, interval_faults(frame, ("cases", "deaths"), log.file))
    if found.kind == "covariates":
        log.faults += map(log.locate, covariate_faults(frame, log.file))
        log.warnings += map(log.locate, covariate_warnings(frame, log.file))
    if frame.empty and not log.faults:
        log.fault_no_rows()
    if frame[measures_of(frame)].isna().all(axis=None) and not log.faults:
        log.fault(
            "has no figures in the columns that are read.",
            "Fill them, or name others with --column.",
        )
    if log.faults:
        raise LeptofitError(*log.faults)
    check_obeyed(flags, [found])
    return found
