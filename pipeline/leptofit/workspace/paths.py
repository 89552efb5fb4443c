"""Where things are: a workspace is a folder with `params.yaml`, `data/` and `models/`."""

import hashlib
import os
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from leptofit.errors import Finding, LeptofitError, suggest

if TYPE_CHECKING:
    from leptofit.workspace.settings import DatasetEntry, Settings

PACKAGE = Path(__file__).parent.parent
BUNDLED = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent.parent
"""The workspace that ships with the package: inside a wheel, or the root of a checkout."""

AnyPath = str | os.PathLike[str]


@dataclass(frozen=True)
class Workspace:
    root: Path

    @classmethod
    def find(cls, folder: AnyPath = ".") -> "Workspace":
        """The workspace that `folder` is in. A relative path stays so, for short messages."""
        start = Path(folder)
        for depth, candidate in enumerate([start.resolve(), *start.resolve().parents]):
            if (candidate / "params.yaml").is_file():
                return cls(start.joinpath(*[".."] * depth))
        remedy = "Go to your workspace, or make one with 'leptofit init DIR'."
        message = "is not in a workspace: there is no params.yaml."
        raise LeptofitError(Finding(message, remedy, str(start.resolve())))

    @classmethod
    def find_or_bundled(cls, folder: AnyPath = ".") -> "Workspace":
        """For commands that only read models, and so work anywhere."""
        try:
            return cls.find(folder)
        except LeptofitError:
            return cls(Path(folder) if Path(folder, "models").is_dir() else BUNDLED)

    @property
    def params(self) -> Path:
        return self.root / "params.yaml"

    @property
    def data(self) -> Path:
        return self.root / "data"

    @property
    def history(self) -> Path:
        return self.root / "history"

    @property
    def models(self) -> Path:
        return self.root / "models"

    @property
    def results(self) -> Path:
        return self.root / "results"

    @property
    def private(self) -> Path:
        """Locks and finished fits. It is safe to delete."""
        return self.root / ".leptofit"

    @cached_property
    def settings(self) -> "Settings":
        from leptofit.workspace.settings import read_settings

        return read_settings(self.params)

    def relative(self, file: str) -> str:
        path = Path(file)
        return (path.relative_to(self.root) if path.is_relative_to(self.root) else path).as_posix()

    def hashes(self, files: Iterable[str]) -> dict[str, str]:
        """The SHA-256 of each file as it is now, by its place in the workspace."""
        return {
            self.relative(file): hashlib.sha256(Path(file).read_bytes()).hexdigest()
            for file in files
        }

    def entry(self, dataset: str) -> "DatasetEntry":
        datasets = self.settings.datasets
        if dataset not in datasets:
            remedy = f"{suggest(dataset, datasets)} 'leptofit add' registers a new one."
            raise LeptofitError(Finding(f"has no dataset '{dataset}'.", remedy, str(self.params)))
        return datasets[dataset]
