"""What is wrong with a user's input, where it is, and what to do about it."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NamedTuple

MOST_SHOWN = 50


class Flag(NamedTuple):
    name: str
    """As a keyword, such as `date_order`."""
    value: str = ""
    """A switch has none."""
    table: str = ""
    """The one table that it is for, if not all."""


class Answer(NamedTuple):
    """One way to settle a finding without touching the file."""

    flags: tuple[Flag, ...]
    meaning: str = ""


@dataclass(frozen=True)
class Finding:
    """One fault or warning. Tables have a `row` and a `column`; YAML files a `line`."""

    message: str
    remedy: str
    file: str = ""
    row: int | None = None
    column: str = ""
    line: int | None = None
    excerpt: str = ""
    answers: tuple[Answer, ...] = field(default=(), compare=False, repr=False)
    """The likeliest comes first."""

    @property
    def place_parts(self) -> list[str]:
        """The file, the row, the column and the line, of which any may be empty."""
        return [
            self.file,
            f"row {self.row}" if self.row else "",
            f"column {self.column}" if self.column else "",
            f"line {self.line}" if self.line else "",
        ]

    @property
    def place(self) -> str:
        return ", ".join(filter(None, self.place_parts))

    def __str__(self) -> str:
        head = ": ".join(filter(None, [self.place, self.message]))
        excerpt = [f"    | {line}" for line in self.excerpt.splitlines()]
        remedy = [f"    {line}" for line in self.remedy.split("\n")]
        return "\n".join(filter(None, [head, *excerpt, *remedy]))


class LeptofitError(Exception):
    """Input that cannot be used. `findings` holds every fault that was found."""

    def __init__(self, *findings: Finding) -> None:
        super().__init__(*findings)
        self.findings = findings

    def __str__(self) -> str:
        lines = [str(finding) for finding in self.findings[:MOST_SHOWN]]
        if len(self.findings) > MOST_SHOWN:
            lines.append(f"... and {len(self.findings) - MOST_SHOWN:,} more.")
        return "\n".join(lines)


def check_regions(names: Iterable[str], known: Collection[str], file: str) -> None:
    for name in names:
        if name not in known:
            raise LeptofitError(Finding(f"has no region '{name}'.", suggest(name, known), file))


def suggest(word: str, known: Iterable[str]) -> str:
    """A remedy for a mistyped name: the nearest known one, or else the choices."""
    names = list(known)
    by_folded = {name.casefold(): name for name in names}
    if close := get_close_matches(word.casefold(), by_folded, n=1):
        return f"Did you mean '{by_folded[close[0]]}'?"
    if not names:
        return "There are none to choose from."
    return f"Choose from: {', '.join(names[:20])}{', ...' if len(names) > 20 else ''}."


class WorkerError(LeptofitError):
    """A fault of the processes that do the work, and not of what they were given."""
