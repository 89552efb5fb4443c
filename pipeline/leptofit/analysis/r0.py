"""R0, as the spectral radius of the next-generation matrix F V⁻¹.

van den Driessche and Watmough (2002), Mathematical Biosciences 180, 29–48.
"""

from collections.abc import Sequence

import numpy as np
import sympy

from leptofit.analysis.algebra import is_zero
from leptofit.analysis.disease_free import NoR0Error, disease_free_state
from leptofit.engine import Function
from leptofit.model import TIME, Model, symbol
from leptofit.units import UNITS_PER_YEAR

TIMES_IN_AVERAGE = 48


class NextGeneration:
    """New infections (F) and all other moves (V) among the infected, when they are few.

    Where these vary with time, R0 is that of their averages over the first year.
    """

    def __init__(self, model: Model) -> None:
        self.new, self.moves = _linearise(model)
        self.averaged = self.new.has(TIME) or self.moves.has(TIME)
        self._times = times_in_average(model, [self.new, self.moves])
        self._entries = Function(model, [*self.new, *self.moves])

    def r0(self, values: np.ndarray) -> np.ndarray:
        """R0 for each row of parameter values; NaN where the infected never leave."""
        size = self.new.rows
        entries = sum(self._entries(values, t) for t in self._times) / len(self._times)
        new, moves = np.reshape(entries, (-1, 2, size, size)).swapaxes(0, 1)
        r0 = np.full(len(values), np.nan)
        with np.errstate(all="ignore"):
            valid = np.isfinite(entries).all(axis=1) & (np.linalg.det(moves) > 0)
            matrices = np.linalg.solve(moves[valid], new[valid])
        if size > 1:
            matrices = np.linalg.eigvals(np.nan_to_num(matrices))
        r0[valid] = np.abs(matrices).reshape(-1, size).max(axis=1)
        return r0


def times_in_average(model: Model, exprs: Sequence[sympy.Basic]) -> np.ndarray:
    """Times spread evenly over the first year, or just 0 if nothing varies with time."""
    if not any(expr.has(TIME) for expr in exprs):
        return np.zeros(1)
    return (np.arange(TIMES_IN_AVERAGE) + 0.5) / TIMES_IN_AVERAGE * UNITS_PER_YEAR[model.time_unit]


def _linearise(model: Model) -> tuple[sympy.Matrix, sympy.Matrix]:
    if not model.infected:
        raise NoR0Error("the model file lists no 'infected' compartments")
    infected = [symbol(name) for name in model.infected]
    no_one = dict.fromkeys(infected, sympy.S.Zero)
    change = sympy.Matrix([model.derivatives[name] for name in model.infected])
    for name, flow in model.flows.items():
        if flow.source in model.infected and not is_zero(flow.rate.xreplace(no_one)):
            raise NoR0Error(
                f"the flow '{name}' drains '{flow.source}' even when no one is infected; its rate "
                f"should probably be multiplied by {flow.source}"
            )
    for name, rate in zip(model.infected, change, strict=True):
        if not is_zero(rate.xreplace(no_one)):
            raise NoR0Error(
                f"'{name}' fills even when no one is infected, so infection does not depend on "
                "the infected, and no state is free of disease while that inflow lasts"
            )
    infections = [flow for flow in model.flows.values() if flow.new_infection]
    if not infections:
        raise NoR0Error("no flow is marked 'new_infection: true'")
    arrivals = sympy.Matrix(
        [sum(flow.rate for flow in infections if flow.target == name) for name in model.infected]
    )
    state = disease_free_state(model)
    new = arrivals.jacobian(infected).xreplace(state)
    moves = (arrivals - change).jacobian(infected).xreplace(state)

    # Dead-end hosts add only eigenvalues of 0, so keep the cycles that infection can go round.
    links = sympy.Matrix(*new.shape, lambda i, j: int(new[i, j] != 0 or moves[i, j] != 0))
    cycles = links.strongly_connected_components()
    kept = sorted(i for cycle in cycles if not new[cycle, cycle].is_zero_matrix for i in cycle)
    if not kept:
        raise NoR0Error("the infected do not pass the infection on")
    new, moves = new[kept, kept].applyfunc(sympy.factor_terms), moves[kept, kept]
    if new.has(*state) or moves.has(*state) or new.has(sympy.nan, sympy.zoo):
        raise NoR0Error(
            "the equations do not settle the disease-free state; give it under 'disease_free'"
        )
    return new, moves
