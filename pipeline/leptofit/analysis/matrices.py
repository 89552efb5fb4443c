"""New infections (F) and all other moves (V) among the infected, and the radius of F V⁻¹.

van den Driessche and Watmough (2002), Mathematical Biosciences 180, 29–48.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import sympy

from leptofit.analysis.algebra import is_zero
from leptofit.analysis.slopes import Slopes, about_zero
from leptofit.engine.solvers.newton import eigenvalues
from leptofit.model import Model, symbol
from leptofit.model.unevaluated import Abs, Step

ROUNDING = 1e-12
"""Of the largest rate."""
_FEW = 1e-11
"""With a smaller share of everyone infected, a flow is as its slopes say, to within rounding."""
_MOST_CELLS = 2_000_000

Faults = Iterator[tuple[np.ndarray, str]]
"""The rows that fail each condition, and why that leaves them without an R0."""


class NoR0Error(Exception):
    """The model has no basic reproduction number. The message says why."""


class Matrices:
    """F and V in terms of the uninfected compartments, for when the infected are few.

    With `per_head` they are for any number of infected: each flow is then shared out among those
    who drive it. Dead-end hosts add only eigenvalues of 0, so they are left out.
    """

    def __init__(self, model: Model, per_head: bool = False) -> None:
        if not model.infected:
            raise NoR0Error("the model file lists no 'infected' compartments")
        new, moves, self.inflows, risks = _linearised(model, per_head)
        links = sympy.Matrix(*new.shape, lambda i, j: int(new[i, j] != 0 or moves[i, j] != 0))
        loops = links.strongly_connected_components()
        dead_ends = [loop for loop in loops if not any(new[loop, loop])]
        kept = sorted(i for loop in loops if loop not in dead_ends for i in loop)
        if not kept:
            raise NoR0Error(self._why_no_loop(model))
        self.names = [model.infected[i] for i in kept]
        self.new, self.moves = new[kept, kept], moves[kept, kept]
        self._dead_ends = {model.infected[x[0]]: moves[x, x] for x in dead_ends if not per_head}
        self.risks: dict[str, sympy.Expr] = {}
        """For each susceptible compartment, its infections if there were one of each infected."""
        for (source, target), risk in {} if per_head else risks.items():
            if target in self.names:
                self.risks[source] = self.risks.get(source, 0) + risk
        blocks = [self.new, self.moves, *self._dead_ends.values()]
        self.entries = list(
            dict.fromkeys(
                [*(x for y in blocks for x in y), *self.inflows.values(), *self.risks.values()]
            )
        )
        """What `radius` and `faults` are given the values of."""
        self._places = [
            np.reshape([self.entries.index(x) for x in block], block.shape) for block in blocks
        ]

    def never_negative(self) -> Iterator[tuple[sympy.Expr, str]]:
        """Each entry that the method needs to be at least 0, and what it means if it is not."""
        for (_, j), entry in self.new.todok().items():
            yield entry, f"the rate at which '{self.names[j]}' causes infections is below 0"
        for (i, j), entry in self.moves.todok().items():
            if i != j:
                yield -entry, f"more in '{self.names[j]}' makes '{self.names[i]}' fall"

    def in_batches(self, rows: np.ndarray) -> list[np.ndarray]:
        """Each small enough for the matrices of all its rows to be held at once."""
        at_once = max(_MOST_CELLS // len(self.names) ** 2, 1)
        return np.split(rows, range(at_once, len(rows), at_once))

    @np.errstate(all="ignore")
    def radius(self, entries: np.ndarray) -> tuple[np.ndarray, list[tuple[np.ndarray, str]]]:
        """For each row of values, the spectral radius or else NaN, and the `Faults`."""
        new, moves = (entries[:, places] for places in self._places[:2])
        is_finite = np.isfinite(new.sum(axis=(1, 2)) + moves.sum(axis=(1, 2)))
        new, moves = np.nan_to_num(new), np.nan_to_num(moves)
        rounding = ROUNDING * np.maximum(abs(new), abs(moves)).max(axis=(1, 2))
        faults = [(~is_finite, _NOT_FINITE)]
        signed = [new[:, i, j] for i, j in self.new.todok()]
        signed += [-moves[:, i, j] for i, j in self.moves.todok() if i != j]
        reasons = (reason for _, reason in self.never_negative())
        faults += [(x < -rounding, reason) for x, reason in zip(signed, reasons, strict=True)]

        # V is an M-matrix if, and only if, the time that each infection lasts is then above 0.
        size, starts = len(self.names), sorted({i for i, _ in self.new.todok()})
        wanted = np.column_stack([np.eye(size)[:, starts], np.ones(size)])
        is_regular, spells = _solved(moves, wanted)
        never_ends = ~is_regular | (abs(spells[..., -1]).max(axis=1) * rounding > 100)
        faults += [(never_ends, _NEVER_ENDS), ((spells[..., -1] <= 0).any(axis=1), _MULTIPLIES)]
        radius = abs(eigenvalues(new[:, starts] @ spells[..., :-1])).max(axis=1)
        return np.where(np.any([rows for rows, _ in faults], axis=0), np.nan, radius), faults

    def filled(self, entries: np.ndarray, uninfected: np.ndarray) -> Faults:
        """From outside. Like the next fault, this bars an R0 but not an R(t)."""
        rounding = self._rounding(entries) * np.maximum(uninfected.sum(axis=1), 1)
        for name, inflow in self.inflows.items():
            yield abs(entries[:, self.entries.index(inflow)]) > rounding, _fills(name)

    def self_sustaining(self, entries: np.ndarray) -> Faults:
        for name, places in zip(self._dead_ends, self._places[2:], strict=True):
            slowest = eigenvalues(entries[:, places]).real.min(axis=1)
            reason = f"'{name}' grows by itself, without new infections"
            yield slowest < -self._rounding(entries), reason

    def _rounding(self, entries: np.ndarray) -> np.ndarray:
        return ROUNDING * abs(entries[:, self._places[1]]).max(axis=(1, 2))

    def _why_no_loop(self, model: Model) -> str:
        if self.inflows:
            return _fills(next(name for name in model.infected if name in self.inflows))
        if not any(flow.new_infection for flow in model.flows.values()):
            return "no flow is marked 'new_infection: true'"
        return "while they are few, the infected do not pass the infection on at the start"


def _solved(matrices: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Whether each matrix is regular, and its solution; or that of the identity, if it is not."""
    if len(wanted) == 1:  # as most are, and LAPACK takes fifty times as long over those
        return matrices[:, 0, 0] != 0, wanted / np.where(matrices != 0, matrices, 1)
    is_regular = np.isfinite(np.linalg.slogdet(matrices).logabsdet)
    regular = np.where(is_regular[:, None, None], matrices, np.eye(len(wanted)))
    return is_regular, np.linalg.solve(regular, wanted)


_NOT_FINITE = (
    "with these values a rate divides by 0, or is not in proportion to the infected when they are "
    "few, as with a power of I below 1"
)
_NEVER_ENDS = "with these values the infected never recover or die"
_MULTIPLIES = (
    "with these values the infected multiply by flows that are not marked 'new_infection: true'"
)


def _fills(name: str) -> str:
    return (
        f"'{name}' fills even when no one is infected, so infection does not depend on "
        "the infected, and no state is free of disease while that inflow lasts"
    )


class _Linear(NamedTuple):
    """Of all the infected compartments."""

    new: sympy.Matrix
    moves: sympy.Matrix
    inflows: dict[str, sympy.Expr]
    """What flows into each when they are all empty."""
    risks: dict[tuple[str, str], sympy.Expr]
    """The summed slopes of the new infections from one compartment into another."""


def _linearised(model: Model, per_head: bool) -> _Linear:
    places = {name: place for place, name in enumerate(model.infected)}
    new, moves = sympy.zeros(len(places)), sympy.zeros(len(places))
    inflows: dict[str, sympy.Expr] = {}
    risks: dict[tuple[str, str], sympy.Expr] = {}
    for name, flow in model.flows.items():
        if flow.source not in places and flow.target not in places:
            continue
        rest, slopes = about_zero(flow.rate, tuple(map(symbol, places)))
        if rest.has(sympy.nan, sympy.zoo):
            raise NoR0Error(f"the rate of '{name}' divides by 0 when no one is infected")
        if flow.source in places and not is_zero(rest):
            raise NoR0Error(
                f"the flow '{name}' drains '{flow.source}' even when no one is infected; its "
                f"rate should probably be multiplied by {flow.source}"
            )
        if flow.target and flow.target in places and rest != 0:
            inflows[flow.target] = inflows.get(flow.target, 0) + rest
        if flow.new_infection and flow.source and flow.source not in places:
            ends = flow.source, str(flow.target)
            risks[ends] = risks.get(ends, 0) + sympy.Add(*slopes.values())
        share = _share_of_linear(flow.rate - rest, slopes, model) if per_head else 1
        for driver, slope in slopes.items():
            if flow.source in places:
                moves[places[flow.source], places[driver.name]] += share * slope
            if flow.target in places:
                matrix, sign = (new, 1) if flow.new_infection else (moves, -1)
                matrix[places[flow.target], places[driver.name]] += sign * share * slope
    return _Linear(new, moves, inflows, risks)


def _share_of_linear(rate: sympy.Expr, slopes: Slopes, model: Model) -> sympy.Expr:
    """The rate, over what it would be if it kept the slopes that it has at 0."""
    linear = sympy.Add(*(name * slope for name, slope in slopes.items()))
    if not slopes or rate == linear:
        return sympy.S.One
    everyone = sympy.Add(*map(symbol, model.compartments))
    is_told = Step(sympy.Add(*slopes) - _FEW * everyone) * Step(Abs(linear) - 1e-300)
    return is_told * rate / linear + (1 - is_told)
