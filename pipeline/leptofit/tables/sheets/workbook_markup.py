"""Just enough XML to pass quickly over a sheet, and look closely at a few of its rows.

A parser would call back for each of millions of cells. Names are matched whatever their prefix.
"""

import html
import re
from collections.abc import Iterable, Iterator
from functools import cache

PREFIX = rb"(?:[\w.-]++:)?+"

_ATTRIBUTES = rb"""(?:[^<>"']++|"[^<"]*+"|'[^<']*+')*+"""
_ATTRIBUTE = re.compile(rb"""\s%s([\w.-]++)\s*+=\s*+("[^"]*+"|'[^']*+')""" % PREFIX)


@cache
def start_tag(names: bytes) -> re.Pattern[bytes]:
    """For the tags of `names`, such as `a|b`. Its groups are the name and the attributes."""
    return re.compile(rb"<%s(%s)(?=[\s/>])(%s)>" % (PREFIX, names, _ATTRIBUTES))


def elements(xml: bytes, names: bytes) -> Iterator[tuple[bytes, bytes, bytes]]:
    """The name and attributes of each tag of `names`, and all that follows up to the next."""
    parts = start_tag(names).split(xml)
    return zip(parts[1::3], parts[2::3], parts[3::3], strict=True)


def attributes(tag: bytes) -> dict[bytes, bytes]:
    return {name: quoted[1:-1] for name, quoted in _ATTRIBUTE.findall(tag)}


def unescaped(xml: bytes) -> str:
    return html.unescape(xml.decode(errors="replace"))


def whole_rows(chunks: Iterable[bytes], row: bytes) -> Iterator[bytes]:
    """The same bytes, cut only before a tag that is named `row`."""
    held: list[bytes] = []
    for chunk in chunks:
        if found := start_tag(row).search(chunk):
            yield b"".join([*held, chunk[: found.start()]])
            held = [chunk[found.start() :]]
        else:
            held.append(chunk)
    yield b"".join(held)
