"""A change to one section of a user's YAML file, by ruamel's round trip.

The round trip keeps comments, order and quotes, but it respells values such as `null`, and puts a
new entry below the comment that introduces the next section. So it is given only the lines of the
section that changes.
"""

import io
from collections.abc import Mapping
from datetime import date
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.scalarstring import DoubleQuotedScalarString
from ruamel.yaml.util import load_yaml_guess_indent

_USUAL_INDENT = 2
_NEVER_FOLDED = 1_000_000


def with_entry(text: str, section: str, name: str, values: Mapping[str, Any]) -> str:
    """The file with `values` set in the entry `name` of a top-level `section`."""
    lines = [f"{line}\n" for line in text.removesuffix("\n").split("\n")]
    span = _lines_of(section, lines)
    own = "".join(lines[span])

    yaml = YAML(pure=True)
    yaml.preserve_quotes, yaml.width = True, _NEVER_FOLDED
    root = yaml.load(own)
    entries = root[section] = root[section] or CommentedMap()
    indent = entries.lc.col if entries and not entries.fa.flow_style() else _USUAL_INDENT
    _, item_indent, dash_offset = load_yaml_guess_indent(own)
    yaml.indent(mapping=indent, sequence=item_indent, offset=dash_offset)
    entries.setdefault(name, CommentedMap()).update({k: _styled(v) for k, v in values.items()})

    yaml.dump(root, edited := io.StringIO())
    lines[span] = [edited.getvalue()]
    return "".join(lines)


def _lines_of(section: str, lines: list[str]) -> slice:
    """From its key to its last value; or all, where sections do not start their own lines."""
    root = YAML(pure=True).load("".join(lines))
    start, column = root.lc.key(section)
    if column or root.fa.flow_style():
        return slice(None)
    later = [line for line, _ in map(root.lc.key, root) if line > start]
    end = min(later, default=len(lines))
    while lines[end - 1].strip()[:1] in ("", "#"):
        end -= 1
    return slice(start, end)


def _styled(value: Any) -> Any:
    """A date is quoted, because DVC cannot read a bare one, and a list stays on its line."""
    if isinstance(value, date):
        return DoubleQuotedScalarString(value.isoformat())
    if isinstance(value, list):
        items = CommentedSeq(value)
        items.fa.set_flow_style()
        return items
    return value
