"""lmfit's own report of the search that found the optimum, in the units of the model."""

import copy
from collections.abc import Collection

import lmfit
import numpy as np

from leptofit.inference.optimise.least_squares import Optimum
from leptofit.inference.problem.problem import Problem


def lmfit_report(problem: Problem, optimum: Optimum, bounded: Collection[str], fault: str) -> str:
    """Only a parameter that is `bounded`, as its profile closes, has a standard error.

    Chi-square is the deviance. AIC and BIC are from the likelihood itself, as lmfit's own formulas
    hold only for normal noise of unknown size.
    """
    result = copy.copy(optimum.search)
    result.params = _parameters(problem, optimum, bounded)
    result.ndata, fitted = len(problem.fitted), len(problem.space.names)
    result.chisqr = (problem.residuals(optimum.z[None])[0] ** 2).sum()
    result.redchi = result.chisqr / max(result.ndata - fitted, 1)
    result.aic = 2 * optimum.cost + 2 * fitted
    result.bic = 2 * optimum.cost + np.log(result.ndata) * fitted
    notes = ["Chi-square is the deviance. The estimates' intervals are from likelihood profiles."]
    if open_ended := [name for name in problem.space.names if name not in bounded]:
        notes.append(f"Do not quote these, whose profiles do not close: {', '.join(open_ended)}.")
    if fault:
        notes.append(f"Do not use these numbers: {fault}.")
    return "\n".join([lmfit.fit_report(result), "[[Notes]]", *(f"    {note}" for note in notes)])


def _parameters(
    problem: Problem, optimum: Optimum, bounded: Collection[str]
) -> dict[str, lmfit.Parameter]:
    """A plain dictionary, as `lmfit.Parameters` refuses names such as `lambda`."""
    model, space, searched = problem.model, problem.space, optimum.search.params
    values = problem.regional.values(optimum.z[None])[0]
    parameters = {
        name: lmfit.Parameter(name, value, vary=name in space.names)
        for name, value in zip(model.parameters, values, strict=True)
        if name not in model.covariates and name not in model.variations
    }
    own_names = dict(zip(searched, space.names, strict=True))
    for axis, z, found in zip(space.axes, optimum.z, searched.values(), strict=True):
        parameter = parameters[own_names[found.name]]
        parameter.init_value = float(axis.value(np.array(found.init_value)))
        if parameter.name in bounded and found.stderr is not None:
            parameter.stderr = found.stderr * float(np.exp(axis.log_jacobian(np.array(z))))
            correlations = ((own_names[x], r) for x, r in (found.correl or {}).items())
            parameter.correl = {name: r for name, r in correlations if name in bounded}
    return parameters
