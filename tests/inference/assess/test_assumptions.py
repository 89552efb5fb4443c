"""What an R0 rests on, and what a scenario claims, against closed forms. The data are synthetic."""

import numpy as np
import pytest
from kit import mcmc_tables, named_model, problem_from, yearly
from scipy import stats

import leptofit

DECAY = """
format: 1
time_unit: year
compartments: {S: s, I: i}
infected: [I]
parameters:
  level: {prior: "gamma(2, 0.1)"}
  scale: {value: 20, range: [LOW, 40]}
  idle: {value: 1, range: [0.5, 2]}
  seen: {value: 1, range: [0.8, 1]}
flows:
  infection: {from: S, to: I, rate: level / scale * S * I / 1e12, new_infection: true}
  recovery: {from: I, rate: I}
initial: {S: 1e12, I: 100}
observe:
  cases: {total: seen * level, noise: poisson}
"""
"""The level has a gamma posterior, and R0 is the level over the scale."""
PEOPLE = "year,population\n2019,1000000"


def exact(total, years, scale):
    return stats.gamma.ppf([0.5, 0.025, 0.975], 2 + total, scale=1 / (0.1 + years)) / scale


def altered(tables):
    return tables["assumptions"].set_index(["changed", "value"])[["r0", "low", "high"]]


def test_r0_across_each_range_and_at_their_corners():
    tables = mcmc_tables(problem_from(DECAY.replace("LOW", "10"), cases=yearly(30, 28, 32)))
    rows, fit = altered(tables), tables["fits"].iloc[0]
    for key, expected in [
        (("scale", 10), exact(90, 3, 10)),
        (("scale", 40), exact(90, 3, 40)),
        (("idle", 2), exact(90, 3, 20)),
        (("seen", 0.8), exact(90, 2.4, 20)),
    ]:
        assert rows.loc[key].tolist() == pytest.approx(expected, rel=0.03)
    assert (fit["r0_least"], fit["r0_most"]) == pytest.approx(
        (exact(90, 3, 40)[1], exact(90, 2.4, 10)[2]), rel=0.03
    )
    assert (fit["p_above_1"] > 0.99, fit["side"], fit["rests_on"]) == (True, "depends", "scale")


def test_a_side_that_holds_throughout_is_given():
    tables = mcmc_tables(problem_from(DECAY.replace("LOW", "10"), cases=yearly(60, 58, 62)))
    assert tables["fits"].loc[0, "side"] == "above"


def test_r0_without_a_doubted_count():
    model = DECAY.replace("LOW", "19").replace("40]", "21]").replace("[0.8, 1]", "[0.99, 1]")
    tables = mcmc_tables(problem_from(model, cases=yearly(12, 10, 11, 90)))
    (row,) = tables["assumptions"].query("kind == 'doubted'").itertuples()
    assert (row.r0, row.low, row.high) == pytest.approx(exact(33, 3, 20), rel=0.04)
    assert row.note == "without cases, 2022-01-01 to 2022-12-31"
    assert tables["fits"].loc[0, "side"] == "depends"


@pytest.fixture(scope="module")
def surveyed():
    surveys = "date,measure,tested,positive\n2019-01-01,rat_carriage,200,60"
    model = named_model("spillover")
    return mcmc_tables(
        problem_from(model, cases=yearly(20, 25, 22), population=PEOPLE, surveys=surveys)
    )


def test_an_r0_that_restates_a_survey_is_marked(surveyed):
    r0 = surveyed["estimates"].set_index("quantity").loc["R0", ["estimate", "low", "high"]]
    carriage = stats.beta.ppf([0.5, 0.025, 0.975], 2 + 60, 9 + 140)
    assert r0.tolist() == pytest.approx(1 / (1 - carriage), rel=0.01)
    assert surveyed["fits"].loc[0, "survey_only"]


def test_an_r0_that_the_counts_bear_on_is_not():
    model = DECAY.replace("LOW", "10") + "  share: {share: level / 100, noise: binomial}"
    surveys = "date,measure,tested,positive\n2019-01-01,share,40,12"
    tables = mcmc_tables(problem_from(model, cases=yearly(30, 28, 32), surveys=surveys))
    assert not tables["fits"].loc[0, "survey_only"]


def test_a_scenario_carries_the_doubt_of_its_size_and_says_if_it_repeats_it(surveyed):
    rows = surveyed["scenarios"].set_index("scenario")
    shares = rows.loc["sanitation", ["share", "share_low", "share_high"]].tolist()
    assert shares == pytest.approx(stats.beta.ppf([0.5, 0.025, 0.975], 3, 9), abs=0.02)
    assert dict(rows["repeats_input"]) == {"rat-control": False, "sanitation": True}


def test_a_scenario_that_leaves_a_parameters_limits_gets_no_numbers():
    cut = '{set: {level: level * (1 - cut)}, uncertain: {cut: {prior: "normal(0.9, 0.3)"}}}'
    model = DECAY.replace("LOW", "10") + f"interventions: {{over: {cut}}}"
    (row,) = mcmc_tables(problem_from(model, cases=yearly(30, 28)))["scenarios"].itertuples()
    assert row.note.startswith("it puts 'level' outside 0 to inf in 3")
    assert np.isnan(row.share)


def test_culled_rats_breed_back():
    """Their number settles at (1 / life + regrowth) / ((1 + culling) / life + regrowth)."""
    values = {"culling": 0.5, "rat_life": 0.5, "regrowth": 4}
    end = leptofit.simulate("spillover", 5, values=values).iloc[-1]
    assert end["S_r"] + end["I_r"] == pytest.approx(6 / 7)
