"""The package's own files, and a hash of those that can change a stored result."""

import hashlib
import os
import re
from collections.abc import Iterable
from pathlib import Path

from leptofit.workspace.paths import PACKAGE

PRESENTATION = (
    *("__main__.py", "schemas.py", "api/", "cli/", "messages/", "report/"),
    *("stages/report.py", "stages/compare.py"),
)
"""These call the stages, or show what they have stored. The rest is what `dvc.yaml` lists under the
stage `code`."""
_IS_SOURCE = re.compile(r"\w+\.(py|toml)")


def sources(without: tuple[str, ...] = ()) -> list[str]:
    """Their paths in the package, but for the `PRESENTATION` and any that begin as `without`."""
    names = []
    for folder, inner, files in os.walk(PACKAGE):
        inner[:] = set(inner) - {"__pycache__"}
        start = "".join(f"{part}/" for part in Path(folder).relative_to(PACKAGE).parts)
        names += [start + file for file in files if _IS_SOURCE.fullmatch(file)]
    return sorted(name for name in names if not name.startswith((*PRESENTATION, *without)))


def hash_of(names: Iterable[str]) -> str:
    """The same wherever the package is installed, and whatever its line ends."""
    digest = hashlib.sha256()
    for name in names:
        digest.update((PACKAGE / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
