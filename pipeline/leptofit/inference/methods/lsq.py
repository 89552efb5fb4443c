"""The tables of a least-squares fit."""

import numpy as np
import pandas as pd

from leptofit.inference.assess.checks import check
from leptofit.inference.assess.predictions import labelled
from leptofit.inference.assess.series_fit import overview
from leptofit.inference.errors import NOT_CONVERGED, OK
from leptofit.inference.methods.method import Outcome, joined, with_r0
from leptofit.inference.optimise.least_squares import least_squares
from leptofit.inference.optimise.profile import profile
from leptofit.inference.problem.likelihood import Expectation
from leptofit.inference.problem.points import regular_points
from leptofit.inference.problem.predictor import Predictor
from leptofit.inference.problem.problem import Problem

_OPEN = {
    (True, True): "the data do not determine it: far higher and far lower values fit as well",
    (True, False): "the data set no lower limit",
    (False, True): "the data set no upper limit",
    (False, False): "",
}


def by_lsq(problem: Problem, starts: int, years_ahead: float, rng: np.random.Generator) -> Outcome:
    optimum, branches = profile(problem, least_squares(problem, starts, rng))
    z = optimum.z[None]
    expected, likelihood = problem.predict(z), problem.predict.likelihood
    repeated = Expectation(*(part.repeat(1_000, axis=0) for part in expected))
    checked = check(problem, repeated, likelihood.draw(repeated, rng))
    settled = optimum.settled and all(branch.done for branch in branches)
    status = OK if settled else NOT_CONVERGED
    note = joined("" if settled else "the search or a profile did not settle", checked.note)

    names, centre = problem.names, problem.quantities(z)[0]
    ends = {(b.quantity, b.side): b.side * b.end for b in branches}
    rows = []
    for index, middle in enumerate(centre):
        shifts = np.array([0, *(ends.get((index, side), np.nan) for side in (-1, 1))])
        estimate, low, high = problem.natural(index, middle + shifts)
        remark = _OPEN[np.isnan(low), np.isnan(high)] if branches else ""
        rows.append((names[index], estimate, low, high, status, joined(remark, note)))
    estimates = pd.DataFrame(
        rows, columns=["quantity", "estimate", "low", "high", "status", "note"]
    )
    estimates["misfit"] = checked.of_quantities(problem)
    curves = {
        (b.quantity, problem.natural(b.quantity, centre[b.quantity] + b.side * distance), root**2)
        for b in branches
        for distance, root in b.points
    }
    profiles = pd.DataFrame(
        [(names[index], *point) for index, *point in sorted(curves)],
        columns=["quantity", "value", "deviance"],
    )

    regular = regular_points(problem.points, problem.series, problem.clock, years_ahead)
    points = pd.concat([problem.points, regular])
    mean = Predictor(problem, points)(z).mean[0]
    fit = {"status": status, "note": note, "misfit": checked.misfit, **checked._asdict()}
    fit |= {"log_likelihood": -optimum.cost, "found_by": optimum.found_by}
    fit |= overview(problem, z, expected.mean, likelihood.log_density(problem.observed, expected))
    tables = {
        "estimates": with_r0(estimates, problem.compiled.r0),
        "fits": pd.DataFrame([fit | problem.tally()]),
        "profiles": profiles,
        "predictions": labelled(points, problem.clock).assign(expected=mean),
    }
    return Outcome(tables)
