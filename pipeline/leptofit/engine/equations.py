"""What the solvers are given, and how a solution can end."""

from collections.abc import Collection, Sequence
from enum import IntEnum
from itertools import product

import sympy

from leptofit.engine.compiler.formulas import Formulas, hoist
from leptofit.model import TIME, Model, symbol
from leptofit.model.unevaluated import Abs, Max, Min, Mod, Step


def onset_tolerance(rtol: float) -> float:
    """The absolute error allowed in what rises from 0, until it is large enough for `rtol`.

    From then on a compartment's error is relative however far it falls, as what is left of it in
    a trough decides when the next wave comes.
    """
    return rtol**3


class SolverStatus(IntEnum):
    SOLVED = 0
    IMPOSSIBLE = 1
    """The initial state is negative or not a number, so there is nothing to solve."""
    STIFF = 2
    """Solved, by a method for stiff equations."""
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
        idle: Collection[str] = (),
    ) -> None:
        self.names = names = compartments_behind([*totals, *levels], model)
        rates = [*(model.derivatives[name] for name in names), *totals]
        self.exprs = [_without(rate, {*map(symbol, idle)}) for rate in rates]
        changes = [model.changes(event) for event in model.events.values()]
        jumps = [change.get(name, sympy.S.Zero) for change in changes for name in names]
        states = [*map(symbol, names)]
        varying = [TIME, *states, *map(symbol, inputs)]
        guarded = [_with_guarded_roots(expr, states) for expr in (*self.exprs, *levels, *jumps)]
        hoisted, constants = hoist(guarded, set(varying))
        fixed = [symbol(name) for name in model.parameters if name not in inputs]
        arguments, parts = [*varying, *fixed, *constants], iter(hoisted)

        def next_formulas(count: int) -> Formulas:
            return Formulas([next(parts) for _ in range(count)], arguments)

        self.n_states, self.n_totals, self.n_inputs = len(names), len(totals), len(inputs)
        self.n_outputs = len(totals) + len(levels)
        given = [*model.parameters, *(model.compartments if model.starts_endemic else ())]
        initial = states if model.starts_endemic else [model.initial[name] for name in names]
        self.start = Formulas([*initial, *fixed, *constants.values()], [*map(symbol, given)])
        """(parameters, and any endemic state) -> (states, constants)"""
        self.rates = next_formulas(len(self.exprs))
        """(time, states, inputs, constants) -> the rates of (states, totals)"""
        self.levels = next_formulas(len(levels))
        self.events = [next_formulas(len(names)) for _ in changes]
        """Each gives what it adds to the states."""

        drivers = set().union(*(expr.free_symbols for expr in self.exprs[: len(names)]))
        self.drivers = [index for index, state in enumerate(states) if state in drivers]
        """The states on which some state's rate depends. The others only count."""
        self._hoisted, self._arguments = hoisted[: len(self.exprs)], arguments
        steps = [step for expr in self._hoisted for step in expr.atoms(Step, Mod)]
        toggles = sorted({x for x in steps if isinstance(x, Step) and x.has(*states)}, key=str)
        self.toggles = Formulas(toggles, arguments)
        """The switches that depend on the states."""
        bends = any(expr.has(Min, Max, Abs) for expr in self._hoisted)
        self.is_smooth = not (steps or bends or changes or model.start != 0)
        """If not, rates are read a margin inside each stretch of the grid, clear of any jump."""

    def jacobian(self) -> tuple[list[tuple[int, int]], Formulas]:
        """The places of the entries that are not always 0, and those entries, as `rates`."""
        states = enumerate(map(symbol, self.names))
        slopes = {
            (row, column): rate.diff(state)
            for (column, state), (row, rate) in product(states, enumerate(self._hoisted))
            if rate.has(state)
        }
        return [*slopes], Formulas([*slopes.values()], self._arguments)


def _without(expr: sympy.Expr, zeros: set[sympy.Symbol]) -> sympy.Expr:
    """Less the products that one of the `zeros` is a factor of."""
    return expr.xreplace({x: sympy.S.Zero for x in expr.atoms(sympy.Mul) if zeros & {*x.args}})


def _with_guarded_roots(expr: sympy.Expr, states: Sequence[sympy.Symbol]) -> sympy.Expr:
    """A solver may overshoot an emptying compartment by a rounding, which would have no root."""
    guards = {state: Max(state, sympy.S.Zero) for state in states}
    roots = [x for x in expr.atoms(sympy.Pow) if not x.exp.is_Integer and x.base.has(*states)]
    return expr.xreplace({root: root.base.xreplace(guards) ** root.exp for root in roots})


def compartments_behind(outputs: Sequence[sympy.Expr], model: Model) -> list[str]:
    """The compartments that can affect the outputs. The others need no solving."""
    changes = [model.changes(event) for event in model.events.values()]
    needed: set[str] = set()
    pending = list(outputs)
    while pending:
        found = {name.name for name in pending.pop().free_symbols} & model.compartments.keys()
        for name in found - needed:
            pending += [model.derivatives[name], *(x[name] for x in changes if name in x)]
        needed |= found
    return [name for name in model.compartments if name in needed]
