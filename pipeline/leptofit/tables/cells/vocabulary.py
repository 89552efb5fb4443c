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


@lru_cache(maxsize=2**17)
def says(words: str, meaning: str) -> bool:
    """Whether folded text has a phrase of this role or sign."""
    return bool(_pattern(meaning).search(words))


def is_total(cell: str) -> bool:
    return not cell.isdigit() and says(fold(cell), "total")


def has_words(words: str, text: str) -> bool:
    return f" {fold(text)} " in f" {words} "


def without(words: str, *meanings: str) -> str:
    for meaning in meanings:
        words = _pattern(meaning).sub("", words)
    return " ".join(words.split())


def phrases_in(words: str, meaning: str) -> list[str]:
    return _pattern(meaning).findall(words)


def up_to(words: str, meaning: str) -> str:
    """The words before the first phrase of this meaning."""
    return _pattern(meaning).split(words)[0].strip()


def without_rates(words: str) -> str:
    """Without phrases such as `per 100 000 penduduk`, which name no measure and no unit."""
    return re.sub(r"\b(per|por) (\d+ |mil |thousand )+\w*", "", words)


def roles_in(words: str) -> list[str]:
    return [*_roles_in(words)]


@lru_cache(maxsize=2**14)
def _roles_in(words: str) -> tuple[str, ...]:
    return tuple(role for role in ROLES if _pattern(role).search(words))


def phrases(meaning: str) -> list[str]:
    """A measure that only a model or a flag names is its own phrase."""
    listing: str = (WORDS["roles"] | WORDS["signs"]).get(meaning, f"={fold(meaning)}")
    return listing.split(", ")


def quoted(names: Iterable[object], most: int = 8) -> str:
    """A list for a message."""
    distinct = list(dict.fromkeys(names))
    shown = ", ".join(f"'{shortened(str(name), 60)}'" for name in distinct[:most])
    return f"{shown} and {len(distinct) - most:,} more" if len(distinct) > most else shown


def shortened(text: str, most: int) -> str:
    """With its end, which is where long headings differ."""
    return text if len(text) <= most else f"{text[: most // 2]}...{text[3 - most // 2 :]}"


def listed(noun: str, numbers: Collection[int]) -> str:
    """Such as `rows 3, 4`."""
    shown = ", ".join(map(str, islice(numbers, 8))) + (", ..." if len(numbers) > 8 else "")
    return f"{noun}s {shown}" if len(numbers) > 1 else f"{noun} {shown}"


def counted(number: float, noun: str) -> str:
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"


@cache
def _pattern(meaning: str) -> re.Pattern[str]:
    longest_first = sorted(phrases(meaning), key=len, reverse=True)
    return re.compile("|".join(f"^{p[1:]}$" if p[0] == "=" else rf"\b{p}\b" for p in longest_first))
