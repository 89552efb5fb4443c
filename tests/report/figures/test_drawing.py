"""PNG files, ticks and numbers against matplotlib's and Babel's own. Data are synthetic."""

import io
from decimal import Decimal

import numpy as np
import pytest
import synthetic
from babel.numbers import format_decimal
from kit import rng
from matplotlib.ticker import MaxNLocator
from PIL import Image
from scipy.ndimage import maximum_filter

from leptofit.report.figures import catalogue
from leptofit.report.figures.diagram import flow_sketch
from leptofit.report.figures.drawing.axes import number_axis
from leptofit.report.figures.drawing.figure import figure_of
from leptofit.report.figures.drawing.png import png_file
from leptofit.report.text import LANGUAGES
from leptofit.report.text.language import Language

EN, DPI = Language("en"), 100


def ink(content):
    return 255 - np.asarray(Image.open(io.BytesIO(content)).convert("RGB"), int)


def saved(drawing):
    figure_of(drawing).savefig(content := io.BytesIO(), format="png", dpi=DPI)
    return content.getvalue()


def unmatched(one, other):
    """The pixels of either that have nothing nearly as dark close to them in the other."""
    pairs = (ink(one), ink(other)), (ink(other), ink(one))
    return sum((a > 2 * maximum_filter(b, (11, 11, 1)) + 30).any(axis=2).sum() for a, b in pairs)


def test_a_png_file_shows_what_the_figure_does(tmp_path):
    region = synthetic.region(tmp_path, {"sir": {"held": (30,), "misfit": "scatter"}})
    jobs = catalogue.of_region(region, "", tmp_path / "results/synthetic/mcmc", {"sir": ""}, True)
    drawings = {kind: each for job in jobs for kind, each in job.figures(EN) if each}
    drawings["diagram"] = flow_sketch(synthetic.description("spillover"))
    for kind, drawing in drawings.items():
        assert unmatched(png_file(drawing, DPI), saved(drawing)) < 10, kind
    assert unmatched(png_file(drawings["rank"], DPI), saved(drawings["trace"])) > 100


def test_a_png_file_has_its_resolution_and_no_side_beyond_the_limit(monkeypatch):
    sketch = flow_sketch(synthetic.description("sir"))
    assert Image.open(io.BytesIO(png_file(sketch, 300))).info["dpi"][0] == pytest.approx(300, 1e-4)
    monkeypatch.setattr("leptofit.report.figures.drawing.png.MOST_PIXELS", 300)
    assert max(ink(png_file(sketch, 600)).shape) == 300


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize("most", [2, 4, 8])
def test_ticks_are_matplotlibs(most, whole):
    locator = MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole)
    for middle, power in rng().normal(0, 3, (200, 2)):
        low, high = (middle + np.array([-1, 1])) * 10**power
        ticks = [x for x, _ in number_axis((low, high), EN, most=most, whole=whole).ticks]
        expected = [x for x in locator.tick_values(low, high) if low <= x <= high]
        assert ticks == pytest.approx(expected, abs=1e-9 * (high - low))


@pytest.mark.parametrize("code", LANGUAGES)
@pytest.mark.parametrize("digits", ["0.50", "-0.05", "999.99", "1000.00", "-12345.67"])
def test_numbers_are_babels(code, digits):
    expected = format_decimal(Decimal(digits), "#,##0.00", code)
    assert Language(code).localised(digits) == expected.replace("-", "−")
