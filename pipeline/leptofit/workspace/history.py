"""A dataset's tables as they were before each change, under `history/NAME/1`, `2` and so on."""

from collections.abc import Mapping
from pathlib import Path

from leptofit.decoding import read_bytes
from leptofit.errors import Finding, LeptofitError
from leptofit.tables.boundaries import features
from leptofit.tables.growth import recipe
from leptofit.tables.options import TABLES
from leptofit.workspace.atomic import replacing, sweep
from leptofit.workspace.paths import Workspace

_FILES = (recipe.FILE, features.FILE, *(f"{table}.csv" for table in TABLES))


def contents(folder: Path) -> dict[str, bytes]:
    """The files of a dataset that `add` writes."""
    return {file: read_bytes(folder / file) for file in _FILES if (folder / file).is_file()}


def save(space: Workspace, name: str, files: Mapping[str, bytes]) -> Path:
    """Call it only while holding the lock of `add`."""
    sweep(space.history / name)
    folder = space.history / name / str(max(_numbers(space, name), default=0) + 1)
    with replacing(folder) as draft:
        draft.mkdir()
        for file, content in files.items():
            (draft / file).write_bytes(content)
    return folder


def version(space: Workspace, name: str, number: int) -> dict[str, bytes]:
    if files := contents(space.history / name / str(number)):
        return files
    numbers = ", ".join(map(str, _numbers(space, name)))
    remedy = (
        f"Choose from: {numbers}." if numbers else "One is saved whenever 'add' changes a table."
    )
    raise LeptofitError(Finding(f"has no version {number}.", remedy, str(space.history / name)))


def _numbers(space: Workspace, name: str) -> list[int]:
    return sorted(
        int(path.name) for path in (space.history / name).glob("*") if path.name.isdecimal()
    )
