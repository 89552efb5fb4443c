"""The bundled models, against figures worked out from the papers' equations with SciPy."""

import numpy as np
import pytest

from leptofit.analysis import NextGeneration
from leptofit.analysis.simulation.portraits import branches, phase_starts
from leptofit.analysis.simulation.trajectory import tabulate
from leptofit.analysis.summary import analyse
from leptofit.engine import System
from leptofit.model import symbol


def trajectory(model, times):
    return tabulate(model, times).to_numpy()[:, 1:]


def sizes(point):
    return [*point.state.values()]


def test_pati_with_the_printed_rates_has_no_feasible_endemic_state(load):
    rates = {"lambda": 0.02027, "mu": 0.03295, "beta": 0.00002, "psi": 0.35802}
    found = analyse(load("sir", "define: {alpha: 0.64197}", N=1, I0=0, **rates))
    assert found.r0 == pytest.approx(1.19111e-5, abs=5e-11)
    (point,) = found.equilibria
    assert (point.stable, sizes(point)) == (True, pytest.approx([0.615175, 0, 0], abs=5e-7))


def test_hygiene_model_without_disease(load):
    found = analyse(load("sseir-si", scenario="disease-free"))
    assert (found.r0, found.r0_formula) == (pytest.approx(0.617284), "Lambda_R*beta_R/eta_R^2")
    (point,) = found.equilibria
    exact = [-0.042, -0.062, -0.092, -0.142, -0.26, -0.344444, -0.9]
    assert point.eigenvalues == pytest.approx(exact, abs=5e-7)


def test_hygiene_model_when_endemic(load):
    found = analyse(load("sseir-si", scenario="endemic"))
    free, endemic = found.equilibria
    assert (found.r0, free.stable, endemic.stable) == (pytest.approx(1.388889), False, True)
    exact = [-0.04206, -0.06237, -0.09175, -0.14205, -0.23333, -0.26, -0.6]
    assert endemic.eigenvalues == pytest.approx(exact, abs=5e-6)
    exact = [168644.155, 79863.057, 131.2304, 25.2366, 98.7520, 6000, 2333.333]
    assert sizes(endemic) == pytest.approx(exact, rel=1e-6)


def test_saturated_model(load):
    model = load("seir-si-saturated")
    found = analyse(model)
    assert (found.r0, found.r0_formula) == (pytest.approx(1.652893), "M1*t_r/mu_r")
    assert analyse(load("seir-si-saturated", mu_r=0.001851)).r0 == pytest.approx(1.6207, abs=5e-5)
    assert {k: v for k, v in found.sensitivity.items() if v} == {"t_r": 1, "M1": 1, "mu_r": -1}
    free, endemic = found.equilibria
    assert (sizes(free), free.stable, endemic.stable) == ([30, 0, 300, 0, 0, 0], False, True)
    exact = [24.69772, 7.21511, 286.4332, 130.0734, 644.6216, 2.47187]
    assert sizes(endemic) == pytest.approx(exact, rel=2e-6)
    states = trajectory(model, np.array([300.0]))
    assert states[0, 3:5] == pytest.approx([319.344, 1636.111], abs=5e-4)
    starts = phase_starts(model, ["S_h", "I_h"], states)
    assert list(starts) == ["start-1", "start-2", "start-3"]
    for start in starts.values():
        assert trajectory(start, np.array([30_000.0]))[0] == pytest.approx(exact, rel=2e-6)


@pytest.mark.parametrize(
    ("scenario", "kind", "exact"),
    [
        ("disease-free", "disease-free", [1, 0, 0, 0]),
        ("endemic", "endemic", [0.509161, 0.099555, 0.378346, 0.012938]),
        ("treatment-0.3", "endemic", [0.518772, 0.090538, 0.377773, 0.012918]),
        ("treatment-0.5", "endemic", [0.526786, 0.083018, 0.377295, 0.012901]),
        ("treatment-0.7", "endemic", [0.533571, 0.076652, 0.376891, 0.012887]),
    ],
)
def test_toxoplasmosis_has_one_equilibrium_and_no_r0(load, scenario, kind, exact):
    model = load("seic", scenario=scenario)
    found = analyse(model)
    (point,) = found.equilibria
    assert (found.r0, point.kind, point.stable) == (None, kind, True)
    assert sizes(point) == pytest.approx(exact, abs=1e-6)
    assert trajectory(model, np.array([50.0]))[0] == pytest.approx(exact, abs=1e-6)


@pytest.mark.parametrize(("parameter", "trend"), [("lambda_V", -1), ("gamma_V", 1)])
def test_the_claims_of_the_thesis_hold_in_its_reconstruction(load, parameter, trend):
    found = branches(load("sirs-si"), parameter, np.geomspace(0.001, 0.04, 8))
    r0 = np.array([r0 for r0, _ in found])
    assert (trend * np.diff(r0) > 0).all()
    assert r0.min() < 1 < r0.max()
    for value, points in found:
        stable = [point for point in points if point.routh_hurwitz.holds]
        assert [point.kind for point in stable] == ["endemic" if value > 1 else "disease-free"]
        assert stable[0].state["i_V"] == pytest.approx(max(0, 1 - 1 / value))


@pytest.mark.parametrize(
    ("name", "r0"), [("sseir-si", 1 / 0.7), ("seir-si-saturated", 1.45 / 0.7), ("sirs-si", 1 / 0.7)]
)
def test_a_form_for_fitting_stays_at_the_incidence_and_carriage_it_is_given(load, name, r0):
    model = load(name, calibrate=True, incidence=40, carriage=0.3, fatality=0.5)
    seen, values = model.observations, np.array([model.values])
    levels = [seen["rat_carriage"].mean, *map(symbol, model.compartments)]
    start, end = System(model, [seen["cases"].mean], levels).solve(values, [0, 3652.5], 1e-9)[0][0]
    assert end[:2] == pytest.approx([10 * 40 * 13.30983, 0.3], rel=1e-7)
    assert end[2:] == pytest.approx(start[2:], rel=1e-7)
    assert NextGeneration(model).r0(values)[0] == pytest.approx(r0)


def test_toxoplasmosis_for_fitting_stays_at_the_seroprevalence_it_is_given(load):
    states = trajectory(load("seic", calibrate=True, seroprevalence=0.625), np.array([0, 500.0]))
    assert states[1] == pytest.approx(states[0])
    assert (states[1, 1:].sum(), states[1].sum()) == pytest.approx((0.625, 1))


def test_phase_starts_keep_a_closed_population_at_its_size(load):
    model = load("closed")
    starts = phase_starts(model, ["S", "I"], trajectory(model, np.arange(50.0)))
    firsts = np.array([trajectory(start, np.zeros(1))[0] for start in starts.values()])
    assert firsts.sum(axis=1) == pytest.approx([763] * 5)
    assert len(set(firsts[:, 1])) == 5
