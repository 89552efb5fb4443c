"""The problem's equations, compiled by AMICI from Antimony and solved by its CVODES."""

import itertools

import amici.sim.sundials as sundials
from amici.importers.antimony import antimony2amici
from common import PROBLEM, TIMES, TOLERANCE
from drift import KNOTS, LIFE, MIDDLE, PEOPLE, SPACING

METHODS = [
    *itertools.product(
        [sundials.LinearMultistepMethod.adams, sundials.LinearMultistepMethod.BDF],
        [sundials.NonlinearSolverIteration.newton, sundials.NonlinearSolverIteration.fixedpoint],
        [sundials.LinearSolver.dense, sundials.LinearSolver.KLU],
    )
]
ANGLE = "2 * pi * time"
CURVE = " + ".join(
    f"knot{i} * max(0, 1 - abs(time - {at}) / {SPACING})" for i, at in enumerate(KNOTS)
)
PARAMETERS, RATES, DEFINITIONS = {
    "school": (["b", "g"], {"S": "-b * S * I / 763", "I": "(b * S / 763 - g) * I"}, []),
    "lynx-hare": (["a", "b", "g", "d"], {"u": "(a - b * v) * u", "v": "(d * u - g) * v"}, []),
    "semarang": (
        ["r", "spill", "a", "b"],
        {
            "rats": "2 * r * rats * (1 - rats) - 2 * rats",
            "S": "(1.7e6 - S) / 76 - f * S",
            "L": "f * S - 36.5 * L",
            "total": "36.5 * L",
        },
        [f"f := spill / 1.7e6 * rats * exp(a * cos({ANGLE}) + b * sin({ANGLE}))"],
    ),
    "drift": (
        ["level", "trend", "a", "b", "c", "d", *(f"knot{i}" for i in range(len(KNOTS)))],
        {"S": f"({PEOPLE} - S) / {LIFE} - f * S", "total": "f * S"},
        [
            f"first := a * cos({ANGLE}) + b * sin({ANGLE})",
            f"second := c * cos(2 * {ANGLE}) + d * sin(2 * {ANGLE})",
            f"f := exp(level + trend * (time - {MIDDLE}) + first + second + {CURVE})",
        ],
    ),
}[PROBLEM]

given = [*PARAMETERS, *(f"{state}0" for state in RATES)]
lines = [f"{name} = 1" for name in given]
lines += [f"species {state} = {state}0; {state}' = {rate}" for state, rate in RATES.items()]
model = antimony2amici(
    "\n".join([*lines, *DEFINITIONS]),
    model_name="equations",
    output_dir="equations",
    observation_model=[],
    generate_sensitivity_code=False,
    compute_conservation_laws=False,
)
assert (model.get_free_parameter_ids(), model.get_state_ids()) == (tuple(given), tuple(RATES))
model.set_timepoints(TIMES)
solver = model.create_solver()
solver.set_relative_tolerance(TOLERANCE)
solver.set_absolute_tolerance(TOLERANCE)
solver.set_stability_limit_flag(False)


def use(method):
    """One of the `METHODS`."""
    formula, iteration, linear_solver = method
    solver.set_linear_multistep_method(formula)
    solver.set_non_linear_solver_iteration(iteration)
    solver.set_linear_solver(linear_solver)


def solve(parameters, start):
    model.set_free_parameters([*parameters, *start])
    return sundials.run_simulation(model, solver).x
