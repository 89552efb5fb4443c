"""The steady states of a model that have no negative compartment."""

from dataclasses import dataclass, replace

import numpy as np

from leptofit.analysis.disease_free import DiseaseFree
from leptofit.analysis.stability import ZERO, RouthHurwitz, routh_hurwitz, verdict
from leptofit.engine import Function
from leptofit.engine.cycles import at_start
from leptofit.engine.field import Field, among
from leptofit.engine.solvers.newton import SAME, SPECK, Residual, distinct, find_roots, is_balanced
from leptofit.model import Model, symbol

STARTS = 150


@dataclass(frozen=True)
class Equilibrium:
    kind: str
    """`disease-free`, `endemic`, or `steady` if the model lists no infected compartments."""
    state: dict[str, float]
    """It leaves out a compartment that only counts, such as the dead, if that keeps growing."""
    eigenvalues: list[complex]
    """Of the Jacobian, from the largest real part down."""
    neutral: int
    """How many of them are 0 only because a total is conserved or a size is free."""
    stability: str
    """`stable`, `unstable` or `undecided`, from the other eigenvalues."""
    routh_hurwitz: RouthHurwitz | None

    @property
    def stable(self) -> bool:
        return self.stability == "stable"


class SteadyStates:
    """Finds equilibria by a numerical search, which cannot prove that there are no others.

    Totals that the flows conserve keep their initial size. States in which a host is extinct are
    left out, unless they are stable.
    """

    def __init__(self, model: Model) -> None:
        self._model = model = at_start(model)
        self._names = np.array([*model.compartments])
        self._field = Field(model)
        self._infected = np.isin(self._names, model.infected)
        self._hosts = np.array(model.hosts)
        ends = [x.source or x.target for x in model.flows.values() if not (x.source and x.target)]
        opened = self._hosts[np.isin(self._names, np.array(ends, str))]
        self._is_closed = ~np.isin(self._hosts, opened)
        drivers = set().union(*(rate.free_symbols for rate in model.derivatives.values()))
        self._active = np.array([symbol(name) in drivers for name in model.compartments])
        self._initial = Function(model, [*model.initial.values()])
        uninfected = [*map(symbol, self._names[self._active & ~self._infected])]
        self._disease_free = DiseaseFree(model, uninfected if model.infected else [])

    @np.errstate(all="ignore")
    def find(self, values: np.ndarray) -> list[Equilibrium]:
        """The disease-free states first, and then the others by the number infected."""
        if not (active := self._active).any():
            return []
        initial, healthy = self._initial(values[None])[0], self._healthy(values)
        rest = np.where(healthy >= 0, healthy, initial)
        sizes = self._of_host(np.fmax(rest, initial))
        scale = np.where(sizes > 0, sizes, 1.0)[active]
        field, rng = self._field.at(values[None]), np.random.default_rng(0)
        residual = among(field, active)
        conserved = _conserved(residual, scale, rng)

        count = max(4, min(STARTS, 30_000 // len(scale) ** 2))
        scattered = scale * 1e-6 ** (rng.uniform(size=(count, len(scale))) ** 3)
        # The initial sizes can be far too small a guide, as for shares or for bacteria in water.
        boosts = 1e6 ** rng.uniform(size=(count, len(sizes)))
        scattered[::3] *= boosts[::3, self._hosts[active]]
        starts = np.vstack([rest[active], initial[active], scattered])
        roots = find_roots(_holding(residual, conserved, initial[active]), starts, scale)
        most = np.where(self._is_closed, (1 + SAME) * self._of_host(initial), np.inf)[active]
        roots = [root for root in roots if (root <= most).all()]
        rates, jacobians = residual(healthy[None, active])
        if abs(rates).max() <= SPECK * abs(jacobians).max() * scale.max() or is_balanced(
            rates, jacobians, healthy[None, active]
        ):
            roots.insert(0, healthy[active])
        states = np.tile(rest, (len(roots := distinct(roots)), 1))
        states[:, active] = np.reshape(roots, (-1, len(scale)))
        found = self._select([self._examine(x, field, len(conserved)) for x in states], healthy)
        return [
            replace(point, state=self._shown(point.state, initial), routh_hurwitz=_criterion(point))
            for point in found
        ]

    def _of_host(self, sizes: np.ndarray) -> np.ndarray:
        """For each compartment, the total of its host."""
        return np.bincount(self._hosts, sizes)[self._hosts]

    def _healthy(self, values: np.ndarray) -> np.ndarray:
        """The disease-free state that R0 is taken at, or NaN."""
        state = np.full(len(self._names), 0.0 if self._infected.any() else np.nan)
        found = self._disease_free.find(values[None]).states[0]
        state[np.isin(self._names, self._disease_free.names)] = found
        return state

    def _shown(self, state: dict[str, float], initial: np.ndarray) -> dict[str, float]:
        """Stages are summed. A closed host's counters are left out unless its total is right."""
        sizes = np.array([state.get(name, 0.0) for name in self._names])
        is_off = ~np.isclose(self._of_host(sizes), self._of_host(initial))
        unknown = self._names[self._is_closed & is_off & ~self._active]
        state = {name: size for name, size in state.items() if name not in unknown}
        parts = {name: self._model.parts(name) for name in self._model.outline.compartments}
        return {name: sum(map(state.__getitem__, x)) for name, x in parts.items() if x[0] in state}

    def _examine(self, state: np.ndarray, field: Residual, n_conserved: int) -> Equilibrium:
        (rates,), (jacobian,) = field(state[None])
        eigenvalues = np.linalg.eigvals(jacobian).astype(complex)
        kind, neutral = "endemic", n_conserved + int((~self._active).sum())
        if not self._infected.any():
            kind = "steady"
        elif not state[self._infected].any():
            others = np.linalg.eigvals(jacobian[np.ix_(~self._infected, ~self._infected)])
            kind = "disease-free"
            neutral = int((np.abs(others) <= ZERO * np.abs(eigenvalues).max()).sum())
        eigenvalues = eigenvalues[np.argsort(np.abs(eigenvalues))]
        eigenvalues[:neutral] = 0
        steady = self._active | (rates == 0)
        return Equilibrium(
            kind,
            dict(zip(self._names[steady].tolist(), state[steady].tolist(), strict=True)),
            np.sort(eigenvalues)[::-1].tolist(),
            neutral,
            verdict(eigenvalues[neutral:]),
            routh_hurwitz=None,
        )

    def _select(self, found: list[Equilibrium], healthy: np.ndarray) -> list[Equilibrium]:
        kept: list[Equilibrium] = []
        for point in found:
            state = np.array([point.state.get(name, 0.0) for name in self._names])
            alive = np.bincount(self._hosts, state * self._active) > 0
            extinct = ~alive[self._hosts[healthy > 0]].all()
            # Of a continuum of equilibria, one will do.
            repeat = any(other.kind == point.kind for other in kept) and (
                point.stability == "undecided"
                or (point.kind == "disease-free" and (point.neutral or not point.stable))
            )
            if not repeat and (point.stable or not extinct):
                kept.append(point)
        infected = self._names[self._infected]
        return sorted(kept, key=lambda point: sum(point.state.get(x, 0.0) for x in infected))


def _criterion(point: Equilibrium) -> RouthHurwitz | None:
    """It is slow, so it is left until the repeats of a continuum have gone."""
    return routh_hurwitz(np.array(sorted(point.eigenvalues, key=abs)[point.neutral :]))


def _conserved(residual: Residual, scale: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Orthonormal rows c with c·f(x) = 0 for every x: the totals that never change."""
    rates = residual(scale * rng.uniform(0.05, 1, size=(4 * len(scale) + 20, len(scale))))[0]
    rates = rates[np.isfinite(rates).all(axis=1)]
    spans = np.abs(rates).max(axis=0, initial=0)
    spans[spans == 0] = 1.0
    _, sizes, directions = np.linalg.svd(rates / spans)
    laws = directions[(sizes > 1e-13 * sizes.max(initial=0)).sum() :].T
    laws[np.abs(laws) < 1e-9] = 0.0
    return np.linalg.qr(laws / spans[:, None]).Q.T


def _holding(residual: Residual, conserved: np.ndarray, initial: np.ndarray) -> Residual:
    """Add a pull of the conserved totals towards their initial size, which isolates the roots."""
    if not len(conserved):
        return residual
    speed = np.abs(np.nan_to_num(residual(initial[None])[1][0].diagonal())).max() or 1.0
    pull = speed * conserved.T @ conserved

    def held(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        rates, jacobians = residual(x)
        return rates - (x - initial) @ pull, jacobians - pull

    return held
