"""Names of regions: which are the same place, and which only look it."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from leptofit.tables.cells.vocabulary import WORDS, fold

_KINDS = {
    phrase: kind for kind, phrases in WORDS["kinds"].items() for phrase in phrases.split(", ")
}
_PHRASES = "|".join(sorted(_KINDS, key=len, reverse=True))
_NAME = re.compile(
    rf"(?P<code>(?:\d+ )*)(?:(?P<before>{_PHRASES}) )?(?P<base>.*?)"
    r"(?: (?P<after>city|regency|province|district|kota|kab))?(?: (?P<last>\d{4,}))?"
)


class Name(NamedTuple):
    base: str
    kind: str
    code: str


@lru_cache(maxsize=2**15)
def parse(name: str) -> Name:
    words = " ".join(WORDS["abbreviations"].get(word, word) for word in fold(name).split())
    if words.replace(" ", "").isdigit():
        return Name("", "", words.replace(" ", ""))
    if not words or not (match := _NAME.fullmatch(words)):
        return Name(name, "", "")
    code = match["last"] or match["code"].replace(" ", "")
    kind = _KINDS.get(match["before"] or match["after"], "")
    return Name(match["base"].replace(" ", ""), kind, code if len(code) > 3 else "")


def kind_alone(text: str) -> str:
    """The first word of a text that names only a kind of region, such as `Kota/Municipality`."""
    words = fold(text).split()
    is_kind = 0 < len(words) < 3 and all(word in _KINDS for word in words)
    return words[0].title() if is_kind else ""


def match(names: Iterable[str], others: Iterable[str]) -> dict[str, str]:
    """For each of `names`, the one of `others` that can only be the same place."""
    own, known = dict.fromkeys(names), dict.fromkeys(others)
    matched = {name: name for name in own if name in known}
    if len(matched) in (len(own), len(known)):
        return matched
    mine, theirs = ({name: parse(name) for name in side} for side in (own, known))
    # Where some names say "Kota", those that say nothing are not cities.
    marks_cities = [any(n.kind == "city" for n in side.values()) for side in (mine, theirs)]
    by_code, by_base, uncoded = defaultdict(list), defaultdict(list), defaultdict(list)
    for name, other in theirs.items():
        if other.code:
            by_code[other.code[:6]].append(name)
        if other.base:
            by_base[other.base].append(name)
            if not other.code:
                uncoded[other.base].append(name)

    def likeness(one: Name, other: Name) -> int:
        if one.code and _same_code(one.code, other.code):
            return 3
        if one.base != other.base or (one.code and other.code):
            return 0
        if one.kind == other.kind:
            return 2
        kinds = (one.kind, other.kind)
        return int("" in kinds and not ("city" in kinds and marks_cities[kinds.index("")]))

    for level in (3, 2, 1):
        taken, claims = set(matched.values()), defaultdict(list)
        for name, one in mine.items():
            if name in matched:
                continue
            namesakes = (uncoded if one.code else by_base)[one.base]
            near = by_code[one.code[:6]] if level == 3 else namesakes
            fits = [n for n in near if n not in taken and likeness(one, theirs[n]) == level]
            for fit in fits:
                claims[fit].append((name, len(fits)))
        matched |= {c[0][0]: fit for fit, c in claims.items() if len(c) == 1 and c[0][1] == 1}
    return matched


def _same_code(one: str, other: str) -> bool:
    """Brazil's codes come with and without a seventh digit, which checks the others."""
    return one == other or ({len(one), len(other)} == {6, 7} and one[:6] == other[:6])
