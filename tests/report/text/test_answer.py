"""Each kind of result gets the right sentences. All figures are synthetic."""

import re

import pandas as pd
import pytest
import synthetic

from leptofit.report.text import tables
from leptofit.report.text.answer import answer, judgement
from leptofit.report.text.language import Language
from leptofit.report.text.overview import overview
from leptofit.results.dataset import DatasetResults
from leptofit.results.records import R0Estimate

EN, ID = Language("en"), Language("id")
LADDER = [
    {"model": "naive", "step": 0, "method": "naive", "r0": 1e-5},
    {"model": "sir", "step": 1, "assumption": "transmission fitted", "r0": 0.8},
    {"model": "spillover", "step": 2, "assumption": "rat reservoir", "r0": 1.2},
]
LADDER = [{"method": "lsq", "status": "ok", "low": 0.1, "high": 9, **step} for step in LADDER]


@pytest.fixture
def told(tmp_path):
    def tell(fits=None, more=None, language=EN, **changes):
        return answer(synthetic.region(tmp_path, fits or {"sir": changes}, **more or {}), language)

    return tell


@pytest.mark.parametrize(
    ("changes", "english", "indonesian"),
    [
        (
            {},
            "sir, R0 in people is 1.50, and its 95% interval, 1.20 to 1.90, lies above 1.",
            "R0 pada manusia adalah 1,50, dan selang 95%-nya, 1,20 sampai 1,90, berada di atas 1.",
        ),
        ({"r0": (0.8, 0.7, 0.9)}, "0.700 to 0.900, lies below 1.", "berada di bawah 1."),
        ({"r0": (1.1, 0.9, 1.3)}, "0.900 to 1.30, includes 1.", "mencakup 1."),
        ({"forced": True}, "with a 95% interval of 1.20 to 1.90.", "dari 1,20 sampai 1,90."),
        ({"r0": (2, 2, 2), "verdict": "prior"}, "and the data do not.", "bukan oleh data."),
        ({"verdict": "prior"}, "do not determine R0 in people", "tidak menentukan R0 pada manusia"),
        ({"r0": None}, "The model sir has no R0.", "tidak memiliki R0."),
        ({"status": "failed"}, "no calibrated answer", "tidak memuat jawaban"),
        ({"counts": (0, 0, 0)}, "Every fitted figure is zero", "bernilai nol"),
        ({"counts": (12,)}, "A single period", "Satu periode"),
    ],
)
def test_headline(told, changes, english, indonesian):
    assert english in told(**changes)[0]
    assert indonesian in told(language=ID, **changes)[0]


@pytest.mark.parametrize(
    ("changes", "said", "unsaid"),
    [
        ({}, "only through the model's fixed assumptions", "The prior sets"),
        ({}, "an illness of a year", "no finding"),
        ({}, "The naive method gives R0 = 0.0000370", "held out"),
        ({}, "fewer than 0.01 cases in the fitted period, against 37 reported", "Other"),
        ({}, "(2020 to 2022), the model's curve of cases rises by about 22% a year", "falls"),
        ({"growth_low": -0.1}, "from a fall of 10% to a rise of 35% a year", "rises"),
        (
            {"growth": -0.2, "growth_low": -0.3, "growth_high": -0.1},
            "falls by about 18% a year",
            "rises",
        ),
        (
            {"growth": 0.03, "growth_low": -0.01, "growth_high": 0.04},
            "changes by less than 5% a year",
            "rises",
        ),
        ({"r0": (1.1, 0.9, 1.3), "p_above_1": 0.8}, "exceeds 1 is 80%.", "forces"),
        ({"forced": True}, "> 99%, but the model or its prior forces that", "99%."),
        ({"verdict": "data-and-prior"}, "another prior would move it", "The data determine it"),
        ({"r0": (0.8, 0.7, 0.9), "r_start": 1.4}, "at the start is 1.40", "above 1"),
        ({"r0": (0.8, 0.7, 0.9), "r_start": 0.8}, "below 1", "at the start"),
        ({"would_help": "cases", "would_gain": 0.4}, "cases over the forecast periods", "sample"),
        (
            {"would_help": "deaths", "would_gain": 0.6},
            "100 for deaths would remove about 60%",
            "Data on",
        ),
        ({"uneven_shares": "deaths"}, "The share of deaths varies more", "do not use"),
        ({"r0": None}, "The data determine beta = 1.50 (1.20 to 1.90)", "exceeds"),
        ({"status": "failed"}, "The fit of sir failed", "interval"),
        ({"counts": (0, 0, 0)}, "gives R0 = 0.", "rises"),
        ({"counts": (12,)}, "against 12 reported", "rises"),
        (
            {"held": (7,)},
            "For 2023 it was 7, within the 90% forecast interval of sir (5 to 20)",
            "figures",
        ),
        (
            {"held": (21, 4)},
            "21, above the 90% forecast interval of sir (5 to 20). For 2024 it was 4, below",
            "within",
        ),
        (
            {"held": (5, 20, 21, 9)},
            "Of 4 later figures of cases that were held out of the fit, 3 lay",
            "For 2023",
        ),
    ],
)
def test_sentences(told, changes, said, unsaid):
    text = " ".join(told(**changes))
    assert said in text
    assert unsaid not in text


@pytest.mark.parametrize(
    ("fault", "warning"),
    [({"misfit": "runs"}, "does not follow"), ({"status": "not-converged"}, "did not converge")],
)
def test_an_unsound_fit_gives_the_answer_no_number(tmp_path, told, fault, warning):
    fits = {"sir": {}, "spillover": {"r0": (7.77, 7, 8), **fault}}
    paragraphs = told(fits, {"ladder": LADDER})
    assert paragraphs[0].startswith("By the model sir,")
    assert f"spillover {warning}" in " ".join(paragraphs)
    assert "7.77" not in " ".join(paragraphs)
    assert "7.77" not in judgement(synthetic.region(tmp_path, fits), "spillover", EN)
    assert told(**fault)[0].startswith("No model gave")


def test_the_top_of_the_ladder_leads_unless_it_predicts_worse(told):
    fits = {"sir": {"r0": (0.8, 0.7, 0.9)}, "spillover": {}}
    assert "model sir," in told(fits)[0]
    headline, *rest = told(fits, {"ladder": LADDER})
    assert "model spillover, R0 in rats" in headline
    assert rest[-2].startswith("By the model sir, R0 in people is 0.800, and its 95% interval")
    assert "0.800 (transmission fitted) and 1.20 (rat reservoir)" in rest[-1]
    worse = [{"model": "spillover", "choice": "worse"}]
    assert "model sir," in told(fits, {"ladder": LADDER, "loo": worse})[0]


def test_ties_confounding_and_scores_are_told(told):
    more = {
        "loo": [{"model": name, "choice": "tied", "group": 1} for name in ("sir", "spillover")],
        "combinations": [{"model": "sir", "parameters": "a, b", "determined": "a × b"}],
        "scores": [
            {"model": "naive", "measure": "cases", "expected": 0.5, "observed": 7},
            {"model": "sir", "measure": "cases", "points": 10, "relative_wis": 0.52},
        ],
    }
    text = " ".join(told({"sir": {"held": (7,)}, "spillover": {}, "sir-clinical": {}}, more))
    assert "cannot choose among sir and spillover." in text
    assert "cannot tell a and b apart, and fix only a × b." in text
    assert "expected 0.500 in all, against 7 reported" in text
    assert "error of sir is 0.520 times" in text


def test_a_skill_from_under_ten_points_is_not_quoted(tmp_path):
    score = {"model": "sir", "measure": "cases", "points": 9, "relative_wis": 0.52}
    region = synthetic.region(tmp_path, {"sir": {"held": (7,)}}, scores=[score])
    assert "0.52" not in f"{answer(region, EN)} {tables.scores(region, EN)}"


def test_an_overview_counts_sound_fits_only(tmp_path):
    kinds = [{"forced": True}, {"r0": (0.8, 0.7, 0.9)}, {"misfit": "scatter"}, {"status": "failed"}]
    folder = synthetic.write(tmp_path, {f"R{n}": {"sir": kind} for n, kind in enumerate(kinds)})
    model, _ = overview(DatasetResults.read(folder).rows(R0Estimate), EN)
    assert "in 2 of 4 regions" in model
    assert "lies above 1 in one region and lies below 1 in one region." in model
    assert model.endswith("In one region, the model or its prior forces the side of 1.")


def test_models_of_one_host_that_clash_make_no_claim(tmp_path):
    below = {"r0": (0.8, 0.7, 0.9), "p_above_1": 0.001}
    region = synthetic.region(tmp_path, {"sir": below, "sir-clinical": {}, "spillover": {}})
    said = " ".join(
        [*answer(region, EN), *(judgement(region, x, EN) for x in ("sir", "sir-clinical"))]
    )
    assert "The assumptions of sir-clinical put R0 in people on the other side." in said
    assert not re.search(r"in people[^;:]{0,60}lies (above|below)|model sir[^:]*?1 is [<>]", said)
    cells = [row["p_above_1"].text for row in tables.r0s(region.r0s, EN)]
    assert [*filter(None, cells)] == ["depends on assumptions"] * 2 + ["> 99%"]


def test_a_side_that_does_not_hold_is_not_claimed_and_the_reason_is_given(told):
    fit = {
        "side": "depends",
        "rests_on": "illness",
        "r0_least": 0.9,
        "r0_most": 3,
        "most_infected": 0.5,
    }
    rows = [
        {
            "model": "sir-clinical",
            "kind": "range",
            "changed": "illness",
            "value": x,
            "r0": r0,
            "status": "ok",
        }
        for x, r0 in [(5, 1.1), (25, 2.5)]
    ]
    said = " ".join(told({"sir-clinical": fit}, {"assumptions": rows}))
    assert "which side of 1 it is on depends on assumptions" in said
    assert "illness moves it most: to 1.10 at 5, and to 2.50 at 25" in said
    assert "at most 0.50 infected" in said
    assert "probability" not in said


def test_a_restated_survey_has_its_place_and_date(told):
    day = pd.Timestamp(2018, 12, 31)
    row = {
        "model": "spillover",
        "measure": "rat_carriage",
        "role": "fitted",
        "start": day,
        "end": day,
    }
    rows = [row | {"length": 0, "observed": 12, "trials": 100}]
    headline, grounds, *_ = told({"spillover": {"survey_only": True}}, {"predictions": rows})
    assert headline.startswith("The counts do not determine R0 in rats")
    assert "rat carriage in 12 of 100, in Synthetic, dated 31 Dec 2018" in grounds
