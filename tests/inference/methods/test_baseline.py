import numpy as np
from kit import frames, monthly, named_model, region_from, rng
from scipy import stats

from leptofit.inference.runner import run_task, tasks
from leptofit.inference.settings import FitSettings


def test_the_baseline_recovers_a_seasonal_negative_binomial():
    mean = np.exp(3 + np.cos(2 * np.pi * (np.arange(612) + 0.5) / 12 - 1))
    exact = stats.nbinom(5, 5 / (5 + mean))
    region = region_from(cases=monthly(exact.rvs(random_state=rng()), "1970-01"))
    _, task = tasks("naive", region, [named_model("sir")], 2019.0, FitSettings())
    table = frames(run_task(task))["predictions"]
    np.testing.assert_allclose(table["expected"][-12:], mean[-12:], rtol=0.15)
    np.testing.assert_allclose(table["q95"][-12:], exact.ppf(0.95)[-12:], rtol=0.2)
