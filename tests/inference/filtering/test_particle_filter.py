"""The filter against exact likelihoods. Apart from Pati's counts, the data are synthetic."""

import forward
import numpy as np
import pytest
from kit import model_from, region_from, rng, yearly
from scipy import stats
from scipy.special import logsumexp

from leptofit.inference.filtering.particle_count import choose_filter
from leptofit.inference.filtering.particle_filter import FilterSettings
from leptofit.inference.filtering.stochastic_problem import StochasticProblem

ARRIVALS = """
format: 1
time_unit: day
dynamics: stochastic
compartments: {X: x, Y: y}
parameters: {unused: {prior: "normal(0, 1)"}}
define: {both: arrival + other}
flows:
  arrival: {to: X, rate: RATE}
  other: {to: Y, rate: 1}
initial: {}
observe:
"""


def problem_of(text, cases):
    model = model_from(text)
    return StochasticProblem(model, region_from(model, cases=cases))


def assert_unbiased(problem, exact, particles, guided=None, share=1, repeats=48, within=0.15):
    """To four standard errors, which must themselves be `within` so much."""
    problem.use(FilterSettings(particles, guided, share))
    estimates = problem.log_likelihood(rng().normal(size=(repeats, 1)))
    mean = logsumexp(estimates, b=1 / repeats)
    error = np.exp(estimates - mean).std() / np.sqrt(repeats)
    assert error < within
    assert mean == pytest.approx(exact, abs=4 * error + 0.002)


@pytest.mark.parametrize(
    ("values", "exact", "particles", "guided"),
    [
        ((22, 0, 1, 0), -27.450, 64, "cases"),
        ((11, 0.5, 1, 0), -19.917, 2_048, None),
        ((6, 0.75, 1, 0), -19.875, 2_048, None),
        ((44, 0.9, 0.05, 0), -18.631, 512, None),
        ((0, 0.95, 0.05, 5), -28.309, 4_096, None),
        ((0, 1.012, 0.05, 5), -26.750, 1_024, None),
        ((0, 1.06, 0.05, 5), -28.359, 2_048, None),
    ],
)
def test_patis_counts(values, exact, particles, guided):
    problem = problem_of(forward.model_text(*values), yearly(*forward.PATI))
    assert_unbiased(problem, exact, particles, guided)


def test_the_forward_algorithm_gives_the_known_values():
    assert forward.log_likelihood(forward.PATI, 22, 0, 1, most=15) == pytest.approx(
        stats.poisson.logpmf(forward.PATI, 22).sum()
    )
    assert forward.log_likelihood(forward.PATI, 11, 0.5, 1, most=30) == pytest.approx(
        -19.917, abs=1e-3
    )


@pytest.mark.parametrize(("guided", "share"), [(None, 1), ("cases", 1), ("cases", 0.25)])
def test_guidance_leaves_a_clustered_count_unbiased(guided, share):
    exact = forward.log_likelihood((3, 6, 0, 4), 4, 0.5, 0.6, gamma=2)
    problem = problem_of(forward.model_text(4, 0.5, 0.6, gamma=2), yearly(3, 6, 0, 4))
    assert_unbiased(problem, exact, 1_024, guided, share, within=0.03)


@pytest.mark.parametrize(
    ("rate", "guided", "share"), [(4, None, 1), (4, "cases", 1), (3_000, "cases", 0.25)]
)
@pytest.mark.parametrize(
    ("seen", "means"),
    [
        ("total: arrival, chance: 0.5", lambda r: [r / 2, r / 2, r]),
        ("total: both, chance: 1", lambda r: [r + 1, r + 1, 2 * r + 2]),
        (
            "total: arrival, chance: 0.2 + 0.4 * step(t - 1.5)",
            lambda r: [0.2 * r, 0.4 * r, 1.2 * r],
        ),
        (
            "total: arrival, chance: 1, delay: {mean: 2, stages: 1}",
            lambda r: r * np.diff([t - 2 * (1 - np.exp(-t / 2)) for t in (0, 1, 2, 4)]),
        ),
    ],
)
def test_arrivals_that_are_seen_by_chance_are_poisson(rate, guided, share, seen, means):
    counts = np.round(means(rate) + np.sqrt(means(rate)) * [1, -1, 0]).astype(int)
    text = ARRIVALS.replace("RATE", str(rate)) + f"  cases: {{noise: binomial, {seen}}}"
    cases = "time,cases\n1,{}\n2,{}\n4,{}".format(*counts)
    exact = stats.poisson.logpmf(counts, means(rate)).sum()
    assert_unbiased(problem_of(text, cases), exact, 512, guided, share, within=0.05)


def test_a_row_around_another_is_counted_through_the_resampling_between():
    rows = "start,end,cases\n2020-01-01,2020-01-06,14\n2020-01-03,2020-01-04,3"
    text = ARRIVALS.replace("RATE", "2") + "  cases: {total: arrival, noise: binomial, chance: 1}"
    exact = stats.poisson.logpmf([11, 3], [8, 4]).sum()
    for guided in (None, "cases"):
        assert_unbiased(problem_of(text, rows), exact, 512, guided, within=0.05)


def test_a_level_and_a_total_with_its_own_noise_share_one_path():
    text = ARRIVALS.replace("RATE", "3") + (
        "  cases: {total: 2 * arrival, noise: poisson}\n  stock: {level: X, noise: normal, sd: 1}"
    )
    n = np.arange(60)
    joint = stats.poisson.pmf(n, 3) * stats.poisson.pmf(9, 2 * n) * stats.norm.pdf(4.5, n)
    assert_unbiased(problem_of(text, "time,cases,stock\n1,9,4.5"), np.log(joint.sum()), 512)


@pytest.mark.parametrize("chance", ["0.5 + 0.2 * t", "0.5 - 0.2 * t", "0.5 + unused / 2"])
def test_a_chance_beyond_0_to_1_is_impossible(chance):
    text = (
        ARRIVALS.replace("RATE", "4")
        + f"  cases: {{total: arrival, noise: binomial, chance: {chance}}}"
    )
    problem, z = problem_of(text, "time,cases\n1,2\n4,3"), np.array([[3.0]])
    for guided in (None, "cases"):
        problem.use(FilterSettings(64, guided))
        assert problem.log_posterior(z) == -np.inf
    assert problem.deterministic().log_posterior(z) == -np.inf


def test_an_estimate_depends_on_its_position_alone():
    problem = problem_of(forward.model_text(44, 0.9, 0.05), yearly(*forward.PATI))
    z = rng().normal(size=(100, 1))
    together = problem.log_likelihood(z)
    assert len(set(together)) == len(z)
    assert problem.log_likelihood(z[[70, 3]]).tolist() == together[[70, 3]].tolist()


@pytest.mark.parametrize(
    ("values", "guided", "most"), [((22, 0, 1), "cases", 64), ((44, 0.9, 0.05), None, 64)]
)
def test_the_cheaper_filter_is_chosen(values, guided, most):
    problem = problem_of(forward.model_text(*values), yearly(*forward.PATI))
    settings, variance = choose_filter(problem, rng().normal(size=(24, 1)))
    assert (settings.guided, settings.particles <= most, variance < 1) == (guided, True, True)
