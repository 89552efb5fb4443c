"""What each of a model's interventions would avert over the forecast periods."""

import numpy as np
import pandas as pd

from leptofit.engine import Function
from leptofit.inference.assess.predictions import labelled, quantiles
from leptofit.inference.problem.points import FORECAST
from leptofit.inference.problem.predictor import Predictor
from leptofit.inference.problem.problem import Problem

_LEVELS = [0.5, 0.025, 0.975]


def averted(
    problem: Problem, regular: pd.DataFrame, z: np.ndarray, rng: np.random.Generator
) -> pd.DataFrame:
    """Each draw is run with and without the change, through the same random future."""
    model, names = problem.model, list(problem.model.parameters)
    totals = [name for name, seen in model.observations.items() if seen.kind == "total"]
    future = regular[(regular["role"] == FORECAST) & regular["measure"].isin(totals)]
    if future.empty or not model.interventions:
        return pd.DataFrame()
    targets = [
        (name, *item) for name, i in model.interventions.items() for item in i.changes.items()
    ]
    values = problem.values(z)
    new_values = Function(model, [expr for *_, expr in targets])(values).T
    predict = Predictor(problem, future, tuple(dict.fromkeys(target for _, target, _ in targets)))
    periods, seed = labelled(future, problem.clock), rng.integers(2**63)
    without = predict(z, np.random.default_rng(seed)).mean

    rows = []
    for scenario in model.interventions:
        changes = {
            t: new for (s, t, _), new in zip(targets, new_values, strict=True) if s == scenario
        }
        changed = values.copy()
        changed[:, [names.index(name) for name in changes]] = np.transpose(list(changes.values()))
        r0_after = problem.r0(changed)
        saved = without - predict(z, np.random.default_rng(seed), changes).mean
        for measure, own in periods.groupby("measure", sort=False):
            expected, gain = without[:, own.index].sum(axis=1), saved[:, own.index].sum(axis=1)
            share = gain / np.maximum(expected, 1e-300)
            draws = np.column_stack([expected, gain, share, r0_after])[np.isfinite(gain)]
            row = {"scenario": scenario, "measure": measure}
            row |= {"start": own["start"].min(), "end": own["end"].max()}
            columns = zip(
                ("expected", "averted", "share", "r0"), quantiles(draws, _LEVELS).T, strict=True
            )
            for name, (middle, low, high) in columns:
                row |= {name: middle, f"{name}_low": low, f"{name}_high": high}
            rows.append(row)
    return pd.DataFrame(rows)
