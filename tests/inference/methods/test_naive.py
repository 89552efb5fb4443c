from dataclasses import replace

import numpy as np
import pytest
from kit import ROOT, monthly, region_from, regions_in, yearly

from leptofit.inference.errors import NotApplicable
from leptofit.inference.methods.naive import naive_cases
from leptofit.inference.problem.clock import days
from leptofit.inference.problem.naive_rates import naive_rates


@pytest.fixture(scope="module")
def pati():
    return regions_in(ROOT / "data" / "pati")[0]


def test_pati_gives_the_papers_rates_in_full(pati):
    exact = {
        "lambda": 0.0202731122,
        "mu": 0.0329525234,
        "beta": 2.00996596e-5,
        "alpha": 0.641975309,
        "psi": 0.358024691,
        "R0": 1.19712662e-5,
    }
    rates = naive_rates(pati, 76.39)
    assert rates.values == pytest.approx(exact, rel=1e-8)
    assert not rates.vitals_assumed


def test_run_forward_the_rates_give_almost_no_cases(pati):
    rates = naive_rates(replace(pati, cases=pati.cases.iloc[2:5]), 76.39)
    cases = naive_cases(rates, days([["2021-01-01", "2024-01-01"]]))
    leaving = 1 + rates.values["mu"]
    few_infected = rates.values["beta"] * 16 * (1 - np.exp(-3 * leaving)) / leaving
    assert cases.item() == pytest.approx(few_infected, rel=0.02)
    assert round(cases.item(), 4) == 0.0003


def test_unknown_births_and_outcomes_still_give_r0():
    region = region_from(cases=yearly(10, 30), population="year,population\n2019,1000\n2020,3000")
    rates = naive_rates(region, 50)
    assert rates.values["lambda"] == rates.values["mu"] == 0.02
    assert rates.values["R0"] == pytest.approx(0.01 / 1.02)
    assert np.isnan(rates.values["psi"])
    assert rates.vitals_assumed
    assert "life expectancy of 50" in rates.notes["R0"]


def test_part_of_a_year_counts_as_that_part():
    region = region_from(cases=monthly([31], "2019-01"), population="year,population\n2015,365000")
    rates = naive_rates(region, 70)
    assert rates.values["beta"] == pytest.approx(0.001)
    assert "nearest year" in rates.notes["beta"]


def test_months_inside_a_year_are_counted_once():
    province = regions_in(ROOT / "data" / "central-java")[0]
    people = 34_257_865 + 34_490_835 + 37_032_410 + 37_540_962 + 37_892_283
    beta = naive_rates(province, 70).values["beta"]
    assert beta == pytest.approx((409 + 427 + 502 + 884 + 519) / people)


@pytest.mark.parametrize(
    ("cases", "reason"), [(yearly(1), "population"), ("time,cases\n1,3", "dated")]
)
def test_the_method_says_what_it_lacks(cases, reason):
    with pytest.raises(NotApplicable, match=reason):
        naive_rates(region_from(cases=cases), 70)
