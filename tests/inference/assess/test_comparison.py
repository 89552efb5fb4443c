import numpy as np
import pandas as pd
import pytest

from leptofit.inference.assess.comparison import cross_validation


def points(model, elpd, method="psis"):
    labels = {"region": "A", "model": model, "measure": "cases", "trials": np.nan, "observed": 1}
    times = np.arange(len(elpd))
    return pd.DataFrame({**labels, "start": times, "end": times + 1, "elpd": elpd}).assign(
        pareto_k=0.1, estimator=method
    )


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
    table = cross_validation(pd.concat([points("a", [-1.0, -1.0, -1.0]), other]))
    assert list(table["choice"]) == choices


def test_a_difference_has_the_standard_error_of_its_terms():
    table = cross_validation(pd.concat([points("a", [-1.0] * 3), points("b", [-2.0, -3.0, -4.0])]))
    assert list(table.loc[1, ["difference", "difference_se"]]) == pytest.approx([-6, 3**0.5])
