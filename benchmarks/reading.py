"""How long the table reader takes, and how much memory, on synthetic files.

Run: python benchmarks/reading.py [ROWS ...]
Each file is read in a process of its own. Peak memory needs Linux or macOS.
"""

import random
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from pathlib import Path

import leptofit

WEEKS = [date(2000, 1, 3) + timedelta(weeks=n) for n in range(1000)]


def long_table(rows: int) -> Iterator[str]:
    yield "Kabupaten;Tanggal;Kasus;Meninggal;Penduduk"
    for n in range(rows):
        cases = random.randrange(2000)
        figures = f"{cases:,};{cases // 9};1,330,983".replace(",", ".")
        yield f"Kab. Contoh {n // 1000};{WEEKS[n % 1000]:%d/%m/%Y};{figures}"


def months_across(rows: int) -> Iterator[str]:
    yield ",".join(["region", *(f"{2000 + n // 12}-{n % 12 + 1:02}" for n in range(250)), "Total"])
    for n in range(rows // 250):
        cases = [random.randrange(50) for _ in range(250)]
        yield ",".join(map(str, [f"Region {n}", *cases, sum(cases)]))


def line_list(rows: int) -> Iterator[str]:
    yield "id,patient name,age,sex,address,district,onset date,outcome"
    for n in range(rows):
        day = WEEKS[0] + timedelta(random.randrange(7000))
        outcome = "died" if n % 9 == 0 else "recovered"
        yield f"{n},Person {n},{n % 90},{'MF'[n % 2]},Street {n},District {n % 500},{day},{outcome}"


def as_csv(lines: Iterator[str], path: Path) -> None:
    with path.open("w", encoding="utf-8") as out:
        out.writelines(f"{line}\n" for line in lines)


def as_xlsx(lines: Iterator[str], path: Path) -> None:
    """A library would take minutes to write so many rows, so they go into an empty workbook."""
    import openpyxl

    openpyxl.Workbook().save(empty := path.with_suffix(".empty"))
    page = "xl/worksheets/sheet1.xml"
    with zipfile.ZipFile(empty) as old, zipfile.ZipFile(path, "w", 8, compresslevel=1) as new:
        for name in set(old.namelist()) - {page}:
            new.writestr(name, old.read(name))
        with new.open(page, "w", force_zip64=True) as out:
            out.write(b"<worksheet><sheetData>")
            for line in lines:
                cells = (f'<c t="str"><v>{cell}</v></c>' for cell in line.split(";"))
                out.write(f"<row>{''.join(cells)}</row>".encode())
            out.write(b"</sheetData></worksheet>")


def read(path: str) -> str:
    return f"{len(leptofit.read(path).frame):,} tidy rows"


def append(path: str) -> str:
    added = leptofit.add("x", cases=path, append=True, workspace=Path(path).with_name("study"))
    return next(note for note in added.notes["cases"] if note.startswith("Adds"))


def add(path: str) -> str:
    study = leptofit.init(Path(path).with_name("study"))
    return leptofit.add("x", cases=path, workspace=study).notes["cases"][-1].partition("; ")[2]


ACTIONS = {"read": read, "add": add, "append": append}


def measure(action: str, path: str) -> None:
    start = time.perf_counter()
    try:
        outcome = ACTIONS[action](path)
    except leptofit.LeptofitError as error:
        outcome = error.findings[0].message
    seconds = time.perf_counter() - start
    usage = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    processor = sum(used.ru_utime + used.ru_stime for used in usage)
    megabytes = max(used.ru_maxrss for used in usage) / (
        2**20 if sys.platform == "darwin" else 2**10
    )
    print(f"{seconds:6.1f} s {processor:6.1f} s CPU {megabytes:6.0f} MB  {outcome}")


def run(title: str, save: Callable[[Iterator[str], Path], None], lines: Iterator[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        save(lines, path := Path(folder, "table"))
        in_a_process(title, "read", path)


def grow(rows: int) -> None:
    """Make a dataset, and then append one more week of each region."""
    with tempfile.TemporaryDirectory() as folder:
        as_csv(long_table(rows), path := Path(folder, "table"))
        in_a_process(f"add, {rows:,}", "add", path)
        day = WEEKS[-1] + timedelta(weeks=1)
        week = (f"Kab. Contoh {n};{day:%d/%m/%Y};9;1" for n in range(rows // 1000))
        as_csv(iter(["Kabupaten;Tanggal;Kasus;Meninggal", *week]), path)
        in_a_process(f"append a week to {rows:,}", "append", path)


def in_a_process(title: str, action: str, path: Path) -> None:
    print(f"{title:32}", end="", flush=True)
    subprocess.run([sys.executable, __file__, "--measure", action, str(path)], check=True)


def main(sizes: list[int]) -> None:
    random.seed(1)
    for rows in sizes:
        run(f"long CSV, {rows:,}", as_csv, long_table(rows))
        run(f"months across, {rows:,}", as_csv, months_across(rows))
        run(f"a row for each case, {rows:,}", as_csv, line_list(rows))
        run(f"long XLSX, {rows:,}", as_xlsx, long_table(rows))
        grow(rows)
    run("XLSX that expands to 600 MB", as_xlsx, ("0" * 10**6 for _ in range(600)))


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(*sys.argv[2:])
    else:
        main([int(rows) for rows in sys.argv[1:]] or [250_000, 1_000_000])
