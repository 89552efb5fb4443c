"""Arithmetic, parsed without Python: people share model files, so nothing in one is ever run.

sum     = product (("+" | "-") product)*
product = signed (("*" | "/") signed)*
signed  = ("+" | "-") signed | atom (("^" | "**") signed)?
atom    = number | name | date | name "(" sum ("," sum)* ")" | "(" sum ")"
"""

import math
import re
from collections.abc import Callable
from datetime import date
from functools import lru_cache
from typing import NamedTuple

import sympy

from leptofit.errors import suggest
from leptofit.model import unevaluated

MAX_DEPTH = 40
MAX_SIZE = 2_000
MAX_EXPONENT = 100

NAME = r"[^\W\d]\w*"
DAY = "[0-9]{4}-[0-9]{2}-[0-9]{2}"
_DATE = rf"""date\s*\(\s*["'“‘]?{DAY}["'”’]?\s*\)"""
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_TOKEN = re.compile(rf"{_NUMBER}|{_DATE}|{NAME}|\*\*|\S")
DATE_USAGE = 'Write a date as date("2026-01-31"): the year, the month and the day.'
_ALLOWED = "An expression holds numbers, names, + - * / ^, brackets, and functions such as exp()."


def _pulse(time: sympy.Expr, begin: sympy.Expr, length: sympy.Expr) -> sympy.Expr:
    return unevaluated.Step(time - begin) * (1 - unevaluated.Step(time - begin - length))


FUNCTIONS: dict[str, tuple[Callable[..., sympy.Expr], int]] = {
    "exp": (unevaluated.Exp, 1),
    "log": (sympy.log, 1),
    "sqrt": (sympy.sqrt, 1),
    "sin": (sympy.sin, 1),
    "cos": (sympy.cos, 1),
    "tanh": (unevaluated.Tanh, 1),
    "abs": (unevaluated.Abs, 1),
    "min": (unevaluated.Min, 2),
    "max": (unevaluated.Max, 2),
    "step": (unevaluated.Step, 1),
    "pulse": (_pulse, 2),
    "mod": (unevaluated.Mod, 2),
}


class ExpressionError(Exception):
    """Takes the fault and its remedy. Whoever knows the line adds it."""


class Term(NamedTuple):
    """An expression, with its size and depth once every definition in it is written out."""

    expr: sympy.Expr
    size: int = 1
    depth: int = 1


Lookup = Callable[[str], Term]


def parse(text: str, lookup: Lookup) -> Term:
    """`lookup` says what a name stands for, or raises `ExpressionError`."""
    parser = _Parser(text, lookup)
    term = parser.sum()
    parser.expect("")
    return term


def day_of(name: str) -> date | None:
    """The day, if the name is one that the parser gives to a date."""
    return date.fromisoformat(name[5:-1]) if name.startswith("date(") else None


def parse_call(text: str) -> tuple[str, list[float]]:
    """A name and its constant arguments, as in `lognormal(log(10), 1)`."""

    def no_names(name: str) -> Term:
        if day_of(name):
            remedy = 'Fit a shift from a date, and define the time as date("2026-01-31") + shift.'
            raise ExpressionError("a date is not a number.", remedy)
        raise ExpressionError(f"'{name}' is not a number.", "The arguments must be numbers.")

    parser = _Parser(text, no_names)
    name = parser.take()
    parser.expect("(")
    arguments = parser.arguments()
    parser.expect("")
    return name, [float(argument.expr) for argument in arguments]


class _Parser:
    def __init__(self, text: str, lookup: Lookup) -> None:
        self.tokens = ["", *reversed(_TOKEN.findall(text.replace("−", "-")))]
        self.lookup = lookup
        self.depth = 0

    def take(self) -> str:
        return self.tokens.pop() if len(self.tokens) > 1 else ""

    def accept(self, *choices: str) -> str:
        return self.take() if self.tokens[-1] in choices else ""

    def expect(self, token: str) -> None:
        if (found := self.take()) != token:
            raise _unexpected(found)

    def sum(self) -> Term:
        terms = [self.product()]
        while sign := self.accept("+", "-"):
            term = self.product()
            terms.append(term if sign == "+" else term._replace(expr=-term.expr))
        return _apply(sympy.Add, *terms) if len(terms) > 1 else terms[0]

    def product(self) -> Term:
        terms = [self.signed()]
        while operator := self.accept("*", "/"):
            term = self.signed()
            terms.append(term if operator == "*" else _apply(lambda x: 1 / x, term))
        return _apply(sympy.Mul, *terms) if len(terms) > 1 else terms[0]

    def signed(self) -> Term:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise _too_large()
        if sign := self.accept("+", "-"):
            term = self.signed()
            term = term if sign == "+" else term._replace(expr=-term.expr)
        else:
            term = self.atom()
            if self.accept("^", "**"):
                term = _apply(_power, term, self.signed())
        self.depth -= 1
        return term

    def atom(self) -> Term:
        token = self.take()
        if token == "(":
            term = self.sum()
            self.expect(")")
            return term
        if re.match(r"\.?[0-9]", token):
            return _apply(lambda: _number(float(token)))
        if re.fullmatch(_DATE, token):
            return self.lookup(_date_name(token))
        if not re.fullmatch(NAME, token):
            raise _unexpected(token)
        if not self.accept("("):
            return self.lookup(token)
        if token == "date":
            raise ExpressionError("cannot read this date.", DATE_USAGE)
        if token not in FUNCTIONS:
            raise ExpressionError(f"unknown function '{token}'.", suggest(token, FUNCTIONS))
        function, arity = FUNCTIONS[token]
        if len(arguments := self.arguments()) != arity:
            message = f"{token}() takes {arity} argument(s), not {len(arguments)}."
            raise ExpressionError(message, "Write decimals with a point, not a comma.")
        if function is _pulse:
            arguments.insert(0, self.lookup("t"))
        return _apply(function, *arguments)

    def arguments(self) -> list[Term]:
        terms = [self.sum()]
        while self.accept(","):
            terms.append(self.sum())
        self.expect(")")
        return terms


def _date_name(token: str) -> str:
    (day,) = re.findall(DAY, token)
    try:
        return f"date({date.fromisoformat(day)})"
    except ValueError:
        raise ExpressionError(f"there is no day {day}.", DATE_USAGE) from None


def _number(value: float) -> sympy.Expr:
    """Small whole numbers stay exact, which keeps formulas tidy."""
    exact = abs(value) <= 1e6 and value == int(value)
    return sympy.Integer(int(value)) if exact else sympy.Float(value)


def _power(base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
    if exponent.is_number and abs(exponent) > MAX_EXPONENT:
        raise ExpressionError("a power is too large.", f"Keep powers within ±{MAX_EXPONENT}.")
    if exponent.is_Rational and not exponent.is_Integer:
        exponent = sympy.Float(exponent)  # an exact root of a number can take hours
    return base**exponent


def _apply(operation: Callable[..., sympy.Expr], *terms: Term) -> Term:
    """Every operation passes through here, so none starts on more than it can finish quickly."""
    size = 1 + sum(term.size for term in terms)
    depth = 1 + max((term.depth for term in terms), default=0)
    if size > MAX_SIZE or depth > MAX_DEPTH:
        raise _too_large()
    return Term(_ordinary(operation(*(term.expr for term in terms))), size, depth)


@lru_cache(maxsize=2**12)
def _ordinary(expr: sympy.Expr) -> sympy.Expr:
    """With its constants checked and worked out. Models have most of their parts in common."""
    constants = [expr] if expr.is_number else [part for part in expr.args if part.is_number]
    for constant in constants:
        if _is_small_fraction(constant):
            continue
        value = constant.evalf()
        if not value.is_extended_real or not math.isfinite(value) or 0 < abs(value) < 1e-300:
            message = "this does not work out to an ordinary number."
            raise ExpressionError(message, "Look for a division by 0, log(0), or a huge number.")
    if expr.is_Pow and expr.exp.is_number:
        _power(sympy.S.One, expr.exp)  # (x^a)^b has become x^(ab)
    expr = expr.xreplace({root: root.evalf() for root in constants if root.is_Pow})
    if expr.is_number and not _is_small_fraction(expr):
        expr = _number(float(expr))
    return expr


def _is_small_fraction(number: sympy.Expr) -> bool:
    return number.is_Rational and max(abs(number.p), number.q) <= 10**6


def _too_large() -> ExpressionError:
    return ExpressionError(
        "the expression is too long or too deeply nested, with its definitions written out.",
        f"Keep it within {MAX_SIZE:,} terms and {MAX_DEPTH} levels.",
    )


def _unexpected(token: str) -> ExpressionError:
    if not token:
        return ExpressionError("the expression ends too soon.", "Look for a missing ) or term.")
    if token == "(" or token[0].isalnum():
        return ExpressionError(f"unexpected '{token}'.", "Put an operator such as * before it.")
    return ExpressionError(f"unexpected '{token}'.", _ALLOWED)
