"""A model's equations, compiled to give chosen outputs at chosen times."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import sympy

from leptofit.engine.equations import Equations, SolverStatus
from leptofit.engine.solvers.dormand_prince import DormandPrince
from leptofit.model import Model

if TYPE_CHECKING:
    from leptofit.engine.solvers.lsoda import Lsoda

RTOL = 1e-6


class Solution(NamedTuple):
    outputs: np.ndarray
    """(batch, times, totals then levels); NaN in a row that has no solution."""
    status: np.ndarray
    """One `SolverStatus` a row."""


class System:
    """A total is an expression's integral since the time before; a level is its value.

    The parameters named as `inputs` follow given curves instead of staying constant.
    """

    def __init__(
        self,
        model: Model,
        totals: Sequence[sympy.Expr] = (),
        levels: Sequence[sympy.Expr] = (),
        inputs: Sequence[str] = (),
    ) -> None:
        self._equations = Equations(model, totals, levels, inputs)
        self._fast = DormandPrince(self._equations)

    def solve(
        self,
        values: np.ndarray,
        times: np.ndarray,
        rtol: float = RTOL,
        inputs: np.ndarray | None = None,
    ) -> Solution:
        """Solve from time 0 for each row of parameter `values`. `times` must not decrease.

        `inputs` is (batch, time 0 and then `times`, inputs), joined by straight lines. A time
        that is given twice makes a jump. The initial state follows from `values` alone.
        """
        # Kernels trust their arrays' shapes, and reshaping is what checks them.
        values = values.reshape(len(values), self._equations.n_parameters)
        shape = len(values), len(times) + 1, self._equations.n_inputs
        inputs = np.reshape([] if inputs is None else inputs, shape)
        outputs, status = self._fast(values, times, rtol, inputs)
        outputs[status != SolverStatus.SOLVED] = np.nan
        for row in np.flatnonzero(status == SolverStatus.FAILED):
            if (retried := self._stiff(values[row], times, rtol, inputs[row])) is not None:
                outputs[row], status[row] = retried, SolverStatus.STIFF
        return Solution(outputs, status)

    @cached_property
    def _stiff(self) -> "Lsoda":
        from leptofit.engine.solvers.lsoda import Lsoda

        return Lsoda(self._equations)
