"""How a dataset's files were read, so that the next ones need no flags."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Literal

from pydantic import Field

from leptofit.document import Schema, read_document
from leptofit.errors import Flag, LeptofitError
from leptofit.tables.cells.vocabulary import quoted
from leptofit.tables.growth.partial import Reach
from leptofit.tables.log import Table
from leptofit.tables.obedience import DESCRIPTIVE, key
from leptofit.tables.options import REPEATED, TABLES, Options, typed

FILE, FORMAT = "reading.yaml", 1

_ONLY_HINTS = ("sheet", "year", "covers", "observed_until")
"""These may not hold for the next file, so they only settle what it leaves open."""
_PREFACE = """\
# How this dataset's files were read. 'leptofit add --append' reads the next ones with the same
# `flags`, and what they leave open it takes from `known`. You may edit or delete this file.
"""


@dataclass(frozen=True)
class Recipe:
    flags: tuple[Flag, ...] = ()
    known: tuple[Flag, ...] = ()
    letters: Mapping[str, str] = field(default_factory=dict)
    """The heading of each column that a flag names by its letter."""
    reach: Reach | None = None
    diseases: frozenset[str] = frozenset()

    def letters_beside(self, given: Sequence[Flag]) -> dict[str, str]:
        """A letter that is given now means the column that has it now."""
        now = {word for flag in given for word in key(flag)}
        return {letter: heading for letter, heading in self.letters.items() if letter not in now}

    def with_flags(self, given: Sequence[Flag]) -> list[Flag]:
        """Those that are given now take the place of any that they contradict."""
        ordered = sorted(given, key=lambda flag: bool(flag.table))
        return [flag._replace(table="") for flag in (*self._taken_over(given), *ordered)]

    def _taken_over(self, given: Sequence[Flag]) -> list[Flag]:
        subjects = set(map(_subject, given))
        return [flag for flag in self.flags if _subject(flag) not in subjects]

    def report(self, given: Sequence[Flag], table: Table) -> None:
        """Say which flags were taken over, and warn of those that the file has no use for."""
        taken, log = self._taken_over(given), table.log
        if obeyed := [flag for flag in taken if key(flag) in log.obeyed]:
            log.notes.insert(1, f"Read as before, with {typed(*obeyed)}.")
        if self.diseases and table.diseases and self.diseases.isdisjoint(table.diseases):
            message = f"speaks of {quoted(sorted(table.diseases))}, "
            message += f"and earlier files of {quoted(sorted(self.diseases))}."
            log.warn(message, "If it is of another disease, undo this with --restore.")
        for flag in taken:
            if flag not in obeyed and flag.name not in (*DESCRIPTIVE, "rename"):
                message = f"has no use for {typed(flag)}, with which earlier files were read."
                log.warn(message, "Check that it counts the same thing as they do.")

    def after(self, given: Sequence[Flag], table: Table) -> "Recipe":
        """The recipe for the file after one that was read with these flags too."""
        flags, log = self.with_flags(given), table.log
        may_matter = DESCRIPTIVE - {"duplicates"}
        kept = [f for f in flags if key(f) in log.obeyed or f in self.flags or f.name in may_matter]
        hints = [Flag(*item) for item in sorted(log.shown.items())]
        hints += [flag for flag in kept if flag.name in _ONLY_HINTS]
        hints += [flag for flag in self.known if flag.name not in {hint.name for hint in hints}]
        once = (*_ONLY_HINTS, "duplicates") if table.is_line_list else _ONLY_HINTS
        lasting = [_for_more_rows(flag) for flag in kept if flag.name not in once]
        letters = log.letters | self.letters_beside(given)
        diseases = (self.diseases or table.diseases) if table.kind == "cases" else frozenset()
        reach = Reach(min(log.days), max(log.days)) if log.days else None
        return Recipe(tuple(dict.fromkeys(lasting)), tuple(hints), letters, reach, diseases)


def _subject(flag: Flag) -> tuple[str, ...]:
    is_keyed = flag.name in REPEATED and flag.name not in ("region", "sheet")
    return key(flag) if flag.value.startswith("ignore=") else key(flag)[: 1 + is_keyed]


def _for_more_rows(flag: Flag) -> Flag:
    return flag._replace(value=flag.value.rstrip("0123456789")) if flag.name == "cells" else flag


class _Entry(Schema):
    flags: tuple[str, ...] = ()
    known: tuple[str, ...] = ()
    letters: dict[str, str] = Field(default_factory=dict)
    days: tuple[date, date] | None = None
    diseases: tuple[str, ...] = ()


class _RecipeFile(Schema):
    format: Literal[1] = 1
    cases: _Entry = _Entry()
    surveys: _Entry = _Entry()
    population: _Entry = _Entry()
    covariates: _Entry = _Entry()


def read_recipes(folder: Path) -> dict[str, Recipe]:
    """One for each table. A dataset that was made without flags has no file."""
    if not (path := folder / FILE).exists():
        return dict.fromkeys(TABLES, Recipe())
    document = read_document(path)
    stored = document.check(_RecipeFile, FORMAT)

    def parsed(table: str, part: str) -> tuple[Flag, ...]:
        lines = (line.partition(" ") for line in getattr(getattr(stored, table), part))
        flags = tuple(Flag(name.lstrip("-").replace("-", "_"), value) for name, _, value in lines)
        try:
            Options.of(flags)
        except LeptofitError as error:
            raise document.error(
                (table, part), error.findings[0].message, error.findings[0].remedy
            ) from None
        return flags

    def recipe(table: str) -> Recipe:
        entry: _Entry = getattr(stored, table)
        reach = Reach(*entry.days) if entry.days else None
        flags, known = parsed(table, "flags"), parsed(table, "known")
        return Recipe(flags, known, entry.letters, reach, frozenset(entry.diseases))

    return {table: recipe(table) for table in TABLES}


def recipes_text(recipes: Mapping[str, Recipe]) -> str:
    """Empty if there is nothing to remember."""
    lines = []
    for table in TABLES:
        if own := [*_lines(recipes.get(table, Recipe()))]:
            lines += [f"{table}:", *own]
    return "\n".join([f"{_PREFACE}format: {FORMAT}", *lines, ""]) if lines else ""


def _lines(recipe: Recipe) -> Iterator[str]:
    for name, flags in (("flags", recipe.flags), ("known", recipe.known)):
        if flags:
            yield f"  {name}:"
        for flag in flags:
            text = f"{typed(Flag(flag.name))} {flag.value}".strip()
            yield f"    - {json.dumps(text, ensure_ascii=False)}"
    if recipe.letters:
        yield f"  letters: {json.dumps(recipe.letters, ensure_ascii=False)}"
    if recipe.diseases:
        yield f"  diseases: {json.dumps(sorted(recipe.diseases))}"
    if recipe.reach:
        yield f"  days: [{recipe.reach.first}, {recipe.reach.last}]"
