"""A dataset's folder and its entry in `params.yaml`, written together or not at all."""

import shutil
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from datetime import date
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from ruamel.yaml import YAMLError

from leptofit.decoding import decode, read_bytes
from leptofit.document import parse_document
from leptofit.errors import Finding, LeptofitError
from leptofit.workspace import history
from leptofit.workspace.atomic import exclusive, replacing, sweep
from leptofit.workspace.editing import with_value
from leptofit.workspace.paths import Workspace
from leptofit.workspace.settings import FORMAT, DatasetEntry, Settings, check_dataset_name


def checked_entry(
    name: str, models: Sequence[str] | str | None, fit_until: date | float | str | None
) -> dict[str, Any]:
    """The settings that were given, by the rules of `params.yaml`."""
    if isinstance(fit_until, str):
        with suppress(ValueError):
            fit_until = float(fit_until)
    given = {"models": models, "fit_until": fit_until}
    try:
        check_dataset_name(name)
        entry = DatasetEntry.model_validate(given | {"models": models or "default"})
    except ValidationError as error:
        key, remedy = str(error.errors()[0]["loc"][0]), error.errors()[0]["msg"]
        message = f"--{key.replace('_', '-')} cannot be '{given[key]}'."
        raise LeptofitError(Finding(message, remedy.removeprefix("Value error, ") + ".")) from None
    except ValueError as remedy:
        raise LeptofitError(Finding(f"'{name}' cannot name a dataset.", f"{remedy}.")) from None
    checked = {"models": entry.models if models else None, "fit_until": entry.fit_until}
    return {key: value for key, value in checked.items() if value is not None}


def check_free(space: Workspace, name: str, may_exist: bool) -> None:
    """Names that differ only in case are one folder on Windows and macOS."""
    for taken in {*space.settings.datasets, *(path.name for path in space.data.glob("*"))}:
        if taken != name and taken.casefold() == name.casefold():
            remedy = f"Choose another name, or write '{taken}' and pass --append or --replace."
            raise LeptofitError(Finding(f"already has '{taken}'.", remedy, str(space.data)))
    if (space.data / name).exists() and not (may_exist and (space.data / name).is_dir()):
        remedy = (
            "Choose another name; or pass --append to add rows, "
            "or --replace to replace tables or settings."
        )
        raise LeptofitError(Finding("already exists.", remedy, str(space.data / name)))


def register(
    space: Workspace,
    name: str,
    files: Mapping[str, bytes | None],
    entry: Mapping[str, Any],
    expected: Mapping[str, bytes],
) -> int | None:
    """Write or remove the `files`, if the dataset is still as `expected`.

    Returns the version under which the tables that change were saved. That copy is made first, and
    all else is written aside and then renamed, so even a kill leaves each file whole. The cases
    come last, as they need the others. At worst it leaves an entry without its folder, or new
    population without its cases, and running the same command again mends either.
    """
    folder, params = space.data / name, space.params.resolve()
    with exclusive(space.private, "add"):
        check_free(Workspace(space.root), name, may_exist=True)
        if history.contents(folder) != expected:
            raise LeptofitError(
                Finding("changed while it was read.", "Run this again.", str(folder))
            )
        sweep(space.data)
        sweep(folder)
        raw, is_new = read_bytes(params), not folder.exists()
        text = _edited(decode(raw, str(params))[0], name, entry, str(space.params))
        files = {
            file: content
            for file, content in sorted(files.items())
            if content != expected.get(file)
        }
        changes = {} if is_new else {folder / file: content for file, content in files.items()}
        if entry:
            changes[params] = text.replace("\n", "\r\n" if b"\r\n" in raw else "\n").encode()
        before, saved = {path: _content(path) for path in changes}, None
        try:
            if expected and any(file.endswith((".csv", ".geojson")) for file in files):
                saved = history.save(space, name, expected)
            with ExitStack() as renames:
                if is_new:
                    (draft := renames.enter_context(replacing(folder))).mkdir()
                    for file, content in files.items():
                        (draft / file).write_bytes(content or b"")
                for path, content in changes.items():
                    if content is None:
                        renames.callback(path.unlink)
                    else:
                        renames.enter_context(replacing(path)).write_bytes(content)
        except BaseException:
            _restore(before)
            if made := folder if is_new else saved:
                shutil.rmtree(made, ignore_errors=True)
            for empty in (space.history / name, space.history):
                with suppress(OSError):
                    empty.rmdir()
            raise
    return int(saved.name) if saved else None


def _content(path: Path) -> bytes | None:
    return read_bytes(path) if path.exists() else None


def _restore(before: Mapping[Path, bytes | None]) -> None:
    for path, content in before.items():
        if content is None:
            path.unlink(missing_ok=True)
        elif content != _content(path):
            with replacing(path) as draft:
                draft.write_bytes(content)


def _edited(text: str, name: str, entry: Mapping[str, Any], file: str) -> str:
    """The edit is read back, and must have changed nothing but the entry."""
    expected = parse_document(text, file).check(Settings, FORMAT).model_dump()
    expected["datasets"][name] = {
        **dict.fromkeys(DatasetEntry.model_fields),
        **expected["datasets"].get(name, {}),
        **entry,
    }
    with suppress(LeptofitError, YAMLError):
        for key in DatasetEntry.model_fields:
            if key in entry:
                text = with_value(text, ("datasets", name, key), entry[key])
        if parse_document(text, file).check(Settings, FORMAT).model_dump() == expected:
            return text
    remedy = f"Write 'datasets' without anchors, or enter '{name}' under it yourself first."
    raise LeptofitError(Finding("cannot be edited safely.", remedy, file))
