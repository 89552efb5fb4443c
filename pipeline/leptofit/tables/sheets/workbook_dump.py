"""A script: a workbook on standard input becomes lines of JSON on standard output.

The first line names the hidden sheets that are left out, and the last is an empty list. Between
them, each sheet is a line of facts, then batches of rows of text, then an empty batch.
"""

import gc
import io
import json
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

MAX_MEMORY = 2 * 2**30

_LIKE_THOUSANDS = re.compile(r"-?\d{1,3}\.\d{3}")


def text(cell: object) -> str:
    if not isinstance(cell, float):
        return str(cell)
    digits = f"{cell:.15g}"
    # A fourth decimal tells the number 25.161 from the text 25.161, which may mean 25161.
    return f"{digits}0" if "." in digits and _LIKE_THOUSANDS.fullmatch(digits) else digits


def texts(row: Sequence[object], width: int) -> list[str]:
    """The parser leaves out the empty columns on the left."""
    return [""] * (width - len(row)) + [cell if type(cell) is str else text(cell) for cell in row]


def send(line: object) -> None:
    print(json.dumps(line, check_circular=False, separators=(",", ":")), flush=True)


def dump(max_cells: int, wanted: list[str]) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    hidden = [
        facts.name
        for facts in sheets
        if facts.visible != SheetVisibleEnum.Visible and facts.name.strip().casefold() not in wanted
    ]
    send([name.strip() for name in hidden])
    for name in (facts.name for facts in sheets if facts.name not in hidden):
        sheet = book.get_sheet_by_name(name)
        height, width = (sheet.end[0] + 1, sheet.end[1] + 1) if sheet.end else (0, 0)
        send([name, height, width, sheet.merged_cell_ranges or []])
        if height * width > max_cells:
            return
        rows = sheet.iter_rows() if height else iter(())
        while batch := list(islice(rows, 5_000)):
            send([texts(row, width) for row in batch])
        send([])
    send([])


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    gc.disable()  # rows make no cycles
    dump(int(sys.argv[1]), json.loads(sys.argv[2]))
