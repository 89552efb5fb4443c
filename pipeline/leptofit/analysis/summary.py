"""All that `leptofit analyse` says of a model."""

from dataclasses import dataclass

import numpy as np
import sympy

from leptofit.analysis.disease_free import NoR0Error
from leptofit.analysis.equilibria import Equilibrium, SteadyStates
from leptofit.analysis.formula import r0_formula
from leptofit.analysis.r0 import NextGeneration
from leptofit.analysis.trajectory import check_start
from leptofit.model import TIME, Model, as_latex, as_text, symbol

RELATIVE_STEP = 1e-5
"""Central differences over this relative step are right to about 8 decimals."""


@dataclass(frozen=True)
class Analysis:
    title: str
    r0: float | None
    r0_of: str
    """Whose R0 it is, such as `rats`."""
    r0_note: str
    """What R0 rests on or is averaged over; if there is none, the reason."""
    r0_formula: str | None
    r0_latex: str | None
    sensitivity: dict[str, float]
    """The elasticity of R0 to each parameter p: (p / R0) ∂R0/∂p."""
    equilibria: list[Equilibrium]
    notes: list[str]


def analyse(model: Model) -> Analysis:
    check_start(model)
    search, values = SteadyStates(model), np.array(model.values)
    equilibria, notes = search.find(values), []
    zeros = {symbol(name): sympy.S.Zero for name, p in model.parameters.items() if p.value == 0}
    if any(rate.xreplace(zeros).has(TIME) for rate in model.derivatives.values()):
        notes.append(
            "The rates vary with time, so the model itself never settles: the equilibria are "
            "those of its rates averaged over the first year."
        )
    elif model.disease_free and not search.is_healthy_state_steady(values):
        notes.append("The state given under 'disease_free' is not steady, so check R0's meaning.")
    try:
        generation = NextGeneration(model)
        r0 = _checked_r0(generation, model)
    except NoR0Error as reason:
        return Analysis(model.title, None, "", str(reason), None, None, {}, equilibria, notes)

    formula, remarks = None, [model.r0_note]
    if generation.averaged:
        remarks.append("infection and removal rates are each averaged over the first year")
    else:
        formula = r0_formula(generation.new, generation.moves)
    return Analysis(
        title=model.title,
        r0=r0,
        r0_of=model.r0_of,
        r0_note="; ".join(filter(None, remarks)),
        r0_formula=None if formula is None else as_text(formula),
        r0_latex=None if formula is None else as_latex(formula, [*model.parameters]),
        sensitivity=_elasticities(generation, model),
        equilibria=equilibria,
        notes=notes,
    )


def r0_and_elasticities(model: Model) -> tuple[float | None, dict[str, float]]:
    """Those of `analyse`, without its search for equilibria and for a formula."""
    check_start(model)
    try:
        generation = NextGeneration(model)
        return _checked_r0(generation, model), _elasticities(generation, model)
    except NoR0Error:
        return None, {}


def _checked_r0(generation: NextGeneration, model: Model) -> float:
    r0 = float(generation.r0(np.array([model.values]))[0])
    if not np.isfinite(r0):
        raise NoR0Error(
            "with these values the infected never recover or die, or a rate divides by 0"
        )
    return r0


@np.errstate(all="ignore")
def _elasticities(generation: NextGeneration, model: Model) -> dict[str, float]:
    """There are none where R0 is 0, as its logarithm has no slope there."""
    values, nudges = np.array(model.values), RELATIVE_STEP * np.eye(len(model.parameters))
    above, below = (generation.r0(values * np.exp(sign * nudges)) for sign in (1, -1))
    slopes = (
        np.round(np.log(above / below) / (2 * RELATIVE_STEP), 8) + 0.0
    )  # adding 0 turns -0 into 0
    return {x: float(s) for x, s in zip(model.parameters, slopes, strict=True) if np.isfinite(s)}
