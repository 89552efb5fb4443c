"""The stack of cells over each column, as its period and its other words."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import takewhile

import numpy as np

from leptofit.tables.cells.periods import (
    MONTHS,
    NEVER,
    NUMBER_AND_YEAR,
    When,
    split_heading,
    when,
    year_so_far,
)
from leptofit.tables.cells.vocabulary import WORDS, fold, roles_in, says, without
from leptofit.tables.columns.column import SAMPLE, Column
from leptofit.tables.layout.header import Header

NUMBERED = re.compile(r"(?:[ms] )?(\d\d?)")
_GLUED = re.compile(rf"([a-z_]+?)({'|'.join(MONTHS)})_?(\d\d|\d{{4}})", re.I)
_ROMAN_MONTHS = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_UNITS = ("week", "month", "quarter", "half")
_MEASURED = ("cases", "deaths", "ratio", "population", "births")
_LONG_PREFIX = 20
_BY_COUNT = {52: "week", 53: "week", **dict.fromkeys(range(28, 32), "day")}

Levels = list[str]
"""The folded words of each row of a header, from the top down."""


def describe(header: Header, body: np.ndarray, unit: str, order: str) -> list[Column]:
    """The columns that have a heading or cells. `unit` is what numbers in a header may count."""
    stacks = _with_months_apart(_without_shared_start(header.stacks))
    split = [[split_heading(cell, order) for cell in stack] for stack in stacks]
    _read_weeks(stacks, split, unit)
    last_months = _read_last_year(stacks, split)
    _read_families(split, unit)
    _read_roman_months(split)
    _read_numbers(split, fold(header.title), unit)
    levels = [[words for _, words in stack if words] for stack in split]
    levels = [*map(_without_summary, _initials_in_full(levels))]
    columns, most = [], min(SAMPLE, 50_000 // len(stacks))
    for place, stack in enumerate(split):
        period = NEVER
        for part, _ in stack:
            period = When(*(new or old for old, new in zip(period, part, strict=True)))
        words = " ".join(levels[place])
        column = Column(place, header.stacks[place], words, period, body[:, place], most)
        column.last_month = last_months.get(place, 0)
        if stack or column.content:
            columns.append(column)
    _take_codes_for_names(columns)
    return columns


def _take_codes_for_names(columns: list[Column]) -> None:
    """Among the codes of other states, `MG` is not *minggu*, nor `PR` *perempuan*."""
    codes = [column for column in columns if re.fullmatch("[A-Z]{2}", column.heading)]
    are_many = len(codes) > max(5, 0.7 * len(columns))
    if are_many and all(column.holds_counts or not column.content for column in codes):
        for column in codes:
            column.retitle("", NEVER)


def _without_shared_start(stacks: list[list[str]]) -> list[list[str]]:
    """A title that an export has put before every heading."""
    tops = [stack[0] for stack in stacks if stack]
    start = re.sub(r"\w+$", "", tops[0][: shared_length(tops)] if tops else "")
    if len(start) < _LONG_PREFIX or len(set(tops)) < 2:
        return stacks
    return [[stack[0].removeprefix(start), *stack[1:]] if stack else [] for stack in stacks]


def _with_months_apart(stacks: list[list[str]]) -> list[list[str]]:
    """A GIS has room for only ten letters, and writes `CHMAR23` beside `CHAPR23`."""
    found = [_GLUED.fullmatch(stack[-1]) if stack else None for stack in stacks]
    matches = [match for match in found if match]
    if len({match[1] for match in matches}) != 1 or len({match[2] for match in matches}) < 2:
        return stacks
    return [
        [*stack[:-1], match[1], f"{match[2]}-{match[3]}"] if match else stack
        for stack, match in zip(stacks, found, strict=True)
    ]


def shared_length(sequences: Iterable[Sequence[str]]) -> int:
    """How many letters, or words, they all start with."""
    return len([*takewhile(lambda items: len(set(items)) == 1, zip(*sequences, strict=False))])


def _read_last_year(stacks: list[list[str]], split: list[list[tuple[When, str]]]) -> dict[int, int]:
    """After whole years, one may go only so far. Returns that month for each of its columns."""
    periods = [period for stack in split for period, _ in stack]
    years = {period.year for period in periods if period == When(period.year)} - {0}
    months = {}
    for place, stack in enumerate(stacks if years else []):
        for depth, cell in enumerate(stack):
            if (so_far := year_so_far(cell)) and so_far.last.year > max(years):
                split[place][depth], months[place] = (When(so_far.last.year), ""), so_far.last.month
    return months


def _read_weeks(stacks: list[list[str]], split: list[list[tuple[When, str]]], unit: str) -> None:
    """`6/2025` is June, unless weeks are asked for or such headings run past 12."""
    found = [
        (n, depth, cell)
        for n, stack in enumerate(stacks)
        for depth, cell in enumerate(stack)
        if NUMBER_AND_YEAR.fullmatch(cell)
    ]
    weeks = [when(cell, "week") for *_, cell in found]
    if unit == "week" or any(week and week.week > 12 for week in weeks):
        for (n, depth, _), week in zip(found, weeks, strict=True):
            split[n][depth] = (week, "") if week and len(found) > 2 else split[n][depth]


def _read_families(split: list[list[tuple[When, str]]], given: str) -> None:
    """`rain01` to `rain31` are days, and `cases_1` to `cases_52` weeks. Twelve need a flag."""
    families = defaultdict(list)
    for stack in split:
        if stack and (match := re.fullmatch(r"(\D+) (\d\d?)( \D+)?", stack[-1][1])):
            families[match[1] + (match[3] or "")].append((int(match[2]), stack))
    for stem, members in families.items():
        unit = "month" if (len(members), given) == (12, "month") else _BY_COUNT.get(len(members))
        words = stem if len(stem) > 1 else ""
        if not words and unit != given:
            continue
        if unit and [number for number, _ in members] == [*range(1, len(members) + 1)]:
            for number, stack in members:
                stack[-1] = stack[-1][0]._replace(**{unit: number}), without(words, unit)


def _read_roman_months(split: list[list[tuple[When, str]]]) -> None:
    if not {words for stack in split for _, words in stack} >= set(_ROMAN_MONTHS):
        return
    for stack in split:
        for depth, (period, words) in enumerate(stack):
            if words in _ROMAN_MONTHS:
                stack[depth] = period._replace(month=_ROMAN_MONTHS.index(words) + 1), ""


def _read_numbers(split: list[list[tuple[When, str]]], title: str, given: str) -> None:
    """Headings 1, 2, 3 are weeks, months or days, as the words over them or their range show."""
    found = [
        (stack, depth, int(match[1]))
        for stack in split
        for depth, (_, words) in enumerate(stack)
        if (match := NUMBERED.fullmatch(words))
    ]
    if not found:
        return
    above = " ".join(words for stack, depth, _ in found for _, words in stack[:depth])
    labels = {stack[-1][1] for stack in split if stack}
    numbers = {number for *_, number in found}
    has_months = any(says(words, "month") for words in labels)
    units = [
        *(unit for unit in _UNITS if says(above, unit)),
        "day" if says(above, "date") or says(above, "day") else "",
        _BY_COUNT.get(max(numbers), "") if len(numbers) > 26 else "",
        given,
        *(unit for unit in _UNITS if says(title, unit) and not (unit == "month" and has_months)),
        "week" if says(title, "epi") else "",
        "month" if numbers == set(range(1, 13)) and not has_months else "",
    ]
    unit = next(filter(None, units), "")
    for stack, depth, number in found:
        if period := when(str(number), unit):
            stack[depth] = period, ""


def _initials_in_full(stacks: list[Levels]) -> list[Levels]:
    """P is *penderita* beside M, and *perempuan* beside L; M is male beside F."""
    last_letter = re.compile(r"(?<=[a-z]{2}) (?=[a-z]$)")
    stacks = [[part for words in stack for part in last_letter.split(words)] for stack in stacks]
    beside = defaultdict(set)
    for stack in stacks:
        for depth, words in enumerate(stack):
            beside[tuple(stack[:depth])].add(words)

    def in_full(words: str, above: Levels) -> str:
        others = beside[tuple(above)]
        for initials, meanings in WORDS["initials"].items():
            if words in initials.split() and others >= set(initials.split()):
                return dict(zip(initials.split(), meanings.split(), strict=True))[words]
        is_beside_cases = any(says(other, "cases") for other in others)
        return "deaths" if words == "m" and is_beside_cases else words

    return [
        [in_full(words, stack[:depth]) for depth, words in enumerate(stack)] for stack in stacks
    ]


def _without_summary(stack: Levels) -> Levels:
    """`Cases and deaths` over a column says less than `Cases` under it."""
    for depth, words in enumerate(stack[:-1]):
        lower = roles_in(" ".join(stack[depth + 1 :]))
        if sum(says(words, role) for role in _MEASURED) > 1 and set(lower) & set(_MEASURED):
            stack[depth] = without(words, *_MEASURED)
    return stack
