import math

import numpy as np
import pytest
from scipy.integrate import odeint

from leptofit import LeptofitError
from leptofit.analysis.control import optimise
from leptofit.analysis.pontryagin import MAX_GAP, pontryagin_gap
from leptofit.engine.solvers.adjoint import Adjoint


def saturated(y, _, u1, u2):
    """The paper's equations 10 to 15 and its cost, written apart from the model file."""
    Sr, Ir, S, E, ill, R, _ = y
    rats, people = 1e-4 * Sr * Ir / (1 + 0.05 * Ir), (1 - u1) * 0.02 * S * Ir / (1 + 0.0083 * ill)
    mu, cured = 3.913e-5, (5e-5 + u2) * ill
    return [
        0.003 * Sr * (1 - Sr / 30) - rats,
        rats - 0.001815 * Ir,
        0.5 * S * (1 - S / 300) - people + 0.013 * R,
        people - (mu + 0.05) * E,
        0.05 * E - (mu + 0.01) * ill - cured,
        cured - (0.013 + mu) * R,
        E + ill + (u1**2 + u2**2) / 2,
    ]


@pytest.mark.parametrize(
    ("use", "limit", "best"),
    [(["u1"], 10_527, 10_516.1), (["u2"], 195_040, 194_840), (None, 1_285, 1_282.9)],
)
def test_the_papers_problem_is_solved_and_scipy_confirms_the_cost(load, use, limit, best):
    result = optimise(load("seir-si-saturated"), use)
    state = [80, 50, 180, 50, 50, 30, 0]
    rows = result.controls.reindex(columns=["time", "u1", "u2"], fill_value=0).to_numpy()
    for (start, *controls), end in zip(rows, rows[1:, 0], strict=False):
        state = odeint(saturated, state, [start, end], tuple(controls), rtol=1e-10, atol=1e-12)[-1]
    assert state[-1] <= limit
    assert [*result.final.values(), result.cost] == pytest.approx(state, rel=1e-6)
    assert result.cost == pytest.approx(best, rel=2e-5)
    assert result.baseline_cost == pytest.approx(519_591, abs=0.5)
    assert result.converged


def test_full_treatment_is_a_local_optimum_that_the_other_starts_escape(load):
    result = optimise(load("seir-si-saturated"), ["u2"])
    assert max(result.start_costs) == pytest.approx(196_143, abs=0.5)


@pytest.mark.parametrize("weight", [0, 0.5])
def test_a_quadratic_regulator_matches_the_riccati_solution(load, weight):
    result = optimise(load("regulator", w=weight))
    end = 2 + math.atanh(weight)
    middles = result.controls["time"][:-1] + 1 / 600
    assert result.cost == pytest.approx(math.tanh(end), rel=1e-5)
    exact = np.sinh(end - middles) / math.cosh(end)
    assert result.controls["u"][:-1].to_numpy() == pytest.approx(exact, abs=1e-3)


def test_the_gradient_matches_finite_differences(load):
    model = load("seir-si-saturated")
    adjoint = Adjoint(model, model.control, ["u1", "u2"])
    schedule, direction = np.random.default_rng(1).uniform(size=(2, 60, 2))
    above, below = (adjoint.sweep(schedule + h * direction, 10).cost for h in (1e-6, -1e-6))
    slope = (adjoint.sweep(schedule, 10).gradient * direction).sum()
    assert slope == pytest.approx((above - below) / 2e-6, rel=1e-6)


def test_pontryagins_check_measures_how_far_a_poor_schedule_falls_short(load):
    model = load("regulator")
    adjoint, bounds = Adjoint(model, model.control, ["u"]), (np.array([-5]), np.array([5]))
    # With u = 0 the co-state is 2(2 − t), so H − min H = (2 − t)², and the cost is 2.
    gap = pontryagin_gap(adjoint, np.zeros((600, 1)), 1, *bounds)
    assert gap == pytest.approx(8 / 3 / 2, rel=0.01)
    assert gap > MAX_GAP


@pytest.mark.parametrize(
    ("name", "changes", "use", "words"),
    [
        ("seir", "", None, "has no 'control' section"),
        ("regulator", "", ["v"], "has no control 'v'"),
        ("regulator", "flows: {removal: {rate: 1e6 * (x - u)}}", None, "too fast"),
        ("regulator", "flows: {removal: {rate: u - x^2}}", None, "cannot be solved"),
    ],
)
def test_a_problem_that_cannot_be_solved_gets_the_reason(load, name, changes, use, words):
    with pytest.raises(LeptofitError, match=words):
        optimise(load(name, changes), use)


def test_starts_at_which_the_model_explodes_are_passed_over(load):
    result = optimise(load("regulator", "flows: {removal: {rate: 1 + u - x^2}}"))
    assert 0 < len(result.start_costs) < 9
    assert result.converged
    assert result.cost < result.baseline_cost == pytest.approx(2)
