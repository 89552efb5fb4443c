"""The marks of footnotes, with which offices flag a figure as provisional or revised."""

import re

from leptofit.tables.cells.vocabulary import fold, says

_ANYWHERE = r"""
    \*+\)? | \(\*+\) | [†‡] | [¹²³⁰⁴-⁹ᵃ-ᶻʳ⁽⁾]+\)? | \[\w{1,2}\] | (?<=\ )(?:\d|[a-z]{1,2})\)
"""
# After a name these would be part of it. `5 (2)` may be cases and deaths, and `5 rb` thousands.
_AFTER_A_DIGIT = r"""
    \((?:[a-z]|prov\w*\.?|prelim\w*\.?|est\.?|sementara)\) | [a-z]\) |
    (?<=\d[.,\ ]\d{3})\(\d\) | (?<=\d{5})\(\d\) | (?!rb)(?:[bepr]{1,2}|x{1,3})\b
"""
_OF_A_NUMBER = re.compile(
    rf"^\*+\ ?|(?<=\d)(?:\ ?(?:{_ANYWHERE}|{_AFTER_A_DIGIT})){{1,3}}$", re.X | re.I
)
_OF_A_NOTE = re.compile(r"[*†‡¹²³⁴-⁹]|(\[\w\]|\(?[a-z1-9]\)) ")
_OF_A_NAME = re.compile(rf"(?<=\S)(?:\ ?(?:{_ANYWHERE}|\([pre]\))){{1,3}}$", re.X)


def opens_a_note(cell: str) -> bool:
    """As `*) provisional` and `Source: BPS` do."""
    return bool(_OF_A_NOTE.match(cell)) or says(fold(cell).partition(" ")[0], "note")


def unmarked(cell: str) -> str:
    """A number or a period without its marks."""
    return cell if cell[-1:].isdecimal() and cell[0] != "*" else _OF_A_NUMBER.sub("", cell)


def unmarked_name(cell: str) -> str:
    """A name or a heading without its marks. The end of `(Kode 1)` is not one."""
    if cell[-1:].isalpha() and cell.isascii():
        return cell
    bare = _OF_A_NAME.sub("", cell)
    return bare if bare.count("(") <= bare.count(")") else cell
