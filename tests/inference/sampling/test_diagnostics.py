import numpy as np
import pytest
from arviz_stats.base import array_stats
from kit import rng
from scipy.signal import lfilter

from leptofit.inference.sampling.diagnostics import diagnose, stuck_walkers


def autoregression(correlation, shape):
    return lfilter([1], [1, -correlation], rng().standard_normal(shape), axis=1)


def test_ess_of_an_autoregression():
    x = autoregression(0.6, (4, 3_000, 8, 1))
    assert diagnose(x).bulk.item() == pytest.approx(x.size * 0.4 / 1.6, rel=0.12)


def test_walkers_that_move_as_one_count_as_one():
    x = autoregression(0.6, (4, 3_000, 1, 1))
    together = x + 1e-3 * rng(2).standard_normal((4, 3_000, 8, 1))
    assert diagnose(together).bulk.item() == pytest.approx(diagnose(x).bulk.item(), rel=0.05)


@pytest.mark.parametrize(("shift", "stretch"), [(0.5, 1), (0, 2)])
def test_rhat_is_arvizs_across_ensembles(shift, stretch):
    x = rng().standard_normal((4, 100, 16, 1))
    x[0] = x[0] * stretch + shift
    rhat = diagnose(x).rhat.item()
    assert rhat == pytest.approx(array_stats.rhat(x.reshape(4, -1)), abs=1e-4)
    assert rhat > 1.01


def test_nan_gives_no_figure_and_a_walker_that_never_moves_is_found():
    x = rng().standard_normal((4, 50, 8, 2))
    x[1, :, 3] = 0.5
    assert stuck_walkers(x) == 1
    x[0, 0, 0, 0] = np.nan
    assert list(np.isnan(diagnose(x).ess)) == [True, False]
