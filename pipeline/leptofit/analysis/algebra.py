"""Algebra that always ends quickly. SymPy's own can take hours over (a + b + c + d)^100."""

import math
import random
from collections.abc import Sequence
from functools import cache, lru_cache

import sympy

MAX_TERMS = 3_000
"""Formulas are given up beyond this many terms."""
MAX_MONOMIALS, MAX_POWER, MAX_NAMES = 40, 4, 12
"""Factoring is tried only within these."""


@lru_cache(maxsize=10_000)
def is_zero(expr: sympy.Expr) -> bool:
    """Whether an expression is 0 whatever its names stand for, judged at random points."""
    values = [_probe(expr, seed, scale) for seed, scale in enumerate([1.0, 1.0, 1e3, 1e9])]
    defined = [value for value in values if math.isfinite(value)]
    return bool(defined) and not any(defined)


def _probe(expr: sympy.Expr, seed: int, scale: float) -> float:
    @cache
    def value(part: sympy.Expr) -> float:
        if part.is_Symbol:
            return scale * random.Random(f"{seed}{part.name}").uniform(0.1, 0.9)
        parts = [value(argument) for argument in part.args]
        if not all(map(math.isfinite, parts)):
            return math.nan
        if part.is_Add:
            return 0.0 if abs(sum(parts)) < 1e-12 * sum(map(abs, parts)) else sum(parts)
        if part.is_Mul:
            return math.prod(parts)
        try:
            if part.is_Pow:
                return math.pow(*parts)
            return float(part.func(*parts) if parts else part)
        except (TypeError, ValueError, OverflowError):
            return math.nan

    return value(sympy.S(expr))


@lru_cache(maxsize=100_000)
def size(expr: sympy.Expr) -> int:
    return 1 + sum(map(size, expr.args))


@lru_cache(maxsize=1_000)
def tidy(expr: sympy.Expr) -> sympy.Expr:
    """The shortest of a few equal forms."""
    if size(expr) > MAX_TERMS:
        return expr
    if is_zero(expr):
        return sympy.S.Zero
    # Decimals pass as names, or they would be multiplied out into long ones.
    names = {
        x: sympy.Integer(round(x)) if abs(x / (round(x) or 1) - 1) < 1e-14 else sympy.Dummy()
        for x in sorted(expr.atoms(sympy.Float))
    }
    plain = expr.xreplace(names)
    forms = [plain, sympy.factor_terms(plain)]
    if max(_monomials(plain)) <= MAX_MONOMIALS and len(plain.free_symbols) <= MAX_NAMES:
        forms.append(sympy.factor(sympy.cancel(plain)))
    decimals = {name: number for number, name in names.items() if name.is_Dummy}
    return min(reversed(forms), key=sympy.count_ops).xreplace(decimals)


def solved(
    equations: Sequence[sympy.Expr], unknown: Sequence[sympy.Symbol]
) -> dict[sympy.Symbol, sympy.Expr]:
    """Those of the unknowns that make the equations 0 and can be found one at a time."""
    pending, left = [x for x in equations if not is_zero(x)], list(unknown)
    roots: dict[sympy.Symbol, sympy.Expr] = {}
    while step := _eliminate(pending, left):
        left = [x for x in left if x not in step]
        changed = [(old, old.xreplace(step)) for old in pending]
        pending = [new for old, new in changed if new is old or not is_zero(new)]
        roots = {x: value.xreplace(step) for x, value in roots.items()} | step
    return roots


def _eliminate(
    equations: list[sympy.Expr], unknown: list[sympy.Symbol]
) -> dict[sympy.Symbol, sympy.Expr]:
    """Solve the simplest equation that is linear in some unknown, for that unknown."""
    for equation in sorted(equations, key=lambda e: len(e.free_symbols & set(unknown))):
        present = [x for x in reversed(unknown) if equation.has(x)]
        for x in present:
            slope, rest = equation.diff(x), equation.xreplace({x: sympy.S.Zero})
            if is_zero(rest) and not is_zero(slope.diff(x)):
                # Logistic growth: divide by x, to skip the root at which the host is extinct.
                slope, rest = slope.diff(x) / 2, slope.xreplace({x: sympy.S.Zero})
            if not is_zero(slope) and all(is_zero(slope.diff(y)) for y in present):
                root = tidy(-rest / slope.xreplace(dict.fromkeys(present, sympy.S.One)))
                if size(root) <= MAX_TERMS and is_zero(equation.xreplace({x: root})):
                    return {x: root}
    return {}


def _monomials(expr: sympy.Expr) -> tuple[float, float]:
    """At most how many terms a ratio of polynomials has above and below, once multiplied out."""
    if expr.is_Atom:
        return 1, 1
    if expr.is_Pow and expr.exp.is_Integer and abs(expr.exp) <= MAX_POWER:
        above, below = (min(n, 1e9) ** abs(int(expr.exp)) for n in _monomials(expr.base))
        return (above, below) if expr.exp > 0 else (below, above)
    if not (expr.is_Add or expr.is_Mul):
        return math.inf, math.inf
    above, below = (0, 1) if expr.is_Add else (1, 1)
    for top, bottom in map(_monomials, expr.args):
        above = (above * bottom if above else 0) + top * below if expr.is_Add else above * top
        below *= bottom
    return above, below
