"""Where a model's uninfected settle when no one is infected."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import sympy

from leptofit.analysis.algebra import is_zero, solved, tidy
from leptofit.analysis.matrices import Faults
from leptofit.analysis.stability import ZERO
from leptofit.engine import Function
from leptofit.engine.equations import compartments_behind
from leptofit.engine.field import Field
from leptofit.engine.solvers.newton import eigenvalues, is_balanced, settle
from leptofit.model import TIME, Model, symbol
from leptofit.model.susceptible import never_infected
from leptofit.model.symbolic import Flow
from leptofit.units import UNITS_PER_YEAR

State = dict[sympy.Symbol, sympy.Expr]

AGREES = 1e-3
"""A state that the file gives may be rounded by this share of the population."""
STILL = 1e-3
"""A compartment that would empty by less than this share a year is taken to stay. That is the tail
of a change that comes later, such as a campaign that is switched on by `tanh`."""


class Rest(NamedTuple):
    states: np.ndarray
    """(rows, compartments); NaN where there is none."""
    unmoved: np.ndarray
    """The states that they were sought from."""
    is_unstable: np.ndarray


class DiseaseFree:
    """Of the uninfected compartments that `exprs` rest on, in a model `at_start`.

    A rate that repeats is taken at its mean.
    """

    def __init__(self, model: Model, exprs: Sequence[sympy.Expr]) -> None:
        self.model = own = _uninfected(model, exprs)
        self.names = [*own.compartments]
        self._given = [i for i, name in enumerate(self.names) if name in model.disease_free]
        self._field = Field(own) if self.names else None
        self._year = UNITS_PER_YEAR[model.time_unit]
        self.repeats = any(rate.has(TIME) for rate in own.derivatives.values())

        seed: State = {symbol(name): size for name, size in own.initial.items()}
        hosts = dict(zip(model.compartments, model.hosts, strict=True))
        totals = _conserved_totals(own, hosts)
        roots = {} if self.repeats else solved([*own.derivatives.values(), *totals], [*seed])
        self._n_conserved = len(totals)
        is_whole = roots.keys() == seed.keys()
        self._forms = [{name: roots[name] for name in seed}, seed] if is_whole else [seed]
        self._evaluate = Function(own, [size for form in self._forms for size in form.values()])

    @np.errstate(all="ignore")
    def find(self, values: np.ndarray) -> Rest:
        """A formula holds only for most values, so each row is checked, or else searched for.

        Without one, the state that the search would begin from often holds.
        """
        if self._field is None:
            nothing = np.empty((len(values), 0))
            return Rest(nothing, nothing, np.zeros(len(values), bool))
        *formulas, seeds = np.hsplit(self._evaluate(values), len(self._forms))
        states, growth = np.full(seeds.shape, np.nan), np.zeros(len(values))
        for candidates in formulas or [seeds]:
            rates, jacobians = self._field.at(values)(candidates)
            roots = _relative(eigenvalues(jacobians))
            attracts = (roots < -ZERO).sum(axis=1) >= len(self.names) - self._n_conserved
            is_steady = is_balanced(rates, jacobians, candidates)
            holds = attracts & is_steady & (candidates >= 0).all(axis=1)
            states[holds] = candidates[holds]
        if len(rows := np.isnan(states[:, 0]).nonzero()[0]):
            first, copies = distinct_rows(self.model, values[rows])
            field = self._field.at(values[rows[first]])
            found = settle(field, seeds[rows[first]])
            states[rows] = found[copies]
            growth[rows] = _relative(eigenvalues(field(found)[1])).max(axis=1)[copies]
        rows = ((states == 0) & (seeds > 0)).any(axis=1).nonzero()[0]
        if len(rows):
            yearly = abs(self._field.at(values[rows])(seeds[rows])[0]) * self._year
            sizes = np.where(seeds[rows] > 0, seeds[rows], seeds[rows].max(axis=1, keepdims=True))
            rows = rows[(yearly <= STILL * sizes).all(axis=1)]
            states[rows] = seeds[rows]
        return Rest(states, seeds, (growth > ZERO) & np.isfinite(states).all(axis=1))

    def grows_evenly(self, values: np.ndarray, states: np.ndarray) -> np.ndarray:
        """Whether all compartments grow at one rate for each head, whatever their size."""
        if self._field is None or self.repeats:
            return np.zeros(len(values), bool)
        field = self._field.at(values)
        rates, doubled = field(states)[0], field(2 * states)[0]
        with np.errstate(all="ignore"):
            even = states * (rates.sum(axis=1) / states.sum(axis=1))[:, None]
        is_even = np.isclose(rates, even, 1e-9, 0) & np.isclose(doubled, 2 * even, 1e-9, 0)
        return is_even.all(axis=1) & (rates.sum(axis=1) > 0)

    def faults(self, rest: Rest) -> Faults:
        unsettled = np.isnan(rest.states).any(axis=1)
        names = ", ".join(f"'{name}'" for name in self.names[:6])
        yield (
            unsettled,
            f"without infection {names} would not settle, but grow without limit or fall below 0",
        )
        yield rest.is_unstable, "the disease-free state is unstable even without infection"
        leeway = AGREES * rest.unmoved.sum(axis=1)
        for i in () if self.repeats else self._given:
            yield (
                abs(rest.states[:, i] - rest.unmoved[:, i]) > leeway,
                f"the state under 'disease_free' is not steady: '{self.names[i]}' moves away from "
                "it even without infection. Remove that key, or set what moves it to 0",
            )

    def formula(self, values: np.ndarray) -> State | None:
        """One that holds for this one row of values."""
        rest, sizes = self.find(values[None]), self._evaluate(values[None])
        state = np.where(np.isnan(rest.states), rest.unmoved, rest.states)
        for form, own in zip(self._forms, np.hsplit(sizes, len(self._forms)), strict=True):
            if np.allclose(own, state, rtol=1e-9, atol=0):
                return {name: tidy(size) for name, size in form.items()}
        return None


def distinct_rows(
    model: Model, values: np.ndarray, more: Sequence[sympy.Expr] = ()
) -> tuple[np.ndarray, np.ndarray]:
    """Rows that differ in what the model's equations use, and which of them each row is like."""
    exprs = [*model.derivatives.values(), *model.initial.values(), model.start, *more]
    used = set().union(*(expr.free_symbols for expr in exprs))
    columns = [symbol(name) in used for name in model.parameters]
    keys = np.column_stack([np.zeros(len(values)), values[:, columns]])
    return np.unique(keys, axis=0, return_index=True, return_inverse=True)[1:]


def _relative(roots: np.ndarray) -> np.ndarray:
    return roots.real / (abs(roots).max(axis=1, keepdims=True) + 1e-300)


def _uninfected(model: Model, exprs: Sequence[sympy.Expr]) -> Model:
    """Each compartment has one flow, its net change, and starts where the search is to begin."""
    no_one = {symbol(name): sympy.S.Zero for name in model.infected}
    flows = {
        name: Flow(None, name, rate.xreplace(no_one), new_infection=False)
        for name, rate in model.derivatives.items()
        if name not in model.infected
    }
    whole = replace(model, compartments=dict.fromkeys(flows, ""), flows=flows, infected=())
    names, seed = compartments_behind(exprs, whole), never_infected(model)
    return replace(
        whole,
        compartments=dict.fromkeys(names, ""),
        flows={name: flows[name] for name in names},
        initial={name: seed[name] for name in names},
    )


def _conserved_totals(model: Model, hosts: dict[str, int]) -> list[sympy.Expr]:
    """For each host whose number never changes, what is 0 while it keeps that number."""
    groups: dict[int, list[str]] = {}
    for name in model.compartments:
        groups.setdefault(hosts[name], []).append(name)
    return [
        sympy.Add(*(symbol(name) - model.initial[name] for name in names))
        for names in groups.values()
        if is_zero(sympy.Add(*(model.derivatives[name] for name in names)))
    ]
