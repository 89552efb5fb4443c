"""A language: its texts, which are data under `languages/`, and its numbers, plurals and months.

Those three come from the Unicode CLDR, by way of Babel.
"""

import math
import re
import tomllib
from calendar import monthrange
from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, Literal

from babel import Locale
from babel.numbers import (
    NumberPattern,
    format_decimal,
    format_percent,
    get_decimal_symbol,
    parse_pattern,
)

from leptofit.messages import translated
from leptofit.report.text import TEXTS
from leptofit.results.records import Moment

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_UNGROUPED = re.compile(r"-?(0|[1-9]\d?\d?)(\.\d+)?")
_RARE = 0.01
"""A share of draws below this, or as near to 1, is not given exactly."""


class Language:
    def __init__(self, code: str) -> None:
        self.code, self._locale = code, Locale.parse(code)
        self._texts = _read(TEXTS / f"{code}.toml")
        self._signs = str.maketrans({".": get_decimal_symbol(self._locale), "-": "−"})

    def __call__(self, key: str, /, **values: Any) -> str:
        """The text `section.name`. Where it has plural forms, `n` chooses."""
        section, name = key.split(".")
        text = self._texts[section][name]
        if isinstance(text, dict):
            text = text.get(self._locale.plural_form(values["n"]), text["other"])
        return text.format_map({name: self.plain(value) for name, value in values.items()})

    def gloss(self, text: str | None) -> str:
        """A text from a model file or a stored table: translated if it is known, or as written."""
        return self._texts["glossary"].get(text) or translated(text or "", self.code)

    def localised(self, digits: str, grouped: bool = True) -> str:
        """A number as Python writes it, as this language does, with the same decimals."""
        if _UNGROUPED.fullmatch(digits):
            return digits.translate(self._signs)
        pattern = _pattern(self.code, decimals=len(digits.partition(".")[2]))
        text = format_decimal(Decimal(digits), pattern, self._locale, group_separator=grouped)
        return text.replace("-", "−")

    def plain(self, value: str | float | None) -> str:
        """Text as it is, a whole number in full, and any other to three digits."""
        if value is None or isinstance(value, str):
            return value or ""
        is_whole = abs(value) < 1e12 and value == round(value)
        return self.localised(str(round(value))) if is_whole else self.number(value)

    def number(self, value: float, digits: int = 3) -> str:
        if not math.isfinite(value):
            return f"{value:g}".replace("inf", "∞").replace("-", "−")
        mantissa, power = _rounded(value, digits)
        return self.localised(mantissa) + (f"×{_power_of_ten(power)}" if power else "")

    def short(self, value: float) -> str:
        """Two digits, or all of a whole part that has more."""
        return self.number(value, 2)

    def count(self, value: float) -> str:
        """A forecast count: whole, and with at most three digits that are not 0."""
        return self.plain(round(float(f"{value:.3g}")))

    def tick(self, value: float) -> str:
        """A round number, as short as it can be."""
        mantissa, power = f"{value:.9e}".split("e")
        mantissa = mantissa.rstrip("0").rstrip(".")
        if -5 < int(power) < 6:
            return self.number(value, sum(map(str.isdigit, mantissa)))
        factor = "" if mantissa == "1" else f"{self.localised(mantissa)}×"
        return factor + _power_of_ten(int(power))

    def apart(self, *values: float | None) -> list[str]:
        """With the fewest digits that keep the values from reading as one another, or as 1."""
        known = {1, *(value for value in values if value is not None and math.isfinite(value))}
        enough = (n for n in range(3, 9) if len({_rounded(x, n) for x in known}) == len(known))
        digits = next(enough, 3)
        return ["" if value is None else self.number(value, digits) for value in values]

    def interval(self, middle: float | None, low: float | None, high: float | None) -> str:
        """An estimate with its interval, of which either end may be open."""
        return self.between(*self.apart(middle, low, high))

    def spread(self, middle: float | None, low: float | None, high: float | None) -> str:
        """The same for figures that may be counts."""
        return self.between(*map(self.plain, (middle, low, high)))

    def percent(self, share: float | None) -> str:
        return "" if share is None else _percent(self.code, round(100 * share))

    def share(self, share: float) -> str:
        """In percent, with a decimal or more where a whole number would say too little."""
        if 0 < abs(share) < 0.0095:
            return f"{self.number(100 * share, 1)}%"
        return self.percent(share)

    def change(self, share: float) -> str:
        return "+" * (share > 0) + self.share(share)

    def chance(self, share: float | None) -> str:
        """A share of draws, which cannot show that anything is certain."""
        if share is None or _RARE <= share <= 1 - _RARE:
            return self.percent(share)
        return f"< {self.percent(_RARE)}" if share < _RARE else f"> {self.percent(1 - _RARE)}"

    def listed(self, items: Iterable[str], word: Literal["and", "or"] = "and") -> str:
        *first, last = items
        return self(f"join.{word}", first=", ".join(first), last=last) if first else last

    def month(self, day: datetime, width: Literal["abbreviated", "wide"] = "abbreviated") -> str:
        return _month(self.code, width, day.month)

    def period(self, start: Moment, end: Moment) -> str:
        """Inclusive dates, as whole years or months where they are such."""
        if not isinstance(start, datetime) or not isinstance(end, datetime):
            times = (self.localised(f"{Decimal(f'{time:g}'):f}") for time in (start, end))
            return self("join.time", time=self.span(*times))
        months = start.day == 1 and end.day == monthrange(end.year, end.month)[1]
        years = months and (start.month, end.month) == (1, 12)
        kept = 1 if years else 2 if months else 3
        parts = ([str(x.day), self.month(x), str(x.year)][-kept:] for x in (start, end))
        return self.span(*map(" ".join, parts))

    def span(self, first: str, last: str) -> str:
        return first if first == last else self("join.to", low=first, high=last)

    def between(self, middle: str, low: str, high: str) -> str:
        """An interval of figures that are written out already."""
        if not middle or not (low or high) or low == middle == high:
            return middle
        form = "to" if low and high else "at_least" if low else "at_most"
        return f"{middle} ({self(f'join.{form}', low=low, high=high)})"


@cache
def language_of(code: str) -> Language:
    """The same one each time, so that what is cached by it is found again."""
    return Language(code)


@cache
def _read(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text(encoding="utf-8"))


@cache
def _pattern(code: str, decimals: int) -> NumberPattern:
    """The language's own grouping of digits, with exactly so many decimals."""
    whole = Locale.parse(code).decimal_formats[None].pattern.partition(".")[0]
    return parse_pattern(f"{whole}.{'0' * decimals}" if decimals else whole)


@lru_cache(1_000)
def _percent(code: str, whole: int) -> str:
    return format_percent(Decimal(whole) / 100, locale=code).replace("-", "−")


@cache
def _month(code: str, width: str, month: int) -> str:
    return Locale.parse(code).months["format"][width][month]


def _rounded(value: float, digits: int) -> tuple[str, int]:
    """The digits, and the power of ten to multiply them by; 0 unless they would be too many."""
    if value == 0:
        return "0", 0
    mantissa, power = f"{value:.{digits - 1}e}".split("e")
    if -7 < int(power) < 9:
        return f"{value:.{max(digits - 1 - int(power), 0)}f}", 0
    return mantissa, int(power)


def _power_of_ten(power: int) -> str:
    return "10" + str(power).translate(_RAISED)
