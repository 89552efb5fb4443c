"""R0 as a formula, where the next-generation matrix is simple enough to have one."""

from functools import reduce

import sympy

from leptofit.analysis.algebra import MAX_TERMS, is_zero, size, tidy
from leptofit.model import unevaluated

MAX_COMPARTMENTS = 20


def r0_formula(new: sympy.Matrix, moves: sympy.Matrix) -> sympy.Expr | None:
    """The spectral radius of F V⁻¹; the largest of several if there are separate cycles."""
    if new.rows > MAX_COMPARTMENTS or (matrix := _next_generation(new, moves)) is None:
        return None
    radii = [_radius(matrix[cycle, cycle]) for cycle in matrix.strongly_connected_components()]
    if None in radii:
        return None
    radii = [*dict.fromkeys(radius for radius in radii if radius != 0)] or [sympy.S.Zero]
    formula = reduce(unevaluated.Max, radii)
    return formula if size(formula) <= MAX_TERMS else None


def _next_generation(new: sympy.Matrix, moves: sympy.Matrix) -> sympy.Matrix | None:
    """F V⁻¹ among the states that infections start in, by column operations that turn V into I.

    No pivoting is needed, as V is an M-matrix.
    """
    n = new.rows
    starts = [row for row in range(n) if any(entry != 0 for entry in new[row, :])]
    columns = [[*moves[:, j], *new[starts, j]] for j in range(n)]
    for i in range(n):
        if is_zero(pivot := columns[i][i]):
            return None
        columns[i] = [entry / tidy(pivot) for entry in columns[i]]
        for j in range(n):
            if j != i and (factor := columns[j][i]) != 0:
                columns[j] = [a - factor * b for a, b in zip(columns[j], columns[i], strict=True)]
                if max(map(size, columns[j])) > MAX_TERMS:
                    return None
    return sympy.Matrix([columns[j][n:] for j in starts]).T.applyfunc(tidy)


def _radius(k: sympy.Matrix) -> sympy.Expr | None:
    """Of an irreducible matrix that has rank 1, is one loop of hosts, or has two rows."""
    n, trace = k.rows, sympy.Add(*k.diagonal())
    if all(is_zero(k[i, j] * k[0, 0] - k[i, 0] * k[0, j]) for i in range(n) for j in range(n)):
        return tidy(trace)
    links = [entry for entry in k if entry != 0]
    if len(links) == n:
        return sympy.Pow(tidy(sympy.Mul(*links)), sympy.Rational(1, n), evaluate=False)
    if n == 2:
        square = tidy(k[0, 0] - k[1, 1]) ** 2 + tidy(4 * k[0, 1] * k[1, 0])
        return (trace + sympy.sqrt(square, evaluate=False)) / 2
    return None
