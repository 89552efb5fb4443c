import numpy as np
import pytest
from kit import rng
from scipy import stats

from leptofit.report.adding import interval_of_sum

ENDS = [0.025, 0.975]


def test_a_sum_of_poisson_counts_gets_the_poisson_interval():
    means = np.linspace(5, 60, 20)
    ends = stats.poisson(means[:, None]).ppf(ENDS)
    assert interval_of_sum(means, ends) == pytest.approx(stats.poisson(650).ppf(ENDS), rel=0.05)


@pytest.mark.parametrize(("is_shared", "least", "most"), [(True, 0.93, 0.97), (False, 0.99, 1)])
def test_the_interval_holds_where_regions_move_together_and_is_wide_where_not(
    is_shared, least, most
):
    means = np.geomspace(2, 200, 16)
    weather = rng().gamma(8, 1 / 8, (20_000, 1 if is_shared else 16))
    counts = rng().poisson(means * weather)
    low, high = interval_of_sum(means, np.quantile(counts, ENDS, axis=0).T)
    assert least <= np.mean((low <= counts.sum(axis=1)) & (counts.sum(axis=1) <= high)) <= most
