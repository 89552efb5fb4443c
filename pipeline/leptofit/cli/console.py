"""What commands say beside their results."""

import io
import os
import stat
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from leptofit.cli.wording import finding_text, labelled, worded
from leptofit.errors import MOST_SHOWN, Finding


def say(text: str) -> None:
    """Print whole English sentences, in the terminal's language."""
    print(worded(text))


def remark(text: str) -> None:
    """As `say`, but to stderr, where it does not mix with a table that is printed."""
    print(worded(text), file=sys.stderr)


def warn(findings: Sequence[Finding]) -> None:
    for finding in findings[:MOST_SHOWN]:
        _print_warning(finding_text(finding))
    if len(findings) > MOST_SHOWN:
        remark(f"... and {len(findings) - MOST_SHOWN:,} more warnings.")


def _print_warning(text: str) -> None:
    print(labelled("warning", text), file=sys.stderr)


def print_csv(text: str) -> None:
    """Where the output begins a file, with the byte-order mark that `csv_bytes` would give it."""
    if not text.isascii() and _begins_file():
        sys.stdout.write("\ufeff")
    # In pieces: one long write to a pipe that has closed may be cut short without an error.
    for start in range(0, len(text), io.DEFAULT_BUFFER_SIZE):
        sys.stdout.write(text[start : start + io.DEFAULT_BUFFER_SIZE])


def _begins_file() -> bool:
    sys.stdout.flush()
    try:
        output = os.fstat(sys.stdout.fileno())
    except (OSError, ValueError):
        return False
    # The size, as a file that is open for appending may give its position as 0.
    return stat.S_ISREG(output.st_mode) and output.st_size == 0


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """The rows as lines, with each column as wide as its widest cell."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Show Python's warnings without the file and line of the code that gave them."""
    with warnings.catch_warnings():
        warnings.showwarning = lambda text, *_: _print_warning(worded(str(text)))
        yield
