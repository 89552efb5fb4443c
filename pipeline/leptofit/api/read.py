"""A user's file, as the table that leptofit takes it for."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from leptofit.errors import Finding, LeptofitError, suggest
from leptofit.tables.conflicts import interval_faults
from leptofit.tables.dataset import in_file_order
from leptofit.tables.reading.options import Options
from leptofit.tables.reading.reader import Request, check_names, read_table
from leptofit.tables.schemas import SCHEMAS
from leptofit.tables.summary import summary
from leptofit.workspace.paths import AnyPath


@dataclass(frozen=True)
class Reading:
    table: str
    """`cases`, `population`, `surveys` or `covariates`."""
    frame: pd.DataFrame
    notes: list[str]
    """What was understood, and each assumption."""
    warnings: list[Finding]


def read(file: AnyPath, *, table: str | None = None, **options: Any) -> Reading:
    """Read a spreadsheet or a text table as a tidy frame. Nothing is written.

    `options` are the flags of `leptofit read`, such as `year=2023` or `column={"cases": "Jml"}`.
    """
    if table and table not in SCHEMAS:
        raise LeptofitError(Finding(f"--table cannot be '{table}'.", suggest(table, SCHEMAS)))
    flags = Options.of(options)
    found = read_table(Path(file), Request(table, options=flags))
    frame, log = found.frame, found.log
    check_names(flags, [found])
    if found.kind == "cases":
        log.faults += map(log.locate, interval_faults(frame, ("cases", "deaths"), log.file))
    if frame.empty and not log.faults:
        log.fault("has no rows.", "Add at least one row under the header.")
    if log.faults:
        raise LeptofitError(*in_file_order(log.faults))
    notes = [*dict.fromkeys(log.notes), summary(frame)]
    if frame["source"].isna().all():
        frame = frame.drop(columns="source")
    return Reading(found.kind, frame.reset_index(drop=True), notes, in_file_order(log.warnings))
