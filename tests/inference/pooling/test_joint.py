"""Pooled posteriors against quadrature and closed forms. Data are synthetic, but for two sets."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from kit import PROBLEMS, ROOT, STEADY, model_from, monthly, region_from, regions_in, rng, yearly
from references import POOLED
from scipy import stats
from scipy.special import expit, logit, softmax

from leptofit.inference.errors import NotApplicable
from leptofit.inference.pooling.hierarchy import Hierarchy
from leptofit.inference.pooling.history import flat
from leptofit.inference.pooling.joint import sample_jointly
from leptofit.inference.pooling.members import Members, Moves
from leptofit.inference.pooling.one_parameter import move_one
from leptofit.inference.pooling.stack import RegionNumbers, RegionStack
from leptofit.inference.problem.problem import Problem
from leptofit.inference.runner import tasks
from leptofit.inference.sampling.posterior import sample_posterior
from leptofit.inference.settings import FitSettings, SamplerSettings
from leptofit.model import load_model

NODES, WEIGHTS = np.polynomial.hermite_e.hermegauss(41)


def sampled(model, regions, **settings):
    chosen = FitSettings(mcmc=SamplerSettings(**settings))
    fits = [next(tasks("mcmc", region, [model], None, chosen)) for region in regions]
    return fits, sample_jointly(fits, lambda calls: [call() for call in calls])


def moments(model, regions, **settings):
    """The mean and sd of each centre and spread, and of each region's parameters."""
    fits, joint = sampled(model, regions, **settings)
    found = {(x.quantity, x.part): (x.mean, x.sd) for x in joint.estimates}
    for fit, part in zip(fits, joint.parts, strict=True):
        problem, chains = part.posterior(fit, rng())
        assert not chains.faults
        for name, draws in problem.named(flat(chains.z)).items():
            found[name, fit.region.name] = draws.mean(), draws.std()
    return found


def assert_matches(found, expected):
    assert found[0] == pytest.approx(expected[0], abs=0.1 * expected[1])
    assert found[1] == pytest.approx(expected[1], rel=0.1)


def weighed(values, weights, squares=None):
    mean = (weights * values).sum()
    return mean, np.sqrt((weights * (values**2 if squares is None else squares)).sum() - mean**2)


def levels(model, figures, people=None):
    """A region for each figure, read at time 1."""
    return [
        replace(
            region_from(model, cases=f"time,y\n1,{y}", population=f"year,population\n2020,{n}"),
            name=str(number),
        )
        for number, (y, n) in enumerate(zip(figures, people or [1000] * len(figures), strict=True))
    ]


def test_semarangs_districts_match_quadrature():
    model = load_model(PROBLEMS / "models/districts.yaml")
    found = moments(model, regions_in(ROOT / "data/semarang-districts", model))
    for name, expected in POOLED.items():
        assert_matches(found["incidence", name], expected)


def test_eight_schools_match_their_closed_form():
    """Rubin (1981), with posteriordb's priors. The spread may be 0."""
    y, sd = np.array([[28, 8, -3, 7, -1, 1, 18, 12], [15, 10, 16, 11, 9, 11, 10, 18]])
    model = model_from(
        STEADY + "parameters:\n  sd: {value: 1, from: population}\n"
        "  effect: {prior: 'normal(0, 5)', pool: {spread: 'cauchy(0, 5)'}}\n"
        "observe: {y: {level: effect, noise: normal, sd: sd}}"
    )
    found = moments(model, levels(model, y, [*sd]))

    centre, spread = np.meshgrid(np.linspace(-25, 30, 300), np.arange(0.025, 100, 0.05))
    total = spread[..., None] ** 2 + sd**2
    log_mass = stats.norm.logpdf(y, centre[..., None], np.sqrt(total)).sum(axis=2)
    weights = softmax(
        log_mass + stats.norm.logpdf(centre, 0, 5) + stats.cauchy.logpdf(spread, 0, 5)
    )
    assert weighed(spread, weights) == pytest.approx((3.6, 3.2), abs=0.05)  # as published
    assert_matches(found["effect", "centre"], weighed(centre, weights))
    assert_matches(found["effect", "spread"], weighed(spread, weights))
    for school in range(8):
        kept = spread**2 / total[..., school]
        mean = centre + kept * (y[school] - centre)
        expected = weighed(mean, weights, mean**2 + kept * sd[school] ** 2)
        assert_matches(found["effect", str(school)], expected)


def test_a_share_is_pooled_on_its_logit_and_a_bounded_spread_is_kept_to():
    positive, tested = np.array([[0, 1, 0, 9, 2, 0], [5, 30, 12, 40, 8, 1]])
    model = model_from(
        STEADY + "parameters: {p: {prior: 'beta(2, 5)', pool: {spread: 'uniform(0.1, 2)'}}}\n"
        "observe: {carriage: {share: p, noise: binomial}}"
    )
    heading = "date,measure,tested,positive\n2020-01-01,carriage"
    regions = [
        replace(region_from(model, surveys=f"{heading},{n},{k}"), name=str(i))
        for i, (k, n) in enumerate(zip(positive, tested, strict=True))
    ]
    found = moments(model, regions)

    centre, spread = np.meshgrid(np.arange(0.002, 1, 0.004), np.arange(0.11, 2, 0.02))
    shares = expit(logit(centre)[..., None] + spread[..., None] * NODES)
    each = [stats.binom.pmf(k, n, shares) * WEIGHTS for k, n in zip(positive, tested, strict=True)]
    weights = softmax(
        np.log([x.sum(axis=2) for x in each]).sum(axis=0) + stats.beta.logpdf(centre, 2, 5)
    )
    assert_matches(found["p", "centre"], weighed(centre, weights))
    assert_matches(found["p", "spread"], weighed(spread, weights))
    for i, own in enumerate(each):
        joint = weights[..., None] * own / own.sum(axis=2, keepdims=True)
        assert_matches(found["p", str(i)], weighed(shares, joint))


def test_a_region_with_two_peaks_keeps_both():
    y = np.array([1.0, 4.0, 2.3, 0.6])
    model = model_from(
        STEADY + "parameters: {a: {prior: 'normal(0.5, 1)', pool: {spread: 'lognormal(0, 0.5)'}}}\n"
        "observe: {y: {level: a^2, noise: normal, sd: 0.3}}"
    )
    found = moments(model, levels(model, y))

    centre, spread = np.meshgrid(np.linspace(-4, 5, 120), np.arange(0.1, 6, 0.04))
    a = np.linspace(-3, 3, 400)
    given = stats.norm.pdf(a, centre[..., None], spread[..., None])
    each = [given * stats.norm.pdf(figure, a**2, 0.3) for figure in y]
    weights = np.prod([x.sum(axis=2) for x in each], axis=0)
    weights *= stats.norm.pdf(centre, 0.5, 1) * stats.lognorm.pdf(spread, 0.5)
    weights /= weights.sum()
    assert_matches(found["a", "centre"], weighed(centre, weights))
    assert_matches(found["a", "spread"], weighed(spread, weights))
    for i, own in enumerate(each):
        joint = weights[..., None] * own / own.sum(axis=2, keepdims=True).clip(1e-300)
        assert_matches(found["a", str(i)], weighed(a, joint))


def test_a_pool_of_one_with_a_drift_is_the_fit_whose_prior_has_both_variances():
    text = (
        STEADY + "variations: {drift: {sd: 0.4, every: 1, memory: 2}}\n"
        "parameters:\n  k: {prior: 'exponential(2)'}\n  rate: {prior: 'lognormal(3, SD)'POOL}\n"
        "observe: {cases: {total: rate * exp(drift), noise: negative_binomial, size: 1 / k}}"
    )
    pool = ", pool: {spread: 'uniform(0.399, 0.401)'}"
    pooled = model_from(text.replace("SD", "0.3").replace("POOL", pool))
    alone = model_from(text.replace("SD", "0.5").replace("POOL", ""))
    means = np.repeat([1, 6, 3, 0.5], 12)
    region = region_from(pooled, cases=monthly(rng().poisson(means)))
    (fit,), joint = sampled(pooled, [region], min_ess=6000)
    found = flat(joint.parts[0].posterior(fit, rng())[1].z)
    found[:, 1] *= 0.3 / 0.5  # each axis is in sds of its own prior
    problem = Problem(alone, region)
    expected = flat(sample_posterior(problem, SamplerSettings(min_ess=6000), rng()).z)
    assert found.shape[1] == 7
    for own, other in zip(found.T, expected.T, strict=True):
        assert_matches((own.mean(), own.std()), (other.mean(), other.std()))


@pytest.fixture(scope="module")
def steady():
    return load_model(PROBLEMS / "models/districts.yaml")


def districts(model, counts):
    return [
        replace(
            region_from(model, cases=yearly(*own), population="year,population\n2019,1e5"),
            name=f"r{i:02}",
        )
        for i, own in enumerate(counts)
    ]


def test_a_region_that_really_differs_is_marked_and_no_other_is(steady):
    counts = rng().poisson([[4]] * 29 + [[14]], (30, 5))
    _, joint = sampled(steady, districts(steady, counts), min_ess=200)
    chances = [part.expected["incidence"].p_alike for part in joint.parts]
    assert chances[-1] < 1e-4 < 0.005 < min(chances[:-1])


def test_the_order_of_regions_plays_no_part_and_one_without_data_is_left_out(steady):
    regions = districts(steady, [[3, 5], [9, 12], [0, 1]])
    empty = replace(regions[0], name="empty", cases=regions[0].cases.assign(cases=np.nan))
    _, first = sampled(steady, regions, min_ess=200)
    _, second = sampled(steady, [empty, *regions[::-1]], min_ess=200)
    assert first.estimates == second.estimates
    assert isinstance(second.parts[0], NotApplicable)
    assert second.parts[1].regions == 3


def test_a_pool_that_runs_out_of_steps_says_so_in_every_region(steady):
    fits, joint = sampled(steady, districts(steady, [[3, 5], [9, 12]]), max_steps=10, min_ess=9000)
    for fit, part in zip(fits, joint.parts, strict=True):
        _, chains = part.posterior(fit, rng())
        assert chains.steps <= 10
        assert chains.faults[0].startswith("of the centres and spreads, ")


def test_a_parameter_is_pooled_among_the_regions_that_fit_it():
    model = model_from(
        STEADY + "parameters:\n  rate: {prior: 'lognormal(3, 1)'}\n"
        "  wave: {prior: 'normal(0, 1)', fit_if: sub_yearly, pool: {spread: 'normal(0, 1)'}}\n"
        "observe: {cases: {total: rate * exp(wave * cos(2 * pi * t)), noise: poisson}}"
    )
    by_month = [
        replace(region_from(model, cases=monthly(rng(i).poisson(3, 24))), name=str(i))
        for i in (1, 2)
    ]
    by_year = replace(region_from(model, cases=yearly(30, 41)), name="yearly")
    _, joint = sampled(model, [*by_month, by_year], min_ess=200)
    assert [[*part.expected] for part in joint.parts] == [["wave"], ["wave"], []]
    assert pd.notna([row.mean for row in joint.estimates]).all()
    assert sampled(model, [by_year])[1] == ([None], [])


def test_the_move_of_one_parameter_alone_keeps_to_the_posterior():
    """Counts so few that no parabola fits, and no other move that could make up for an error."""
    y = np.array([0, 0, 1, 7, 2, 0])
    model = model_from(
        STEADY + "parameters: {a: {prior: 'normal(0, 1)', pool: {spread: 'normal(0, 1)'}}}\n"
        "observe: {y: {level: exp(a), noise: poisson}}"
    )
    problems, random = [Problem(model, region) for region in levels(model, y)], rng()
    hierarchy = Hierarchy(model, ["a"])
    members = Members(RegionStack(problems[0], [*map(RegionNumbers.of, problems)]), ["a"])
    hyper = hierarchy.draw(400_000, random)
    z = random.normal(*hierarchy.normals(hyper), (len(y), len(hyper), 1))
    weights = softmax(stats.poisson.logpmf(y[:, None], np.exp(z[..., 0])).sum(axis=0))
    exact = [weighed(x, weights) for x in (*hyper.T, z[3, :, 0])]

    chosen = random.choice(len(hyper), 4_000, p=weights)
    hyper, walkers = hyper[chosen], members.walkers(z[:, chosen], random)
    moves, before = Moves(None, None, {}, z[:, chosen].mean(axis=1), np.ones((6, 1))), hyper
    for _ in range(25):
        stacks = [(members, walkers, moves)]
        hyper, (walkers,) = move_one(0, hierarchy, hyper, hyper.std(axis=0), stacks, random)
    assert (hyper != before).all(axis=1).mean() > 0.95
    for draws, expected in zip((*hyper.T, walkers.z[3, :, 0]), exact, strict=True):
        assert_matches((draws.mean(), draws.std()), expected)
