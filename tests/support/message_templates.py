"""The English that the source and the bundled files can show, as templates with `{}` for a slot."""

import ast
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from ruamel.yaml import YAML

ROOT = Path(__file__).parents[2]
PACKAGE = ROOT / "pipeline" / "leptofit"

SILENT_FILES = (
    *("report/", "messages/"),
    *("engine/compiler/", "results/draws", "results/frames", "model/description"),
    *("tables/cells/marks", "tables/cells/periods"),
    *("cli/analyses", "inference/optimise/lmfit_report"),
)
"""These have their own languages, write no message, or stay English."""
SILENT_CALLS = re.compile(
    r"re\.\w+|typer\.\w+|option|symbol|.*\.(pure|startswith|removeprefix|partition)"
    r"|(Type|Attribute|NotStored)Error"
)
SILENT_NAMES = {"_READING_FLAGS", "_PREFACE", "_M_NUMBER"}
PROSE_KEYS = {"about", "reason", "title", "note", "where", "cause", "of", "assumption"}

_PROSE = re.compile(r"(?s)(?=.*[A-Za-z]{2}).* .*|[A-Z][a-z]+[.:]")
_FIGURE_IN_WORDS = re.compile("[a-z]{2} [a-z]|[a-z]{4} | [a-z]{4}|^cost$|^elasticity_")
_WORD_AT = {"answer": 0, "counted": 1, "listed": 0, "labelled": 0}
"""Functions that show one of their arguments, even if it is a single word."""


class Written(NamedTuple):
    text: str
    slots: tuple[ast.FormattedValue, ...] = ()
    is_prose: bool = True

    def holds_number(self, slot: int) -> bool:
        spec = self.slots[slot].format_spec
        return bool(spec and re.fullmatch(r"f'[+#,.\d]*[,efg%]'", ast.unparse(spec)))


def in_source() -> Iterator[tuple[str, Written]]:
    for path in sorted(PACKAGE.rglob("*.py")):
        name = path.relative_to(PACKAGE).as_posix()
        if not name.startswith(SILENT_FILES):
            yield from ((name, each) for each in in_code(path.read_text(encoding="utf-8")))


def in_code(code: str) -> Iterator[Written]:
    return _strings(ast.parse(code))


def _strings(node: ast.AST) -> Iterator[Written]:
    match node:
        case ast.Expr(value=ast.Constant()):
            return
        case ast.arg() | ast.AnnAssign(value=None):
            return
        case ast.AnnAssign(value=value):
            yield from _strings(value)
            return
        case ast.Assign(targets=[ast.Name(id=name)]) if name in SILENT_NAMES:
            return
        case ast.Call(func=called) if SILENT_CALLS.fullmatch(_name(called)):
            return
        case ast.Call(func=ast.Name(id=name), args=args) if name in _WORD_AT:
            for word in args[_WORD_AT[name] :][:1]:
                if isinstance(word, ast.Constant):
                    yield Written(word.value)
        case ast.Constant(value=str()) | ast.JoinedStr():
            pieces = _pieces(node)
            text = "".join(x.value if isinstance(x, ast.Constant) else "{}" for x in pieces)
            slots = tuple(x for x in pieces if isinstance(x, ast.FormattedValue))
            yield Written(text, slots, bool(_PROSE.fullmatch(text)))
            for slot in slots:
                yield from _strings(slot.value)
            return
    if isinstance(node, ast.FunctionDef):
        node.returns = None
    for block in ("body", "orelse"):
        if isinstance(statements := getattr(node, block, None), list):
            _join_halves(statements)
    for child in ast.iter_child_nodes(node):
        yield from _strings(child)


def _name(called: ast.expr) -> str:
    if isinstance(called, ast.Attribute):
        return f"{_name(called.value)}.{called.attr}"
    return getattr(called, "id", "")


def _pieces(node: ast.expr) -> list[ast.expr]:
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        return [node]
    return node.values if isinstance(node, ast.JoinedStr) else []


def _join_halves(statements: list[ast.stmt]) -> None:
    """`text = "a "` and then `text += "b"` are one template."""
    for first, second in list(pairwise(statements)):
        match first, second:
            case ast.Assign(targets=[ast.Name(id=a)]), ast.AugAssign(target=ast.Name(id=b)):
                if a == b and _pieces(first.value) and _pieces(second.value):
                    first.value = ast.JoinedStr(_pieces(first.value) + _pieces(second.value))
                    statements.remove(second)


def in_bundled_files() -> Iterator[str]:
    for path in sorted([*ROOT.glob("models/**/*.yaml"), *ROOT.glob("audit/*.yaml")]):
        yield from _texts(YAML(typ="safe").load(path.read_text(encoding="utf-8")), "")


def _texts(value: object, key: str) -> Iterator[str]:
    if isinstance(value, str) and key in PROSE_KEYS:
        yield value
    elif isinstance(value, list):
        for each in value:
            yield from _texts(each, key)
    elif isinstance(value, dict):
        if key == "figures":
            yield from (name for name in value if _FIGURE_IN_WORDS.search(name))
        for name, each in value.items():
            yield from _texts(each, "about" if key == "compartments" else name)
