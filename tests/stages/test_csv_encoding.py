"""Stored tables open in Excel and in pandas, whatever the names in them."""

from codecs import BOM_UTF8

import pandas as pd
import synthetic
from studies import workspace

import leptofit
from leptofit.stages.compare import compare
from leptofit.stages.report import report
from leptofit.workspace import provenance
from leptofit.workspace.paths import Workspace

REGION = "São Luís"


def is_marked(path):
    return path.read_bytes().startswith(BOM_UTF8)


def test_tables_of_a_run_have_the_mark_exactly_where_they_need_it(tmp_path):
    root = workspace(tmp_path, **{REGION: [10, 14, 19]})
    folder = leptofit.run("demo", until="mcmc", workspace=root)
    for path in folder.rglob("*.csv"):
        assert is_marked(path) != path.read_text("utf-8-sig").isascii()
    for stage in ("validate", "naive", "lsq", "mcmc"):
        provenance.verify(folder / stage, "")
        table = pd.read_csv(folder / stage / ("cases.csv" if stage == "validate" else "fits.csv"))
        assert set(table["region"]) == {REGION}


def test_results_stored_without_the_mark_are_reported_with_it(tmp_path, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(provenance, "csv_bytes", str.encode)
        folder = synthetic.write(tmp_path, {REGION: {"sir": {}}}, settings="detailed_regions: 0")
    assert not any(map(is_marked, folder.rglob("*.csv")))
    report(Workspace(tmp_path), "synthetic")
    assert compare(Workspace(tmp_path)) == []
    for path in (folder / "report/r0.csv", tmp_path / "results/comparison.csv"):
        assert is_marked(path)
        assert set(pd.read_csv(path)["region"]) == {REGION}
