"""R(t): how many each infection would cause if everything stayed as it is at that time."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from leptofit.analysis.matrices import Matrices
from leptofit.engine import Function, System
from leptofit.engine.compiler.formulas import Formulas
from leptofit.engine.compiler.function import Batched
from leptofit.engine.endemic import EndemicState
from leptofit.model import TIME, Model, symbol


class EffectiveReproduction:
    """It is NaN wherever F or V fails the next-generation method's conditions.

    Raises `NoR0Error` if infection goes round no loop.
    """

    def __init__(self, model: Model) -> None:
        self._matrices = Matrices(model, per_head=True)
        self._model = model
        self._systems: dict[tuple[str, ...], System] = {}

    def __call__(
        self, values: np.ndarray, times: np.ndarray, names: tuple[str, ...], inputs: np.ndarray
    ) -> np.ndarray:
        """(batch, times). The parameters with these `names` follow the `inputs` of a `System`."""
        if names not in self._systems:
            self._systems[names] = System(self._model, (), self._matrices.entries, names)
        entries = self._systems[names].solve(values, times, inputs=inputs).outputs
        return self._radii(entries.reshape(-1, entries.shape[-1])).reshape(len(values), -1)

    def at_start(self, values: np.ndarray) -> np.ndarray:
        return self.at(self._start(values)[:, 0], values, self._initial(values))

    def at(self, times: np.ndarray, values: np.ndarray, states: np.ndarray) -> np.ndarray:
        """For each row, of a time, the parameters then, and the compartments."""
        return self._radii(self._entries(np.column_stack([times, values, states])))

    def _radii(self, entries: np.ndarray) -> np.ndarray:
        parts = self._matrices.in_batches(entries)
        return np.concatenate([self._matrices.radius(part)[0] for part in parts])

    @cached_property
    def _initial(self) -> Callable[[np.ndarray], np.ndarray]:
        model = self._model
        return (
            EndemicState(model)
            if model.starts_endemic
            else Function(model, [*model.initial.values()])
        )

    @cached_property
    def _start(self) -> Function:
        return Function(self._model, [self._model.start])

    @cached_property
    def _entries(self) -> Batched:
        names = [*self._model.parameters, *self._model.compartments]
        return Batched(Formulas(self._matrices.entries, [TIME, *map(symbol, names)]))
