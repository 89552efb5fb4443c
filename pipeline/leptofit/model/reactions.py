"""A stochastic model's flows, as moves of one individual at a time, and what is counted of them."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import sympy

from leptofit.document import Key
from leptofit.model.stages import delay_flows, with_delays
from leptofit.model.symbolic import Flow, Model, Observation, count_symbol, symbol
from leptofit.model.unevaluated import Max

_WHOLE_HOST = 0.02
"""Compartments that add up to within this of 1 are shares."""


class Reaction(NamedTuple):
    rate: sympy.Expr
    """Below 0, it runs backwards."""
    changes: Mapping[str, int]
    """What each firing adds to a compartment."""


class Tally(NamedTuple):
    """A total: so much for each firing of some reactions, and the integral of the rest."""

    weights: Mapping[str, sympy.Expr]
    rest: sympy.Expr

    @classmethod
    def of(cls, total: sympy.Expr, rates: Mapping[str, sympy.Expr]) -> "Tally":
        """Where it is not linear in the flows, they stand for their `rates`."""
        counts = {count_symbol(name): name for name in rates if total.has(count_symbol(name))}
        weights = {name: total.diff(count) for count, name in counts.items()}
        inside = [x for x in total.atoms(sympy.Function) if x.has(*counts)]
        if inside or any(weight.has(*counts) for weight in weights.values()):
            return cls({}, total.xreplace({count: rates[name] for count, name in counts.items()}))
        return cls(weights, total.xreplace(dict.fromkeys(counts, sympy.S.Zero)))

    @property
    def each(self) -> sympy.Expr | None:
        """The weight, if it is all the same for one or more flows, and there is no rest."""
        weights = set(self.weights.values())
        return weights.pop() if len(weights) == 1 and self.rest == 0 else None


@dataclass(frozen=True)
class Network:
    model: Model
    """With compartments for what is on its way to being reported."""
    reactions: Mapping[str, Reaction]
    tallies: Mapping[str, Tally]
    """Of each total, before its chance of being seen."""
    chances: Mapping[str, sympy.Expr]

    @classmethod
    def of(cls, model: Model, split: Collection[str] = ()) -> "Network":
        """For the measures in `split`, those who are seen take a reaction of their own.

        So they do where the chance of it changes with time. Such a measure's chance is then 1.
        """
        seen, tallies = model.observations, _tallies(model)
        delayed = {
            name: replace(seen[name], mean=sum(model.flows[x].rate for x in tally.weights))
            for name, tally in tallies.items()
            if seen[name].delay
        }
        whole = with_delays(replace(model, observations=delayed))
        reactions = {name: _reaction(flow) for name, flow in whole.flows.items()}
        for name, each in delayed.items():
            first, *_, last = delay_flows(name, each)
            waiting = reactions.pop(first).changes
            for counted in tallies[name].weights:
                rate, changes = reactions[counted]
                reactions[counted] = Reaction(rate, {**changes, **waiting})
            tallies[name] = Tally({last: tallies[name].each}, sympy.S.Zero)

        chances = {name: each.chance for name, each in seen.items() if each.chance is not None}
        for name in [name for name in chances if name in tallies]:
            if name in split or chances[name].free_symbols & model.varying:
                _split(reactions, tallies, name, chances[name])
                chances[name] = sympy.S.One
        return cls(whole, reactions, tallies, chances)


def faults_of_individuals(model: Model) -> Iterator[tuple[Key, str, str]]:
    """What keeps a model from being run on whole individuals: the key, the fault and the remedy."""
    if shares := _shares(model):
        message = f"{shares} add up to 1, so they are shares and not individuals."
        yield ("dynamics",), message, "Write the model in numbers of individuals, as in S: N - 1."
    tallies = _tallies(model)
    for name, seen in model.observations.items():
        key = ("observe", name, seen.kind)
        if seen.chance is not None and not _is_whole(model, seen, tallies.get(name)):
            parts = "flows" if name in tallies else "compartments"
            remedy = f"Name one or more {parts}, joined by +, and put any share under 'chance'."
            yield key, "only whole individuals can be seen by chance.", remedy
        elif seen.delay and (
            (each := tallies[name].each) is None or each.free_symbols & model.varying
        ):
            message = "a delay holds back individuals, so the total must name their flows."
            yield key, message, "Write flows joined by +, times at most one constant."


def _tallies(model: Model) -> dict[str, Tally]:
    rates = {name: flow.rate for name, flow in model.flows.items()}
    totals = {name: x.counted for name, x in model.observations.items() if x.kind == "total"}
    return {name: Tally.of(total, rates) for name, total in totals.items() if total is not None}


def _reaction(flow: Flow) -> Reaction:
    ends = {flow.source: -1, flow.target: 1}
    return Reaction(flow.rate, {name: change for name, change in ends.items() if name})


def _split(
    reactions: dict[str, Reaction], tallies: dict[str, Tally], measure: str, chance: sympy.Expr
) -> None:
    """The part that is not seen keeps the reaction's name."""
    twins = {name: f"{name}, seen as {measure}" for name in tallies[measure].weights}
    for name, twin in twins.items():
        rate, changes = reactions[name]
        reactions[twin] = Reaction(chance * Max(rate, sympy.S.Zero), changes)
        reactions[name] = Reaction((1 - chance) * rate, changes)
    for name, (weights, rest) in tallies.items():
        seen = {twins[x]: weight for x, weight in weights.items() if x in twins}
        tallies[name] = Tally(seen if name == measure else {**weights, **seen}, rest)


def _is_whole(model: Model, seen: Observation, tally: Tally | None) -> bool:
    if tally:
        return tally.each == 1
    return {*sympy.Add.make_args(seen.counted)} <= {*map(symbol, model.compartments)}


def _shares(model: Model) -> str:
    """The names of a host's compartments, if they start as fractions of 1."""
    values = {symbol(name): sympy.Float(each.value) for name, each in model.parameters.items()}
    for host in sorted(set(model.hosts)):
        names = [x for x, own in zip(model.compartments, model.hosts, strict=True) if own == host]
        sizes = [model.initial[name].xreplace(values) for name in names]
        if all(size.is_comparable for size in sizes):
            fractions = sum(0 < float(size) < 1 for size in sizes)
            is_shared = fractions > 0 and sum(float(size) > 0 for size in sizes) > 1
            if is_shared and abs(float(sum(sizes)) - 1) < _WHOLE_HOST:
                return ", ".join(f"'{name}'" for name in names[:6])
    return ""
