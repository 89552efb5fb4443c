"""A language: its texts, which are data under `languages/`, and how it writes numbers and dates."""

import math
import tomllib
from calendar import monthrange
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from typing import Any

TEXTS = Path(__file__).with_name("languages")
LANGUAGES = sorted(path.stem for path in TEXTS.glob("*.toml"))
Moment = datetime | float

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Language:
    def __init__(self, code: str) -> None:
        self.code = code
        self._texts = tomllib.loads((TEXTS / f"{code}.toml").read_text(encoding="utf-8"))
        self._signs = str.maketrans(self._texts["signs"])

    def __call__(self, key: str, /, **values: Any) -> str:
        """The text `section.name`. Where it has a singular and a plural, `n` chooses."""
        section, name = key.split(".")
        text = self._texts[section][name]
        if isinstance(text, list):
            text = text[values["n"] != 1]
        return text.format_map({name: self.plain(value) for name, value in values.items()})

    def gloss(self, text: str | None) -> str:
        """A text from a model file or `params.yaml`: translated if it is known, or as written."""
        return self._texts["glossary"].get(text, text or "")

    def localised(self, digits: str) -> str:
        """A number as English writes it, with this language's signs."""
        return digits.translate(self._signs)

    def plain(self, value: str | float | None) -> str:
        """Text as it is, a whole number in full, and any other to three digits."""
        if value is None or isinstance(value, str):
            return value or ""
        whole = abs(value) < 1e12 and value == round(value)
        return f"{value + 0:,.0f}".translate(self._signs) if whole else self.number(value)

    def number(self, value: float, digits: int = 3) -> str:
        if value == 0 or not math.isfinite(value):
            return f"{value + 0:g}".replace("inf", "∞").translate(self._signs)
        mantissa, power = f"{value:.{digits - 1}e}".split("e")
        if -7 < int(power) < 9:
            return f"{value:,.{max(digits - 1 - int(power), 0)}f}".translate(self._signs)
        return f"{mantissa.translate(self._signs)}×{_power_of_ten(int(power))}"

    def tick(self, value: float) -> str:
        """A round number, as short as it can be."""
        mantissa, power = f"{value:.9e}".split("e")
        mantissa = mantissa.rstrip("0").rstrip(".")
        if -5 < int(power) < 6:
            return self.number(value, sum(map(str.isdigit, mantissa)))
        factor = "" if mantissa == "1" else f"{mantissa.translate(self._signs)}×"
        return factor + _power_of_ten(int(power))

    def apart(self, *values: float | None) -> list[str]:
        """With the fewest digits that keep the values from reading as one another, or as 1."""
        known = {1, *(value for value in values if value is not None)}
        enough = (n for n in range(3, 9) if len({self.number(x, n) for x in known}) == len(known))
        digits = next(enough, 3)
        return ["" if value is None else self.number(value, digits) for value in values]

    def interval(self, middle: float | None, low: float | None, high: float | None) -> str:
        """An estimate with its interval, of which either end may be open."""
        return self._between(*self.apart(middle, low, high))

    def spread(self, middle: float | None, low: float | None, high: float | None) -> str:
        """The same for figures that may be counts."""
        return self._between(*map(self.plain, (middle, low, high)))

    def percent(self, share: float | None) -> str:
        return "" if share is None else f"{round(100 * share)}%".translate(self._signs)

    def chance(self, share: float | None) -> str:
        """A share of draws, which cannot show that anything is certain."""
        if share is None or 0.01 <= share <= 0.99:
            return self.percent(share)
        return "< 1%" if share < 0.01 else "> 99%"

    def listed(self, items: Iterable[str]) -> str:
        *first, last = items
        return self("join.and", first=", ".join(first), last=last) if first else last

    def month(self, day: datetime) -> str:
        return self._texts["calendar"]["months"][day.month - 1]

    def period(self, start: Moment, end: Moment) -> str:
        """Inclusive dates, as whole years or months where they are such."""
        if not isinstance(start, datetime) or not isinstance(end, datetime):
            times = (f"{time:g}".translate(self._signs) for time in (start, end))
            return self("join.time", time=self.span(*times))
        months = start.day == 1 and end.day == monthrange(end.year, end.month)[1]
        years = months and (start.month, end.month) == (1, 12)
        kept = 1 if years else 2 if months else 3
        parts = ([str(x.day), self.month(x), str(x.year)][-kept:] for x in (start, end))
        return self.span(*map(" ".join, parts))

    def span(self, first: str, last: str) -> str:
        return first if first == last else self("join.to", low=first, high=last)

    def _between(self, middle: str, low: str, high: str) -> str:
        if not middle or not (low or high) or low == middle == high:
            return middle
        form = "to" if low and high else "at_least" if low else "at_most"
        return f"{middle} ({self(f'join.{form}', low=low, high=high)})"


def _power_of_ten(power: int) -> str:
    return "10" + str(power).translate(_RAISED)
