"""XLSX, XLS and ODS workbooks.

The parser is native code that lays a sheet out as one array, so a few kilobytes can ask it for
all memory, or abort it. It therefore runs in a process of its own, once the sizes are checked.
"""

import io
import json
import re
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from leptofit.tables.log import Log
from leptofit.tables.sheets.sheet import MAX_CELLS, Sheet, check_size, sheet_of

MAX_UNPACKED = 500_000_000
MAX_SECONDS = 120

_RESAVE = "Open it in a spreadsheet, and save the table as XLSX or CSV, without a password."
_FAR_CELL = re.compile(rb"""\br=["']([A-Z]{2,3})\d""")
_ROW = re.compile(rb"""\br=["'][A-Z]*(\d{4,12})["']""")


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def workbook_sheets(raw: bytes, wanted: list[str], log: Log) -> list[Sheet]:
    """The sheets that have cells. A hidden one must be `wanted`, by its name in lower case."""
    if raw.startswith(b"PK"):
        _check_archive(raw, log)
    script = Path(__file__).with_name("workbook_dump.py")
    command = [sys.executable, "-P", str(script), str(MAX_CELLS), json.dumps(wanted)]
    try:
        done = subprocess.run(command, input=raw, capture_output=True, timeout=MAX_SECONDS)
    except subprocess.TimeoutExpired:
        raise log.stop(f"takes more than {MAX_SECONDS} s to open.", _RESAVE) from None
    if done.returncode:
        raise log.stop("is damaged, locked, too large in memory or not a workbook.", _RESAVE)
    lines, sheets = map(json.loads, io.BytesIO(done.stdout)), []
    for name, height, width, merged in lines:
        check_size(height, width, log)
        spans = [(range(r0 + 1, r1 + 2), range(c0, c1 + 1)) for (r0, c0), (r1, c1) in merged]
        sheets.append(sheet_of(_rows(lines), log, name=name, merged=spans))
    return [sheet for sheet in sheets if len(sheet.rows)]


def _rows(lines: Iterator[list[list[str]]]) -> Iterator[list[str]]:
    while batch := next(lines):
        yield from batch


def _check_archive(raw: bytes, log: Log) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
                message = f"expands to more than the limit of {MAX_UNPACKED // 10**6} MB."
                raise log.stop(message, "Save the one sheet that you need as CSV.")
            for name in archive.namelist():
                with archive.open(name) as member:  # reading proves that the size is true
                    height = width = 1
                    while chunk := member.read(2**22):
                        if "worksheets/" in name:
                            height = max(height, *map(int, _ROW.findall(chunk)[-1:]), 1)
                            width = max(width, *map(_number, set(_FAR_CELL.findall(chunk))), 1)
                check_size(height, width, log)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise log.stop("is damaged, locked or not a workbook.", _RESAVE) from None


def _number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
