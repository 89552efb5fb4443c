"""What the stochastic solver is given: a network's formulas, with their slow parts set apart."""

from collections.abc import Sequence
from dataclasses import replace

import sympy

from leptofit.engine.compiler.formulas import Formulas, hoist
from leptofit.model import TIME, symbol
from leptofit.model.reactions import Network
from leptofit.model.unevaluated import Max, Min, Step


class Propensities:
    """The parts of the rates that depend on time alone are worked out once for many firings.

    The reactions of the total that is `guided` can be steered towards a given count.
    """

    def __init__(
        self,
        network: Network,
        totals: Sequence[str],
        levels: Sequence[sympy.Expr],
        inputs: Sequence[str],
        guided: str | None = None,
    ) -> None:
        model, reactions = network.model, network.reactions
        self.names = names = [*model.compartments]
        states, clock = [*map(symbol, names)], [TIME, *map(symbol, inputs)]
        self.changes = [
            {names.index(name): change for name, change in each.changes.items()}
            for each in reactions.values()
        ]
        tallies, places = [network.tallies[name] for name in totals], [*reactions]
        self.tallied = [
            (total, places.index(name)) for total, x in enumerate(tallies) for name in x.weights
        ]
        """The total and the reaction of each of the `weights`."""
        self.integrated = [total for total, tally in enumerate(tallies) if tally.rest != 0]
        """The total of each of the `rests`."""
        self.guided = [*map(places.index, network.tallies[guided].weights)] if guided else []
        self.n_totals, self.n_inputs, self.n_levels = len(totals), len(inputs), len(levels)

        rates = [each.rate for each in reactions.values()]
        weights = [weight for tally in tallies for weight in tally.weights.values()]
        rests = [tallies[total].rest for total in self.integrated]
        self.exprs = [*rates, *weights, *rests]
        used = set().union(*(expr.free_symbols for expr in self.exprs))
        sources = {i for changes in self.changes for i, change in changes.items() if change < 0}
        self.drivers = [i for i, state in enumerate(states) if state in used or i in sources]
        """The compartments whose size matters to some reaction. The others only count."""
        slopes = [model.derivatives[names[i]].diff(states[i]) for i in self.drivers]

        steps = {x for rate in rates for x in rate.atoms(Step) if x.has(*states)}
        gaps = sorted((step.args[0] for step in steps), key=str)
        thresholds = [
            part
            for gap in gaps
            for part in (
                gap,
                *(
                    sympy.Add(*(gap.diff(states[i]) * n for i, n in own.items()))
                    for own in self.changes
                ),
            )
        ]

        fixed = [symbol(name) for name in model.parameters if name not in inputs]
        quick, timed, constants = _set_apart([*self.exprs, *slopes, *thresholds], states, clock)
        given = [*model.parameters, *(names if model.starts_endemic else ())]
        initial = states if model.starts_endemic else [model.initial[name] for name in names]
        self.start = Formulas([*initial, *fixed, *constants.values()], [*map(symbol, given)])
        """(parameters, and any endemic state) -> (states, constants)"""
        self.timed = Formulas([*timed.values()], [*clock, *fixed, *constants])
        """(time, inputs, constants) -> the parts that depend on time"""
        arguments, parts = [*states, *timed, *fixed, *constants], iter(quick)
        self.rates, self.weights, self.rests, self.slopes, self.thresholds = (
            Formulas([next(parts) for _ in exprs], arguments)
            for exprs in (rates, weights, rests, slopes, thresholds)
        )
        """Each takes (states, timed parts, constants). A slope is that of a driver's net change.
        For each switch on the states, `thresholds` has how far off it is and what each firing adds.
        """

        arguments = [*clock, *states, *fixed, *constants]
        self.levels = Formulas(levels, arguments)
        """(time, inputs, states, constants) -> the levels"""
        self.events = []
        """Each gives what it adds to the states. It takes no more than there are."""
        for event in model.events.values():
            most = Min(event.amount, model.size(event.source)) if event.source else event.amount
            most = Max(most, -model.size(event.target)) if event.target else most
            changes = model.changes(replace(event, amount=most))
            self.events.append(Formulas([changes.get(x, sympy.S.Zero) for x in names], arguments))


Named = dict[sympy.Symbol, sympy.Expr]


def _set_apart(
    exprs: Sequence[sympy.Expr], states: Sequence[sympy.Symbol], clock: Sequence[sympy.Symbol]
) -> tuple[list[sympy.Expr], Named, Named]:
    """The expressions in terms of states and named parts; then the timed and constant parts."""
    exprs, stateless = hoist(exprs, set(states))
    bare = [name for name in clock if any(expr.has(name) for expr in exprs)]
    stateless |= {name: name for name in bare}
    renamed = {name: symbol(f"#part {index}") for index, name in enumerate(stateless)}
    parts = {renamed[name]: expr for name, expr in stateless.items()}
    timed = [name for name, expr in parts.items() if expr.has(*clock)]
    hoisted, constants = hoist([parts.pop(name) for name in timed], set(clock))
    quick = [expr.xreplace(renamed) for expr in exprs]
    return quick, dict(zip(timed, hoisted, strict=True)), constants | parts
