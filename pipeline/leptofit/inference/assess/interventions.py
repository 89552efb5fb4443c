"""What each of a model's interventions would avert over the forecast periods."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from leptofit.engine.compiler.formulas import Formulas
from leptofit.engine.compiler.function import Batched
from leptofit.inference.assess.predictions import labelled
from leptofit.inference.assess.reproduction import MOST_ABSENT, absence, summary
from leptofit.inference.problem.problem import Problem
from leptofit.model import Model, symbol
from leptofit.model.symbolic import Intervention
from leptofit.results.names import R0
from leptofit.results.records import Point, ScenarioEffect
from leptofit.results.statuses import Role

RUNS, DRAWS_OF_RUNS = 64, 250
"""A stochastic model's effect is a mean over so many runs, of each of so many draws."""
SAME_SHARE = 0.05
"""A share averted repeats an input if it is usually within this share of it."""


def averted(
    problem: Problem, regular: pd.DataFrame, z: np.ndarray, rng: np.random.Generator
) -> list[ScenarioEffect]:
    """Each draw is run with and without the change, through the same course of its variations."""
    model, names = problem.model, list(problem.model.parameters)
    totals = [name for name, seen in model.observations.items() if seen.kind == "total"]
    future = regular[(regular["role"] == Role.FORECAST) & regular["measure"].isin(totals)]
    if future.empty or not model.interventions:
        return []
    z, runs = (z[:DRAWS_OF_RUNS], RUNS) if model.is_stochastic else (z, 1)
    values = problem.regional.values_at_start(z)
    scenarios = {
        name: _new_values(model, x, values, rng) for name, x in model.interventions.items()
    }
    changing = dict.fromkeys(name for changes in scenarios.values() for name in changes)
    predict = problem.predictor(future, tuple(changing))
    periods, seed = labelled(future, problem.clock), rng.integers(2**63)

    def means(changes: Mapping[str, np.ndarray]) -> np.ndarray:
        repeated = {name: new.repeat(runs) for name, new in changes.items()}
        every = predict(z.repeat(runs, axis=0), np.random.default_rng(seed), repeated).mean
        return every.reshape(len(z), runs, -1).mean(axis=1)

    rows, without = [], means({})
    for scenario, changes in scenarios.items():
        changed, slots = values.copy(), [*map(names.index, changes)]
        changed[:, slots] = np.transpose([*changes.values()])
        if R0 in problem.space.names:
            r0, note = changed[:, names.index(R0)], ""
        else:
            r0 = problem.computed.reproduction(changed).r0
            note = absence(problem, R0, r0, changed) if R0 in problem.names else ""
        saved = without - means(changes)
        if beyond := _beyond_limits(model, changes):
            saved, r0, note = saved * np.nan, r0 * np.nan, beyond
        for measure in future["measure"].unique():
            own = np.flatnonzero(future["measure"] == measure)
            total, gain = without[:, own].sum(axis=1), saved[:, own].sum(axis=1)
            repeats = _repeats(gain, total, values[:, slots], changed[:, slots])
            effect = _effect(scenario, [periods[i] for i in own], total, gain, r0)
            rows.append(replace(effect, note=note, repeats_input=repeats))
    return rows


def _new_values(
    model: Model, intervention: Intervention, values: np.ndarray, rng: np.random.Generator
) -> dict[str, np.ndarray]:
    """Those that it gives its parameters in each draw, which has its own uncertain sizes."""
    priors = [each.prior for each in intervention.uncertain.values() if each.prior]
    sizes = [prior.quantile(rng.uniform(size=len(values))) for prior in priors]
    arguments = [*map(symbol, [*model.parameters, *intervention.uncertain])]
    formulas = Batched(Formulas([*intervention.changes.values()], arguments))
    columns = formulas(np.column_stack([values, *sizes])).T
    return dict(zip(intervention.changes, columns, strict=True))


def _beyond_limits(model: Model, changes: Mapping[str, np.ndarray]) -> str:
    """Why an intervention is given no numbers, if it is not."""
    for name, new in changes.items():
        low, high = model.parameters[name].limits
        if (share := np.mean(~((low <= new) & (new <= high)))) > MOST_ABSENT:
            return f"it puts '{name}' outside {low:g} to {high:g} in {share:.0%} of the draws"
    return ""


@np.errstate(all="ignore")
def _repeats(saved: np.ndarray, total: np.ndarray, old: np.ndarray, new: np.ndarray) -> bool:
    """Whether the share averted is just that by which some parameter, or its rest, was cut."""
    cuts = np.hstack([1 - new / old, 1 - (1 - new) / (1 - old)])
    errors = np.nan_to_num(abs((saved / total)[:, None] / cuts - 1), nan=np.inf)
    return bool(((errors < SAME_SHARE).mean(axis=0) >= 0.5).any())


def _effect(
    scenario: str, periods: Sequence[Point], total: np.ndarray, saved: np.ndarray, r0: np.ndarray
) -> ScenarioEffect:
    draws = np.column_stack([total, saved, saved / np.maximum(total, 1e-300), r0])
    expected, averted, share, after = summary(draws).T
    return ScenarioEffect(
        scenario=scenario,
        measure=periods[0].measure,
        start=periods[0].start,
        end=periods[-1].end,
        expected=expected[0],
        expected_low=expected[1],
        expected_high=expected[2],
        averted=averted[0],
        averted_low=averted[1],
        averted_high=averted[2],
        share=share[0],
        share_low=share[1],
        share_high=share[2],
        r0=after[0],
        r0_low=after[1],
        r0_high=after[2],
    )
