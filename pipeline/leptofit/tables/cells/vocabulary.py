"""The vocabulary in `vocabulary.toml`, and text reduced to the form in which it is compared."""

import re
import tomllib
import unicodedata
from collections.abc import Collection, Iterable
from functools import cache, lru_cache
from itertools import islice
from pathlib import Path

WORDS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
ROLES = tuple(WORDS["roles"])


@lru_cache(maxsize=2**16)
def fold(text: str) -> str:
    """Lower-case words and numbers, without accents or punctuation: `isoYear_2` is `iso year 2`."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text[:400]).replace("%", " percent ")
    if not text.isascii():
        text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return " ".join(re.findall(r"[0-9]+|[^\W\d_]+", text.casefold()))


def says(words: str, meaning: str) -> bool:
    """Whether folded text has a phrase of this role or sign."""
    return bool(_pattern(meaning).search(words))


def has_words(words: str, text: str) -> bool:
    return f" {fold(text)} " in f" {words} "


def without(words: str, *meanings: str) -> str:
    for meaning in meanings:
        words = _pattern(meaning).sub("", words)
    return " ".join(words.split())


def without_rates(words: str) -> str:
    """Without phrases such as `per 100 000 penduduk`, which name no measure and no unit."""
    return re.sub(r"\b(per|por) (\d+ |mil |thousand )+\w*", "", words)


def roles_in(words: str) -> list[str]:
    return [role for role in ROLES if says(words, role)]


def quoted(names: Iterable[object], most: int = 8) -> str:
    """A list for a message."""
    shown = [f"'{name!s:.60}'" for name in dict.fromkeys(names)]
    return ", ".join(shown[:most]) + (f" and {len(shown) - most:,} more" * (len(shown) > most))


def listed(noun: str, numbers: Collection[int]) -> str:
    """Such as `rows 3, 4`."""
    shown = ", ".join(map(str, islice(numbers, 8))) + ", ..." * (len(numbers) > 8)
    return f"{noun}{'s' * (len(numbers) > 1)} {shown}"


def counted(number: float, noun: str) -> str:
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"


@cache
def _pattern(meaning: str) -> re.Pattern[str]:
    phrases = (WORDS["roles"] | WORDS["signs"])[meaning].split(", ")
    phrases.sort(key=len, reverse=True)
    return re.compile("|".join(f"^{p[1:]}$" if p[0] == "=" else rf"\b{p}\b" for p in phrases))
