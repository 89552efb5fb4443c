"""What each column holds, going by its heading and its cells."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from leptofit.csv_files import unguard
from leptofit.tables.cells.numbers import is_figure, is_unknown
from leptofit.tables.cells.periods import NEVER, When, is_year, split_heading, when
from leptofit.tables.cells.vocabulary import WORDS, fold, has_words, roles_in, says, without
from leptofit.tables.reading.header import Header

PERIODS = ("start", "end", "date", "period", *When._fields)
MEASURES = {
    "cases": ("cases", "deaths"),
    "population": ("population", "births", "deaths"),
    "surveys": ("tested", "positive"),
    "covariates": ("rainfall", "flood"),
}
FIGURES = frozenset({"figure", *(name for names in MEASURES.values() for name in names)})


@dataclass(eq=False)
class Column:
    place: int
    heading: str
    words: str
    """The heading, folded and without its period."""
    when: When
    content: str
    """What most cells are: `figures`, `years`, `periods`, `text`, or `` if there are none."""
    sample: Counter[str]
    roles: list[str]
    """All that the heading could mean."""
    role: str = ""
    chosen: bool = False
    """Whether the user, or a model, gave it its role by name."""

    @property
    def letter(self) -> str:
        letters, rest = "", self.place + 1
        while rest:
            rest, digit = divmod(rest - 1, 26)
            letters = chr(65 + digit) + letters
        return letters

    @property
    def name(self) -> str:
        return self.heading or self.letter

    @property
    def names(self) -> set[str]:
        """What a flag may call it, beside its letter."""
        return {fold(self.heading), self.words} - {""}

    def answers_to(self, name: str) -> bool:
        """Columns across may be picked by some of their words, such as the name of a disease."""
        return fold(name) in self.names or (self.when != NEVER and has_words(self.words, name))

    @property
    def row_measures(self) -> set[str]:
        """What its cells say that their rows hold, if all of them name a measure."""
        measures = {*map(row_measure, self.sample)} if self.content == "text" else set()
        return set() if "" in measures else measures

    @property
    def is_numeric(self) -> bool:
        return self.content in ("figures", "years")

    @property
    def is_part(self) -> bool:
        """Men or women alone."""
        return says(without(self.words, "total"), "part") and not says(self.words, "sex")


def describe(header: Header, body: np.ndarray, unit: str, order: str) -> list[Column]:
    """The columns that have a heading or cells. `unit` is what numbers in a header count."""
    columns, most = [], min(200, 50_000 // len(header.stacks))
    for place, stack in enumerate(header.stacks):
        filled = body[body[:, place] != "", place]
        sample = Counter(filled[:: len(filled) // most + 1])
        content = _content(sample)
        if stack or content:
            period, words = _read_stack(stack, fold(header.title), unit, order)
            heading = unguard(" ".join(stack))
            columns.append(Column(place, heading, words, period, content, sample, roles_in(words)))
    if {column.words for column in columns} & {"m", "l", "f"} == {"m"}:
        for column in (column for column in columns if column.words in WORDS["initials"]):
            column.words = WORDS["initials"][column.words]
            column.roles = roles_in(column.words)
    return columns


def likely_role(column: Column, table: str) -> str:
    """The first role in the heading that suits the cells."""
    foreign = {*MEASURES["surveys"], *MEASURES["covariates"]} - {*MEASURES[table]}
    roles = [role for role in column.roles if role not in foreign]
    if table == "cases" and not roles and "positive" in column.roles:
        return "figure"
    if column.when != NEVER and column.content not in ("text", "periods"):
        roles = [role for role in roles if role in FIGURES or role == "ratio"]
        bare = not without(column.words, "region", "part", "total", "thousands", *PERIODS)
        return roles[0] if roles else "figure" if bare else ""
    if roles[:1] == ["date"] and column.content == "figures" and max(map(len, column.sample)) < 3:
        return "day"
    if column.content == "periods" or (column.content == "years" and "year" in roles):
        suited = [role for role in roles if role in (*PERIODS, "person", "died_on", "age")]
        return suited[0] if suited else "period" if not roles or "time" in roles else roles[0]
    if column.content == "text":
        roles.sort(key=lambda role: role in FIGURES or role == "ratio" or role in PERIODS)
    elif column.is_numeric and roles[:1] == ["region"] and "figure" not in roles:
        return "code"
    if column.is_numeric and roles[:1] in (["sex"], ["region"]) and says(column.words, "total"):
        return "figure"
    return roles[0] if roles else "figure" if column.is_part and column.is_numeric else ""


def row_measure(cell: str) -> str:
    """What a row holds, in a table that has a row for cases, a row for deaths, and so on."""
    roles = [role for role in roles_in(fold(cell)) if role in FIGURES or role == "ratio"]
    return roles[0] if roles and roles[0] != "figure" else ""


def _read_stack(stack: list[str], title: str, unit: str, order: str) -> tuple[When, str]:
    period, words = NEVER, ""
    for cell in stack:
        part, rest = split_heading(cell, order)
        if re.fullmatch(r"(m ?)?\d\d?", rest):  # the number of a week, say, under "Minggu ke-"
            units = [u for text in (words, title) for u in When._fields[:0:-1] if says(text, u)]
            if found := when(rest.lstrip("m "), unit or next(iter(units), "")):
                part, rest = found, ""
        period = When(*(new or old for old, new in zip(period, part, strict=True)))
        words = f"{words} {rest}".strip()
    return period, words


def _content(sample: Counter[str]) -> str:
    kinds: Counter[str] = Counter()
    for cell, count in sample.items():
        if not is_unknown(cell) and (row_measure(cell) or not says(fold(cell), "total")):
            kinds[_kind(cell)] += count
    if kinds["figures"]:
        kinds["figures"] += kinds.pop("years", 0)
    return max(("", "figures", "years", "periods", "text"), key=kinds.__getitem__)


def _kind(cell: str) -> str:
    if is_year(cell):
        return "years"
    if is_figure(cell):
        return "figures"
    return "periods" if when(cell) or when(cell, order="mdy") or when(cell, "week") else "text"
