"""All that `leptofit analyse` says of a model."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import sympy

from leptofit.analysis.equilibria import Equilibrium, SteadyStates
from leptofit.analysis.formula import r0_formula
from leptofit.analysis.matrices import NoR0Error
from leptofit.analysis.r0 import NextGeneration
from leptofit.analysis.rt import EffectiveReproduction
from leptofit.analysis.simulation.trajectory import check_start
from leptofit.engine import Function
from leptofit.engine.cycles import at_start
from leptofit.model import R0_SYMBOL, TIME, Model, as_latex, as_text, symbol
from leptofit.model.unevaluated import Step
from leptofit.results.names import R0

OF_A_FORMULA, OF_A_SEARCH = (1e-5, 8), (3e-4, 3)
"""The relative step of an elasticity's differences, and the decimals to which they are right."""


@dataclass(frozen=True)
class Analysis:
    title: str
    r0: float | None
    r0_of: str
    """Whose R0 it is, such as `rats`."""
    r0_note: str
    """What R0 rests on; if there is none, the reason."""
    r0_formula: str | None
    r0_latex: str | None
    sensitivity: dict[str, float]
    """The elasticity of R0 to each parameter p: (p / R0) ∂R0/∂p."""
    equilibria: list[Equilibrium]
    notes: list[str]
    derived: dict[str, float | None] = field(default_factory=dict)


def analyse(model: Model) -> Analysis:
    check_start(model)
    equilibria, notes = SteadyStates(model).find(np.array(model.values)), [*_notes(model)]
    try:
        generation = NextGeneration(model)
        r0 = _checked_r0(generation, model)
    except NoR0Error as reason:
        notes += _instead_of_r0(model)
        if own := model.parameters.get(R0):
            notes.append(f"Its own parameter R0 is {own.value:.7g}, and a fit reports that as R0.")
        derived = _derived(model, np.nan)
        return Analysis(
            model.title, None, "", str(reason), None, None, {}, equilibria, notes, derived
        )

    formula = _formula(generation, model)
    return Analysis(
        title=model.title,
        r0=r0,
        r0_of=model.r0_of,
        r0_note="; ".join(filter(None, [model.r0_note, *_remarks(generation, model)])),
        r0_formula=None if formula is None else as_text(formula),
        r0_latex=None if formula is None else as_latex(formula, [*model.parameters]),
        sensitivity=_elasticities(generation, model),
        equilibria=equilibria,
        notes=notes,
        derived=_derived(model, r0),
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
    (r0,), (reason,) = generation.explained(np.array([model.values]))
    if reason:
        raise NoR0Error(reason)
    return float(r0)


def _notes(model: Model) -> Iterator[str]:
    zeros = {symbol(name): sympy.S.Zero for name, p in model.parameters.items() if p.value == 0}
    rates, held = (
        [x.xreplace(zeros) for x in m.derivatives.values()] for m in (model, at_start(model))
    )
    if rates != held or model.events:
        yield (
            "The equilibria are those of the rates at the start. Events, and changes that happen "
            "once, play no part in them."
        )
    if any(rate.has(TIME) for rate in held):
        yield (
            "Some rates repeat, so the model itself never settles: the equilibria, and their "
            "stability, are those of its rates averaged over a cycle."
        )


def _remarks(generation: NextGeneration, model: Model) -> Iterator[str]:
    if generation.cycle:
        yield "it is the threshold over a whole cycle of the rates that repeat (Floquet theory)"
    held, loop = at_start(model).flows, {*generation.matrices.names}
    own = {name: x for name, x in model.flows.items() if loop & {x.source, x.target}}
    curves = [*map(symbol, [*model.covariates, *model.variations])]
    if any(flow != held[name] or flow.rate.has(*curves) for name, flow in own.items()):
        yield "it is that of the rates at the start; what changes later shows in R(t)"
    for name, flow in own.items():
        infects = flow.source and flow.source not in model.infected and not flow.new_infection
        if infects and held[name].rate.has(*map(symbol, loop)):
            yield f"'{name}' is not marked as a new infection, so R0 does not count it as one"


def _instead_of_r0(model: Model) -> Iterator[str]:
    with suppress(NoR0Error):
        (number,) = EffectiveReproduction(model).at_start(np.array([model.values]))
        if np.isfinite(number):
            yield f"R(t) at the start is {number:.7g}: that needs no disease-free state."


def _derived(model: Model, r0: float) -> dict[str, float | None]:
    if not model.derived:
        return {}
    exprs = [expr.xreplace({R0_SYMBOL: sympy.Float(r0)}) for expr in model.derived.values()]
    (values,) = Function(model, exprs)(np.array([model.values]))
    return {
        name: float(x) if np.isfinite(x) else None
        for name, x in zip(model.derived, values, strict=True)
    }


def _formula(generation: NextGeneration, model: Model) -> sympy.Expr | None:
    """Each `step`, and each `min` or `max` of the infected, is as it stands for these values."""
    values = np.array(model.values)
    if generation.cycle or (state := generation.disease_free.formula(values)) is None:
        return None
    new, moves = (x.xreplace(state) for x in (generation.matrices.new, generation.matrices.moves))
    if steps := [*new.atoms(Step) | moves.atoms(Step)]:
        (sides,) = Function(model, steps)(values[None])
        known = dict(zip(steps, map(sympy.nsimplify, sides), strict=True))
        new, moves = new.xreplace(known), moves.xreplace(known)
    return r0_formula(new.applyfunc(sympy.factor_terms), moves)


@np.errstate(all="ignore")
def _elasticities(generation: NextGeneration, model: Model) -> dict[str, float]:
    """There are none where R0 is 0, as its logarithm has no slope there.

    One is taken from one side where the other has no R0, as when births just balance deaths.
    """
    values = np.array(model.values)
    is_exact = not generation.cycle and generation.disease_free.formula(values) is not None
    step, decimals = OF_A_FORMULA if is_exact else OF_A_SEARCH
    nudges = step * np.eye(len(values))
    here, *others = np.log(generation.nearby(values * np.exp([0 * values, *-nudges, *nudges])))
    sides = (np.reshape(others, (2, -1)) - here) / [[-step], [step]]
    slopes = np.nansum(sides, axis=0) / np.isfinite(sides).sum(axis=0)
    places = np.where(np.isfinite(sides).all(axis=0), decimals, OF_A_SEARCH[1])
    return {
        name: round(float(slope), int(digits)) + 0.0  # adding 0 turns -0 into 0
        for name, slope, digits in zip(model.parameters, slopes, places, strict=True)
        if np.isfinite(slope) and name not in model.dates
    }
