"""Numbers, however their thousands and decimals are marked."""

import math
import re
from typing import NamedTuple

from leptofit.tables.cells.vocabulary import fold, says

_PLAIN = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?", re.ASCII)
_OTHER = {".": ",", ",": "."}


class ParsedNumber(NamedTuple):
    value: float
    """With a doubtful mark taken as a decimal one."""
    decimal: str = ""
    """The decimal mark that the cell proves."""
    doubtful: str = ""
    """A mark before exactly three digits, which may be of either kind."""


def number(cell: str) -> ParsedNumber | None:
    cell = cell.replace("−", "-")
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
    return cell in ("-", "–", "—", "−", "--")


def is_unknown(cell: str) -> bool:
    return cell in ("", "?", ".", "..", "...", "…") or (
        len(cell) < 20 and says(fold(cell), "unknown")
    )


def is_figure(cell: str) -> bool:
    return is_dash(cell) or number(cell) is not None or says(fold(cell), "nil")
