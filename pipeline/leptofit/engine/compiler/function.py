"""Expressions, compiled and evaluated for a batch."""

from collections.abc import Sequence

import numpy as np
import sympy

from leptofit.engine.compiler.code import Array, Code
from leptofit.engine.compiler.formulas import Formulas
from leptofit.engine.compiler.kernel import LANES, Kernel, from_lanes, into_lanes
from leptofit.engine.compiler.tracing import Trace
from leptofit.model import Model, symbol


class Batched:
    def __init__(self, formulas: Formulas | Trace) -> None:
        def write(code: Code, arguments: Array, out: Array) -> None:
            for group in code.range(out.shape[1]):
                given = [arguments[i, group] for i in range(formulas.n_arguments)]
                for i, value in enumerate(formulas(code, *given)):
                    out[i, group] = value

        self._kernel, self._formulas = (
            Kernel(write, light=isinstance(formulas, Formulas), arguments=2, out=2),
            formulas,
        )

    def __call__(self, arguments: np.ndarray) -> np.ndarray:
        """(batch, arguments) -> (batch, outputs)"""
        lanes = into_lanes(arguments.reshape(len(arguments), self._formulas.n_arguments))
        out = np.empty((self._formulas.n_outputs, lanes.shape[1], LANES))
        self._kernel(lanes, out)
        return from_lanes(out, len(arguments))


class Function:
    """Of a model's parameters."""

    def __init__(self, model: Model, outputs: Sequence[sympy.Expr]) -> None:
        self._batched = Batched(Formulas(outputs, [*map(symbol, model.parameters)]))

    def __call__(self, values: np.ndarray) -> np.ndarray:
        """(batch, parameters) -> (batch, outputs)"""
        return self._batched(values)
