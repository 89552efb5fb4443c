"""A model's compiled parts, made once in a process and shared by all its regions."""

from collections.abc import Hashable
from functools import cached_property

from leptofit.analysis import EffectiveReproduction, NextGeneration, NoR0Error
from leptofit.engine import System
from leptofit.engine.compiler.formulas import Formulas
from leptofit.engine.compiler.function import Batched
from leptofit.inference.problem.readings import Columns
from leptofit.model import R0_SYMBOL, Model, symbol
from leptofit.model.stages import with_delays


class Compiled:
    def __init__(self, model: Model) -> None:
        self.model, self._observed = model, with_delays(model)
        seen = self._observed.observations.values()
        self._totals = list(dict.fromkeys(o.mean for o in seen if o.kind == "total"))
        levels = [o.mean for o in seen if o.kind != "total"] + [o.spread for o in seen]
        levels += [o.shape for o in seen if o.shape is not None]
        self._levels = list(dict.fromkeys(levels))
        self.width = len(self._totals) + len(self._levels)
        self._systems: dict[Hashable, System] = {}

    def system(
        self, inputs: tuple[str, ...], dated: bool, idle: frozenset[str], with_sizes: bool = False
    ) -> System:
        """`with_sizes`, the file's compartments follow the other outputs.

        A `dated` row ends as the next day begins, and so before an event of that day.
        """
        key = inputs, dated and bool(self.model.events), idle, with_sizes
        if key not in self._systems:
            sizes = map(self.model.size, self.model.outline.compartments if with_sizes else ())
            levels = [*self._levels, *sizes]
            self._systems[key] = System(self._observed, self._totals, levels, inputs, dated, idle)
        return self._systems[key]

    def columns(self, measure: str) -> Columns:
        seen, first = self._observed.observations[measure], len(self._totals)
        parts = seen.spread, seen.spread if seen.shape is None else seen.shape
        spread, shape = (first + self._levels.index(part) for part in parts)
        if seen.kind == "total":
            return Columns(self._totals.index(seen.mean), spread, shape)
        return Columns(first + self._levels.index(seen.mean), spread, shape)

    @cached_property
    def generation(self) -> NextGeneration | str:
        """Or the reason why the model has no R0."""
        try:
            return NextGeneration(self.model)
        except NoR0Error as reason:
            return str(reason)

    @cached_property
    def rt(self) -> EffectiveReproduction | None:
        try:
            return EffectiveReproduction(self.model)
        except NoR0Error:
            return None

    @cached_property
    def derived(self) -> Batched:
        """Of the parameters and then R0."""
        arguments = [*map(symbol, self.model.parameters), R0_SYMBOL]
        return Batched(Formulas([*self.model.derived.values()], arguments))


_MADE: dict[Hashable, Compiled] = {}


def compiled(model: Model) -> Compiled:
    parts = [
        model.flows,
        model.events,
        model.initial,
        model.disease_free,
        model.observations,
        model.derived,
    ]
    settings = (
        model.infected,
        model.time_unit,
        model.start,
        model.starts_endemic,
        model.is_stochastic,
        repr(model.values),
    )
    key = (*model.parameters, settings, *(tuple(part.items()) for part in parts))
    if key not in _MADE:
        _MADE[key] = Compiled(model)
    return _MADE[key]
