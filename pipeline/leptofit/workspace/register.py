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


def check_free(space: Workspace, name: str, replace: bool) -> None:
    """Names that differ only in case are one folder on Windows and macOS."""
    for taken in {*space.settings.datasets, *(path.name for path in space.data.glob("*"))}:
        if taken != name and taken.casefold() == name.casefold():
            remedy = f"Choose another name, or write '{taken}' and pass --replace."
            raise LeptofitError(Finding(f"already has '{taken}'.", remedy, str(space.data)))
    if (space.data / name).exists() and not (replace and (space.data / name).is_dir()):
        remedy = "Choose another name, or pass --replace to replace the tables that you give."
        raise LeptofitError(Finding("already exists.", remedy, str(space.data / name)))


def register(
    space: Workspace, name: str, files: Mapping[str, str], entry: Mapping[str, Any], replace: bool
) -> None:
    """Everything is written aside and then renamed, so even a kill leaves each file whole.

    At worst it leaves an entry without its folder, and adding the dataset again mends that.
    """
    folder, params = space.data / name, space.params.resolve()
    with exclusive(space.private, "add"):
        check_free(Workspace(space.root), name, replace)
        sweep(space.data)
        sweep(folder)
        raw, is_new = read_bytes(params), not folder.exists()
        text = _edited(decode(raw, str(params))[0], name, entry, str(space.params))
        changes = {} if is_new else {folder / file: content for file, content in files.items()}
        changes[params] = text.replace("\n", "\r\n" if b"\r\n" in raw else "\n")
        before = {path: _content(path) for path in changes}
        try:
            with ExitStack() as renames:
                if is_new:
                    (draft := renames.enter_context(replacing(folder))).mkdir()
                    for file, content in files.items():
                        (draft / file).write_bytes(content.encode())
                for path, content in changes.items():
                    renames.enter_context(replacing(path)).write_bytes(content.encode())
        except BaseException:
            _restore(before)
            if is_new:
                shutil.rmtree(folder, ignore_errors=True)
            raise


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
    expected["datasets"][name] = {"fit_until": None, **expected["datasets"].get(name, {}), **entry}
    with suppress(LeptofitError, YAMLError):
        for key in DatasetEntry.model_fields:
            if key in entry:
                text = with_value(text, ("datasets", name, key), entry[key])
        if parse_document(text, file).check(Settings, FORMAT).model_dump() == expected:
            return text
    remedy = f"Write 'datasets' without anchors, or enter '{name}' under it yourself first."
    raise LeptofitError(Finding("cannot be edited safely.", remedy, file))
