import pytest

from leptofit.inference.assess.comparison import cross_validation
from leptofit.results.records import PointLoo


def points(model, elpd, estimator="psis"):
    labels = {"region": "A", "model": model, "measure": "cases", "role": "fitted", "length": 1}
    return [
        PointLoo(
            **labels, start=t, end=t + 1, observed=1, elpd=x, pareto_k=0.1, estimator=estimator
        )
        for t, x in enumerate(elpd)
    ]


@pytest.mark.parametrize(
    ("other", "choices"),
    [
        (points("b", [-3.0, -3.1, -3.2]), ["best", "worse"]),
        (points("b", [-2.0, -2.0, -2.0]), ["tied", "tied"]),
        (points("b", [-1.0, -1.0, -9.0]), ["tied", "tied"]),
        (points("b", [-9.0, -9.0]), ["alone", "alone"]),
        (points("b", [-0.1, -0.1, -0.1], "unreliable"), ["alone", "unreliable"]),
    ],
    ids=["clear", "small gap", "uncertain gap", "other points", "unreliable"],
)
def test_a_model_is_chosen_only_by_a_clear_gap_on_the_same_points(other, choices):
    rows = cross_validation(points("a", [-1.0, -1.0, -1.0]) + other)
    assert [row.choice for row in rows] == choices


def test_a_difference_has_the_standard_error_of_its_terms():
    _, row = cross_validation(points("a", [-1.0] * 3) + points("b", [-2.0, -3.0, -4.0]))
    assert [row.difference, row.difference_se] == pytest.approx([-6, 3**0.5])
