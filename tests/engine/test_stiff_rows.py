"""Stiff rows, which the compiled Rosenbrock method takes, against closed forms and SciPy."""

import numpy as np
import pytest
from kit import model_from
from scipy.integrate import solve_ivp

from leptofit.engine import SolverStatus, System
from leptofit.model import symbol

TRACKING = """
format: 1
time_unit: day
compartments: {X: follows a wave}
parameters: {k: 1}
flows:
  in: {to: X, rate: k * (2 + sin(t)) + cos(t)}
  out: {from: X, rate: k * X}
initial: {X: 5}
"""
ROBERTSON = """
format: 1
time_unit: day
compartments: {A: a, B: b, C: c}
parameters: {k: 0.04}
flows:
  first: {from: A, to: B, rate: k * A}
  back: {from: B, to: A, rate: 1e4 * B * C}
  last: {from: B, to: C, rate: 3e7 * B^2}
initial: {A: 1, B: 0, C: 0}
"""


def test_each_row_is_solved_by_the_method_that_suits_it_and_needs_no_fallback():
    """Prothero and Robinson's problem, on which a method that mistreats time loses its order."""
    k, times = np.array([[0.5], [20], [1e4], [1e8], [1e13]]), np.arange(0.0, 11)
    system = System(model_from(TRACKING), totals=[symbol("X")], levels=[symbol("X")])
    outputs, status = system.solve(k, times, retry=False)
    assert [*status] == [SolverStatus.SOLVED] * 2 + [SolverStatus.STIFF] * 3
    decay = 3 * np.exp(-k * times)
    np.testing.assert_allclose(outputs[..., 1], 2 + np.sin(times) + decay, rtol=1e-5)
    totals = np.diff(2 * times - np.cos(times) - decay / k)
    np.testing.assert_allclose(outputs[:, 1:, 0], totals, rtol=1e-5)
    alone = system.solve(k[3:4], times, retry=False).outputs
    np.testing.assert_array_equal(alone[0], outputs[3])


@pytest.mark.parametrize("rtol", [1e-6, 1e-9])
def test_robertsons_reactions_are_scipys(rtol):
    def rates(_, y):
        first, back, last = 0.04 * y[0], 1e4 * y[1] * y[2], 3e7 * y[1] ** 2
        return [back - first, first - back - last, last]

    times = np.array([0.4, 40, 4_000])
    exact = solve_ivp(rates, (0, 4_000), [1, 0, 0], "Radau", times, rtol=1e-11, atol=1e-20).y.T
    system = System(model_from(ROBERTSON), levels=[*map(symbol, "ABC")])
    outputs, status = system.solve(np.array([[0.04]]), times, rtol, retry=False)
    assert status.item() == SolverStatus.STIFF
    np.testing.assert_allclose(outputs[0], exact, rtol=10 * rtol)


@pytest.mark.parametrize("k", 10.0 ** np.arange(10, 22))
def test_a_rate_that_is_quicker_than_the_margin_about_a_bend(k):
    text = TRACKING.replace("k * (2 + sin(t)) + cos(t)", "'k * (2 + min(t, 9))'")
    system = System(model_from(text), levels=[symbol("X")])
    outputs, _ = system.solve(np.array([[k]]), np.array([1.0, 10]), retry=False)
    np.testing.assert_allclose(outputs.ravel(), [3, 11], rtol=1e-5)
