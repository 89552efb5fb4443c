"""A stochastic model's system, with outputs for all that it observes."""

from collections.abc import Hashable

import sympy

from leptofit.engine.stochastic.system import StochasticSystem
from leptofit.inference.problem.compiled import compiled
from leptofit.inference.problem.readings import Columns
from leptofit.inference.problem.regional import RegionalModel
from leptofit.model import Model, symbol
from leptofit.model.noise import NOISES, THINNED, Noise
from leptofit.model.reactions import Network


class Observed:
    """For what is seen by chance, the mean's column has the individuals, before that chance."""

    def __init__(
        self, model: Model, inputs: tuple[str, ...], dated: bool, guided: str | None
    ) -> None:
        network = Network.of(model, [guided] if guided else [])
        self._seen, self._totals = model.observations, [*network.tallies]
        self._parts = {
            name: (
                seen.counted,
                spread := network.chances.get(name, seen.spread),
                spread if seen.shape is None else seen.shape,
            )
            for name, seen in self._seen.items()
        }
        self._levels: list[sympy.Expr] = [
            *dict.fromkeys(
                part
                for name, parts in self._parts.items()
                for part in parts[name in self._totals :]
            )
        ]
        self.system = StochasticSystem(network, self._totals, self._levels, inputs, dated, guided)
        of_state = set(map(symbol, model.compartments))
        self.is_random = [True] * len(self._totals) + [x.has(*of_state) for x in self._levels]
        """For each column, whether it can differ among the particles of a row."""

    def columns(self, measure: str) -> Columns:
        mean, *settings = self._parts[measure]
        first, is_total = len(self._totals), measure in self._totals
        own = self._totals.index(measure) if is_total else first + self._levels.index(mean)
        return Columns(own, *(first + self._levels.index(part) for part in settings))

    def noise(self, measure: str) -> Noise:
        seen = self._seen[measure]
        return NOISES[seen.noise] if seen.chance is None else THINNED


_MADE: dict[Hashable, Observed] = {}


def observed(regional: RegionalModel, inputs: tuple[str, ...], guided: str | None) -> Observed:
    """Made once in a process."""
    key = compiled(regional.model), inputs, regional.clock.dated, guided
    if key not in _MADE:
        _MADE[key] = Observed(regional.model, *key[1:])
    return _MADE[key]
