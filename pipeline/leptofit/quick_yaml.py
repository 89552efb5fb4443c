"""Plain YAML, scanned by libyaml, which is ten times as quick as ruamel.yaml's own scanner.

libyaml reads YAML 1.1, so it is given only text whose syntax is the same in 1.2. What the scalars
mean, and what is wrong with a faulty file, is still for ruamel.yaml to say.
"""

import re
from typing import Any

import yaml
from ruamel.yaml import YAML
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode

_UNUSUAL = re.compile(
    r"""[\t\r\x85\u2028\u2029\ufeff] | ^(%|---|\.\.\.)
    | (^|[\s,\[{])(!|\?|:|[&*]\w[\w-]*+[^\s,\]}])  # a tag, an explicit or empty key, an odd anchor
    | :[,\[\]{}?] | ["'\]}](:\S|\#) | [|>][-+]?[\d\#] | [|>][-+]?\ *(\#.*)?\n\ *[\n\#]""",
    re.MULTILINE | re.VERBOSE,
)
_DEEPEST = 20
_KINDS: dict[type, Any] = {
    yaml.ScalarEvent: ScalarNode,
    yaml.SequenceStartEvent: SequenceNode,
    yaml.MappingStartEvent: MappingNode,
}


class _UnusualError(Exception):
    pass


def composed(text: str, reader: YAML) -> Node | None:
    """As `reader.compose`, but for the marks of lines alone; or None to leave it to that."""
    if not yaml.__with_libyaml__ or _UNUSUAL.search(text):
        return None
    events, anchored = yaml.parse(text, yaml.CBaseLoader), dict[str, Node]()

    def node_of(event: Any, depth: int = 0) -> Node:
        if isinstance(event, yaml.AliasEvent) and event.anchor in anchored:
            return anchored[event.anchor]
        if type(event) not in _KINDS or event.anchor in anchored or depth > _DEEPEST:
            raise _UnusualError
        kind, value = _KINDS[type(event)], getattr(event, "value", [])
        if value == "" and not event.style:  # the two put a missing value on different lines
            raise _UnusualError
        node = kind(reader.resolver.resolve(kind, value, event.implicit), value, event.start_mark)
        if event.anchor:
            anchored[event.anchor] = node
        while kind is not ScalarNode:
            if isinstance(inner := next(events), yaml.CollectionEndEvent):
                break
            item: Any = node_of(inner, depth + 1)
            value.append((item, node_of(next(events), depth + 1)) if kind is MappingNode else item)
        return node

    try:
        next(events), next(events)  # the starts of the stream and of the document
        root = node_of(next(events))
        return root if len([*events]) == 2 else None
    except (yaml.YAMLError, _UnusualError, StopIteration, UnicodeError):
        return None
