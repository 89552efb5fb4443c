import numpy as np
import pytest
from scipy import stats

from leptofit.inference.assess.predictions import SCORED_LEVELS, weighted_interval_score


@pytest.mark.parametrize("y", [-4.0, 0.3, 2.5])
def test_the_score_is_the_weighted_sum_of_interval_scores(y):
    alphas = np.array([0.02, 0.05, *np.arange(1, 10) / 10])
    low, high = stats.norm.interval(1 - alphas)
    intervals = high - low + 2 / alphas * ((low - y).clip(0) + (y - high).clip(0))
    exact = (abs(y) / 2 + (alphas / 2 * intervals).sum()) / (len(alphas) + 0.5)
    predicted = stats.norm.ppf(SCORED_LEVELS)[:, None]
    assert weighted_interval_score(np.array([y]), predicted).item() == pytest.approx(exact)
