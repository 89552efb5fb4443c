"""Finished fits, kept under the hash of what they came from, so that none is done twice."""

import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from leptofit.csv_files import read_csv_text
from leptofit.execution.jobs import Job
from leptofit.results.stages import COLUMNS
from leptofit.workspace.atomic import replacing


@dataclass(frozen=True)
class FitCache:
    """One stage's fits of one dataset. It lies outside `results/`, which DVC empties."""

    folder: Path
    stage: str

    def has(self, job: Job) -> bool:
        """A parcel that fails its checksums counts as missing."""
        try:
            for _ in self._files(job, ""):
                pass
        except (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile):
            return False
        return True

    def put(self, job: Job, parcel: bytes) -> None:
        with replacing(self._path(job)) as draft:
            draft.write_bytes(parcel)

    def keep_only(self, jobs: Sequence[Job]) -> None:
        for path in set(self.folder.glob("*")) - {self._path(job) for job in jobs}:
            path.unlink()

    def text(self, jobs: Sequence[Job], table: str) -> str:
        """One table of all the jobs, as CSV."""
        parts = [content for job in jobs for _, content in self._files(job, f"{table}.csv")]
        rows = b"".join(part.partition(b"\n")[2] for part in parts).decode()
        return ",".join(COLUMNS[self.stage][table]) + "\n" + rows

    def table(self, jobs: Sequence[Job], table: str) -> pd.DataFrame:
        return read_csv_text(self.text(jobs, table))

    def draws(self, jobs: Sequence[Job]) -> Iterator[tuple[str, bytes]]:
        for job in jobs:
            yield from self._files(job, ".nc")

    def _files(self, job: Job, ending: str) -> Iterator[tuple[str, bytes]]:
        with zipfile.ZipFile(self._path(job)) as archive:
            for name in archive.namelist():
                if name.endswith(ending):
                    yield Path(name).name, archive.read(name)

    def _path(self, job: Job) -> Path:
        return self.folder / f"{job.key}.zip"
