"""A model's rates of change and their Jacobian, compiled and evaluated for a batch of states."""

import numpy as np

from leptofit.engine.compiler.formulas import Formulas, hoist
from leptofit.engine.compiler.function import Batched, Function
from leptofit.model import TIME, Model, symbol


class Field:
    def __init__(self, model: Model) -> None:
        states = [*map(symbol, model.compartments)]
        parameters = [*map(symbol, model.parameters)]
        rates, constants = hoist([*model.derivatives.values()], {TIME, *states})
        slopes = {
            (row, column): rate.diff(state)
            for row, rate in enumerate(rates)
            for column, state in enumerate(states)
            if rate.has(state)
        }
        self._entries = np.array([*slopes], dtype=int).reshape(-1, 2).T
        self._prepare = Function(model, [*parameters, *constants.values()])
        arguments = [TIME, *states, *parameters, *constants]
        self._evaluate = Batched(Formulas([*rates, *slopes.values()], arguments))

    def __call__(
        self, states: np.ndarray, values: np.ndarray, times: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Rates (batch, n) and Jacobians (batch, n, n), each averaged over `times`."""
        batch, n = states.shape
        constants = self._prepare(values[None]).repeat(batch, axis=0)
        arguments = np.column_stack([np.zeros(batch), states, constants])
        out = np.zeros((batch, n + self._entries.shape[1]))
        with np.errstate(all="ignore"):
            for time in times:
                arguments[:, 0] = time
                out += self._evaluate(arguments) / len(times)
        jacobians = np.zeros((batch, n, n))
        jacobians[:, *self._entries] = out[:, n:]
        return out[:, :n], jacobians
