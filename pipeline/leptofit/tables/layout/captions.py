"""The period that a title, a sheet's name or a file's name gives to a table that has none."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from leptofit.tables.cells.periods import MONTHS, Stretch, When, is_year, span, when, years_in
from leptofit.tables.cells.vocabulary import WORDS, fold, says, up_to

TITLE, SHEET, FILE = "the title", "the sheet's name", "the file's name"

_MONTH = "|".join(MONTHS)
_DAY = re.compile(
    rf"\b(\d\d? (de )?({_MONTH}) (de )?\d{{4}}|({_MONTH}) \d\d? \d{{4}}|\d\d? \d\d? \d{{4}}"
    r"|\d{4} \d\d \d\d|(19|20)\d\d[01]\d[0-3]\d\d*)\b"
)
_UNIT = (
    "week|weeks|minggu|pekan|semana|mg|w|quarter|q|triwulan|tribulan|tw|kuartal|trimestre"
    "|semester|semestre"
)
_NUMBERED = re.compile(
    rf"\b(?P<unit>{_UNIT}) (?:ke |epidemiologi\w* )?(?P<first>\d\d?|i{{1,3}}|iv)"
    rf"(?: (?:s d |sd |sampai (?:dengan )?|hingga |to |a )?(?:(?:{_UNIT}) )?(?:ke )?"
    r"(?P<last>\d\d?|i{1,3}|iv))?\b"
)
_ORDINALS = {word: n for n, words in enumerate(WORDS["ordinals"], 1) for word in words.split()}
_ORDINAL = "|".join(_ORDINALS)
_M_NUMBER = r"\bm (\d\d?)\b"
WEEKS_IN_A_MONTH = 6


@dataclass(frozen=True)
class Caption:
    source: str
    text: str
    years: frozenset[int] = frozenset()
    within: Stretch | None = None
    """The part of the year, such as March, or weeks 1 to 12."""
    dated: frozenset[int] = frozenset()
    """The years of single days, which may be those on which the table was made."""
    is_vague: bool = False
    """Whether it speaks of a part of the year without saying which, as `M03` does."""

    @property
    def m_number(self) -> int:
        """The 3 of `M03`, which stands for *minggu* or for a month."""
        numbers = re.findall(_M_NUMBER, fold(self.text))
        return int(numbers[0]) if self.is_vague and len(numbers) == 1 else 0


def caption(source: str, lines: Sequence[str]) -> Caption:
    years, dated, parts = set[int](), set[int](), list[Stretch]()
    is_vague = False
    for line in lines:
        if (whole := when(line)) and not whole.day and not line.isdigit():
            years |= {whole.year} - {0}
            parts += [Stretch(part, part) for part in [whole._replace(year=0)] if any(part)]
            continue
        words = up_to(fold(line), "printed")
        if any(says(words.partition(" ")[0], sign) for sign in ("note", "reference")):
            continue
        days = [*_DAY.finditer(words)]
        if len(days) == 1 and not says(words[: days[0].start()][-12:], "until"):
            dated |= years_in(days[0][0][:4] if days[0][0].isdigit() else days[0][0])
            words = words.replace(days[0][0], "")
        words = re.sub(r"\b((?:19|20)\d\d)([01]\d)\b", r"\1 \2", words)
        words = _with_numerals(words)
        years |= _years(words, line)
        if _is_vague(words, line, source):
            is_vague = True
        else:
            parts += filter(None, [_within(words, line, source)])
    within = parts[0] if len(set(parts)) == 1 else None
    return Caption(source, " ".join(lines), frozenset(years), within, frozenset(dated), is_vague)


def _with_numerals(words: str) -> str:
    """`second quarter` and `triwulan kedua` as `quarter 2`."""
    words = re.sub(rf"\b({_ORDINAL}) ({_UNIT})\b", r"\2 \1", words)
    return re.sub(rf"\b({_UNIT}) ({_ORDINAL})\b", lambda m: f"{m[1]} {_ORDINALS[m[2]]}", words)


def _is_vague(words: str, line: str, source: str) -> bool:
    """M is a week or a month, a week of March has no days, and `provisional` may mean `so far`."""
    months, numbered = _months(words, line, source), _NUMBERED.search(words)
    if re.search(_M_NUMBER, words) and not (months or numbered):
        return True
    week = (when(f"{numbered['unit']} {numbered['first']}") or When()).week if numbered else 0
    is_of_a_month = 0 < week < WEEKS_IN_A_MONTH and any(4 * m.month - 3 > week for m in months)
    follows_year = re.search(r"\d{4} .*\b(" + _MONTH + ")$", words) and not says(words, "until")
    return is_of_a_month or bool(len(months) == 1 and follows_year and says(words, "provisional"))


def _years(words: str, line: str) -> set[int]:
    """With those between two that are joined by a dash."""
    years = years_in(words)
    if short := re.search(r"\b((?:19|20)\d\d) ?[-–/] ?(1[3-9]|[2-9]\d)\b(?![-/])", line):
        years |= {int(short[1][:2] + short[2])} if int(short[1]) in years else set()
    return {*range(min(years), max(years) + 1)} if len(years) == 2 else years


def _within(words: str, line: str, source: str) -> Stretch | None:
    parts = _months(words, line, source)
    if numbered := _NUMBERED.search(words):
        found = (when(f"{numbered['unit']} {n}") for n in numbered.group("first", "last") if n)
        parts = [part for part in found if part] or parts
    if len(parts) == 2 and len(years := sorted(years_in(words))) == 2:
        return Stretch(parts[0]._replace(year=years[0]), parts[1]._replace(year=years[1]))
    if not 0 < len(parts) < 3 or parts[-1] < parts[0]:
        return None
    so_far = re.sub(rf"\bper (?!\d\d? ({_MONTH}))", "", words)
    if len(parts) == 1 and (says(so_far, "until") or says(words, "cumulative")):
        return Stretch(When(*(min(part, 1) for part in parts[0])), parts[0])
    return Stretch(parts[0], parts[-1])


def _months(words: str, line: str, source: str) -> list[When]:
    """In a sentence, `set` and `out` are months only beside a year."""
    if (stretch := span(line.rpartition(":")[2].strip())) and stretch.first.month:
        return list(dict.fromkeys(When(month=part.month) for part in stretch))
    tokens = words.split()
    months = [
        When(month=MONTHS[word])
        for at, word in enumerate(tokens)
        if word in MONTHS and (len(word) > 3 or len(tokens) < 4 or _is_beside_a_period(tokens, at))
    ]
    numbered = re.search(r"\b(?:bulan|bln|month|mes) (?:ke )?(\d\d?)\b", words)
    if source != TITLE:
        numbered = numbered or re.search(r"\b\d{4} (\d\d)$", words)
        numbered = numbered or re.search(r"(?:^|\D )(\d\d) \d{4}$", words)
    if numbered and not months and 0 < int(numbered[1]) <= 12:
        return [When(month=int(numbered[1]))]
    return months


def _is_beside_a_period(tokens: list[str], at: int) -> bool:
    """Other months may stand between, as in `Jan-Mar 2021`."""
    before, after = (
        next((word for word in side if word not in MONTHS), "")
        for side in (tokens[:at][::-1], tokens[at + 1 :])
    )
    return is_year(before) or is_year(after) or says(before, "month") or says(after, "until")


def telling(of_parts: Sequence[Sequence[Caption]]) -> list[list[Caption]]:
    """Where several parts share a title and differ in their names, the names give the period."""
    sources = list(zip(*of_parts, strict=True))
    for name, nothing in (("years", frozenset[int]()), ("within", None)):
        varies = [
            len({getattr(each, name) for each in source} - {nothing}) > 1 for source in sources
        ]
        for n, source in enumerate(sources):
            if any(varies) and not varies[n] and all(getattr(each, name) for each in source):
                sources[n] = tuple(replace(each, **{name: nothing}) for each in source)
    return [list(captions) for captions in zip(*sources, strict=True)]
