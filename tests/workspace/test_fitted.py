"""The stored fits here are synthetic."""

import pandas as pd
import pytest

import leptofit
from leptofit import LeptofitError
from leptofit.csv_files import csv_text
from leptofit.model import load_model
from leptofit.workspace.paths import Workspace
from leptofit.workspace.provenance import store

MODEL = "seir-si-saturated"
STATUSES = {"North": "ok", "=South": "not-converged", "East": "failed"}


@pytest.fixture
def fitted(tmp_path):
    root = leptofit.init(tmp_path)
    model = load_model(root / "models" / f"{MODEL}.yaml", calibrate=True)
    values = dict(zip(model.parameters, model.values, strict=True)) | {"M2": 1e5, "incidence": 10}
    tables = {
        "estimates": [
            {"region": x, "model": MODEL, "quantity": "R0", "status": s}
            for x, s in STATUSES.items()
        ],
        "parameters": [
            {"region": region, "model": MODEL, "parameter": name, "value": value}
            for region in STATUSES
            for name, value in values.items()
        ],
    }
    files = [(f"{name}.csv", csv_text(pd.DataFrame(rows))) for name, rows in tables.items()]
    inputs = Workspace(root).hashes(model.files)
    store(root / "results" / "pati" / "mcmc", files, {"inputs": inputs})
    return {"workspace": root, "dataset": "pati"}


def test_control_starts_from_a_regions_fitted_values(fitted):
    result = leptofit.control(MODEL, use=["u1"], until=100, region="North", **fitted)
    # 10 reported cases a year are 200 in all, each exposed for 7 days and ill for 14.
    assert result.baseline_cost == pytest.approx(100 * 200 / 365.25 * 21, rel=1e-3)
    assert result.cost < result.baseline_cost / 2


def test_a_fit_that_did_not_converge_is_used_with_a_warning(fitted):
    with pytest.warns(UserWarning, match="to '=South' did not converge"):
        table = leptofit.simulate(MODEL, 1, region="=South", **fitted)
    assert table.loc[0, "S_h":].sum() == pytest.approx(1e5)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"region": "East"}, "gave no values: its status is failed"),
        ({"region": "Nort"}, "Did you mean 'North'"),
        ({}, "has several regions"),
        ({"model": "sirs-si"}, "has no fit of 'sirs-si'"),
        ({"dataset": "semarang"}, "(?s)has not been made yet.*leptofit run semarang"),
        ({"dataset": "pti"}, "Did you mean 'pati'"),
    ],
)
def test_a_missing_or_failed_fit_is_refused(fitted, changes, words):
    with pytest.raises(LeptofitError, match=words):
        leptofit.analyse(**{"model": MODEL, **fitted, **changes})


@pytest.mark.parametrize(
    ("edited", "words"),
    [
        (f"models/{MODEL}.yaml", "is out of date"),
        ("models/shared/rats.yaml", "is out of date"),
        ("results/pati/mcmc/parameters.csv", "or edited"),
    ],
)
def test_stored_values_that_do_not_suit_the_model_are_refused(fitted, edited, words):
    file = fitted["workspace"] / edited
    file.write_bytes(file.read_bytes() + b"\n")
    with pytest.raises(LeptofitError, match=words):
        leptofit.analyse(MODEL, region="North", **fitted)
