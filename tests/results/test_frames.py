"""Records as stored tables, against the files that the first release wrote."""

from dataclasses import fields, replace

import pandas as pd
import pytest
from kit import ROOT, read

from leptofit.csv_files import csv_text, read_csv_text
from leptofit.results import records
from leptofit.results.frames import (
    NotStoredError,
    as_stored,
    from_frame,
    read_rows,
    to_csv,
    to_frame,
)
from leptofit.results.names import BACKTEST, COMPARED_METHODS
from leptofit.results.records import Estimate, Fit
from leptofit.results.stages import columns_of, tables_of
from leptofit.results.statuses import Status, Verdict

STORED = ROOT / "tests/stored/format-1/results/pati"
TABLES = [(stage, kind) for stage in COMPARED_METHODS for kind in tables_of(stage)]
TABLES.append(("validate", records.DataWarning))
ADDED_SINCE = (
    records.RtPoint,
    records.AlteredR0,
    records.PooledEstimate,
    records.Indicator,
    records.Alert,
    records.ForecastQuantile,
)


@pytest.mark.parametrize(("stage", "kind"), [x for x in TABLES if x[1] not in ADDED_SINCE])
def test_a_stored_table_is_read_and_written_back_as_it_was(stage, kind):
    """Columns that were added since come last, and are empty."""
    stored = read(STORED / stage / kind.file_name)
    written = read_csv_text(to_csv(kind, read_rows(kind, STORED / stage), stage))
    pd.testing.assert_frame_equal(written.iloc[:, : stored.shape[1]], stored)
    assert written.iloc[:, stored.shape[1] :].isna().all(axis=None)


def test_cells_have_the_types_of_their_fields():
    r0 = read_rows(Estimate, STORED / "mcmc")[-1]
    assert (r0.status, r0.verdict, r0.bounded) == (Status.OK, Verdict.PRIOR, False)
    assert (type(r0.status), type(r0.bounded), r0.misfit, r0.note) == (Status, bool, None, "")
    assert type(read_rows(Fit, STORED / "mcmc")[0].points) is int


def test_a_misspelt_column_cannot_be_written_even_if_it_is_empty():
    with pytest.raises(TypeError, match="rhta"):
        Fit(status=Status.OK, rhta=1.0)
    with pytest.raises(NotStoredError, match=r"fits\.csv of 'mcmc' has no column 'rhta'"):
        as_stored(Fit, pd.DataFrame({"status": ["ok"], "rhta": [None]}), "mcmc")


def test_a_figure_is_never_dropped_because_the_stage_lacks_its_column():
    with pytest.raises(NotStoredError, match=r"fits\.csv of 'lsq' has no column 'rhat'"):
        to_csv(Fit, [Fit(status=Status.OK, rhat=1.0)], "lsq")


def test_a_column_that_an_earlier_release_lacked_is_empty_but_a_needed_one_is_a_fault():
    table = read(STORED / "mcmc/fits.csv")
    assert from_frame(Fit, table.drop(columns="forced"))[0].forced is None
    with pytest.raises(ValueError, match="needs the column 'status'"):
        from_frame(Fit, table.drop(columns="status"))
    with pytest.raises(ValueError, match="'fine' is not a valid Status"):
        from_frame(Fit, table.assign(status="fine"))


def test_the_tables_of_a_report_and_a_backtest_keep_the_order_of_their_columns():
    fits = columns_of(Fit, "report")
    assert fits[:6] == ["region", "model", "method", "status", "note", "misfit"]
    assert fits[-4:] == ["pooled_regions", "log_likelihood", "found_by", "vitals_assumed"]
    assert columns_of(Fit, BACKTEST) == ["region", "model", "origin", "status", "note", "misfit"]


def test_every_stored_column_is_documented():
    text = (ROOT / "docs" / "formats.md").read_text(encoding="utf-8")
    kinds = [*(kind for _, kind in TABLES), *tables_of(BACKTEST)]
    names = {field.name for kind in kinds for field in fields(kind)}
    plain = {name for name in names if not name.endswith(("_low", "_high")) and "q" not in name[:7]}
    assert {name for name in plain if f"`{name}`" not in text} == set()


@pytest.mark.parametrize(("stage", "kind"), [x for x in TABLES if x[1] not in ADDED_SINCE])
def test_rows_are_written_as_their_frame_is(stage, kind):
    rows = read_rows(kind, STORED / stage)
    if rows and hasattr(rows[0], "region"):
        rows += [replace(rows[0], region=name) for name in ("=1+1", 'a, "b"\nc', "3374", "Bélem")]
    assert to_csv(kind, rows, stage) == csv_text(as_stored(kind, to_frame(kind, rows), stage))
