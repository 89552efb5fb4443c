"""Regions that are solved together, against each one's own problem. Data are synthetic."""

import numpy as np
import pytest
from kit import named_model, region_from, rng
from scipy import stats

from leptofit.inference.pooling.conditional import Conditional, Quadratic
from leptofit.inference.pooling.crank_nicolson import CrankNicolson
from leptofit.inference.pooling.stack import RegionNumbers, RegionStack
from leptofit.inference.problem.problem import Problem


def problem(people, *rows, first=2019):
    model = named_model("spillover")
    lines = [f"{year}-01-01,{year}-12-31,{row}" for year, row in enumerate(rows, first)]
    cases = "\n".join(["start,end,cases,deaths", *lines])
    population = f"year,population\n{first},{people}"
    return Problem(model, region_from(model, cases=cases, population=population))


@pytest.fixture(scope="module")
def problems():
    """No two have the same points: a year without cases has no deaths to fit, nor has a blank."""
    return [
        problem(40_000, "0,0", "3,1", "0,0"),
        problem(900_000, "31,4", "18,0", "25,7"),
        problem(200_000, "5,", "0,0", "9,9"),
    ]


@pytest.mark.parametrize("walkers", [1, 8, 21])
def test_each_region_has_its_own_likelihood_and_residuals(problems, walkers):
    stack = RegionStack(problems[0], [*map(RegionNumbers.of, problems)])
    z = rng().standard_normal((3, walkers, problems[0].space.size))
    residuals, rest = stack.residuals(z)
    expected = [x.log_likelihood(own) for x, own in zip(problems, z, strict=True)]
    np.testing.assert_allclose(stack.log_likelihood(z), expected, rtol=1e-10)
    np.testing.assert_allclose(-rest - (residuals**2).sum(axis=2) / 2, expected, rtol=1e-10)
    some = np.array([2, 0])
    np.testing.assert_allclose(
        stack.among(some).log_likelihood(z[some]), np.take(expected, some, 0)
    )
    assert stack.outcomes.sum(axis=1).tolist() == [3 * walkers, 2 * walkers, 3 * walkers]


def test_only_regions_of_the_same_periods_are_alike(problems):
    forms = {RegionNumbers.of(each).form for each in problems}
    others = problem(9e5, "1,0", "2,0"), problem(9e5, "1,0", "2,0", "3,0", first=2018)
    assert len(forms) == 1
    assert forms.isdisjoint(RegionNumbers.of(each).form for each in others)


def test_the_conditional_is_numpys_normal():
    random = rng()
    roots, pull = random.standard_normal((2, 5, 3)), random.standard_normal((2, 5))
    means, precisions = random.standard_normal((2, 4, 5)), random.uniform(0.1, 3, (2, 4, 5))
    conditional = Conditional(Quadratic(roots @ roots.mT, pull), means, precisions)
    total = (roots @ roots.mT)[:, None] + precisions[..., None] * np.eye(5)
    centre = np.linalg.solve(total, (pull[:, None] + precisions * means)[..., None])[..., 0]
    z = conditional.position(standardised := random.standard_normal((2, 4, 5)))
    squares = np.einsum("rwi,rwij,rwj->rw", z - centre, total, z - centre)
    np.testing.assert_allclose(squares, (standardised**2).sum(axis=2))
    np.testing.assert_allclose(conditional.standardised(z), standardised)
    np.testing.assert_allclose(conditional.log_volume, -np.linalg.slogdet(total)[1] / 2)


def test_steps_about_a_skewed_guess_keep_to_the_target():
    random, exact = rng(), stats.loggamma(1)
    guess = stats.loggamma(2).rvs((1, 2_000, 2), random_state=random)
    step = CrankNicolson.fit(guess, np.array([2_000.0]), np.array([0.7]))
    assert (step.skew < -0.1).all()
    z = exact.rvs((1, 40_000, 2), random_state=random)
    for _ in range(12):
        new, log_odds = step.propose(z, random)
        gain = (exact.logpdf(new) - exact.logpdf(z)).sum(axis=2) + log_odds
        z = np.where((-random.standard_exponential(gain.shape) < gain)[..., None], new, z)
    np.testing.assert_allclose([z.mean(), z.var()], exact.stats(), rtol=0.03)
