"""The steady state of a model when no one is infected."""

import sympy

from leptofit.analysis.algebra import MAX_TERMS, is_zero, size, tidy
from leptofit.model import Model, symbol

State = dict[sympy.Symbol, sympy.Expr]


class NoR0Error(Exception):
    """The model has no basic reproduction number. The message says why."""


def disease_free_state(model: Model) -> State:
    """Each compartment's steady value, with every host alive.

    A compartment that the equations leave open stands for itself, unless the file gives a
    `disease_free` state: those that it does not list are then empty.
    """
    state: State = {symbol(name): sympy.S.Zero for name in model.infected}
    state |= {symbol(name): value for name, value in model.disease_free.items()}
    unknown = [symbol(name) for name in model.compartments if symbol(name) not in state]
    equations = [model.derivatives[x.name].xreplace(state) for x in unknown]
    equations = [equation for equation in equations if not is_zero(equation)]
    while step := _eliminate(equations, unknown):
        unknown = [x for x in unknown if x not in step]
        changed = [(old, old.xreplace(step)) for old in equations]
        equations = [new for old, new in changed if new is old or not is_zero(new)]
        state = {x: value.xreplace(step) for x, value in state.items()} | step
    if model.disease_free and not any(equation.has(*unknown) for equation in equations):
        empty = dict.fromkeys(unknown, sympy.S.Zero)
        return {x: value.xreplace(empty) for x, value in state.items()} | empty
    return state | {x: x for x in unknown}


def _eliminate(equations: list[sympy.Expr], unknown: list[sympy.Symbol]) -> State:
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
