"""A stage's folder of results: written whole, with a record of what it came from."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from leptofit.csv_files import csv_bytes
from leptofit.errors import Finding, LeptofitError
from leptofit.results.stages import FORMAT
from leptofit.version import __version__
from leptofit.workspace.atomic import replacing

PROVENANCE = "provenance.json"


def store(
    folder: Path, files: Iterable[tuple[str, str | bytes | Path]], about: Mapping[str, Any]
) -> None:
    """A file that is given by its path is linked where the disk allows, and so takes no room."""
    hashes = {}
    with replacing(folder) as draft:
        draft.mkdir()
        for name, given in files:
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            if isinstance(given, str):
                given = csv_bytes(given) if name.endswith(".csv") else given.encode()
            content = given.read_bytes() if isinstance(given, Path) else given
            if not (isinstance(given, Path) and _is_linked(given, draft / name)):
                (draft / name).write_bytes(content)
            hashes[name] = sha256(content)
        record = {"format": FORMAT, "version": __version__, **about, "files": hashes}
        (draft / PROVENANCE).write_bytes(json_text(record).encode())


def _is_linked(source: Path, target: Path) -> bool:
    try:
        target.hardlink_to(source)
    except (OSError, NotImplementedError):
        return False
    return True


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def verify(folder: Path, remedy: str) -> dict[str, Any]:
    """The folder's record, once every file in it is known to be as it was written."""
    if not folder.is_dir():
        raise LeptofitError(Finding("has not been made yet.", remedy, str(folder)))
    path = folder / PROVENANCE
    try:
        record = json.loads(path.read_bytes())
        if record["format"] > FORMAT:
            message = (
                f"format {record['format']} is newer than this leptofit, which reads {FORMAT}."
            )
            raise LeptofitError(Finding(message, "Upgrade leptofit.", str(path)))
        for name, expected in record["files"].items():
            path = folder / name
            content = path.read_bytes()
            # Git may change line ends.
            if sha256(content) != expected and sha256(content.replace(b"\r\n", b"\n")) != expected:
                raise ValueError
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        raise LeptofitError(Finding("is missing, damaged or edited.", remedy, str(path))) from None
    return record


def json_text(content: Any) -> str:
    return json.dumps(content, indent=2, ensure_ascii=False, default=str) + "\n"
