import numpy as np
import pytest
from arviz_stats.base import array_stats
from kit import rng
from scipy import signal
from scipy.signal import lfilter

from leptofit.inference.sampling.diagnostics import diagnose, effective_size, stuck_walkers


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


@pytest.mark.parametrize("steps", [4, 5, 7, 40, 81])
@pytest.mark.parametrize("memory", [-0.6, 0, 0.5, 0.97])
def test_the_figures_are_arvizs(steps, memory):
    x = signal.lfilter([1], [1, -memory], rng(steps).standard_t(5, (4, steps, 6)), axis=1)
    by_walker, averages = x.swapaxes(1, 2).reshape(-1, steps), x.mean(axis=2)
    together = array_stats.ess(averages, method="mean") * x.var() / averages.var()
    apart = array_stats.ess(by_walker, method="mean")
    assert effective_size(x) == pytest.approx(min(together, apart), rel=1e-9)
    rhat = array_stats.rhat(x.reshape(4, -1), method="rank")
    assert diagnose(x[..., None]).rhat.item() == pytest.approx(rhat, rel=1e-3)
