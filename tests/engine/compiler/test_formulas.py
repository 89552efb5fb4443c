from itertools import product

import numpy as np
import pytest
import sympy
from kit import rng

from leptofit.engine.compiler.formulas import Formulas
from leptofit.engine.compiler.function import Batched
from leptofit.model import unevaluated

X, Y = sympy.symbols("x y")
EPSILON, LEAST = np.finfo(float).eps, np.finfo(float).smallest_subnormal
ODD = [0, 1, 2, 3, 0.5, LEAST, 1e-310, 1e-300, 709.7, 709.8, 745, 746, 1.7e308, np.inf, np.nan]
ODD = np.array([*ODD, *np.negative(ODD)])


def compiled(expr, *columns):
    return Batched(Formulas([expr], [X, Y][: len(columns)]))(np.column_stack(columns))[:, 0]


def of_all_sizes(low, high):
    return rng().choice([-1, 1], 50_000) * 10 ** rng().uniform(low, high, 50_000)


def exact(function, *columns):
    with np.errstate(all="ignore"):
        return function(*columns)


@pytest.mark.parametrize(
    ("ours", "numpys", "x"),
    [
        (sympy.exp, np.exp, np.concatenate([ODD, of_all_sizes(-20, 3), np.arange(-750, 711, 0.1)])),
        (sympy.log, np.log, np.concatenate([ODD, of_all_sizes(-323, 308), np.arange(0, 3, 1e-4)])),
        (sympy.sin, np.sin, of_all_sizes(-20, 6)),
        (sympy.cos, np.cos, of_all_sizes(-20, 6)),
        (unevaluated.Tanh, np.tanh, np.concatenate([ODD, of_all_sizes(-20, 3)])),
        (unevaluated.Abs, np.abs, ODD),
        (sympy.sign, np.sign, ODD),
        (sympy.sqrt, np.sqrt, ODD),
    ],
    ids=["exp", "log", "sin", "cos", "tanh", "abs", "sign", "sqrt"],
)
def test_a_function_differs_from_numpys_only_by_rounding(ours, numpys, x):
    np.testing.assert_allclose(compiled(ours(X), x), exact(numpys, x), rtol=4 * EPSILON, atol=LEAST)


def test_the_values_that_a_model_may_count_on_are_exact():
    for function, x, value in [("exp", 0, 1), ("log", 1, 0), ("sin", 0, 0), ("cos", 0, 1)]:
        assert compiled(getattr(sympy, function)(X), [x]) == value
    assert compiled(sympy.cos(X), [np.pi]) == -1


def test_a_wave_has_no_value_where_the_angle_has_no_digits():
    assert np.isnan(compiled(sympy.sin(X), [1e16, -np.inf, np.nan])).all()


@pytest.mark.parametrize(("ours", "pythons"), [(unevaluated.Min, min), (unevaluated.Max, max)])
def test_min_and_max_are_pythons_so_that_a_first_argument_can_guard_a_division(ours, pythons):
    x, y = np.transpose(list(product(ODD, ODD)))
    np.testing.assert_array_equal(compiled(ours(X, Y), x, y), [*map(pythons, x, y)])


def test_what_is_left_of_a_population_rounds_as_it_does_by_hand():
    shares = np.arange(1, 100) / 100
    left = compiled(Y - 1000 * X, shares, 1000 * shares)
    np.testing.assert_array_equal(left, 0)


def test_whole_powers_of_whole_numbers_are_exact():
    x, y = np.transpose([*product([-3, 2, 7, 10], range(12))])
    np.testing.assert_array_equal(compiled(X**Y, x, y), x**y)


def test_a_power_agrees_with_numpys_for_any_signs():
    some = [0, 1, -1, 2, -2, 3, -3, 0.5, -0.5, 1e-9, 40.5, np.nan]
    x, y = np.transpose([*product([*some, np.inf, 1e300], some)])
    np.testing.assert_allclose(compiled(X**Y, x, y), exact(np.power, x, y), rtol=1e-12)


@pytest.mark.parametrize("exponent", [2, 3, -1, -2, 2.0, 1.5, -0.5, 0.3, 64, 65, -1000])
def test_so_does_a_power_with_a_fixed_exponent(exponent):
    x = np.array([0, 1, -1, 1.7, -1.7, 0.2, 1e5, np.nan])
    expected = exact(np.power, x, exponent)
    np.testing.assert_allclose(compiled(X**exponent, x), expected, rtol=1e-12)


@pytest.mark.parametrize("number", [sympy.I, sympy.zoo, sympy.Float("1e400")])
def test_a_constant_that_is_no_real_number_gives_nan(number):
    assert np.isnan(compiled(X + number, [1.0]))
