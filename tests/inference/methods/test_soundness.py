"""What a fit says of its own limits, and what newer parts of a model give. Data are synthetic."""

import numpy as np
import pandas as pd
import pytest
from kit import PROBLEMS, STEADY, by_quantity, lsq_tables, mcmc_tables, problem_from, read, rng
from scipy import optimize, stats

import leptofit
from leptofit.engine.breakpoints import Breakpoints
from leptofit.inference.methods import lsq
from leptofit.inference.optimise import least_squares
from leptofit.inference.problem import compiled

HARD = PROBLEMS / "hard"
SIS = """
format: 1
time_unit: day
compartments: {S: s, I: i}
infected: [I]
parameters: {beta: {prior: "loguniform(0.1, 10)"}}
flows:
  infection: {from: S, to: I, rate: beta * S * I / (S + I), new_infection: true}
  recovery: {from: I, to: S, rate: 0.2 * I}
initial: {S: 990, I: 10}
observe: {cases: {total: infection, noise: poisson}}
"""


def timed(**columns):
    size = len(next(iter(columns.values())))
    return pd.DataFrame({"time": np.arange(1, size + 1), **columns}).to_csv(index=False)


def test_a_solver_that_misses_a_flood_is_caught_by_the_second(monkeypatch):
    model, cases = ((HARD / f"flood.{x}").read_text(encoding="utf-8") for x in ("yaml", "csv"))
    assert lsq_tables(problem_from(model, cases=cases))["fits"]["solver_difference"].item() < 1e-3
    monkeypatch.setattr(compiled, "_MADE", {})
    monkeypatch.setattr(Breakpoints, "may_have", lambda _, z, grid: np.zeros(len(z), bool))
    for tables in (lsq_tables, mcmc_tables):
        found = tables(problem_from(model, cases=cases))
        assert found["fits"]["misfit"].item() == by_quantity(found)["misfit"]["extra"] == "solver"
        assert "second, more exact solver" in found["fits"]["note"].item()


def test_a_compartment_that_goes_negative_only_in_the_forecast_is_a_caution():
    model = STEADY.replace("to: X, rate: 0", "from: X, rate: 0.25")
    model += "parameters: {a: {prior: 'lognormal(0, 1)'}}\n"
    model += "observe: {cases: {total: a, noise: poisson}}"
    (fit,) = lsq_tables(problem_from(model, cases=timed(cases=[3, 4, 2]))).get("fits").itertuples()
    assert pd.isna(fit.misfit)
    assert "in the forecasts the compartment 'X' is negative" in fit.caution


def test_least_squares_is_made_again_when_mcmc_finds_better(tmp_path, monkeypatch):
    run = lsq.run

    def crippled(task, random):
        with monkeypatch.context() as patch:
            patch.setattr(least_squares, "starting_points", lambda *_: np.array([[0.0, 0, 9]]))
            patch.setattr(least_squares, "_after", lambda problem, best, *_, **__: best)
            patch.setattr(lsq, "profile", lambda problem, optimum, names: (optimum, []))
            return run(task, random)

    monkeypatch.setattr(lsq, "run", crippled)
    model, cases = HARD / "import-date.yaml", HARD / "import-date.csv"
    root = leptofit.init(tmp_path / "study")
    leptofit.add("demo", cases=cases, models=[str(model)], workspace=root)
    with pytest.warns(UserWarning, match="demo, import-date, lsq") as caught:
        folder = leptofit.run("demo", workspace=root)
    assert "least squares was made again" in str(caught[-1].message)
    with pytest.warns(UserWarning, match="least squares was made again"):
        in_memory = leptofit.fit(model, cases).estimates

    def arrival(table):
        rows = table.query("method == 'lsq'") if "method" in table else table
        return rows.set_index("quantity")["estimate"]["arrival"]

    assert arrival(read(folder / "lsq/estimates.csv")) > 100
    for table in ("mcmc/estimates.lsq.csv", "report/estimates.csv"):
        assert arrival(read(folder / table)) == pytest.approx(48.18, abs=0.01)
    assert arrival(in_memory) == pytest.approx(48.18, abs=0.01)
    assert "made again" in (folder / "report/index.html").read_text(encoding="utf-8")


def test_an_estimate_at_a_limit_is_said_to_be_there(write):
    model = write(SIS.replace("loguniform(0.1, 10)", "uniform(0.1, 0.4)"), "sis.yaml")
    with pytest.warns(UserWarning, match="does not follow|'beta' is at its upper limit"):
        fit = leptofit.fit(model, write(timed(cases=[6, 9, 13, 19, 27, 37])))
    rows = fit.estimates.set_index(["method", "quantity"])
    for method in ("lsq", "mcmc"):
        assert rows.loc[(method, "beta"), "at_limit"] == "upper"
        assert "at its upper limit, 0.4" in rows.loc[(method, "beta"), "note"]
    assert "rests on beta" in rows.loc[("lsq", "R0"), "note"]
    assert "at its upper limit" in fit._repr_html_()


def test_a_phase_near_its_wrap_is_profiled_on_both_sides_of_it():
    """The level is tied to the phase, so its interval must be that of a phase with no limits."""
    times = np.arange(1, 9)
    y = (5 + np.sin(2 * np.pi * (times / 30 - 0.995))).round(4)

    def fit(prior):
        model = (
            STEADY + f"parameters: {{a: {{prior: 'normal(5, 3)'}}, phase: {{prior: '{prior}'}}}}\n"
        )
        model += "observe: {y: {level: a + sin(2 * pi * (t / 30 - phase)), noise: normal, sd: 0.1}}"
        return by_quantity(lsq_tables(problem_from(model, cases=timed(y=y))))

    wrapped, free = fit("uniform(0, 1)"), fit("uniform(0.7, 1.3)")
    ends = ["low", "high"]
    assert list(wrapped.loc["a", ends]) == pytest.approx(list(free.loc["a", ends]), abs=2e-3)
    assert wrapped.loc["phase", "second_peak"] == pytest.approx(0, abs=1e-3)


def test_a_switch_that_chatters_for_many_values_is_named():
    model = SIS.replace("beta * S", "beta * step(50 - I) * S")
    found = lsq_tables(problem_from(model, cases=timed(cases=[3, 3, 4, 3, *[3] * 20])))
    assert "turns on and off without end" in found["fits"]["caution"].item()


def test_an_endemic_start_is_fitted_and_its_rt_is_1():
    """Incidence at equilibrium is 0.2 × 1000 × (1 − 1 / R0), with or without a delay."""
    cases, model = [118, 125, 117], SIS + "equilibrium: endemic\nderived: {herd: 1 - 1 / R0}"
    model = model.replace("poisson}", "poisson, delay: {mean: 5, stages: 2}}")
    problem = problem_from(model, cases=timed(cases=cases))
    found, posterior = by_quantity(lsq_tables(problem)), mcmc_tables(problem)
    assert list(found["estimate"]) == pytest.approx([0.5, 2.5, 0.6], rel=1e-4)

    def rise(herd):
        fits = [stats.poisson.logpmf(cases, 200 * x).sum() for x in (0.6, herd)]
        return 2 * (fits[0] - fits[1]) - 1.959964**2

    ends = optimize.brentq(rise, 0.3, 0.6), optimize.brentq(rise, 0.6, 0.9)
    assert list(found.loc["herd", ["low", "high"]]) == pytest.approx(ends, rel=1e-3)
    np.testing.assert_allclose(posterior["rt"][["estimate", "low", "high"]], 1, rtol=1e-5)
    herd = by_quantity(posterior).loc["herd"]
    assert (herd["estimate"], herd["ess"] > 2_000) == (pytest.approx(0.6, abs=0.01), True)


def test_rt_is_r0_times_the_susceptible_share():
    ill = 600 / (1 + 59 * np.exp(-0.3 * np.arange(1, 21)))
    model = SIS.replace(
        "{cases: {total: infection, noise: poisson}}", "{y: {level: I, noise: normal, sd: 0.01}}"
    )
    rt = mcmc_tables(problem_from(model, cases=timed(y=ill)))["rt"].set_index("time")
    np.testing.assert_allclose(rt["estimate"].loc[1.0:20.0:10], 2.5 * (1 - ill / 1000), rtol=1e-4)
    assert set(rt["role"].loc[20.01:]) == {"forecast"}


def test_r0_is_absent_if_the_host_dies_out_in_many_draws():
    model = (HARD / "culling.yaml").read_text(encoding="utf-8")
    model = model.replace("cull: 0\n", "cull: {prior: 'uniform(0, 0.03)'}\n")
    tables = mcmc_tables(problem_from(model, cases="time,cases\n1,0\n2,1"))
    r0 = by_quantity(tables).loc["R0"]
    assert (r0["status"], pd.isna(r0["estimate"])) == ("not-applicable", True)
    assert int(r0["note"].split()[5].rstrip("%")) == pytest.approx(50, abs=4)
    assert "dies out" in r0["note"]
    assert tables["fits"]["p_above_1"].isna().all()


def test_r0_takes_a_covariate_as_it_is_at_the_start():
    model = SIS.replace("beta * S", "beta * contact * S")
    model += "covariates: {contact: {column: mobility, standardise: false}}"
    mobility = "time,mobility\n" + "\n".join(f"{t},{2 if t < 4 else 0}" for t in range(1, 7))
    problem = problem_from(model, cases=timed(cases=[6, 8, 10, 6, 0, 0]), covariates=mobility)
    found = by_quantity(lsq_tables(problem))["estimate"]
    assert found["R0"] == pytest.approx(found["beta"] * 2 / 0.2)


def test_the_day_of_a_spill_and_the_start_are_fitted_in_a_dated_table():
    model = """
        format: 1
        time_unit: day
        compartments: {W: waiting}
        parameters: {late: {prior: "uniform(-20, 20)"}, lead: {prior: "uniform(0, 30)"}}
        start: -lead
        flows: {onset: {from: W, rate: W / 10}}
        events: {spill: {at: date("2024-02-01") + late, to: W, amount: 1e6}}
        initial: {W: 1e6}
        observe: {cases: {total: onset, noise: poisson}}
    """
    edges = np.arange(0, 71, 7)
    done = sum(stats.expon.cdf(edges, begin, 10) for begin in (-4.5, 31 + 2.25))
    starts = pd.date_range("2024-01-01", periods=10, freq="7D")
    table = pd.DataFrame({"date": starts, "cases": (1e6 * np.diff(done)).round().astype(int)})
    found = by_quantity(lsq_tables(problem_from(model, cases=table.to_csv(index=False))))
    assert list(found["estimate"][:2]) == pytest.approx([2.25, 4.5], abs=1e-3)


def test_student_t_noise_has_scipys_maximum():
    y = (5 + 2 * rng().standard_t(3, 200)).round(4)
    priors = (
        "{a: {prior: 'normal(0, 9)'}, s: {prior: 'exponential(1)'}, n: {prior: 'gamma(2, 0.1)'}}"
    )
    model = STEADY + f"parameters: {priors}\n"
    model += "observe: {y: {level: a, noise: student_t, scale: s, df: n}}"
    found = by_quantity(lsq_tables(problem_from(model, cases=timed(y=y))))["estimate"]
    assert list(found[["n", "a", "s"]]) == pytest.approx(stats.t.fit(y), rel=2e-3)


def test_beta_binomial_noise_has_scipys_maximum():
    trials = rng().integers(1, 40, 60)
    deaths = stats.betabinom.rvs(trials, 1, 4, random_state=1)
    model = STEADY + "parameters: {p: {prior: 'beta(1, 1)'}, n: {prior: 'loguniform(0.1, 1000)'}}\n"
    model += "observe: {deaths: {share: p, of: cases, noise: beta_binomial, size: n}}"
    tables = lsq_tables(problem_from(model, cases=timed(cases=trials, deaths=deaths)))

    def cost(x):
        return -stats.betabinom.logpmf(deaths, trials, x[0] * x[1], (1 - x[0]) * x[1]).sum()

    best = optimize.minimize(cost, [0.2, 5], method="Nelder-Mead", tol=1e-9)
    assert list(by_quantity(tables)["estimate"][:2]) == pytest.approx(best.x, rel=2e-3)
    assert tables["fits"]["log_likelihood"].item() == pytest.approx(-best.fun, abs=1e-4)
