"""A new method or noise is one file or entry, and one line to register it. Data are synthetic."""

import sys

import numpy as np
import pandas as pd
import pytest
from kit import STEADY, by_quantity, lsq_tables, monthly, problem_from, read, rng
from scipy import stats
from studies import workspace

import leptofit
from leptofit.inference import methods
from leptofit.model.noise import NOISES, Noise
from leptofit.results.frames import NotStoredError

HALVED = """
from leptofit.inference.task import Outcome
from leptofit.results.records import Estimate, Fit, ProfilePoint
from leptofit.results.statuses import Status


def run(task, rng):
    rows = [
        Estimate(quantity=x.quantity, estimate=x.estimate / 2, status=x.status)
        for x in task.earlier
    ]
    return Outcome([*rows, Fit(status=Status.OK, points=task.settings.starts)])
"""


@pytest.fixture
def register(tmp_path, monkeypatch):
    def register(text):
        (folder := tmp_path / "methods").mkdir()
        (folder / "halved.py").write_text(text, encoding="utf-8")
        monkeypatch.setattr(methods, "__path__", [*methods.__path__, str(folder)])
        method = methods.Method(("halved",), section="lsq", after="lsq")
        monkeypatch.setitem(methods.METHODS, "halved", method)

    yield register
    sys.modules.pop(methods.module_of("halved"), None)


def test_a_new_method_is_run_cached_and_stored_as_a_stage(tmp_path, register):
    register(HALVED)
    results = leptofit.run("demo", until="halved", workspace=workspace(tmp_path))
    whole, halved = (read(results / stage / "estimates.csv") for stage in ("lsq", "halved"))
    assert list(halved["estimate"]) == pytest.approx(list(whole["estimate"] / 2))
    fit = read(results / "halved/fits.csv").iloc[0]
    assert (fit["region"], fit["model"], fit["points"]) == ("A", "sir", 4)
    assert len(list(tmp_path.glob(".leptofit/fits/demo/halved/*.zip"))) == 1


def test_a_new_method_is_among_the_estimates_of_fit(register):
    register(HALVED)
    cases = pd.DataFrame({"year": [2020, 2021, 2022], "cases": [10, 14, 19]})
    fit = leptofit.fit("sir", cases, 1e6, settings={"mcmc": {"min_ess": 200}})
    r0 = fit.estimates.query("quantity == 'R0'").set_index("method")["estimate"]
    assert r0["halved"] == pytest.approx(r0["lsq"] / 2)
    assert "halved" in repr(fit)
    assert fit.plot("r0").axes


def test_a_table_that_its_stage_does_not_store_is_an_error(tmp_path, register):
    register(HALVED.replace("[*rows,", "[ProfilePoint(quantity='a', value=1, deviance=0),"))
    with pytest.raises(NotStoredError, match="'halved' does not store ProfilePoint"):
        leptofit.run("demo", until="halved", workspace=workspace(tmp_path))


def test_a_new_noise_is_accepted_by_a_model_file_and_fitted(monkeypatch):
    logistic = Noise(
        saturated=lambda y, sd: -np.log(4 * sd),
        half_deviance=lambda y, mean, sd: (
            2 * np.log((np.exp((y - mean) / (2 * sd)) + np.exp((mean - y) / (2 * sd))) / 2)
        ),
        draw=lambda rng, mean, sd: rng.logistic(mean, sd),
        is_count=False,
        spread_key="sd",
    )
    monkeypatch.setitem(NOISES, "logistic", logistic)
    y = rng().logistic(5, 2, 40).round(4)
    model = STEADY + "parameters: {a: {prior: 'normal(0, 9)'}, s: {prior: 'exponential(1)'}}\n"
    model += "observe: {y: {level: a, noise: logistic, sd: s}}"
    found = by_quantity(lsq_tables(problem_from(model, cases=monthly(y, column="y"))))
    assert list(found["estimate"][:2]) == pytest.approx(stats.logistic.fit(y), rel=1e-3)
