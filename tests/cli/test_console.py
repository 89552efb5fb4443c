import io
import os
from codecs import BOM_UTF8
from contextlib import redirect_stdout

import pytest

from leptofit.cli.console import print_csv


@pytest.mark.parametrize(
    ("before", "text", "mark"),
    [(b"", "β\n" * 9_000, BOM_UTF8), (b"", "b\n", b""), (b"a\n", "β\n", b"")],
    ids=["new", "ascii", "appended"],
)
def test_csv_gets_the_mark_only_at_the_start_of_a_file(before, text, mark, write):
    path = write(before)
    with path.open("a", encoding="utf-8", newline="") as out, redirect_stdout(out):
        print_csv(text)
    assert path.read_bytes() == before + mark + text.encode()


def test_csv_gets_no_mark_in_a_pipe_or_in_memory():
    source, sink = os.pipe()
    with os.fdopen(sink, "w", encoding="utf-8") as out, redirect_stdout(out):
        print_csv("β")
    with os.fdopen(source, "rb") as piped:
        assert piped.read() == "β".encode()
    with redirect_stdout(io.StringIO()) as held:
        print_csv("β")
    assert held.getvalue() == "β"
