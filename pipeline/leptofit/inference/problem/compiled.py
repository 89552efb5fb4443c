"""A model's compiled parts, made once in a process and shared by all its regions."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import cached_property

import numpy as np

from leptofit.analysis import NextGeneration, NoR0Error
from leptofit.engine import System
from leptofit.model import Model

R0Function = Callable[[np.ndarray], np.ndarray]


class Compiled:
    def __init__(self, model: Model) -> None:
        self.model = model
        seen = model.observations.values()
        self._totals = list(dict.fromkeys(o.mean for o in seen if o.kind == "total"))
        levels = [o.mean for o in seen if o.kind != "total"] + [o.spread for o in seen]
        self._levels = list(dict.fromkeys(levels))
        self.width = len(self._totals) + len(self._levels)
        self._systems: dict[tuple[str, ...], System] = {}

    def system(self, inputs: tuple[str, ...]) -> System:
        if inputs not in self._systems:
            self._systems[inputs] = System(self.model, self._totals, self._levels, inputs)
        return self._systems[inputs]

    def columns(self, measure: str) -> tuple[int, int]:
        """Where the system's outputs have a measure's mean, and its spread."""
        seen, first_level = self.model.observations[measure], len(self._totals)
        spread = first_level + self._levels.index(seen.spread)
        if seen.kind == "total":
            return self._totals.index(seen.mean), spread
        return first_level + self._levels.index(seen.mean), spread

    @cached_property
    def r0(self) -> R0Function | str:
        """R0 as a function of parameter values, or the reason why there is none."""
        return _r0_of(self.model)

    @cached_property
    def r_at_start(self) -> R0Function | str:
        """The same, among those who are susceptible at time 0."""
        state = {k: v for k, v in self.model.initial.items() if k not in self.model.infected}
        return _r0_of(replace(self.model, disease_free=state))


_MADE: dict[Hashable, Compiled] = {}


def compiled(model: Model) -> Compiled:
    parts = (model.flows, model.initial, model.disease_free, model.observations)
    key = (*model.parameters, model.infected, model.time_unit, *(tuple(p.items()) for p in parts))
    if key not in _MADE:
        _MADE[key] = Compiled(model)
    return _MADE[key]


def _r0_of(model: Model) -> R0Function | str:
    try:
        return NextGeneration(model).r0
    except NoR0Error as reason:
        return str(reason)
