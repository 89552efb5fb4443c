"""Random runs of stochastic models, against closed forms and the equations. All are synthetic."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats
from typer.testing import CliRunner

import leptofit
from leptofit import LeptofitError
from leptofit.cli.app import app

HEAD = "format: 1\ntime_unit: day\ndynamics: stochastic\n"
SIR = """
compartments: {S: s, I: i, R: r}
infected: [I]
parameters: {N: 1e6, I0: 1, beta: 0.5}
flows:
  infection: {from: S, to: I, rate: beta * S * I / N, new_infection: true}
  recovery: {from: I, to: R, rate: I / 4}
initial: {S: N - I0, I: I0}
"""


@pytest.fixture
def runs(write):
    def runs(text, until, count=4_000, **options):
        options = {"step": until} | options
        return leptofit.simulate(write(HEAD + text, "m.yaml"), until, runs=count, **options)

    return runs


def at_end(table):
    return table[table["time"] == table["time"].max()]


def assert_poisson(counts, mean):
    assert counts.mean() == pytest.approx(mean, abs=4 * np.sqrt(mean / len(counts)))
    assert counts.var() == pytest.approx(mean, rel=0.09)


def test_a_million_people_follow_the_equations(runs):
    def rates(_, y):
        return [-0.5e-6 * y[0] * y[1], 0.5e-6 * y[0] * y[1] - y[1] / 4]

    table = runs(SIR, 80, 200, step=5, values={"I0": 5_000})
    times = table["time"].unique()
    exact = integrate.solve_ivp(rates, (0, 80), [995_000, 5_000], t_eval=times, rtol=1e-10).y
    assert pytest.approx(exact, rel=0.01) == table.groupby("time")[["S", "I"]].mean().to_numpy().T
    assert set(table[["S", "I", "R"]].sum(axis=1)) == {1_000_000}


@pytest.mark.parametrize(("r0", "ill"), [(2, 1), (2, 3), (1.25, 4), (1.02, 60)])
def test_the_chance_of_dying_out_early_is_that_of_a_branching_process(runs, r0, ill):
    """The last case starts above the size at which leaps begin."""
    values = {"beta": r0 / 4, "I0": ill, "N": 1e12}
    table = runs(SIR, 4 * 6 / (r0 - 1), values=values)
    by_then = (1 - (r0 - 1) / (r0 - np.exp(-6))) ** ill
    assert by_then == pytest.approx(r0**-ill, abs=0.002)
    assert table.attrs["died_out"] == pytest.approx(by_then, abs=4 * np.sqrt(0.25 / 4_000))


@pytest.mark.parametrize("scale", [1, 30, 1e5])
def test_arrivals_at_a_changing_rate_leave_a_poisson_number(runs, scale):
    text = f"""
compartments: {{X: x}}
flows:
  arrival: {{to: X, rate: "{scale} * (2 + 2 * sin(t) + 500 * pulse(7.3, 0.01))"}}
  departure: {{from: X, rate: X / 2}}
initial: {{}}
"""
    smooth = integrate.quad(lambda t: (2 + 2 * np.sin(t)) * np.exp((t - 9) / 2), 0, 9)[0]
    mean, ends = scale * (smooth + 5 * np.exp((7.305 - 9) / 2)), at_end(runs(text, 9))["X"]
    assert ends.mean() == pytest.approx(mean, abs=4 * np.sqrt(mean / 4_000) + 0.002 * mean)
    assert ends.var() == pytest.approx(mean, rel=0.09)


def test_stages_give_an_erlang_wait(runs):
    text = "compartments: {E: e, I: i}\nflows: {onset: {from: E, to: I, rate: E / 6, stages: 3}}\n"
    ends = at_end(runs(text + "initial: {E: 10}", 5))["I"]
    expected = stats.binom(10, stats.gamma.cdf(5, 3, scale=2))
    assert (ends.mean(), ends.var()) == pytest.approx(expected.stats(), rel=0.07)
    assert ends.mean() == pytest.approx(expected.mean(), abs=0.1)


def test_one_who_sheds_fills_a_large_compartment_for_as_long_as_he_is_ill(runs):
    text = """
compartments: {I: i, W: w}
flows: {recovery: {from: I, rate: I}, shedding: {to: W, rate: 1e5 * I}}
initial: {I: 1, W: 1000}
"""
    spells = (at_end(runs(text, 30))["W"] - 1_000) / 1e5
    assert stats.kstest(spells, "expon").pvalue > 0.001


def test_fractions_are_rounded_by_chance_and_an_event_takes_no_more_than_there_are(runs):
    text = """
compartments: {S: s, V: v, I: i}
flows: {none: {from: S, rate: 0}}
events:
  first: {at: 1, from: S, to: V, amount: 2.5}
  second: {at: 3, from: S, to: V, amount: 500}
initial: {S: 99.7, I: 0.3}
"""
    table = runs(text, 4, step=2)
    assert set(table[["S", "V", "I"]].sum(axis=1)) == {100}
    means = table.groupby("time").mean()
    assert (means["I"][0], means["V"][2]) == pytest.approx((0.3, 2.5), abs=0.03)
    assert not at_end(table)["S"].any()


def test_a_rate_below_zero_runs_backwards_and_nothing_leaves_an_empty_compartment(runs):
    text = """
compartments: {X: x, Y: y}
flows: {growth: {to: X, rate: X * (1 - X / 1e6)}, drain: {from: Y, rate: 100}}
initial: {X: 3e6, Y: 40}
"""
    ends = at_end(runs(text, 30, 16))
    assert ends["X"].to_numpy() == pytest.approx(1e6, rel=1e-4)
    assert not ends["Y"].any()


def test_a_leap_stops_short_of_a_switch_and_a_backward_event_makes_no_one(runs):
    text = """
compartments: {S: s, V: v, W: w}
flows: {doses: {from: S, to: V, rate: 1000 * step(5000 - V)}}
events: {back: {at: 1, from: S, to: W, amount: -5}}
initial: {S: 1e6}
"""
    ends = at_end(runs(text, 20, 64))
    assert (set(ends["V"]), set(ends["S"]), set(ends["W"])) == ({5_001}, {994_999}, {0})


def test_an_early_start_counts(runs):
    text = "compartments: {X: x}\nflows: {a: {to: X, rate: 2}}\ninitial: {}\nstart: -3\n"
    assert_poisson(at_end(runs(text, 1))["X"], 8)


def test_the_seed_decides_and_more_runs_leave_the_first_as_they_were(runs):
    few, more = runs(SIR, 20, 3, step=1), runs(SIR, 20, 20, step=1)
    assert list(few) == ["run", "time", "S", "I", "R"]
    pd.testing.assert_frame_equal(few, more[: len(few)])
    assert not few.equals(runs(SIR, 20, 3, step=1, seed=2))
    assert list(runs(SIR, 20, None)) == ["time", "S", "I", "R"]


def test_the_command_tells_an_early_end_from_that_of_an_outbreak(write, tmp_path):
    model = write(HEAD + SIR, "m.yaml")
    line = ["simulate", model, "--until", 400, "--step", 50, "--runs", 400, "--set", "N=5000"]
    done = CliRunner().invoke(app, [*map(str, line), "--figures", str(tmp_path)])
    assert done.stdout.startswith("run,time,S,I,R\n1,0,4999,1,0\n")
    assert "died out by day 400 in 400 of 400 runs" in done.stderr
    early = done.stderr.partition("before an outbreak, in ")[2]
    assert int(early.split()[0]) == pytest.approx(200, abs=40)
    assert (tmp_path / "m-trajectories.png").exists()
    done = CliRunner().invoke(app, ["simulate", "chains", "--until", "1", "--runs", "8"])
    assert "need not have died out for good" in done.stderr


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        ({}, {"count": 0}, "--runs cannot be 0"),
        ({}, {"seed": -1}, "--seed cannot be -1"),
        ({}, {"count": 10**8}, "Give a longer --step"),
        ({"N: 1e6, I0: 1": "N: 1, I0: 0.01"}, {}, "shares and not individuals"),
        ({"S: N - I0, I: I0": "S: 1, I: 0.001"}, {}, "shares and not individuals"),
        ({}, {"count": True}, "--runs cannot be True"),
        ({"I / 4": "I / R"}, {}, "a rate is not a number"),
        ({"from: S, to: I": "to: I", "S * I / N": "9 * I"}, {"values": {"I0": 50}}, "passes 1e"),
    ],
)
def test_what_cannot_be_run_is_refused(runs, change, options, words):
    text = SIR
    for old, new in change.items():
        text = text.replace(old, new)
    with pytest.raises(LeptofitError, match=words):
        runs(text, 50, **{"count": 8} | options)


def test_a_deterministic_model_has_no_runs():
    with pytest.raises(LeptofitError, match="dynamics: stochastic"):
        leptofit.simulate("sir", 5, runs=10)
