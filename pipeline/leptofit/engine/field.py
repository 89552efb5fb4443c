"""A model's rates at the start and their Jacobian, as means over any cycle, for a batch."""

from functools import cache

import numpy as np

from leptofit.engine.compiler.code import Array, Code
from leptofit.engine.compiler.formulas import Formulas, hoist
from leptofit.engine.compiler.function import Function
from leptofit.engine.compiler.kernel import Kernel, from_lanes, into_lanes
from leptofit.engine.cycles import Cycle, at_start
from leptofit.engine.solvers.newton import Residual
from leptofit.model import TIME, Model, symbol

_JUST_ABOVE = 1e-100
"""Slopes are taken this far from an empty compartment, so that that of max(I, 0) is 1."""


class Field:
    def __init__(self, model: Model) -> None:
        model = at_start(model)
        states = [*map(symbol, model.compartments)]
        parameters = [*map(symbol, model.parameters)]
        self._cycle = Cycle(model, [*model.derivatives.values()])
        rates, constants = hoist([*model.derivatives.values()], {TIME, *states})
        raised = {state: symbol(f"#{state}") for state in states}
        slopes = {
            (row, column): rate.diff(state).xreplace(raised)
            for row, rate in enumerate(rates)
            for column, state in enumerate(states)
            if rate.has(state)
        }
        self._entries = np.array([*slopes], dtype=int).reshape(-1, 2).T
        self._prepare = Function(model, [*parameters, *constants.values()])
        arguments = [TIME, *states, *raised.values(), *parameters, *constants]
        self._formulas = Formulas([*rates, *slopes.values()], arguments)
        self._kernel = Kernel(
            self._write, light=not self._cycle, times=2, weights=2, given=2, out=2
        )

    def at(self, values: np.ndarray) -> Residual:
        """For as many states as there are rows of `values`, or any number if there is one."""
        constants, rule = self._prepare(values), self._cycle.quadrature(values)

        @cache
        def rule_in_lanes(batch: int) -> list[np.ndarray]:
            return [into_lanes(np.broadcast_to(x, (batch, x.shape[1]))) for x in rule]

        def residual(states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            batch, n = states.shape
            own = np.broadcast_to(constants, (batch, constants.shape[1]))
            given = into_lanes(np.hstack([states, states + _JUST_ABOVE, own]))
            out = np.zeros((self._formulas.n_outputs, *given.shape[1:]))
            self._kernel(*rule_in_lanes(batch), given, out)
            means, jacobians = from_lanes(out, batch), np.zeros((batch, n, n))
            jacobians[:, *self._entries] = means[:, n:]
            return means[:, :n], jacobians

        return residual

    def _write(self, code: Code, times: Array, weights: Array, given: Array, out: Array) -> None:
        for group in code.range(out.shape[1]):
            arguments = [given[i, group] for i in range(self._formulas.n_arguments - 1)]
            for node in code.range(times.shape[0]):
                for i, value in enumerate(self._formulas(code, times[node, group], *arguments)):
                    out[i, group] += weights[node, group] * value


def among(field: Residual, active: np.ndarray) -> Residual:
    """Of the active compartments: those that some rate depends on."""

    def residual(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        states = np.zeros((len(x), len(active)))
        states[:, active] = x
        rates, jacobians = field(states)
        return rates[:, active], jacobians[:, active][:, :, active]

    return residual
