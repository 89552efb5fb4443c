"""The package's own files, and a hash of those that can change a stored result."""

import hashlib
from collections.abc import Iterable

from leptofit.workspace.paths import PACKAGE

PRESENTATION = (
    *("__main__.py", "schemas.py", "api/", "cli/", "messages/", "report/"),
    *("stages/report.py", "stages/compare.py"),
)
"""These call the stages, or show what they have stored. The rest is what `dvc.yaml` lists under the
stage `code`."""


def sources(without: tuple[str, ...] = ()) -> list[str]:
    """Their paths in the package, but for the `PRESENTATION` and any that begin as `without`."""
    paths = (path for path in PACKAGE.rglob("*") if path.suffix in (".py", ".toml"))
    names = (path.relative_to(PACKAGE).as_posix() for path in paths)
    return sorted(name for name in names if not name.startswith((*PRESENTATION, *without)))


def hash_of(names: Iterable[str]) -> str:
    """The same wherever the package is installed, and whatever its line ends."""
    digest = hashlib.sha256()
    for name in names:
        digest.update((PACKAGE / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
