"""A language's templates: the TOML files under `languages/CODE`, with a table for each kind."""

import re
import tomllib
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent / "languages"
SLOT = re.compile(r"\{(\d+)(?::([a-z]+[+?]?))?\}")
"""Such as `{0}`, `{1:number}`, `{2:note+}` or `{3:phrase?}`. Other braces are plain text."""


@dataclass(frozen=True)
class Template:
    literals: tuple[str, ...]
    """The English before, between and after the slots."""
    kinds: tuple[str, ...]
    """What each slot holds; "" for the user's own text."""
    translation: str
    anchor: str
    """The longest literal, by which most templates are ruled out at once."""

    @classmethod
    def of(cls, english: str, translation: str) -> "Template":
        pieces = SLOT.split(english)
        literals, kinds = tuple(pieces[::3]), tuple(kind or "" for kind in pieces[2::3])
        return cls(literals, kinds, translation, max(literals, key=len))

    def filled(self, values: tuple[str, ...]) -> str:
        return SLOT.sub(lambda slot: values[int(slot[1])], self.translation)


@dataclass(frozen=True)
class Catalogue:
    templates: dict[str, list[Template]]
    marks: dict[int, str]
    """The marks of decimals and thousands, as `str.translate` takes them."""


@cache
def languages() -> tuple[str, ...]:
    return ("en", *sorted(folder.name for folder in FOLDER.iterdir() if folder.is_dir()))


def files_of(language: str) -> dict[str, dict[str, dict[str, str]]]:
    """The translations, by file, kind and English template."""
    paths = sorted((FOLDER / language).glob("*.toml")) if language in languages() else []
    return {path.stem: tomllib.loads(path.read_text(encoding="utf-8")) for path in paths}


@cache
def catalogue_of(language: str) -> Catalogue:
    entries: dict[str, dict[str, str]] = defaultdict(dict)
    for file in files_of(language).values():
        for kind, translations in file.items():
            entries[kind] |= translations
    marks = str.maketrans(entries.pop("marks", {}))
    templates = {kind: [Template.of(*x) for x in own.items()] for kind, own in entries.items()}
    return Catalogue(templates, marks)
