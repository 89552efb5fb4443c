"""Finding a model's file, and merging it with the files that it extends or includes."""

from functools import lru_cache, reduce
from itertools import cycle
from pathlib import Path
from typing import Any

from leptofit.decoding import read_text
from leptofit.document import Document, read_document
from leptofit.errors import Finding, LeptofitError, suggest
from leptofit.model.noise import NOISES

SUFFIXES = (".yaml", ".yml")


def find_model(name: str, folder: Path) -> Path:
    """The file of a model that is named by its stem in `folder`, or by a path."""
    stems = [folder / f"{name}{suffix}" for suffix in SUFFIXES]
    paths = [folder / name, folder.parent / name, Path(name)]
    if found := next((path for path in [*stems, *paths] if _is_file(path)), None):
        return found
    known = sorted(path.stem for path in folder.glob("*") if path.suffix in SUFFIXES)
    raise LeptofitError(Finding(f"has no model '{name:.200}'.", suggest(name, known), str(folder)))


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # a name that is too long, or that this system forbids
        return False


def read_merged(path: Path, calibrate: bool) -> tuple[Document, tuple[Path, ...]]:
    """The file laid over those it extends and includes, and the list of them all.

    With `calibrate`, their `calibration` sections are then laid over that, in the same order.
    """
    lineage = _read_lineage(path, ())
    layers, sections = zip(*map(_split, reversed(lineage.values())), strict=True)
    files, stack = [*lineage], []
    for layer, owner in zip(layers + sections * calibrate, cycle(reversed(lineage))):
        included = _read_included(layer, owner.parent)
        files += included
        own = {key: value for key, value in layer.data.items() if key != "include"}
        stack += [*included.values(), Document(own, layer.places)]
    merged = reduce(_lay_over, stack)
    return _own_first(merged, {*map(str, lineage)}), tuple(dict.fromkeys(files))


def _own_first(merged: Document, files: set[str]) -> Document:
    """Results keep the order of parameters and measures, and a model's own matter most."""
    own = {key[:2] for key, at in merged.places.items() if at.file in files}
    data = dict(merged.data)
    for section in ("parameters", "observe"):
        if isinstance(entries := data.get(section), dict):
            order = {name: (section, name) not in own for name in entries}
            data[section] = {name: entries[name] for name in sorted(order, key=order.__getitem__)}
    return Document(data, merged.places)


def _read_included(layer: Document, folder: Path) -> dict[Path, Document]:
    names = layer.data.get("include") or []
    included = {}
    for name in names if isinstance(names, list) else [names]:
        try:
            path = find_model(str(name), folder)
        except LeptofitError:
            message = f"there is no file '{name!s:.60}' to include."
            remedy = "Give its path from this file's folder. 'leptofit init' has models/shared."
            raise layer.error(("include",), message, remedy) from None
        included[path] = part = _parsed(path, read_text(path))
        for key in sorted(part.data.keys() & {"extends", "include", "calibration"}):
            message = f"a file that is included cannot have '{key}'."
            raise part.error((key,), message, "Move it to the file that includes this one.")
    return included


def _read_lineage(path: Path, heirs: tuple[Path, ...]) -> dict[Path, Document]:
    own = _parsed(path, read_text(path))
    base_name = own.data.get("extends")
    if not isinstance(base_name, str):
        return {path: own}
    try:
        base_path = find_model(base_name, path.parent)
    except LeptofitError as error:
        message = f"there is no model '{base_name:.60}' beside this file."
        raise own.error(("extends",), message, error.findings[0].remedy) from None
    if any(base_path.samefile(heir) for heir in (*heirs, path)):
        raise own.error(("extends",), "these files extend each other.", "Remove one 'extends'.")
    return {path: own} | _read_lineage(base_path, (*heirs, path))


@lru_cache(maxsize=32)
def _parsed(path: Path, text: str) -> Document:
    """Parsing takes longer than most analyses, so it is done again only if the text changes."""
    return read_document(path)


def _split(document: Document) -> tuple[Document, Document]:
    """A file without its `calibration` section, and that section as a file of its own."""
    rest = dict(document.data)
    section = rest.pop("calibration", {})
    if not isinstance(section, dict):
        remedy = "Put under it the keys that change for fitting, such as 'parameters:'."
        raise document.error(("calibration",), "'calibration' holds no keys.", remedy)
    for key in sorted(section.keys() & {"format", "extends", "calibration"}):
        message = f"'{key}' cannot change for fitting."
        raise document.error(("calibration", key), message, "Move it to the top level.")
    places = document.places.items()
    inner = {key[1:]: at for key, at in places if key[1:] and key[0] == "calibration"}
    return Document(rest, document.places), Document(section, inner)


def _lay_over(base: Document, layer: Document) -> Document:
    data = dict(base.data)
    # A parameter may become a definition, and the other way round.
    for section, other in [("parameters", "define"), ("define", "parameters")]:
        if isinstance(names := layer.data.get(section), dict) and isinstance(data.get(other), dict):
            data[other] = {name: entry for name, entry in data[other].items() if name not in names}
    return Document(_overlay(data, layer.data), {**base.places, **layer.places})


def _without_other_noise(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """An observation that changes its noise inherits no setting of the one before."""
    old, new = base.get("noise"), changes.get("noise")
    if not (isinstance(old, str) and isinstance(new, str) and old in NOISES and new in NOISES):
        return base
    taken = {"chance" if new == "binomial" else "", NOISES[new].spread_key, NOISES[new].shape_key}
    taken |= {"per"} if NOISES[new].spread_adds_up else set()
    unwanted = {"size", "sd", "scale", "df", "per", "chance"} - taken - changes.keys()
    return {key: value for key, value in base.items() if key not in unwanted}


def _overlay(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Mappings merge key by key, `null` removes a key, and anything else replaces it."""
    merged = dict(base)
    for key, value in changes.items():
        if isinstance(value, dict) and isinstance(base.get(key), dict):
            merged[key] = _overlay(_without_other_noise(base[key], value), value)
        elif value is None and key in base:
            del merged[key]
        else:
            merged[key] = value
    return merged
