"""Derivatives at 0, taken from the side on which compartments are positive.

SymPy's own would give the guard max(I, 0) the mean of its slopes on the two sides, a half.
"""

from collections.abc import Mapping
from functools import cache, lru_cache

import sympy

from leptofit.model.unevaluated import Abs, Max, Min, Step

Slopes = Mapping[sympy.Symbol, sympy.Expr]


@lru_cache(maxsize=1_000)
def about_zero(expr: sympy.Expr, names: tuple[sympy.Symbol, ...]) -> tuple[sympy.Expr, Slopes]:
    """The value where all of `names` are 0, and the slopes there that are not 0."""
    zeros = dict.fromkeys(names, sympy.S.Zero)

    @cache
    def value(part: sympy.Expr) -> sympy.Expr:
        return part.xreplace(zeros)

    @cache
    def slope(part: sympy.Expr, name: sympy.Symbol) -> sympy.Expr:
        if part == name or not part.has(name):
            return sympy.S.One if part == name else sympy.S.Zero
        at, slopes = [*map(value, part.args)], [slope(x, name) for x in part.args]
        if isinstance(part, Abs | sympy.Abs):
            return _of_greater(at[0], -at[0], slopes[0], -slopes[0])
        if isinstance(part, Max):
            return _of_greater(*at, *slopes)
        if isinstance(part, Min):
            return -_of_greater(*(-x for x in (*at, *slopes)))
        if part.is_Pow and slopes[1] == 0:
            return at[1] * at[0] ** (at[1] - 1) * slopes[0]
        stand_ins = [sympy.Dummy(real=True) for _ in at]
        general, places = part.func(*stand_ins), dict(zip(stand_ins, at, strict=True))
        terms = zip(stand_ins, slopes, strict=True)
        return sympy.Add(*(general.diff(x).xreplace(places) * own for x, own in terms if own != 0))

    slopes = {name: slope(expr, name) for name in names}
    return value(expr), {name: each for name, each in slopes.items() if each != 0}


def _of_greater(
    a: sympy.Expr, b: sympy.Expr, slope_a: sympy.Expr, slope_b: sympy.Expr
) -> sympy.Expr:
    """Where the two are equal, the greater is the one that rises faster."""
    a_holds, b_holds = Step(a - b), Step(b - a)
    tied = a_holds * b_holds * Max(slope_a, slope_b)
    return tied + (1 - b_holds) * slope_a + (1 - a_holds) * slope_b
