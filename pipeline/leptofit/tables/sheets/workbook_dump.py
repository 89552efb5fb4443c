"""A script: a workbook on standard input becomes lines of JSON on standard output.

Each sheet is a line of facts, then batches of rows of text, then an empty batch.
"""

import io
import json
import re
import sys
from contextlib import suppress
from itertools import islice

MAX_MEMORY = 2 * 2**30


def text(cell: object) -> str:
    if not isinstance(cell, float):
        return str(cell)
    digits = f"{cell:.15g}"
    # A fourth decimal tells the number 25.161 from the text 25.161, which may mean 25161.
    return digits + "0" * bool(re.fullmatch(r"-?\d{1,3}\.\d{3}", digits))


def dump(max_cells: int, wanted: list[str]) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    for facts in sheets:
        if (
            facts.visible != SheetVisibleEnum.Visible
            and facts.name.strip().casefold() not in wanted
        ):
            continue
        sheet = book.get_sheet_by_name(facts.name)
        if sheet.start is None or sheet.end is None:
            continue
        height, width = sheet.end[0] + 1, sheet.end[1] + 1
        print(json.dumps([facts.name.strip(), height, width, sheet.merged_cell_ranges or []]))
        if height * width > max_cells:
            return
        rows = sheet.iter_rows()
        while batch := list(islice(rows, 5_000)):
            print(
                json.dumps(
                    [
                        [""] * (width - len(row))
                        + [cell if type(cell) is str else text(cell) for cell in row]
                        for row in batch
                    ]
                )
            )
        print([])


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    dump(int(sys.argv[1]), json.loads(sys.argv[2]))
