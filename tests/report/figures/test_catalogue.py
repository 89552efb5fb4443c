"""What the figures hold, and that their texts stay on the sheet and apart. Data are synthetic."""

from dataclasses import replace
from datetime import datetime
from itertools import combinations

import numpy as np
import pytest
import synthetic
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.dates import date2num
from matplotlib.text import Text

from leptofit.report.figures import catalogue, forest, regional, series
from leptofit.report.figures.drawing.figure import figure_of
from leptofit.report.figures.drawing.looks import Look
from leptofit.report.figures.drawing.style import styled
from leptofit.report.figures.drawing.svg import markup_of
from leptofit.report.figures.view import FitView
from leptofit.report.standing import Standing
from leptofit.report.text.language import Language
from leptofit.results.records import Estimate, PooledEstimate, Prediction, R0Estimate
from leptofit.results.statuses import Misfit, Role, Status, Verdict

EN = Language("en")
OF_THE_POSTERIOR = {"fit", "posterior", "trace", "rank", "corner"}


def graphics(root, name, language=EN, **changes):
    region = synthetic.region(root, {"sir": changes}, name)
    jobs = catalogue.of_region(region, "", root / "results/synthetic/mcmc", {"sir": "sir"}, True)
    return {kind: each for job in jobs for kind, each in job.figures(language) if each}


def points(marks, look):
    return [xy for x in marks if x.look == look for part in x.parts() for xy in part.tolist()]


def boxes(figure):
    """Each text that is really drawn, and the room that it takes."""
    found, draw = [], Text.draw

    def record(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text():
            found.append((text.get_text(), text.get_window_extent(renderer)))

    with styled(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", record)
        FigureCanvasAgg(figure).draw()
    return found


def faults(figure):
    found, sheet = boxes(figure), figure.bbox.padded(1)
    clipped = [
        text for text, box in found if not (sheet.contains(*box.min) and sheet.contains(*box.max))
    ]
    pairs = combinations(found, 2)
    return clipped + [(a, b) for (a, one), (b, other) in pairs if one.padded(-1).overlaps(other)]


def r0(value, low=None, high=None, **changes):
    row = {"r0": value, "low": low, "high": high, "status": Status.OK, "r0_of": "people"}
    return R0Estimate(
        **{"dataset": "", "region": "", "model": "sir", "method": "lsq", **row, **changes}
    )


@pytest.mark.parametrize(
    ("name", "language"),
    [*zip(synthetic.ODD_NAMES, ("en", "id"), strict=True), ("KABUPATEN MAMUJU " * 9, "id")],
)
def test_any_name_is_drawn_as_it_is_and_nothing_collides(tmp_path, name, language):
    made = graphics(tmp_path, name.strip(), Language(language), held=(30,), misfit="scatter")
    assert set(made) == {*OF_THE_POSTERIOR, "profile", "r0", "outlook", "versus"}
    for kind, figure in ((kind, figure_of(each)) for kind, each in made.items()):
        assert kind == "versus" or name[:25] in figure.texts[0].get_text()
        assert not figure.texts[0].get_parse_math()
        assert faults(figure) == []


def test_the_check_of_texts_can_fail(tmp_path):
    figure = figure_of(graphics(tmp_path, "Synthetic")["r0"])
    figure.text(0.97, 0.5, "off the sheet")
    figure.text(*figure.texts[0].get_position(), "over the title", va="top")
    assert len(faults(figure)) >= 2


def test_every_figure_of_an_unsound_posterior_says_so_or_leaves_it_out(tmp_path):
    made = graphics(tmp_path, "Synthetic", status="not-converged")
    pages = {kind: markup_of(each) for kind, each in made.items()}
    warning = "Do not use this fit: it did not converge."
    assert {kind for kind in made if warning in pages[kind]} == OF_THE_POSTERIOR
    assert warning in [text.get_text() for text in figure_of(made["rank"]).texts]
    assert "<mark>1.50 (1.20 to 1.90) †</mark>" in pages["r0"]
    assert "1.50" not in pages["versus"]
    assert [*made["outlook"].legend] == ["reported"]


def test_a_failed_posterior_leaves_the_figures_of_least_squares(tmp_path):
    assert set(graphics(tmp_path, "Synthetic", status="failed")) == {"profile", "r0", "versus"}


def test_a_year_among_months_is_drawn_as_its_monthly_average(tmp_path):
    region = synthetic.region(tmp_path, {"sir": {"counts": (120, 9), "held": (30,)}})
    year, *others = region.rows(Prediction)
    months = [replace(row, end=datetime(row.start.year, 1, 31), length=31) for row in others]
    region = replace(region, records={**region.records, Prediction: [year, *months]})
    chart = series.fit(FitView(region, "sir", EN, None)).charts[0]
    assert chart.title == "cases per month"
    assert [y for _, y in points(chart.marks, Look.FITTED)] == [pytest.approx(10, rel=0.001), 9]
    assert [y for _, y in points(chart.marks, Look.HELD_OUT)] == [30]


def test_a_season_that_yearly_rows_cannot_show_is_not_drawn_for_the_lay_reader(tmp_path):
    region = synthetic.region(tmp_path, {"sir": {"counts": (120, 90)}})
    years = region.predictions("sir", role=Role.FITTED)
    months = [
        replace(year, role=Role.CURVE, start=first, end=last, length=last.day, expected=first.month)
        for year in years
        for first, last in synthetic.months(year.start.year)
    ]
    region = replace(region, records={**region.records, Prediction: [*years, *months]})
    (chart,) = series.outlook(Standing.of(region), EN).charts
    assert chart.title == "cases per year"
    assert {y for _, y in points(chart.marks, Look.POSTERIOR)} == {sum(range(1, 13))}


def test_one_period_gives_the_lay_reader_no_r0_that_looks_measured(tmp_path):
    asides = [graphics(tmp_path, "S", counts=x)["versus"].rows[-1].aside for x in [(40,), (40, 50)]]
    assert asides == ["mostly assumed, not measured", "if its assumptions hold"]


def test_a_survey_is_drawn_at_its_own_date_though_that_lies_before_the_counts(tmp_path):
    day = datetime(2011, 6, 15)
    row = {"model": "spillover", "measure": "rat_carriage", "role": "fitted", "length": 0}
    row |= {"start": day, "end": day, "observed": 12, "trials": 50}
    region = synthetic.region(tmp_path, {"spillover": {}}, predictions=[row])
    chart = series.fit(FitView(region, "spillover", EN, None)).charts[1]
    assert points(chart.marks, Look.FITTED) == [[date2num(day) + 0.5, 24]]
    assert chart.x.low < date2num(day)
    assert [note.text for note in chart.annotations] == ["12 of 50, 15 Jun 2011"]


def test_a_far_naive_value_gets_a_second_panel_and_open_ends_get_arrows():
    rows = [r0(1e-5, model="naive", method="naive"), r0(1.2, 1.1), r0(None, model="open")]
    graphic = forest.comparison("", {"": rows}, EN)
    whole, near = graphic.axes
    assert whole.low < 1e-5 < 0.9 < near.low
    marks = {x.look for row in graphic.rows for x in row.marks[1] if len(x.x) == 1}
    assert marks == {Look.NAIVE_LEFT, Look.LSQ_DOT, Look.LSQ_RIGHT}
    assert len(forest.comparison("", {"": rows[1:]}, EN).axes) == 1


@pytest.mark.parametrize(("count", "named"), [(5, True), (200, False)])
def test_a_forest_names_its_regions_while_they_are_few(count, named):
    rows = [r0(1 + n / 99, 0.9, 4, region=f"R{n}", method="mcmc") for n in range(count)]
    rows[0] = replace(rows[0], misfit=Misfit.RUNS)
    figure = figure_of(regional.r0s("sir", rows, EN))
    assert ("R3" in dict(boxes(figure))) == named
    assert faults(figure) == []


def test_an_r0_that_repeats_its_prior_is_not_ranked():
    verdicts = {"A": Verdict.DATA, "B": Verdict.PRIOR, "C": Verdict.DATA_AND_PRIOR}
    rows = [
        r0(1 + n, 0.9, 4, region=name, method="mcmc", verdict=verdict)
        for n, (name, verdict) in enumerate(verdicts.items())
    ]
    assert [row.label for row in regional.r0s("sir", rows, EN).rows] == ["C", "A"]
    assert regional.r0s("sir", [rows[1]] * 3, EN) is None


def test_pooled_estimates_stand_against_separate_ones():
    values = {
        "A": (1.0, 1.5, Verdict.DATA),
        "B": (3.0, 2.5, Verdict.DATA),
        "C": (9, 2, Verdict.PRIOR),
    }
    rows = [
        Estimate(region=name, method=method, quantity="beta", estimate=x, status=Status.OK, **more)
        for name, (alone, pooled, verdict) in values.items()
        for method, x, more in [
            ("lsq", alone, {}),
            ("mcmc", pooled, {"low": 1, "high": 3, "verdict": verdict}),
        ]
    ]
    centre = PooledEstimate(
        model="sir", quantity="beta", part="centre", estimate=2, low=1, high=3, mean=2, sd=1
    )
    graphic = regional.pooled(synthetic.description("sir"), [centre], rows, EN)
    (chart,) = graphic.charts
    assert np.array(points(chart.marks, Look.POSTERIOR_CROWD)).tolist() == [[1, 1.5], [3, 2.5]]
    assert chart.title == "beta: infections that one case causes in a year"
    assert faults(figure_of(graphic)) == []
