"""Finished fits, kept under the hash of what they came from, so that none is done twice."""

import io
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from leptofit.workspace.atomic import replacing


def archive_of(files: Mapping[str, str | bytes]) -> bytes:
    """A fit's files, as one ZIP."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, file in files.items():
            archive.writestr(name, file)
    return content.getvalue()


@dataclass(frozen=True)
class FitCache:
    """The archives of one stage of one dataset. It lies outside `results/`, which DVC empties."""

    folder: Path

    def has(self, key: str) -> bool:
        """An archive that fails its checksums counts as missing."""
        try:
            for _ in self.files([key], ""):
                pass
        except (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile):
            return False
        return True

    def put(self, key: str, archive: bytes) -> None:
        with replacing(self._path(key)) as draft:
            draft.write_bytes(archive)

    def keep_only(self, keys: Iterable[str]) -> None:
        for path in set(self.folder.glob("*")) - set(map(self._path, keys)):
            path.unlink()

    def files(self, keys: Iterable[str], ending: str) -> Iterator[tuple[str, bytes]]:
        """The name and content of each file in these archives that has this ending."""
        for key in keys:
            with zipfile.ZipFile(self._path(key)) as archive:
                for name in archive.namelist():
                    if name.endswith(ending):
                        yield Path(name).name, archive.read(name)

    def _path(self, key: str) -> Path:
        return self.folder / f"{key}.zip"
