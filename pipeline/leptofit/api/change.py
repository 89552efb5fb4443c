"""What `add` is asked to do to a dataset, apart from the reader's flags."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from leptofit.api.inputs import listed_files
from leptofit.errors import Finding, Flag, LeptofitError, suggest
from leptofit.tables.boundaries import features
from leptofit.tables.dataset import stored_tables
from leptofit.tables.options import shell_word, typed
from leptofit.workspace.paths import AnyPath, Workspace
from leptofit.workspace.register import check_free


@dataclass(frozen=True)
class DatasetChange:
    name: str
    given: Mapping[str, Any]
    """For each kind of table, its file or files, or None."""
    models: Sequence[str] | str | None
    fit_until: date | float | str | None
    replace: bool
    append: bool
    restore: int | None
    pool: bool | None = None
    boundaries: AnyPath | None = None

    @cached_property
    def sources(self) -> dict[str, list[Any]]:
        """Listed once, as the files may come from an iterator."""
        return {kind: listed_files(x) for kind, x in self.given.items() if x is not None}

    @property
    def is_of_boundaries_alone(self) -> bool:
        others = (self.models, self.fit_until, self.pool)
        return self.boundaries is not None and not self.sources and others == (None, None, None)

    @property
    def command(self) -> str:
        flags = [Flag(kind, str(file)) for kind, files in self.sources.items() for file in files]
        if self.boundaries is not None:
            flags.append(Flag("boundaries", str(self.boundaries)))
        if self.models:
            models = self.models if isinstance(self.models, str) else ",".join(self.models)
            flags.append(Flag("models", models))
        if self.fit_until is not None:
            flags.append(Flag("fit_until", str(self.fit_until)))
        if self.pool is not None:
            flags.append(Flag("pool" if self.pool else "no_pool"))
        flags += [Flag(switch) for switch in ("replace", "append") if getattr(self, switch)]
        return f"leptofit add {shell_word(self.name)} {typed(*flags)}"

    def check(self, space: Workspace, flags: Sequence[Flag]) -> None:
        folder, restores = space.data / self.name, self.restore is not None
        if self.append + self.replace + restores > 1:
            message = "--append, --replace and --restore exclude one another."
            raise LeptofitError(Finding(message, "Pass one."))
        if not isinstance(self.pool, bool | None):
            raise LeptofitError(
                Finding(f"pool cannot be {self.pool!r:.40}.", "Pass True or False.")
            )
        if not isinstance(self.boundaries, str | os.PathLike | None):
            raise LeptofitError(Finding("boundaries must be one file.", "Pass its path."))
        if restores and (self.sources or flags or self.boundaries is not None):
            raise LeptofitError(Finding("--restore reads no file.", "Pass it alone."))
        may_exist, is_alone = self.append or self.replace or restores, self.is_of_boundaries_alone
        check_free(space, self.name, may_exist=may_exist or is_alone)
        if is_alone and not may_exist and (folder / features.FILE).exists():
            finding = Finding("already has boundaries.", "Pass --replace too.", str(folder))
            raise LeptofitError(finding)
        if (self.append or restores or is_alone) and not folder.is_dir():
            remedy = f"{suggest(self.name, space.settings.datasets)} To make it, pass only files."
            if is_alone:
                remedy = f"{suggest(self.name, space.settings.datasets)} To make it, pass --cases."
            raise LeptofitError(Finding(f"has no dataset '{self.name}'.", remedy, str(space.data)))
        has_counts = not {"cases", "surveys"}.isdisjoint({*self.sources, *stored_tables(folder)})
        has_files = bool(self.sources) or self.boundaries is not None
        if not (has_counts and all(self.sources.values())) or (self.append and not has_files):
            raise LeptofitError(Finding("there is nothing to add.", "Pass --cases FILE."))
