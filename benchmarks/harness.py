"""What the benchmarks of whole runs share: an empty study, and a watch on time and memory."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

import leptofit


@contextmanager
def study() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        yield leptofit.init(Path(folder, "study"))


def measure(root: Path, module: str, *arguments: str) -> tuple[float, float]:
    """The seconds that a command takes, and the peak megabytes of all its processes together.

    Those of a cluster that this process has started are among them.
    """
    began, peak = time.perf_counter(), 0
    with (root / "log.txt").open("wb") as log:
        line = [sys.executable, "-m", module, *arguments]
        process = psutil.Popen(line, cwd=root, stdout=log, stderr=subprocess.STDOUT)
        while process.poll() is None:
            with suppress(psutil.Error):
                family = psutil.Process().children(recursive=True)
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.01 if time.perf_counter() < began + 5 else 0.25)
    if process.returncode:
        sys.exit((root / "log.txt").read_text(encoding="utf-8")[-3_000:])
    return time.perf_counter() - began, peak / 2**20


def megabytes_on_disk(root: Path) -> float:
    """A file with several names counts once."""
    files = (path.stat() for path in root.rglob("*") if path.is_file())
    return sum({x.st_ino: x.st_size for x in files}.values()) / 2**20
