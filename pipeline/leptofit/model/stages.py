"""Waiting times that are more even than an exponential one, as chains of compartments.

A wait in k stages, each of a kth of the mean, has the Erlang distribution.
Hurtado and Kirosingh (2019), Journal of Mathematical Biology 79, 1831–1883.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

import sympy

from leptofit.document import Key
from leptofit.model.expression import ExpressionError
from leptofit.model.printing import as_text
from leptofit.model.symbolic import Event, Flow, Model, Observation, count_symbol, symbol


def stage_names(compartment: str, count: int) -> tuple[str, ...]:
    return tuple(f"{compartment}_{number}" for number in range(1, count + 1))


def per_head(rate: sympy.Expr, source: str) -> sympy.Expr:
    share = sympy.factor_terms(rate) / symbol(source)
    factors = sympy.Mul.make_args(share)
    if any(x.is_Pow and x.base == symbol(source) and not x.exp.is_positive for x in factors):
        message = f"'{source}' has stages, so each flow out of it must be in proportion to it."
        raise ExpressionError(message, f"Write the rate as a rate for each head, times {source}.")
    return share


def with_stages(model: Model, counts: Mapping[str, int]) -> Model:
    """Divide compartments. `counts` has the flows that lead through the stages of their sources.

    The rate of each of those is already that out of the last stage.
    """
    if not counts:
        return model
    sources = {str(model.flows[name].source): count for name, count in counts.items()}
    stages = {source: stage_names(source, count) for source, count in sources.items()}
    divided = replace(model, stages=stages, undivided=model)
    sums = {symbol(name): divided.size(name) for name in stages}

    def state(sizes: Mapping[str, sympy.Expr]) -> dict[str, sympy.Expr]:
        return {
            part: sympy.S.Zero if index else size
            for name, size in sizes.items()
            for index, part in enumerate(divided.parts(name))
        }

    flows = dict(_staged_flows(divided, counts))
    texts: dict[Key, str] = {
        ("flows", name, "rate"): as_text(flow.rate)
        for name, flow in flows.items()
        if name not in model.flows
    }
    passages = {
        count_symbol(name): sympy.Add(
            *(count_symbol(f"{name} ({x})") for x in parts[-1 if name in counts else 0 :])
        )
        for name, flow in model.flows.items()
        if (parts := stages.get(flow.source or ""))
    }
    control = model.control and replace(
        model.control,
        cost=model.control.cost.xreplace(sums),
        final_cost=model.control.final_cost.xreplace(sums),
    )
    return replace(
        divided,
        compartments={
            part: about
            for name, about in model.compartments.items()
            for part in divided.parts(name)
        },
        infected=tuple(part for name in model.infected for part in divided.parts(name)),
        flows={name: replace(x, rate=x.rate.xreplace(sums)) for name, x in flows.items()},
        events={name: _summed(event, sums) for name, event in model.events.items()},
        initial=state(model.initial),
        disease_free=state(model.disease_free),
        observations={
            name: _substituted(seen, sums | passages) for name, seen in model.observations.items()
        },
        control=control,
        written={**model.written, **texts},
    )


def with_delays(model: Model) -> Model:
    """The same model, with compartments for what is on its way to being reported."""
    compartments, flows = dict(model.compartments), dict(model.flows)
    observations = dict(model.observations)
    for name, seen in model.observations.items():
        if seen.delay:
            chain = stage_names(f"#{name}", seen.delay.stages)
            compartments |= dict.fromkeys(chain, f"{name} not yet reported")
            rates = [seen.mean, *(len(chain) * symbol(x) / seen.delay.mean for x in chain)]
            moves = zip(delay_flows(name, seen), pairwise([None, *chain, None]), rates, strict=True)
            flows |= {flow: Flow(*ends, rate, new_infection=False) for flow, ends, rate in moves}
            observations[name] = replace(seen, mean=rates[-1], delay=None)
    initial = {name: model.initial.get(name, sympy.S.Zero) for name in compartments}
    return replace(
        model, compartments=compartments, flows=flows, initial=initial, observations=observations
    )


def delay_flows(measure: str, seen: Observation) -> list[str]:
    """The names of the flows into, through and out of the wait for a report."""
    return [f"#{measure}, move {n}" for n in range(seen.delay.stages + 1)] if seen.delay else []


def _staged_flows(model: Model, counts: Mapping[str, int]) -> Iterator[tuple[str, Flow]]:
    for name, flow in model.flows.items():
        target = flow.target and model.parts(flow.target)[0]
        if flow.source is None or flow.source not in model.stages:
            yield name, replace(flow, target=target)
            continue
        parts = model.stages[flow.source]
        leads = name in counts
        speed = per_head(flow.rate, parts[-1] if leads else flow.source)
        for part, following in zip(parts, [*parts[1:], None], strict=True):
            own = Flow(part, target, speed * symbol(part), flow.new_infection)
            if leads and following:
                own = replace(own, target=following, new_infection=False)
            yield f"{name} ({part})", own


def _substituted(seen: Observation, new: Mapping[sympy.Symbol, sympy.Expr]) -> Observation:
    exprs = {part: x for part, x in vars(seen).items() if isinstance(x, sympy.Expr)}
    return replace(seen, **{part: expr.xreplace(new) for part, expr in exprs.items()})


def _summed(event: Event, sums: Mapping[sympy.Symbol, sympy.Expr]) -> Event:
    return replace(event, amount=event.amount.xreplace(sums))
