"""The name of a period, such as `Triwulan II 2023` or `31/12/23`, as its parts."""

import re
from datetime import date, timedelta
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from leptofit.tables.cells.marks import unmarked, unmarked_name
from leptofit.tables.cells.vocabulary import WORDS, fold, says, without


class When(NamedTuple):
    """A part that is not given is 0."""

    year: int = 0
    half: int = 0
    quarter: int = 0
    month: int = 0
    week: int = 0
    day: int = 0

    def holds(self, other: "When") -> bool:
        return all(mine in (0, theirs) for mine, theirs in zip(self, other, strict=True))


class Stretch(NamedTuple):
    """The periods from one to another, both included."""

    first: When
    last: When


NEVER = When()
HIGHEST = When(2999, 2, 4, 12, 53, 31)
MONTHS = {name: n for n, names in enumerate(WORDS["months"], 1) for name in names.split()}
_UNITS = {word: unit for unit, words in WORDS["units"].items() for word in words.split()}
_FILLERS = frozenset(WORDS["fillers"].split())
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_NUMBERED = MONTHS | _ROMAN
_CLOCK = re.compile(
    r"[ T]\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([AP]M)? ?(Z|UTC|[+-]\d\d(:?\d\d)?)?$", re.I
)
_FOOTNOTE = re.compile(r"(?<=\d{4}) ?(\(\d\)|\[YR\d{4}\])$")
_UNTIL = re.compile(
    r" ?(?:[-–—]|\b(?:to|through|s[./]? ?d\.?|sampai|hingga|a|al|até)(?!\w)) ?", re.I
)
_TWO_DATES = re.compile(
    r"(\d{1,4}[-/.]\d\d?[-/.]\d{2,4})\D{1,10}(\d{1,4}[-/.]\d\d?[-/.]\d{2,4})\)?$"
)
NUMBER_AND_YEAR = re.compile(r"\d\d?[/-](19|20)\d\d|(19|20)\d\d([/-]\d\d?|\d\d)")
_EXCEL_ZERO = date(1899, 12, 30)

# Y is a year, M a month's name, U a unit such as "week", and n a number of one or two digits.
# `#` is the number of the unit, and `_` is ignored.
_SHAPES = {
    "Y": "year",
    "M": "month",
    "n": "#",
    "YM": "year month",
    "MY": "month year",
    "Yn": "year #",
    "nY": "# year",
    "Un": "_ #",
    "nU": "# _",
    "YUn": "year _ #",
    "UnY": "_ # year",
    "nUY": "# _ year",
    "YnU": "year # _",
    "YUnn": "year _ # _",
    "Ynn": "year month day",
    "YMn": "year month day",
    "nMY": "day month year",
    "nMn": "day month year",
    "MnY": "month day year",
}
_ORDERS = {"dmy": "day month year", "mdy": "month day year"}


@lru_cache(maxsize=2**16)
def when(cell: str, unit: str = "", order: str = "dmy") -> When | None:
    """`unit` is what the cell's column counts, which gives a bare number its meaning."""
    if len(cell) > 60 or re.match(r"[<>]|\d\d?:\d\d", cell):
        return None
    cell = unmarked_name(unmarked(_FOOTNOTE.sub("", cell)))
    cell = _spelled_out(_CLOCK.sub("", cell), unit)
    words = [word for word in fold(cell).split() if word not in _FILLERS]
    if not 0 < len(words) < 5 or re.fullmatch(r"[-+−(]\d+\)?|\d+[.,]\d|\d+[.,]\d{3,}", cell):
        return None
    shape, values = "".join(map(_shape, words)), [_value(word) for word in words]
    unit = next((_UNITS[word] for word in words if word in _UNITS), unit)
    if shape in ("Yn", "nY") and unit not in When._fields:
        unit = "month"
    if shape in ("nnY", "nnn"):
        names = _ORDERS[order]
    elif shape == "Mn" and re.search(r"[-/'’]\d\d$", cell):
        names = "month year"
    elif shape == "nM" and unit == "month" and values[0] == values[1]:
        names = "_ month"
    elif shape == "YnM" and values[1] == values[2]:
        names = "year _ month"
    elif shape in _SHAPES and ("#" not in _SHAPES[shape] or unit in When._fields[1:]):
        names = _SHAPES[shape].replace("#", unit)
    else:
        return None
    parts = {name: value for name, value in zip(names.split(), values, strict=True) if name != "_"}
    if parts.get("year", 100) < 100:
        parts["year"] = in_full(parts["year"])
    return _real(parts)


def in_full(year: int) -> int:
    """A year of two digits, with the century that POSIX gives it."""
    return year + (2000 if year < 69 else 1900)


def span(cell: str, unit: str = "", order: str = "dmy") -> Stretch | None:
    """One period, or such as `1-7 Jan 2023`. Two years are none: they may be one season."""
    if one := when(cell, unit, order):
        return Stretch(one, one)
    if len(cell) > 60 or not re.search(r"\d|-", cell):
        return None
    if so_far := year_so_far(cell):
        return so_far
    if dates := _TWO_DATES.search(cell):
        first, last = (when(text, "", order) for text in dates.groups())
        return Stretch(first, last) if first and last else None
    for cut in _UNTIL.finditer(cell):
        last = when(cell[cut.end() :], "", order)
        if last and last.month and (first := _start(cell[: cut.start()], last, order)):
            return Stretch(first, last)
    return None


def year_so_far(cell: str) -> Stretch | None:
    """A year that is not over, as in `2024 (Jan-Jun)` or `s.d. Juni 2024`."""
    words = [word for word in fold(cell).split() if word not in _FILLERS]
    months = [MONTHS[word] for word in words if word in MONTHS]
    years = [int(word) for word in words if is_year(word)]
    rest = " ".join(word for word in words if word not in MONTHS and not is_year(word))
    from_january = len(months) == 2 and months[0] == 1 < months[1]
    until_a_month = len(months) == 1 and says(rest, "until")
    if len(years) != 1 or without(rest, "until") or not (from_january or until_a_month):
        return None
    return Stretch(When(years[0], month=1), When(years[0], month=months[-1]))


def _start(text: str, last: When, order: str) -> When | None:
    """The start of a stretch may leave out what it shares with the end."""
    month = next(name for name, number in MONTHS.items() if number == last.month)
    for rest in ("", f" {last.year}", f" {last.year - 1}", f" {month} {last.year}"):
        first = when(text + rest, "", order)
        alike = first and list(map(bool, first)) == list(map(bool, last))
        if first and alike and first < last and not (text.isdigit() and not last.day):
            return first
    return None


def split_heading(cell: str, order: str) -> tuple[When, str]:
    """The period that a heading names, and its other words: `Kasus Jan 2021` has both."""
    if not re.fullmatch(r"\d{5,}", cell) and (whole := when(cell, order=order)):
        return whole, ""
    if re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])(\d\d)?", cell):
        return when(cell, "date") or NEVER, ""
    words = fold(unmarked_name(cell)).split()
    if cell.startswith(("<", ">")):
        return NEVER, " ".join(words)
    stretch = None if says(" ".join(words[:2]), "until") else span(cell, order=order)
    if stretch and (one := _as_one(stretch)):
        return one, ""
    marks = [i for i, word in enumerate(words) if _shape(word) in "YMUn"]
    part = when(" ".join(words[marks[0] : marks[-1] + 1]), order=order) if marks else None
    if part and (not part.year or is_year(str(part.year))):
        rest = words[: marks[0]] + words[marks[-1] + 1 :]
        return part, " ".join(word for word in rest if word not in _FILLERS)
    years = [word for word in words if is_year(word)]
    if len(years) == 1 and not any(word in MONTHS for word in words):
        return When(int(years[0])), " ".join(word for word in words if word not in years)
    return NEVER, " ".join(words)


def _as_one(stretch: Stretch) -> When | None:
    """Three months as their quarter, six as their half-year, and a week as its first day."""
    first, last = stretch
    if first.day and last.day and first.year and last.year:
        days = date(last.year, last.month, last.day) - date(first.year, first.month, first.day)
        return first if days.days == 6 else None
    months = last.month - first.month + 1
    if first.day or first.year != last.year or months not in (3, 6) or last.month % months:
        return None
    number = last.month // months
    return When(first.year, quarter=number) if months == 3 else When(first.year, half=number)


def years_in(text: str) -> set[int]:
    return {int(year) for year in re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", text)}


def is_year(cell: str) -> bool:
    return bool(re.fullmatch(r"(19|20)\d\d(\.0)?", unmarked(cell)))


def is_period(cell: str, unit: str = "") -> bool:
    return bool(span(cell, unit) or span(cell, unit, "mdy"))


def is_like_a_month(words: str) -> bool:
    """Whether folded text has a month's name, however it is misspelt."""
    return any(get_close_matches(word, MONTHS, 1, 0.75) for word in words.split() if len(word) > 2)


def without_periods(words: str) -> str:
    """Folded text without its numbers, months and units of time."""
    kept = (word for word in words.split() if _shape(word) == "?" and word not in _FILLERS)
    return " ".join(word for word in kept if not word.isdigit())


def _spelled_out(cell: str, unit: str) -> str:
    """Undo what a spreadsheet does to a period that it takes for a number."""
    cell = re.sub(r"^(\d+)[.,]0+$", r"\1", cell) if not re.fullmatch(r"2[.,]000", cell) else cell
    if unit == "year" and re.fullmatch(r"[12][., ]\d{3}", cell):
        return cell[0] + cell[2:]
    if unit and re.fullmatch(r"[1-6]\d{4}([.,]\d+)?", cell, re.ASCII):
        return str(_EXCEL_ZERO + timedelta(int(cell[:5])))
    if re.fullmatch(r"\d{4} ?[Mm]\d\d", cell):
        return f"{cell[:4]}-{cell[-2:]}"
    if unit and (packed := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)?", cell)):
        return "-".join(filter(None, packed.groups()))
    return cell


def _shape(word: str) -> str:
    if word.isascii() and word.isdigit():
        return "n" if len(word) < 3 else "Y" if len(word) == 4 and word[0] in "12" else "?"
    return "M" if word in MONTHS else "U" if word in _UNITS else "n" if word in _ROMAN else "?"


def _value(word: str) -> int:
    return int(word) if word.isascii() and word.isdigit() else _NUMBERED.get(word, 0)


def _real(parts: dict[str, int]) -> When | None:
    if not all(1 <= value <= getattr(HIGHEST, name) for name, value in parts.items()):
        return None
    found = When(**parts)
    if found.day and found.month:
        try:
            date(found.year, found.month, found.day)
        except ValueError:
            return None
    return found
