"""YAML files that remember their lines, checked against pydantic schemas."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError
from ruamel.yaml import YAML, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, SequenceNode

from leptofit.decoding import read_text
from leptofit.errors import Finding, LeptofitError, suggest
from leptofit.quick_yaml import composed

MAX_CHARACTERS = 200_000
MAX_ENTRIES = 20_000

Key = tuple[str | int, ...]


class Schema(BaseModel):
    """A section of a file: unknown keys are faults, and so are NaN and infinity."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


S = TypeVar("S", bound=Schema)


def one_of(names: Collection[str]) -> BeforeValidator:
    """As `Literal`, for the names in a registry."""

    def check(value: Any) -> str:
        if not isinstance(value, str) or value not in names:
            *others, last = map(repr, names)
            raise ValueError(f"It must be {', '.join(others)} or {last}")
        return value

    return BeforeValidator(check)


@dataclass(frozen=True)
class Place:
    file: str
    line: int | None = None
    excerpt: str = ""


@dataclass(frozen=True)
class Document:
    """Plain data, and for each key in it the line on which it was written."""

    data: dict[str, Any]
    places: Mapping[Key, Place]

    def finding(self, key: Key, message: str, remedy: str) -> Finding:
        """A finding at `key`, or at the nearest enclosing key that the file has."""
        while key not in self.places:
            key = key[:-1]
        at = self.places[key]
        return Finding(message, remedy, at.file, line=at.line, excerpt=at.excerpt)

    def is_own(self, key: Key, part: str) -> bool:
        """Whether a part of an entry stands in the last of the merged files to have the entry."""
        return self.places.get((*key, part), self.places[key]).file == self.places[key].file

    def error(self, key: Key, message: str, remedy: str) -> LeptofitError:
        return LeptofitError(self.finding(key, message, remedy))

    def check(self, schema: type[S], newest_format: int) -> S:
        version = self.data.get("format")
        if isinstance(version, int) and version > newest_format:
            message = f"format {version} is newer than this leptofit, which reads {newest_format}."
            raise self.error(("format",), message, "Upgrade leptofit.")
        try:
            return schema.model_validate(self.data)
        except ValidationError as error:
            findings = [self._explain(schema, fault) for fault in error.errors()]
            raise LeptofitError(*findings) from None

    def _explain(self, schema: type[Schema], fault: Mapping[str, Any]) -> Finding:
        key = tuple(part for part in fault["loc"] if part != "[key]")
        name = ".".join(map(str, key))
        is_stray = fault["type"] in ("invalid_key", "extra_forbidden")
        if is_stray and re.fullmatch(r"\d.*|.*\)", str(key[-1])):
            remedy = "Write decimals with a point, and put quotes around text that has a comma."
            return self.finding(key, f"a comma has cut '{key[-1]}' off its value.", remedy)
        if fault["type"] == "extra_forbidden":
            remedy = suggest(str(key[-1]), _keys_at(schema, key[:-1]))
            return self.finding(key, f"unknown key '{key[-1]}'.", remedy)
        if fault["type"] == "missing":
            return self.finding(key, f"'{name}' is missing.", f"Add '{key[-1]}:'.")
        expected = fault["msg"].removeprefix("Value error, ").replace("Input should", "It must")
        if fault["type"] in ("model_type", "dict_type"):
            expected = "It must hold 'key: value' pairs"
        if fault["type"] == "float_parsing":
            expected = (
                "Write a plain number such as 0.25; in a model, arithmetic goes under 'define'"
            )
        if isinstance(fault["input"], str) and expected.endswith(f" {fault['input']}"):
            expected += ", without quotes"
        given = "empty" if fault["input"] is None else f"{fault['input']!r:.60}"
        return self.finding(key, f"'{name}' cannot be {given}.", f"{expected}.")


def read_document(path: Path) -> Document:
    return parse_document(unicodedata.normalize("NFC", read_text(path)), str(path))


def parse_document(text: str, file: str) -> Document:
    """Read a YAML 1.2 mapping, in which `no` is a word and `1e-5` a number."""
    lines = text.split("\n")

    def place(index: int) -> Place:
        return Place(file, index + 1, lines[min(index, len(lines) - 1)].strip()[:160])

    def refuse(at: Place, message: str, remedy: str) -> LeptofitError:
        return Document({}, {(): at}).error((), message, remedy)

    places: dict[Key, Place] = {(): Place(file)}
    too_large = refuse(Place(file), "is too large or too deeply nested.", "Shorten it.")
    if len(text) > MAX_CHARACTERS:
        raise too_large
    try:
        yaml = YAML(typ="safe", pure=True)
        root = composed(text, yaml) or yaml.compose(text)
        if not isinstance(root, MappingNode):
            raise refuse(Place(file), "has no 'key: value' lines.", "Start from a bundled file.")
        # Walking first bounds what aliases can expand to.
        for count, (key, index) in enumerate(_walk(root, ())):
            if count > MAX_ENTRIES:
                raise too_large
            places[key] = place(index)
        return Document(yaml.constructor.construct_document(root), places)
    except RecursionError:
        raise too_large from None
    except (YAMLError, ValueError, TypeError) as error:
        mark = getattr(error, "problem_mark", None)
        problem = str(getattr(error, "problem", None) or error).split("\n")[0][:200]
        remedy = "Check the indentation (spaces, not tabs), brackets and quotes."
        at = place(mark.line) if mark else Place(file)
        if hard := re.search("(^ *|:)\xa0", text, re.MULTILINE):
            at, problem = place(text.count("\n", 0, hard.end())), "it has a no-break space"
            remedy = "Type the spaces on this line again."
        raise refuse(at, f"is not valid YAML: {problem}.", remedy) from None


def _walk(node: Node, key: Key) -> Iterator[tuple[Key, int]]:
    if isinstance(node, MappingNode):
        for name, child in node.value:
            inner = (*key, str(name.value))
            yield inner, name.start_mark.line
            yield from _walk(child, inner)
    elif isinstance(node, SequenceNode):
        for index, child in enumerate(node.value):
            yield (*key, index), child.start_mark.line
            yield from _walk(child, (*key, index))


def _keys_at(annotation: Any, key: Sequence[str | int]) -> list[str]:
    """The keys that a schema allows at a place in the file."""
    while not (isinstance(annotation, type) and issubclass(annotation, Schema)):
        inner = [arg for arg in get_args(annotation) if arg is not type(None)]
        if not inner:
            return []
        if getattr(annotation, "__origin__", None) in (dict, list):
            annotation, key = inner[-1], key[1:]
        else:
            annotation = inner[0]
    fields = {field.alias or name: field for name, field in annotation.model_fields.items()}
    return _keys_at(fields[str(key[0])].annotation, key[1:]) if key else list(fields)
