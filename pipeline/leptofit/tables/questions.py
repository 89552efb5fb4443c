"""Errors that a flag can settle: put to the user, or completed into a command that works."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from leptofit.errors import Answer, Finding, Flag, LeptofitError
from leptofit.tables.cells.vocabulary import listed
from leptofit.tables.log import offered
from leptofit.tables.options import typed
from leptofit.tables.sheets.files import SheetCache

T = TypeVar("T")
Flags = tuple[Flag, ...]
Ask = Callable[[Finding], Answer | None]
"""Puts a finding's answers to the user, and returns the one chosen."""

FEW = 5
"""More findings of one kind than this are given as one."""
MOST_TRIES, TRIED_CELLS = 8, 3_000_000
"""To complete a command, files are read again so many times, and up to so many cells in all."""

_PARTICULARS = re.compile(r"'.*'|-?\d[\d.,e+-]*| of \S+")
_STAND_INS = {"YYYY": "2020", "YYYY-MM": "2020-01"}


def condensed(findings: Iterable[Finding]) -> list[Finding]:
    """In the order of the files. Many of one kind become the first, which counts the others."""
    kinds, kept = defaultdict(list), []
    for finding in in_file_order(findings):
        kinds[_PARTICULARS.sub("", finding.message), finding.remedy[:12]].append(finding)
    for first, *others in kinds.values():
        kept += [first, *others] if len(others) < FEW else [_for_all(first, others)]
    return in_file_order(kept)


def in_file_order(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(dict.fromkeys(findings), key=lambda finding: (finding.file, finding.row or 0))


def _for_all(first: Finding, others: list[Finding]) -> Finding:
    places = []
    if rows := dict.fromkeys(each.row for each in others if each.row and each.file == first.file):
        places.append(listed("row", rows))
    if files := {each.file for each in others} - {first.file}:
        places.append(f"{len(files):,} more of the files or sheets")
    where = f" (in {' and '.join(places)})" if places else ""
    return replace(first, message=f"{first.message} There are {len(others):,} more like it{where}.")


def with_flags_of(findings: Iterable[Finding], hint: str) -> list[Finding]:
    """Where the command at hand takes no flags, a remedy that names one says which does."""
    return [
        replace(each, remedy=f"{each.remedy}\n({hint})")
        if re.search("--[a-z]", str(each))
        else each
        for each in findings
    ]


@dataclass
class Inquiry(Generic[T]):
    attempt: Callable[[Flags], T]
    cache: SheetCache
    command: str
    """What the flags follow on the command line."""
    ask: Ask | None = None

    def settle(self, flags: Flags) -> T:
        while True:
            try:
                return self.attempt(flags)
            except LeptofitError as error:
                findings = condensed(error.findings)
            if not _can_be_answered(findings):
                raise LeptofitError(*findings)
            if not (self.ask and (chosen := self.ask(findings[0]))):
                *others, last = findings
                remedy = "\n".join([last.remedy, *self._whole_command(findings, flags)])
                raise LeptofitError(*others, replace(last, remedy=remedy))
            flags += chosen.flags

    def _whole_command(self, findings: list[Finding], flags: Flags) -> list[str]:
        """Take the likeliest answer, to this question and to those that would follow it."""
        lines, shown = [], {finding.answers for finding in findings}
        tries = min(MOST_TRIES, TRIED_CELLS // max(self.cache.size, 1))
        while findings:
            question = findings[0]
            untried = [answer for answer in question.answers if not set(answer.flags) <= set(flags)]
            if not (untried and _can_be_answered(findings)):
                fault = next((each for each in findings if not each.answers), question)
                lines.append(f"This will remain to be mended: {fault.place}: {fault.message}")
                break
            flags += untried[0].flags
            if question.answers not in shown:
                lines += [f"Then, {question.place}: {question.message}", *offered(untried, 4)[1:]]
            tries -= 1
            findings = self._findings(flags) if tries >= 0 else []
        heading = "The whole command is:"
        if any(len(answers) > 1 for answers in shown):
            heading = "The whole command, with the first choice, is:"
        return [*lines, heading, f"  {self.command} {typed(*flags)}"]

    def _findings(self, flags: Flags) -> list[Finding]:
        try:
            self.attempt(tuple(f._replace(value=_STAND_INS.get(f.value, f.value)) for f in flags))
        except LeptofitError as error:
            return condensed(error.findings)
        return []


def _can_be_answered(findings: list[Finding]) -> bool:
    return all(finding.answers for finding in findings)
