"""What is found while a table is read."""

from bisect import bisect_right
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
import pandas as pd

from leptofit.errors import Answer, Finding, LeptofitError
from leptofit.tables.options import SKIP, Options, typed

STRIDE = 10**8
"""Where one row of a file holds many periods, the n-th is indexed `row + n * STRIDE`."""
MOST_ANSWERS = 8


def file_row(index: int) -> int:
    return int(index) % STRIDE


def index_after(index: pd.Index, count: int) -> np.ndarray:
    """For rows that are in no file, and are to join those of `index`."""
    return (index.max() // STRIDE + 1 + np.arange(count)) * STRIDE


@dataclass
class Log:
    file: str
    known: Options = Options()  # noqa: RUF009
    """What other files of the same table have shown. It settles only what this one cannot."""
    faults: list[Finding] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """What was understood, and each assumption."""
    headings: dict[tuple[int, str], str] = field(default_factory=dict)
    """The file's own heading for a tidy column, in the n-th period of a row."""
    files: list[tuple[int, str]] = field(default_factory=list)
    """In a table that is joined from several, the least index of each, and its file."""
    shown: dict[str, str] = field(default_factory=dict)
    """The value of each flag that the cells made needless, or "" where a default stood in."""
    obeyed: set[tuple[str, ...]] = field(default_factory=set)
    """The name of each flag that had an effect, followed by its value if it may be repeated."""
    defied: set[str] = field(default_factory=set)
    """The flags that describe a file, and that this one contradicts."""
    letters: dict[str, str] = field(default_factory=dict)
    """The heading of each column that a flag names by its letter."""
    days: list[date] = field(default_factory=list)
    """The first and last days of rows that were gathered into periods."""

    def fault(
        self,
        message: str,
        remedy: str,
        row: int | None = None,
        column: str = "",
        answers: Sequence[Answer] = (),
    ) -> None:
        self.faults.append(self.finding(message, remedy, row, column, answers))

    def warn(self, message: str, remedy: str, row: int | None = None, column: str = "") -> None:
        self.warnings.append(self.finding(message, remedy, row, column))

    def fault_no_rows(self) -> None:
        reasons = [note for note in self.notes if note.startswith("Left out")]
        remedy = " ".join(reasons) or "Add at least one row under the header."
        self.fault("has no rows that are read." if reasons else "has no rows.", remedy)

    def skip_faults(self) -> list[Finding]:
        """Make warnings of the faults that reading has gone on without, and return them."""
        skipped = [fault for fault in self.faults if SKIP in fault.answers]
        self.faults = [fault for fault in self.faults if SKIP not in fault.answers]
        remedy = "It is left out, as --skip-faults asks."
        self.warnings += [replace(fault, remedy=remedy, answers=()) for fault in skipped]
        if skipped:
            self.obey("skip_faults")
        return skipped

    def forget(self, rows: Collection[int]) -> None:
        """What was found in rows that are left out no longer matters."""
        self.faults = [fault for fault in self.faults if fault.row not in rows]
        self.warnings = [warning for warning in self.warnings if warning.row not in rows]

    def obey(self, *flag: str) -> None:
        self.obeyed.add(flag)

    def stop(
        self, message: str, remedy: str, row: int | None = None, column: str = ""
    ) -> LeptofitError:
        """The error for a fault that reading cannot go on from, with those found before it."""
        return LeptofitError(*self.faults, self.finding(message, remedy, row, column))

    def ask(
        self,
        message: str,
        answers: Sequence[Answer],
        row: int | None = None,
        column: str = "",
        excerpt: str = "",
        otherwise: str = "",
    ) -> LeptofitError:
        """The error for a table that can be read in more ways than one, or only with a flag."""
        remedy = "\n".join([*offered(answers), otherwise]).strip()
        finding = self.finding(message, remedy, row, column, answers)
        return LeptofitError(*self.faults, replace(finding, excerpt=excerpt))

    def finding(
        self,
        message: str,
        remedy: str,
        row: int | None,
        column: str,
        answers: Sequence[Answer] = (),
    ) -> Finding:
        return self.locate(Finding(message, remedy, self.file, row, column, answers=tuple(answers)))

    def locate(self, finding: Finding) -> Finding:
        """A finding about the tidy frame, at its place in the file."""
        period, row = divmod(int(finding.row or 0), STRIDE)
        column = self.headings.get((period, finding.column), finding.column)
        file = self.file_of(finding.row) if self.files and finding.row else finding.file
        return replace(finding, file=file, row=row or None, column=column)

    def file_of(self, index: int) -> str:
        at = bisect_right(self.files, index, key=lambda each: each[0])
        return self.files[at - 1][1] if at else self.file

    def files_of(self, index: pd.Index) -> np.ndarray:
        firsts, files = zip((-1, self.file), *self.files, strict=True)
        return np.array(files, object)[np.searchsorted(firsts, index, "right") - 1]


def offered(answers: Sequence[Answer], most: int = MOST_ANSWERS) -> list[str]:
    """Lines that list the answers, after one that introduces them."""
    lines = [
        "Pass one of:" if len(answers) > 1 else "Pass:",
        *(f"  {x}" for x in answer_lines(answers[:most])),
    ]
    return [*lines, f"  and {len(answers) - most:,} more"] if len(answers) > most else lines


def answer_lines(answers: Sequence[Answer]) -> list[str]:
    """The flags of each, with what they mean beside them."""
    flags = [typed(*each.flags) for each in answers]
    width = min(max(map(len, flags)), 45)
    return [f"{text:{width}}  {x.meaning}".rstrip() for text, x in zip(flags, answers, strict=True)]


@dataclass
class Table:
    kind: str
    """`cases`, `population`, `surveys` or `covariates`."""
    frame: pd.DataFrame
    log: Log
    header: tuple[str, ...] = ()
    """The headings of the file's columns."""
    sheets: tuple[str, ...] = ()
    """The names of all its sheets."""
    has_population: bool = False
    """Whether the file also has a column of population."""
    is_line_list: bool = False
    title: str = ""
    diseases: frozenset[str] = frozenset()
    """Those that its title or its name speaks of."""
    is_scaled: bool = False
    """Whether its population was in thousands or millions."""
    outline: pd.DataFrame | None = None
    """Its first and last days, and a figure of each measure, in whichever region they are."""
    is_changed: bool = True
    """False if it is a dataset's own table, to which new files have added nothing."""
    unread: pd.DataFrame | None = None
    """In a dataset's own table, the text of the columns that a user has added."""

    def has_absent_zeros(self, options: Options) -> bool:
        """Whether a period without a row had no case, as in a list of people it had none."""
        return options.absent == "zero" or (self.is_line_list and not options.absent)
