"""The name of a period, such as `Triwulan II 2023` or `31/12/23`, as its parts."""

import re
from datetime import date, timedelta
from typing import NamedTuple

from leptofit.tables.cells.vocabulary import WORDS, fold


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


NEVER = When()
_HIGHEST = When(2999, 2, 4, 12, 53, 31)
_MONTHS = {name: n for n, names in enumerate(WORDS["months"], 1) for name in names.split()}
_UNITS = {word: unit for unit, words in WORDS["units"].items() for word in words.split()}
_FILLERS = frozenset(WORDS["fillers"].split())
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_NUMBERED = _MONTHS | _ROMAN
_CLOCK = re.compile(
    r"[ T]\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([AP]M)? ?(Z|UTC|[+-]\d\d(:?\d\d)?)?$", re.I
)
_FOOTNOTE = re.compile(r" ?(\*+\)?|(?<=\d{4}) \(?\d\)|[¹²³]\)?)$")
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


def when(cell: str, unit: str = "", order: str = "dmy") -> When | None:
    """`unit` is what the cell's column counts, which gives a bare number its meaning."""
    if len(cell) > 60:
        return None
    cell = _spelled_out(_CLOCK.sub("", _FOOTNOTE.sub("", cell)), unit)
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
    elif shape in _SHAPES and ("#" not in _SHAPES[shape] or unit in When._fields[1:]):
        names = _SHAPES[shape].replace("#", unit)
    else:
        return None
    parts = {name: value for name, value in zip(names.split(), values, strict=True) if name != "_"}
    if parts.get("year", 100) < 100:
        parts["year"] += 2000 if parts["year"] < 69 else 1900
    return _real(parts)


def split_heading(cell: str, order: str) -> tuple[When, str]:
    """The period that a heading names, and its other words: `Kasus Jan 2021` has both."""
    if not re.fullmatch(r"\d{5,}", cell) and (whole := when(cell, order=order)):
        return whole, ""
    words = fold(cell).split()
    marks = [i for i, word in enumerate(words) if _shape(word) in "YMUn"]
    if marks and (part := when(" ".join(words[marks[0] : marks[-1] + 1]), order=order)):
        rest = words[: marks[0]] + words[marks[-1] + 1 :]
        return part, " ".join(word for word in rest if word not in _FILLERS)
    years = [word for word in words if _shape(word) == "Y"]
    if len(years) == 1 and not any(word in _MONTHS for word in words) and int(years[0]) >= 1900:
        return When(int(years[0])), " ".join(word for word in words if word not in years)
    return NEVER, " ".join(words)


def years_in(text: str) -> set[int]:
    return {int(year) for year in re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", text)}


def is_year(cell: str) -> bool:
    return bool(re.fullmatch(r"(19|20)\d\d(\.0)?\**", cell))


def _spelled_out(cell: str, unit: str) -> str:
    """Undo what a spreadsheet does to a period that it takes for a number."""
    cell = re.sub(r"^(\d+)[.,]0+$", r"\1", cell) if not re.fullmatch(r"2[.,]000", cell) else cell
    if unit == "year" and re.fullmatch(r"[12][., ]\d{3}", cell):
        return cell[0] + cell[2:]
    if unit and re.fullmatch(r"[1-6]\d{4}([.,]\d+)?", cell, re.ASCII):
        return str(_EXCEL_ZERO + timedelta(int(cell[:5])))
    if unit and (packed := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)?", cell)):
        return "-".join(filter(None, packed.groups()))
    return cell


def _shape(word: str) -> str:
    if word.isascii() and word.isdigit():
        return "n" if len(word) < 3 else "Y" if len(word) == 4 and word[0] in "12" else "?"
    return "M" if word in _MONTHS else "U" if word in _UNITS else "n" if word in _ROMAN else "?"


def _value(word: str) -> int:
    return int(word) if word.isascii() and word.isdigit() else _NUMBERED.get(word, 0)


def _real(parts: dict[str, int]) -> When | None:
    if not all(1 <= value <= getattr(_HIGHEST, name) for name, value in parts.items()):
        return None
    found = When(**parts)
    if found.day and found.month:
        try:
            date(found.year, found.month, found.day)
        except ValueError:
            return None
    return found
