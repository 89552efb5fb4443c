"""What the solvers are given, and how a solution can end."""

from collections.abc import Sequence
from enum import IntEnum

import sympy

from leptofit.engine.compiler.formulas import Formulas, hoist
from leptofit.model import TIME, Model, symbol

ATOL = 1e-18
"""Far below one person or any share of a population, so errors are in effect relative."""


class SolverStatus(IntEnum):
    SOLVED = 0
    IMPOSSIBLE = 1
    """The initial state is negative or not a number, so there is nothing to solve."""
    STIFF = 2
    """Solved, by the stiff method."""
    FAILED = 3


class Equations:
    """Totals are extra states that restart from 0 at each time.

    That keeps a small count accurate, however large the counts before it were.
    """

    def __init__(
        self,
        model: Model,
        totals: Sequence[sympy.Expr],
        levels: Sequence[sympy.Expr],
        inputs: Sequence[str],
    ) -> None:
        names = _compartments_behind([*totals, *levels], model)
        rates = [*(model.derivatives[name] for name in names), *totals]
        varying = [TIME, *map(symbol, names), *map(symbol, inputs)]
        hoisted, constants = hoist([*rates, *levels], set(varying))
        fixed = [symbol(name) for name in model.parameters if name not in inputs]
        initial = [model.initial[name] for name in names]
        outputs = [*initial, *fixed, *constants.values()]

        self.n_states, self.n_totals, self.n_inputs = len(names), len(totals), len(inputs)
        self.n_parameters, self.n_outputs = len(model.parameters), len(totals) + len(levels)
        self.start = Formulas(outputs, [TIME, *map(symbol, model.parameters)])
        """(0, parameters) -> (states, constants)"""
        self.rates = Formulas(hoisted[: len(rates)], [*varying, *fixed, *constants])
        """(time, states, inputs, constants) -> the rates of (states, totals)"""
        self.levels = Formulas(hoisted[len(rates) :], [*varying, *fixed, *constants])


def _compartments_behind(outputs: Sequence[sympy.Expr], model: Model) -> list[str]:
    """The compartments that can affect the outputs. The others need no solving."""
    needed: set[str] = set()
    pending = list(outputs)
    while pending:
        found = {name.name for name in pending.pop().free_symbols} & model.compartments.keys()
        pending += [model.derivatives[name] for name in found - needed]
        needed |= found
    return [name for name in model.compartments if name in needed]
