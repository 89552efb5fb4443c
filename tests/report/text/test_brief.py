"""The first screen answers five questions rightly, or says that it cannot. Data are synthetic."""

import re

import pandas as pd
import pytest
import synthetic
from scipy import stats
from synthetic import alert, indicator

from leptofit.report.ranking import Ranking
from leptofit.report.standing import Standing, standings
from leptofit.report.text import brief, counts, meaning
from leptofit.report.text.language import Language
from leptofit.results.dataset import DatasetResults

EN, ID = Language("en"), Language("id")
JARGON = r"(?i)posterior|prior|mcmc|interval|median|likelihood|\bfit|spillover|\bsir\b|selang"
INCIDENCE = indicator("incidence", 2.34, 1.9, 2.8)
KNOWN = [
    INCIDENCE,
    indicator("trend", 0.2, 0.1, 0.3, chance=1),
    indicator("peak_month", 3, 2, 4),
    indicator("share", 0.36, 0.28, 0.47, measure="deaths"),
    indicator("next_year", 57, 26, 125, year=2023),
]


def deaths(count, among=37):
    row = {"model": "spillover", "measure": "deaths", "role": "fitted", "length": 365}
    return [row | synthetic.year(2022) | {"observed": count, "trials": among}]


@pytest.fixture
def told(tmp_path):
    def tell(*indicators, language=EN, fit=None, model="spillover", **more):
        region = synthetic.region(tmp_path, {model: fit or {}}, indicators=indicators, **more)
        return brief.of_region(region, language)

    return tell


def figures(told):
    return {label: (cell.text, cell.aside) for label, cell in told.figures[0].items()}


def whole(told):
    cells = [f"{label} {x.text} {x.aside}" for row in told.figures for label, x in row.items()]
    return " ".join([told.headline, *cells, *told.sentences])


def ranking(root, regions):
    fits = {
        name: {"spillover": own.pop("fit", {}) | {"more": own}} for name, own in regions.items()
    }
    return Ranking(standings(DatasetResults.read(synthetic.write(root, fits))))


def test_all_five_questions_are_answered_in_few_and_plain_words(told):
    english, indonesian = (
        told(*KNOWN, language=x, predictions=deaths(13), alerts=[alert(15, 20)]) for x in (EN, ID)
    )
    assert english.headline == (
        "Reported cases in Synthetic rose by about 20% a year (2022), "
        "and about 36% of reported patients have died."
    )
    assert figures(english) == {
        "Cases per 100,000 a year": ("2.3", "1.9–2.8"),
        "Trend": ("Rising", "+20% a year (+10% to +30%)"),
        "Peak season": ("March", "Feb–Apr"),
        "Patients who died": ("36%", "28%–47%"),
        "Cases to expect": ("57", "26–125, in 2023"),
    }
    assert english.sentences[-1].endswith("will vanish: people keep catching it from rats.")
    for each in (english, indonesian):
        assert each.words == len(whole(each).split()) <= brief.MOST_WORDS
        assert not re.search(JARGON, whole(each))


@pytest.mark.parametrize(
    ("numbers", "chance", "word", "is_headline"),
    [
        ((-0.2, -0.3, -0.1), 0, "Falling", True),
        ((0.2, -0.05, 0.4), 0.93, "Probably rising", False),
        ((-0.2, -0.4, 0.05), 0.05, "Probably falling", False),
        ((0.1, -0.2, 0.4), 0.7, "No clear trend", False),
        ((0.02, -0.01, 0.04), 0.92, "Steady", False),
    ],
)
def test_a_trend_is_called_only_as_sure_as_it_is(told, numbers, chance, word, is_headline):
    found = told(indicator("trend", *numbers, chance=chance))
    assert figures(found)["Trend"][0] == word
    assert ("a year" in found.headline) == is_headline


def test_what_repeats_its_prior_or_other_regions_is_no_finding(told):
    untold = [indicator(x, None, None, None, verdict="prior") for x in ("peak_month", "share")]
    found = told(INCIDENCE, indicator("trend", 0.2, 0.1, 0.3, borrowed=True), *untold)
    assert found.headline == "Synthetic reported 37 cases (2020 to 2022)."
    assert found.sentences[0] == (
        "These data cannot say whether cases rise from year to year, in which month cases peak, "
        "how deadly it is or what next year will bring."
    )


def test_an_unsound_fit_leaves_only_what_was_reported(told):
    flawed = [row | {"misfit": "runs"} for row in KNOWN]
    found = told(*flawed, fit={"misfit": "runs"}, predictions=deaths(13))
    low, high = stats.beta(13.5, 24.5).ppf([0.025, 0.975])
    assert figures(found) == {
        "Cases reported": ("37", "2020 to 2022"),
        "Cases per 100,000 a year": ("1.2", "as reported"),  # 37 in three years, among a million
        "Highest figure": ("15", "2022"),
        "Patients who died": ("35%", f"{low:.0%}–{high:.0%}"),
    }
    assert found.sentences[0].startswith("No model could follow these data")
    assert told(fit={"status": "not-converged"}).sentences[0].startswith("The estimation did not")


@pytest.mark.parametrize(
    ("slope", "fit", "word"),
    [
        (0.3, {"counts": (10, 40, 120, 300, 130, 70)}, "Rose, then fell"),
        (0.3, {"counts": (10, 40, 120, 300, 200, 190)}, "Rising"),
        (0.3, {"counts": (1, 2, 4, 6, 3, 2)}, "Rising"),
        (-0.2, {"counts": (200, 150, 100, 80), "held": (400, 900)}, "Fell, then rose"),
    ],
)
def test_a_trend_that_the_last_years_belie_is_told_as_a_turn(told, slope, fit, word):
    found = told(indicator("trend", slope, slope - 0.1, slope + 0.1), fit=fit)
    assert figures(found)["Trend"][0] == word
    assert ("since" in found.headline) == ("then" in word)


def test_counts_that_are_all_zero_have_no_trend(told):
    found = told(indicator("trend", -0.5, -0.8, -0.1), fit={"counts": (0, 0, 0)})
    assert "Trend" not in figures(found)


def test_a_share_of_deaths_that_later_figures_belie_gives_way_to_them(told):
    later = [row | {"role": "held-out"} | synthetic.year(2023) for row in deaths(10, 400)]
    found = told(*KNOWN, predictions=deaths(13) + later)
    assert found.headline.endswith("about 5% of reported patients have died.")  # 23 of 437


def test_where_nobody_died_no_share_is_made_up(told):
    found = told(*KNOWN, predictions=deaths(0))
    assert figures(found)["Patients who died"] == ("None", "of 37 reported")
    assert "died" not in found.headline


def test_an_alarm_in_the_latest_period_or_a_run_of_them_makes_the_headline(told):
    found = told(*KNOWN, alerts=[alert(15, 14)])
    assert found.headline == "The latest count of cases in Synthetic is unusually high."
    assert found.sentences[0].endswith("15 (2022), is above that period's alert threshold of 14.")
    assert "unusually" not in told(*KNOWN, alerts=[alert(12, 9, 2021), alert(15, 20)]).headline
    run = told(*KNOWN, alerts=[alert(10, 9, 2020), alert(12, 9, 2021), alert(15, 20)])
    assert run.headline == "Reported cases in Synthetic were unusually high in 2020 to 2021."


def test_a_forecast_is_for_what_has_not_been_reported(told):
    stale = told(*KNOWN, fit={"held": (80,)})
    assert "what next year will bring" in stale.sentences[0]
    coming = told(*KNOWN, indicator("coming_year", 60, 20, 140, year=2024), fit={"held": (80,)})
    assert figures(coming)["Cases to expect"] == ("60", "20–140, in 2024")
    january = {"model": "spillover", "measure": "cases", "role": "held-out", "observed": 70}
    january |= {"start": pd.Timestamp(2023, 1, 1), "end": pd.Timestamp(2023, 1, 31), "length": 31}
    value, remark = figures(told(*KNOWN, predictions=[january]))["Cases to expect"]
    assert (value, remark) == ("70 already", "more than the 57 (26–125) forecast for all of 2023")


@pytest.mark.parametrize(
    ("months", "is_told"), [([0, 1, 2], True), ([0, 2], False), (range(12), False)]
)
def test_a_year_that_has_begun_is_added_up_if_it_has_no_gap(told, months, is_told):
    rows = [
        {"start": first, "end": last, "length": last.day, "observed": 7}
        | {"model": "spillover", "measure": "cases", "role": "fitted"}
        for n, (first, last) in enumerate(synthetic.months(2023))
        if n in months
    ]
    said = [x for x in told(predictions=rows).sentences if x.startswith("So far")]
    assert said == ["So far in 2023: 21."] * is_told


@pytest.mark.parametrize("r0", [(0.5, 0.4, 0.6), (1.01, 1.005, 1.02)])
def test_no_r0_of_a_model_of_spread_between_people_is_taken_at_its_word(told, r0):
    found = told(model="sir", fit={"r0": r0})
    assert found.sentences[-1].startswith("R0 cannot show that the disease will vanish")
    assert str(r0[0]) not in whole(found)


@pytest.mark.parametrize(("points", "is_quoted"), [(9, False), (10, True)])
def test_a_skill_is_quoted_from_ten_points(tmp_path, points, is_quoted):
    score = {"model": "sir", "measure": "cases", "points": points, "relative_wis": 0.52}
    region = synthetic.region(tmp_path, {"sir": {"held": (7,)}}, scores=[score])
    said = " ".join(meaning.skill(region, Standing.of(region), EN))
    assert ("0.52 times" in said) == is_quoted


def test_regions_are_compared_only_by_what_their_own_data_tell(tmp_path):
    def region(rate, trend=(0.0, -0.2, 0.2), peak=12, alarm=False, **changes):
        rows = [
            indicator("incidence", rate, 0.9 * rate, 1.1 * rate, **changes),
            indicator("trend", *trend, **changes),
            indicator("peak_month", peak, peak, peak),
        ]
        return {"indicators": rows, "alerts": [alert(15, 14 if alarm else 20)]}

    regions = ranking(
        tmp_path,
        {
            "Low": region(1, (-0.2, -0.3, -0.1), peak=1),
            "High": region(9, alarm=True),
            "Middle": region(3, (0.2, 0.1, 0.3), peak=6),
            "Second": region(4, peak=1),
            "Borrowed": region(50, (0.5, 0.4, 0.6), borrowed=True),
            "Unsound": region(70, (0.5, 0.4, 0.6), misfit="runs") | {"fit": {"misfit": "runs"}},
        },
    )
    found = brief.of_regions(regions, "", EN)
    assert [each.region for each, _ in regions.ranked] == [
        "High",
        "Second",
        "Middle",
        "Unsound",
        "Low",
    ]
    assert found.headline == (
        "Reported cases are most common in High, at 9.0 per 100,000 people a year, "
        "against 3.0 in a typical region (of 5 regions with an estimate)."
    )
    assert figures(found) == {
        "Trend": ("1 rising, 1 falling", "clearly so, of 6 regions"),
        "Regions unusually high": ("1 of 6", "in 2022, the latest period"),
        "Peak season": ("Dec–Jan", "in 5 of 6 regions"),
    }
    named = ["Unusually high: High.", "No trend or forecast for Unsound.", "Rising: Middle."]
    assert found.sentences[:3] == named
    assert "own data: Borrowed." in " ".join(counts.across_regions(regions, EN))


def test_an_outbreak_that_spoils_its_fit_still_heads_the_page(tmp_path):
    regions = {name: {"indicators": [INCIDENCE]} for name in "ABC"}
    regions["Flooded"] = {"fit": {"misfit": "scatter", "counts": (10, 20, 2970)}}
    headline = brief.of_regions(ranking(tmp_path, regions), "", EN).headline
    assert headline.startswith("Reported cases are most common in Flooded, at 100 per 100,000")


def test_a_region_that_has_reported_further_hides_no_alarm_of_the_others(tmp_path):
    alerts = {"Old": alert(15, 9, 2020), "Late": alert(15, 9, 2021), "Prompt": alert(15, 20)}
    regions = ranking(tmp_path, {name: {"alerts": [row]} for name, row in alerts.items()})
    assert [*regions.above] == ["Late"]


@pytest.mark.parametrize("count", [2, 3, 9])
@pytest.mark.parametrize("language", [EN, ID])
def test_long_names_and_much_news_stay_within_the_words(tmp_path, count, language):
    own = {"indicators": KNOWN, "alerts": [alert(15, 14)], "predictions": deaths(13)}
    regions = ranking(tmp_path, {f"Kabupaten Ogan Komering Ulu {n}": {**own} for n in range(count)})
    vanishing = meaning.will_it_vanish([], {"": synthetic.description("spillover")}, language)
    found = brief.of_regions(regions, vanishing, language)
    assert found.words <= brief.MOST_WORDS
    assert not re.search(JARGON, whole(found))
