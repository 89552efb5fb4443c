"""Finished fits, kept under the hash of what they came from, so that none is done twice."""

import io
import shutil
import zipfile
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from leptofit.workspace.atomic import replacing
from leptofit.workspace.provenance import sha256

DRAWS = ".nc"
"""A fit's draws lie beside its archive, which has their hash, so that results can link to them."""


def archive_of(files: Mapping[str, str | bytes]) -> bytes:
    """A fit's files, as one ZIP."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, file in files.items():
            archive.writestr(name, file)
    return content.getvalue()


def forget_others(folder: Path, datasets: Collection[str]) -> None:
    """Remove the caches of the datasets that a workspace no longer has."""
    kept = {name.casefold() for name in datasets}
    for path in folder.glob("*"):
        if path.name.casefold() not in kept:
            shutil.rmtree(path, ignore_errors=True)


@dataclass(frozen=True)
class FitCache:
    """The archives of one stage of one dataset. It lies outside `results/`, which DVC empties."""

    folder: Path

    def has(self, key: str) -> bool:
        """A fit that fails its checksums counts as missing."""
        try:
            hashes = [x for name, x in self.files(key).items() if name.endswith(DRAWS)]
            return all(sha256(self.draws(key).read_bytes()).encode() == x for x in hashes)
        except (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile):
            return False

    def put(self, key: str, archive: bytes) -> None:
        files = _unpacked(archive)
        for name in [name for name in files if name.endswith(DRAWS)]:
            with replacing(self.draws(key)) as draft:
                draft.write_bytes(files[name])
            files[name] = sha256(files[name]).encode()
        with replacing(self.folder / f"{key}.zip") as draft:
            draft.write_bytes(archive_of(files))

    def keep_only(self, keys: Iterable[str], spare: int = 0) -> None:
        """And, of the other fits, so many of the latest."""
        kept, paths = set(keys), [*self.folder.glob("*")]
        others = [x for x in paths if spare and x.suffix == ".zip" and x.stem not in kept]
        kept |= {x.stem for x in sorted(others, key=lambda x: -x.stat().st_mtime_ns)[:spare]}
        for path in paths:
            if path.stem not in kept:
                with suppress(PermissionError):  # on Windows, while a program has the draws open
                    path.unlink()

    def files(self, key: str) -> dict[str, bytes]:
        return _unpacked((self.folder / f"{key}.zip").read_bytes())

    def draws(self, key: str) -> Path:
        return self.folder / f"{key}{DRAWS}"


def _unpacked(content: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {Path(name).name: archive.read(name) for name in archive.namelist()}
