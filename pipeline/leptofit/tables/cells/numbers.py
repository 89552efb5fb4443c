"""Numbers, however their thousands and decimals are marked."""

import math
import re
from typing import NamedTuple

from leptofit.tables.cells.marks import unmarked
from leptofit.tables.cells.vocabulary import fold, says

_PLAIN = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?", re.ASCII)
_OTHER = {".": ",", ",": "."}
_DASHES = ("-", "–", "—", "−", "--", "---")
_FIRST_OF_A_NUMBER = frozenset("0123456789+-−.,*")
_ERROR = re.compile(r"#[A-ZÄÖÜÑÚ¡¿/0 ]{3,}[!?]|#N/[AD]|Err:5\d\d|#{3,}")


class ParsedNumber(NamedTuple):
    value: float
    """With a doubtful mark taken as a decimal one."""
    decimal: str = ""
    """The decimal mark that the cell proves."""
    doubtful: str = ""
    """A mark before exactly three digits, which may be of either kind."""

    @property
    def whole(self) -> float:
        """With a doubtful mark taken as one of thousands, as in a count."""
        return round(self.value * 1000) if self.doubtful else self.value


def number(cell: str) -> ParsedNumber | None:
    """A mark of a footnote is passed over."""
    if cell.isascii() and cell.isdigit() and len(cell) < 300:
        return ParsedNumber(float(cell))
    cell = unmarked(cell).replace("−", "-")
    if grouped := _GROUPED.fullmatch(cell):
        group, decimal = grouped[1], grouped[2] or ""
        if group in _OTHER and not decimal and cell.count(group) == 1:
            return ParsedNumber(float(cell.replace(",", ".")), doubtful=group)
        value = float(cell.replace(group, "").replace(",", "."))
        return (
            ParsedNumber(value, decimal or _OTHER.get(group, "")) if math.isfinite(value) else None
        )
    if _PLAIN.fullmatch(cell) and math.isfinite(value := float(cell.replace(",", "."))):
        return ParsedNumber(value, "." if "." in cell else "," if "," in cell else "")
    return None


def is_dash(cell: str) -> bool:
    return cell in _DASHES


def is_number(cell: str) -> bool:
    return cell[:1] in _FIRST_OF_A_NUMBER and number(cell) is not None


def is_error(cell: str) -> bool:
    """What a spreadsheet shows in place of a value, such as `#REF!`."""
    return bool(_ERROR.fullmatch(cell))


def is_unknown(cell: str) -> bool:
    if cell in ("", "?", ".", "..", "...", "…", ":") or is_error(cell):
        return True
    return len(cell) < 20 and says(fold(cell), "unknown")


def is_figure(cell: str) -> bool:
    return is_number(cell) or is_dash(cell) or cell.casefold() in ("nil", "nihil")
