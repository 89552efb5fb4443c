"""Contours, ranks and bands against what is known of their distributions. Draws are synthetic."""

from types import SimpleNamespace

import numpy as np
import pytest
from kit import rng
from matplotlib.path import Path
from scipy import stats

from leptofit.report.figures import posterior
from leptofit.report.figures.convergence import rank_shares
from leptofit.report.figures.drawing.looks import Look
from leptofit.report.figures.smoothing import smoothed
from leptofit.report.figures.view import Quantity, nearest_quantiles, quantiles
from leptofit.report.text.language import Language


def view_of(**draws):
    return SimpleNamespace(
        quantities=[Quantity.of(name, x.reshape(4, -1), x) for name, x in draws.items()],
        language=Language("en"),
        meanings={},
        title=str,
        warning=str,
    )


@pytest.mark.parametrize("correlation", [0, 0.9])
@pytest.mark.parametrize("shape", [np.positive, np.exp])
def test_a_contour_holds_its_share_of_fresh_draws(correlation, shape):
    covariance = np.array([[1, correlation], [correlation, 1]])
    draws, fresh = shape(rng().multivariate_normal([0, 0], covariance, (2, 8000)))
    pair = posterior.corner(view_of(a=draws[:, 0], b=draws[:, 1])).rows[1][0]
    marks = {mark.look: mark for mark in pair.marks}
    for look, share in posterior.CONTOURS.items():
        inside = sum(Path(ring).contains_points(fresh) for ring in marks[look].parts()) % 2
        assert inside.mean() == pytest.approx(share, abs=0.03)
    upright, level = marks[Look.MEDIAN].parts()
    assert [upright[0, 0], level[0, 1]] == pytest.approx([shape(0.0)] * 2, abs=0.05)


def test_a_corner_plot_has_all_quantities_where_they_fit_and_else_says_so():
    draws = {f"q{n}": x for n, x in enumerate(rng().normal(size=(15, 400)))}
    assert len(posterior.corner(view_of(**dict([*draws.items()][:14]))).rows) == 14
    crowded = posterior.corner(view_of(**draws, R0=rng().normal(size=400)))
    assert crowded.rows[-1][-1].title.startswith("R0 = ")
    assert "The 2 quantities that are least tied to others are left out." in crowded.legend


def test_ranks_are_even_where_ensembles_agree_and_show_one_that_does_not():
    draws = rng().normal(size=(4, 20_000))
    assert rank_shares(Quantity.of("", draws, draws)) == pytest.approx(1, abs=0.15)
    draws[2] += 100
    assert rank_shares(Quantity.of("", draws, draws))[2].tolist() == [0] * 15 + [4] * 5


def test_quantiles_of_sorted_draws_are_numpys():
    draws, levels = np.sort(rng().normal(size=(101, 3, 2)), axis=0), np.array([0, 0.123, 0.5, 1])
    assert quantiles(draws, levels) == pytest.approx(np.quantile(draws, levels, axis=0))
    nearest = np.quantile(draws[:, 0, 0], levels, method="nearest")
    assert nearest_quantiles(draws[:, 0, 0], levels) == nearest.tolist()


def band_errors(level):
    """Of the upper end, before and after smoothing, through seasons and a flood; and that end."""
    means = level * np.exp(np.sin(np.arange(120) * np.pi / 6))
    means[70:72] *= 6
    counts = stats.nbinom(3, 3 / (3 + means))
    exact = counts.ppf(0.95)
    noisy = np.quantile(counts.rvs((2000, 120), rng()), [0.05, 0.95], axis=0, method="nearest")
    return abs(noisy[1] - exact), abs(smoothed(noisy, means)[1] - exact), exact


@pytest.mark.parametrize("level", [40, 900])
def test_a_band_loses_sampling_noise_and_keeps_its_season_and_its_flood(level):
    before, after, exact = band_errors(level)
    assert np.mean(after / exact) < 0.75 * np.mean(before / exact)
    assert np.max(after / exact) < 0.05


def test_a_band_of_small_counts_stays_within_a_case_or_so_of_the_exact_one():
    _, after, exact = band_errors(2)
    assert np.all(after < 1 + 0.05 * exact)
