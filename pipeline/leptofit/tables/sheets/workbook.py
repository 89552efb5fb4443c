"""XLSX, XLSB, XLS and ODS workbooks.

The parser is native code that lays a sheet out as one array, so a few kilobytes can ask it for
all memory, or abort it. It therefore runs in a process of its own. Meanwhile this one looks for
what the parser leaves out: errors, formulas without a value, and some merged cells.
"""

import io
import json
import struct
import subprocess
import sys
import threading
import time
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, cast

from leptofit.tables.log import Log
from leptofit.tables.sheets.sheet import MAX_CELLS, Sheet, check_size, sheet_of
from leptofit.tables.sheets.workbook_archive import WorkbookArchive
from leptofit.tables.sheets.workbook_marks import SheetMarks
from leptofit.tables.sheets.workbook_ods import ods_marks
from leptofit.tables.sheets.workbook_xls import xls_marks
from leptofit.tables.sheets.workbook_xlsb import xlsb_marks
from leptofit.tables.sheets.workbook_xlsx import xlsx_marks

MAX_UNPACKED = 500_000_000
MAX_SECONDS = 120
MEMORY_IS_LIMITED = sys.platform == "linux"
"""Whether the system holds the parser to its memory. If not, it waits for the check of sizes."""

_RESAVE = "Open it in a spreadsheet, and save the table as XLSX or CSV, without a password."
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError),
    *(LookupError, OverflowError, RuntimeError, ValueError),
)


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def workbook_sheets(raw: bytes, wanted: list[str], log: Log) -> list[Sheet]:
    """The sheets that have cells. A hidden one must be `wanted`, by its name in lower case."""
    deadline = time.monotonic() + MAX_SECONDS
    try:
        archive = _archive(raw, deadline, log) if raw.startswith(b"PK") else None
        if archive and not MEMORY_IS_LIMITED:
            archive.check(log)
        with _dumped(raw, wanted, deadline) as lines:
            if archive and MEMORY_IS_LIMITED:
                archive.check(log)
            marks = _archive_marks(archive) if archive else xls_marks(raw)
            hidden = next(lines)
            sheets = list(_sheets(lines, marks, log))
    except _DAMAGE:
        if time.monotonic() >= deadline:
            raise log.stop(f"takes more than {MAX_SECONDS} s to open.", _RESAVE) from None
        fault = "is damaged, locked, too large in memory or not a workbook."
        raise log.stop(fault, _RESAVE) from None
    if hidden:
        names = ", ".join(f"'{name}'" for name in hidden)
        which = f"the sheets {names}" if len(hidden) > 1 else f"the sheet {names}"
        log.notes.append(f"Left out as hidden: {which}.")
    return [sheet for sheet in sheets if len(sheet.rows)]


def _archive(raw: bytes, deadline: float, log: Log) -> WorkbookArchive:
    archive = WorkbookArchive(zipfile.ZipFile(io.BytesIO(raw)), deadline)
    if archive.size > MAX_UNPACKED:
        message = f"expands to more than the limit of {MAX_UNPACKED // 10**6} MB."
        raise log.stop(message, "Save the one sheet that you need as CSV.")
    return archive


def _archive_marks(archive: WorkbookArchive) -> dict[str, SheetMarks]:
    if archive.has("content.xml"):
        return ods_marks(archive)
    book = archive.workbook_part()
    return xlsb_marks(archive, book) if book.endswith(".bin") else xlsx_marks(archive, book)


@contextmanager
def _dumped(raw: bytes, wanted: list[str], deadline: float) -> Iterator[Iterator[Any]]:
    """The lines of `workbook_dump`, as it writes them. It is ended at the deadline."""
    script = Path(__file__).with_name("workbook_dump.py")
    command = [sys.executable, "-P", str(script), str(MAX_CELLS), json.dumps(wanted)]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as child:
        source, dump = cast(IO[bytes], child.stdin), cast(IO[bytes], child.stdout)
        timer = threading.Timer(deadline - time.monotonic() + 0.1, child.kill)
        timer.start()
        try:
            with suppress(BrokenPipeError), source:
                source.write(raw)
            # A dump that is cut short gives an empty line, which is no JSON.
            yield map(json.loads, iter(dump.readline, None))
        finally:
            timer.cancel()
            child.kill()


def _sheets(lines: Iterator[Any], marks: dict[str, SheetMarks], log: Log) -> Iterator[Sheet]:
    while facts := next(lines):
        name, height, width, merged = facts
        check_size(height, width, log)
        spans = [(range(r0 + 1, r1 + 2), range(c0, c1 + 1)) for (r0, c0), (r1, c1) in merged]
        sheet = sheet_of(_rows(lines), log, name=name.strip(), merged=spans)
        yield marks[name].applied(sheet, log) if name in marks else sheet


def _rows(lines: Iterator[list[list[str]]]) -> Iterator[list[str]]:
    while batch := next(lines):
        yield from batch
