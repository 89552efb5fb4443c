"""Workspaces as earlier releases left them. Never edit one: every later release must open it."""

import json
import shutil

import pytest
from kit import ROOT, read

import leptofit
from leptofit.stages.run import run_stages
from leptofit.workspace.paths import Workspace

FIT = ["region", "model", "quantity"]


@pytest.fixture(params=sorted((ROOT / "tests" / "stored").iterdir()), ids=lambda path: path.name)
def root(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "study")


def test_its_results_are_reported_and_used_without_a_refit(root):
    stored = read(root / "results/pati/mcmc/estimates.csv").query("quantity == 'R0'")
    run_stages(Workspace(root), "pati", ["report"])
    reported = read(root / "results/pati/report/r0.csv").query("method == 'mcmc'")
    assert list(reported["r0"]) == pytest.approx(list(stored["estimate"]))
    assert (root / "results/pati/report/corner.spillover.png").exists()
    answers = json.loads((root / "results/pati/report/answers.json").read_bytes())
    assert "about 29% of reported patients have died" in answers["answers"]["en"][0]  # 59 of 201
    assert "cannot say" not in " ".join(answers["answers"]["en"])
    r0 = leptofit.analyse("spillover", dataset="pati", workspace=root).r0
    assert r0 == pytest.approx(stored["estimate"].iloc[-1], rel=0.02)


def test_its_data_models_and_settings_give_the_same_estimates(root):
    file = root / "results/pati/mcmc/estimates.csv"
    before = read(file).set_index(FIT)
    leptofit.run("pati", until="mcmc", workspace=root)
    shift = (read(file).set_index(FIT)["estimate"] - before["estimate"]) / before["sd"]
    assert (shift.abs() < 0.4).all()
