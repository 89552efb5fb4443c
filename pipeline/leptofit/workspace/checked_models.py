"""What `add` must know of a workspace's models, kept so that it need not import SymPy again."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from leptofit.errors import LeptofitError
from leptofit.tables import Needs
from leptofit.workspace.atomic import write_text
from leptofit.workspace.needs import can_pool, needs_of
from leptofit.workspace.paths import Workspace
from leptofit.workspace.sources import hash_of, sources

if TYPE_CHECKING:
    from leptofit.model import Model


class _Checked(NamedTuple):
    needs: Needs
    can_pool: bool


class CheckedModels:
    """A model is loaded unless it has passed its checks, with all models and code as they are."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._folder = workspace, workspace.private / "models"
        self._files = sorted(x for x in workspace.models.rglob("*.y*ml") if x.is_file())
        self._loaded: dict[str, Model] = {}
        self._key = ""
        with suppress(OSError):  # a file that cannot be read is a fault only if it is used
            state = workspace.hashes(map(str, self._files)), hash_of(sources())
            self._key = hashlib.sha256(repr(state).encode()).hexdigest()

    def needs(self, names: Sequence[str]) -> Needs:
        return Needs.of_all([self._checked(name).needs for name in names])

    def can_pool(self, names: Sequence[str]) -> bool:
        return any(self._checked(name).can_pool for name in names)

    def keep(self) -> None:
        """Those that were loaded. To fail at it costs only time."""
        for name, model in self._loaded.items():
            if self._key and name == model.name and {*map(Path, model.files)} <= {*self._files}:
                needs = asdict(needs_of([model]))
                record = {"key": self._key, "needs": needs, "can_pool": can_pool([model])}
                with suppress(LeptofitError):
                    write_text(self._folder / f"{name}.json", json.dumps(record, default=sorted))

    def _checked(self, name: str) -> _Checked:
        with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
            record = json.loads((self._folder / f"{name}.json").read_bytes())
            if record["key"] == self._key:
                needs = record["needs"]
                names = {part: frozenset(x) for part, x in needs.items() if part != "population"}
                return _Checked(Needs(needs["population"], **names), record["can_pool"])
        if name not in self._loaded:
            from leptofit.model import find_model, load_model

            self._loaded[name] = load_model(
                find_model(name, self._workspace.models), calibrate=True
            )
        return _Checked(needs_of([self._loaded[name]]), can_pool([self._loaded[name]]))
