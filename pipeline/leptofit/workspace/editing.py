"""A change to one value of a user's YAML file, by ruamel's round trip.

The round trip of a whole file respells values such as `null`, joins lines, and drops the comments
that follow a list. So it is given only the lines of the innermost entry that changes.
"""

import io
import re
from collections.abc import Sequence
from datetime import date
from textwrap import dedent, indent
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.nodes import MappingNode
from ruamel.yaml.scalarstring import DoubleQuotedScalarString

_NEVER_FOLDED = 1_000_000
_COMMENT = re.compile(r"(?<!\S)#.*")
_NO_VALUE = re.compile(r"\s*(#|$)|\.\.\.")


def with_value(text: str, path: Sequence[str], value: Any) -> str:
    """The file with `value` at the `path` of keys, and with all its comments."""
    root = _yaml().compose(text)
    if root.flow_style:
        return _rewritten(text, path, value)
    lines = [f"{line}\n" for line in text.removesuffix("\n").split("\n")]
    span, column, rest = _innermost(root, path, lines)
    edited = _rewritten(dedent("".join(lines[span])), rest, value)
    lines[span] = [indent(edited, " " * column)]
    return "".join(lines)


def _innermost(
    block: MappingNode, path: Sequence[str], lines: list[str]
) -> tuple[slice, int, Sequence[str]]:
    """The lines to write again, which for a new key are none, their indent, and the path there.

    `lines` stop where the block does.
    """
    starts = {key.value: key.start_mark.line for key, _ in block.value}
    start = starts.get(path[0], len(lines))
    end = min((line for line in starts.values() if line > start), default=len(lines))
    while _NO_VALUE.match(lines[end - 1]):
        end -= 1
    inner = next((node for key, node in block.value if key.value == path[0]), None)
    if path[1:] and isinstance(inner, MappingNode) and not inner.flow_style:
        is_alias = inner.start_mark.line < start
        if not is_alias:
            return _innermost(inner, path[1:], lines[:end])
    return slice(min(start, end), end), block.value[0][0].start_mark.column, path


def _rewritten(text: str, path: Sequence[str], value: Any) -> str:
    """The comments of whatever is replaced come after the new value."""
    *parents, last = path
    node = root = _yaml().load(text) if text and parents else CommentedMap()
    for name in parents:
        key = next((each for each in node if str(each) == name), name)  # 2024 is read as a number
        node[key] = node.get(key) or CommentedMap()
        node = node[key]
    node[last] = _styled(value)
    _yaml().dump(root, stream := io.StringIO())
    edited = stream.getvalue()
    lost = [comment for comment in _COMMENT.findall(text) if comment not in edited]
    return edited.removesuffix("\n") + "  " * bool(lost) + "\n".join(lost) + "\n"


def _yaml() -> YAML:
    yaml = YAML(pure=True)
    yaml.preserve_quotes, yaml.width = True, _NEVER_FOLDED
    return yaml


def _styled(value: Any) -> Any:
    """A date is quoted, because DVC cannot read a bare one, and a list stays on its line."""
    if isinstance(value, date):
        return DoubleQuotedScalarString(value.isoformat())
    if isinstance(value, list):
        items = CommentedSeq(value)
        items.fa.set_flow_style()
        return items
    return value
