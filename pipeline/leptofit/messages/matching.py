"""Finds the templates from which a finished text was made, and fills in their translations.

A slot says what it holds, so only what the code wrote is looked up, and never the user's text.
Where a text can be read in several ways, the one that accounts for most of its English wins.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from leptofit.messages.catalogue import Catalogue, Template, catalogue_of

LONGEST = 10_000
"""A line of more characters is left as it is."""
STEPS, STEPS_A_CHARACTER, MOST_STEPS = 20_000, 100, 150_000
"""So is one that takes more steps than these, which keeps the time linear in the length."""
MOST_PIECES = 24
"""One item of a list holds fewer separators than this, unless it is the only item."""

_NUMBER = r"(?:[+-]?(?:\d+(?:,\d{3})*(?:\.\d*)?(?:e[+-]?\d+)?|nan|inf)%?)"
_SHELL_WORD = r"""(?:[^\s"']|"[^"]*+"|'[^']*+')++"""
SHAPES = {
    "number": re.compile(_NUMBER),
    "typed": re.compile(_NUMBER),
    "digits": re.compile(r"\d[\d-]*+(?:, (?:\d++|\.\.\.))*+"),
    "word": re.compile(r"[^\s']++"),
    "flags": re.compile(rf"--{_SHELL_WORD}(?: {_SHELL_WORD})*+"),
    "spaces": re.compile(" +"),
}
"""The kinds that need no templates. A `number` is localised; the others are kept as they are."""
_BETWEEN_SENTENCES = re.compile(r"(?<=[.?]) ")
_BETWEEN_ITEMS = re.compile("[,;] ")


class Rendering(NamedTuple):
    weight: int
    """How many characters of the English the templates account for."""
    parts: tuple[str, ...]

    def then(self, other: "Rendering") -> "Rendering":
        return Rendering(self.weight + other.weight, self.parts + other.parts)

    def joined(self) -> "Rendering":
        return Rendering(self.weight, ("".join(self.parts),))


class _TooIntricateError(Exception):
    pass


@lru_cache(maxsize=2**12)
def rendered(text: str, kind: str, language: str) -> str | None:
    """The translation of a text of this kind, or None if the catalogue lacks any part of it."""
    if len(text) > LONGEST:
        return None
    try:
        found = _Matcher(catalogue_of(language), text).match(kind, text)
    except (_TooIntricateError, RecursionError):
        return None
    return found.parts[0] if found else None


class _Matcher:
    def __init__(self, catalogue: Catalogue, whole: str) -> None:
        self._catalogue, self._whole = catalogue, whole
        self._steps_left = min(STEPS + STEPS_A_CHARACTER * len(whole), MOST_STEPS)
        self._possible: dict[str, list[Template]] = {}
        self._known: dict[tuple[str, str], Rendering | None] = {}

    def match(self, kind: str, text: str) -> Rendering | None:
        self._step()
        if not kind:
            return Rendering(0, (text,))
        if kind in SHAPES:
            shown = text.translate(self._catalogue.marks) if kind == "number" else text
            return Rendering(1, (shown,)) if SHAPES[kind].fullmatch(text) else None
        if kind.endswith("?"):
            return self.match(kind[:-1], text) if text else Rendering(0, ("",))
        if (kind, text) not in self._known:
            find = self._as_list if kind.endswith("+") else self._as_one
            self._known[kind, text] = max(
                find(kind.removesuffix("+"), text), key=lambda each: each.weight, default=None
            )
        return self._known[kind, text]

    def _as_one(self, kind: str, text: str) -> Iterator[Rendering]:
        if kind not in self._possible:
            self._possible[kind] = [
                each
                for each in self._catalogue.templates.get(kind, [])
                if each.anchor in self._whole
            ]
        for template in self._possible[kind]:
            literals = template.literals
            if not template.kinds:
                if text == literals[0]:
                    yield Rendering(len(text), (template.translation,))
            elif text.startswith(literals[0]) and text.endswith(literals[-1], len(literals[0])):
                inner = text[len(literals[0]) : len(text) - len(literals[-1])]
                for weight, values in self._slots(template, 0, inner):
                    yield Rendering(weight + sum(map(len, literals)), (template.filled(values),))

    def _slots(self, template: Template, slot: int, text: str) -> Iterator[Rendering]:
        """Each way in which the text fills this slot and those after it."""
        kind, following = template.kinds[slot], template.literals[slot + 1]
        if slot == len(template.kinds) - 1:
            if last := self.match(kind, text):
                yield last
            return
        end = text.find(following)
        while end >= 0:
            if first := self.match(kind, text[:end]):
                yield from map(
                    first.then, self._slots(template, slot + 1, text[end + len(following) :])
                )
            end = text.find(following, end + 1)

    def _as_list(self, kind: str, text: str) -> Iterator[Rendering]:
        if only := self.match(kind, text):
            yield only
        between = _BETWEEN_SENTENCES if kind == "message" else _BETWEEN_ITEMS
        gaps = [gap.span() for gap in between.finditer(text)] + [(len(text), len(text))]
        best = {0: Rendering(0, ())}
        for n, start in enumerate([0, *(after for _, after in gaps[:-1])]):
            for end, after in gaps[n : n + MOST_PIECES] if start in best else ():
                if item := self.match(kind, text[start:end]):
                    gap = Rendering(after - end, (text[end:after],))
                    longer = best[start].then(item).then(gap).joined()
                    if after not in best or longer.weight > best[after].weight:
                        best[after] = longer
        if text and len(text) in best:
            yield best[len(text)]

    def _step(self) -> None:
        self._steps_left -= 1
        if self._steps_left < 0:
            raise _TooIntricateError
