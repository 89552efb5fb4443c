"""What each name in a model file stands for."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from datetime import date

import sympy

from leptofit.document import Document, Key
from leptofit.errors import suggest
from leptofit.model.expression import (
    DATE_USAGE,
    DAY,
    MAX_DEPTH,
    NAME,
    ExpressionError,
    Term,
    day_of,
    parse,
)
from leptofit.model.loading.schema import ModelFile
from leptofit.model.stages import per_head, stage_names
from leptofit.model.symbolic import R0_SYMBOL, TIME, count_symbol, symbol
from leptofit.results.names import R0

_NAMING = "Use letters, digits and _, and start with a letter."
_BARE_DAY = rf"""(?<![\w."'“‘]){DAY}(?![\w.])"""


class Scope:
    """Parses a file's expressions, writing out definitions and flows where they are named."""

    def __init__(self, document: Document, file: ModelFile) -> None:
        self._document = document
        self._check_names(file)
        self._flows = file.flows
        self._states = {symbol(name) for name in [*file.compartments, *_stages(file)]}
        self._texts: dict[str, tuple[Key, str]] = {
            **{name: (("define", name), text) for name, text in file.define.items()},
            **{name: (("flows", name, "rate"), flow.rate) for name, flow in file.flows.items()},
        }
        plain = [*file.compartments, *file.parameters, *file.covariates, *file.variations]
        self._terms = {name: Term(symbol(name)) for name in plain}
        self._terms["t"] = Term(TIME)
        if "pi" not in self._texts:
            self._terms.setdefault("pi", Term(sympy.pi))
        self._open: list[str] = []
        self.dates: dict[str, date] = {}
        self.written = dict(self._texts.values())
        for name in self._texts:
            self._lookup(name)
        self.start = self.time(("start",), file.start)

    def __getitem__(self, name: str) -> sympy.Expr:
        return self._terms[name].expr

    def parse(self, key: Key, text: str) -> sympy.Expr:
        self.written[key] = text
        with self.at(key):
            return self._term(key, text).expr

    def constant(self, key: Key, text: str) -> sympy.Expr:
        """An expression of the parameters alone, read at the start."""
        return self._stateless(key, self.parse(key, text)).xreplace({TIME: self.start})

    def counted(self, key: Key) -> sympy.Expr:
        """What has been parsed at `key`, with a `count_symbol` for each flow."""

        def lookup(name: str) -> Term:
            if name in self._flows:
                return Term(count_symbol(name))
            return (
                parse(self._texts[name][1], lookup) if name in self._texts else self._lookup(name)
            )

        with self.at(key):
            return parse(self.written[key], lookup).expr

    @contextmanager
    def with_names(self, section: Key, names: Collection[str]) -> Iterator[None]:
        """Further names, which hold only within the block."""
        for name in names:
            if not re.fullmatch(NAME, name):
                raise self._document.error((*section, name), f"'{name}' is not a name.", _NAMING)
            if name in self._terms:
                message = f"'{name}' already stands for something in the model."
                raise self._document.error((*section, name), message, "Rename it.")
        self._terms |= {name: Term(symbol(name)) for name in names}
        yield
        for name in names:
            del self._terms[name]

    def time(self, key: Key, text: str) -> sympy.Expr:
        """When something happens."""
        expr = self._stateless(key, self.parse(key, text))
        if expr.has(TIME):
            remedy = "Give the time itself, such as 30, a parameter or a date."
            raise self._document.error(key, "a time cannot depend on t.", remedy)
        return expr

    def derived(self, texts: Mapping[str, str]) -> dict[str, sympy.Expr]:
        """Call this last: from here on they, and R0, are names too."""
        if R0 not in self._texts:
            self._terms.setdefault(R0, Term(R0_SYMBOL))
        own = {name: (("derived", name), text) for name, text in texts.items()}
        self._texts = own | self._texts
        return {name: self.constant(*entry) for name, entry in own.items()}

    @contextmanager
    def at(self, key: Key) -> Iterator[None]:
        """Give a fault in an expression its line."""
        try:
            yield
        except ExpressionError as error:
            raise self._document.error(key, *error.args) from None
        except RecursionError:
            raise self._document.error(key, "this is too deeply nested.", "Simplify it.") from None

    def _stateless(self, key: Key, expr: sympy.Expr) -> sympy.Expr:
        if used := sorted(map(str, expr.free_symbols & self._states)):
            message = f"this depends on the compartment '{used[0]}'."
            raise self._document.error(key, message, "Use only parameters and numbers here.")
        return expr

    def _term(self, key: Key, text: str) -> Term:
        """A date that stands bare where a time is expected would be read as a subtraction."""
        term = parse(text, self._lookup)
        takes_times = key[0] in ("start", "events") or re.search(r"\b(step|pulse)\s*\(", text)
        if takes_times and (bare := re.search(_BARE_DAY, re.sub(r"date\s*\(.*?\)", "", text))):
            raise ExpressionError(f"{bare[0]} would be a subtraction.", DATE_USAGE)
        return term

    def _lookup(self, name: str) -> Term:
        if name in self._terms:
            return self._terms[name]
        if day := day_of(name):
            self.dates[name] = day
            return Term(symbol(name))
        if name not in self._texts:
            known = [*self._terms, *self._texts]
            raise ExpressionError(f"unknown name '{name}'.", suggest(name, known))
        if name in self._open:
            circle = " -> ".join([*self._open[self._open.index(name) :], name])
            raise ExpressionError(f"circular definitions: {circle}.", "Break the circle.")
        if len(self._open) > MAX_DEPTH:
            raise ExpressionError("definitions are too deeply nested.", "Merge some of them.")
        key, text = self._texts[name]
        self._open.append(name)
        with self.at(key):
            term = self._term(key, text)
            if (flow := self._flows.get(name)) and flow.source and flow.stages > 1:
                last = symbol(stage_names(flow.source, flow.stages)[-1])
                term = term._replace(expr=flow.stages * per_head(term.expr, flow.source) * last)
        self._open.pop()
        self._terms[name] = term
        return term

    def _check_names(self, file: ModelFile) -> None:
        owners = {"t": "time", **dict.fromkeys(_stages(file), "a stage of a compartment")}
        for section in (
            "compartments",
            "parameters",
            "covariates",
            "variations",
            "define",
            "flows",
        ):
            for name in getattr(file, section):
                if section != "flows" and not re.fullmatch(NAME, name):
                    raise self._document.error((section, name), f"'{name}' is not a name.", _NAMING)
                if name in owners:
                    message = f"'{name}' already stands for {owners[name]}."
                    raise self._document.error((section, name), message, "Rename one of them.")
                owners[name] = f"an entry of '{section}'"
        for name in file.derived:
            if not re.fullmatch(NAME, name):
                raise self._document.error(("derived", name), f"'{name}' is not a name.", _NAMING)
            reports_definition = name in file.define and file.derived[name] == name
            if name == R0 or (name in owners and not reports_definition):
                message = f"'{name}' already stands for {owners.get(name, 'what leptofit finds')}."
                raise self._document.error(("derived", name), message, "Rename it.")


def _stages(file: ModelFile) -> list[str]:
    staged = [flow for flow in file.flows.values() if flow.source and flow.stages > 1]
    return [name for flow in staged for name in stage_names(str(flow.source), flow.stages)]
