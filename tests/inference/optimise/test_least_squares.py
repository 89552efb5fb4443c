"""lmfit's search and its report, against linear regression. The readings are synthetic."""

import re

import lmfit
import numpy as np
import pytest
from kit import STEADY, by_quantity, lsq_tables, named_problem, problem_from, rng
from scipy import stats

from leptofit.inference.methods import lsq
from leptofit.inference.optimise import least_squares as module
from leptofit.inference.optimise.least_squares import least_squares
from leptofit.inference.settings import LsqSettings

TIMES = np.arange(1, 41.0)
READINGS = 3 + 0.5 * TIMES + rng().normal(0, 2, len(TIMES))
LINE = stats.linregress(TIMES, READINGS)
SD = np.sqrt(np.mean((READINGS - LINE.intercept - LINE.slope * TIMES) ** 2))


def line(level="a", slope="b"):
    priors = {level: "normal(0, 10)", slope: "lognormal(0, 2)", "sd": "exponential(1)"}
    entries = ", ".join(f"{name}: {{prior: '{prior}'}}" for name, prior in priors.items())
    model = f"{STEADY}parameters: {{{entries}, unused: {{prior: 'beta(2, 2)'}}, fixed: 7}}\n"
    model += f"observe: {{y: {{level: {level} + {slope} * t, noise: normal, sd: sd}}}}"
    rows = (f"{time},{reading:.17g}" for time, reading in zip(TIMES, READINGS, strict=True))
    return problem_from(model, cases="\n".join(["time,y", *rows]))


def error_of_search():
    problem = line()
    found = problem.space.values(least_squares(problem, 4, rng()).z[None])[0, :3]
    return abs(found / [LINE.intercept, LINE.slope, SD] - 1).max()


def test_lmfit_finds_the_maximum_of_the_whole_likelihood():
    assert error_of_search() < 1e-4


def test_nothing_but_lmfit_searches_from_the_starts(monkeypatch):
    monkeypatch.setattr(module, "_with_ends", lambda problem, best, *_, **__: best)
    monkeypatch.setattr(lmfit.Minimizer, "leastsq", lambda self, **_: self.prepare_fit())
    assert error_of_search() > 0.1


def test_an_axis_that_the_data_ignore_stays_where_it_started():
    problem = line()
    start = np.array([1.0, -1, 2, 0.3])
    assert module.search_from(problem, start).z[3] == pytest.approx(0.3, abs=1e-6)


def test_a_search_that_runs_out_says_so_and_keeps_its_best(monkeypatch):
    monkeypatch.setattr(module, "MAX_ITERATIONS", 2)
    problem, start = line(), np.array([3.0, 3, -2, 0])
    end = module.search_from(problem, start)
    assert not end.settled
    assert end.cost < -problem.pointwise(start[None]).sum() / 2
    monkeypatch.setattr(module, "MAX_ITERATIONS", 0)
    outcome = lsq.solve(problem, LsqSettings(starts=1), 1, rng())
    assert outcome.records[0].status == "not-converged"
    assert "did not settle" in outcome.report


def test_an_optimum_beyond_the_search_is_not_passed_off_as_found():
    model = STEADY + "parameters: {a: {prior: 'normal(1, 0.1)'}}\n"
    model += "observe: {y: {level: a, noise: poisson}}"
    problem = problem_from(model, cases="time,y\n1,20\n2,22\n3,18")
    fit = lsq.solve(problem, LsqSettings(starts=2), 1, rng()).records[0]
    assert fit.status == "not-converged"
    assert "a is too far from its prior" in fit.note


def test_an_interval_holds_every_peak_that_fits():
    """The mean of 16 readings with sd 1 has the interval ±0.49, and here it is a²."""
    model = STEADY + "parameters: {a: {prior: 'normal(0, 3)'}}\n"
    model += "observe: {y: {level: a^2, noise: normal, sd: 1}}"
    rows = (f"{time},{9 + (-1) ** time}" for time in range(1, 17))
    problem = problem_from(model, cases="\n".join(["time,y", *rows]))
    fit, a, *_ = lsq.solve(problem, LsqSettings(), 1, rng()).records
    end = np.sqrt(9 + stats.norm.ppf(0.975) / 4)
    assert (fit.status, a.low, a.high) == (
        "ok",
        pytest.approx(-end, 1e-3),
        pytest.approx(end, 1e-3),
    )


@pytest.mark.parametrize(
    ("names", "searched"),
    [
        (("a", "b"), ["a", "b"]),
        (("lambda", "lambda_"), ["lambda__", "lambda_"]),
        (("β", "e"), ["β", "e"]),
    ],
)
def test_the_report_has_the_models_names_and_the_standard_errors_of_regression(names, searched):
    problem = line(*names)
    assert least_squares(problem, 1, rng()).search.var_names == [*searched, "sd", "unused"]
    report = lsq.solve(problem, LsqSettings(starts=4), 1, rng()).report

    def figures(pattern):
        return [float(x) for x in re.search(pattern, report).groups()]

    n, by_likelihood = len(TIMES), np.sqrt(1 - 2 / len(TIMES))
    exact = {
        names[0]: (LINE.intercept, LINE.intercept_stderr * by_likelihood),
        names[1]: (LINE.slope, LINE.stderr * by_likelihood),
        "sd": (SD, SD / np.sqrt(2 * n)),
    }
    for name, pair in exact.items():
        assert figures(rf" {name}: +(\S+) \+/- (\S+)") == pytest.approx(pair, rel=2e-3)
    correlation = -TIMES.mean() / np.sqrt((TIMES**2).mean())
    assert figures(rf"C\({names[0]}, {names[1]}\) += (\S+)") == pytest.approx(
        [correlation], abs=1e-3
    )
    aic = n * (np.log(2 * np.pi * SD**2) + 1) + 2 * 4
    assert figures(r"Akaike info crit += (\S+)") == pytest.approx([aic])
    assert re.search(r"fixed: +7 \(fixed\)", report)
    assert not re.search(r"unused: .*\+/-", report)
    assert "whose profiles do not close: unused." in report


def test_a_profile_that_jumps_to_and_fro_across_its_end_still_settles():
    """The likelihood of `chains` has a ridge on which the penalty overshoots each way in turn."""
    tables = lsq_tables(named_problem("pati", "chains", until=2023.0, vary=False))
    row = by_quantity(tables).loc["incidence"]
    assert row["status"] == "ok"
    points = tables["profiles"].query("quantity == 'incidence'")
    at_end = np.interp(row["high"], points["value"], points["deviance"])
    assert at_end == pytest.approx(stats.chi2.ppf(0.95, 1), abs=0.02)
