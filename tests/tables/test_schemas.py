"""The public pandera schemas. The faulty tables are synthetic."""

import os
import subprocess
import sys

import pandas as pd
import pytest
from kit import ROOT, command
from pandera.errors import SchemaErrors

import leptofit
from leptofit import schemas
from leptofit.tables.checks.rules import RULES

YEAR = {"start": "2021-01-01", "end": "2021-12-31"}


@pytest.mark.parametrize("path", sorted(ROOT.glob("data/*/*.csv")), ids=lambda x: x.parent.name)
def test_a_tidy_table_passes_as_pandas_or_leptofit_reads_it(path):
    schema = getattr(schemas, path.stem.upper())
    for frame in (pd.read_csv(path), leptofit.read(path, table=path.stem).frame):
        assert len(schema.validate(frame)) == len(frame) > 0


@pytest.mark.parametrize(
    ("schema", "row", "fault"),
    [
        (schemas.CASES, {**YEAR, "cases": -3}, "is negative"),
        (schemas.CASES, {**YEAR, "cases": 3.7}, "is not a whole number"),
        (schemas.CASES, {**YEAR, "cases": 3, "deaths": 4}, "is more than the row's cases"),
        (schemas.CASES, {**YEAR, "start": "2022-01-01"}, "is after the row's end"),
        (schemas.CASES, {**YEAR, "start": "01/02/2021"}, "coerce_dtype"),
        (schemas.CASES, {"year": 2021, "cases": 3}, "has neither start and end nor time"),
        (schemas.POPULATION, {"year": 2021, "population": 0}, "is not above 0"),
        (schemas.POPULATION, {"population": 9}, "column_in_dataframe"),
        (schemas.SURVEYS, {"time": 1, "measure": "a", "tested": 2, "positive": 3}, "row's tested"),
        (schemas.SURVEYS, {"time": 1, "measure": None, "tested": 2, "positive": 1}, "not_nullable"),
        (schemas.COVARIATES, {"time": 1, "rainfall": "wet"}, "is not numbers"),
        (schemas.COVARIATES, {"time": -1, "rainfall": 2}, "is negative"),
    ],
)
def test_a_faulty_row_fails(schema, row, fault):
    with pytest.raises(SchemaErrors) as caught:
        schema.validate(pd.DataFrame([row]), lazy=True)
    assert caught.value.failure_cases["check"].str.contains(fault, regex=False).any()


@pytest.mark.parametrize("table", RULES)
def test_a_table_is_spared_pandera_just_when_it_would_pass(table):
    """A sound table, with each column in turn left out or given an odd cell."""
    day, later = pd.Timestamp("2021-01-01"), pd.Timestamp("2030-01-01")
    sound = {"number": 5.0, "date": day, "text": "a"}
    odd = {"number": [None, -1, 0, 0.5, 6, 1e11], "date": [None, later], "text": [None]}
    columns = RULES[table].columns
    whole = pd.DataFrame({name: [sound[x.kind]] * 2 for name, x in columns.items()})
    frames = [whole, whole[:0], whole.filter(regex="^(?!time|start|date)")]
    for name, column in columns.items():
        frames.append(whole.drop(columns=name))
        frames += [whole.assign(**{name: [sound[column.kind], x]}) for x in odd[column.kind]]
    for frame in frames:
        try:
            passes = getattr(schemas, table.upper()).validate(frame, lazy=True) is not None
        except SchemaErrors:
            passes = False
        assert RULES[table].admits(frame) == passes, frame


@pytest.mark.parametrize(
    "variable", ["PANDERA_VALIDATION_ENABLED=False", "PANDERA_VALIDATION_DEPTH=SCHEMA_ONLY"]
)
def test_no_variable_switches_the_checks_off_in_python(variable, write):
    script = """
import sys, pandas, pandera.errors, pytest, leptofit
with pytest.raises(leptofit.LeptofitError, match="(?s)-3 is negative.*4.5 is not a whole"):
    leptofit.read(sys.argv[1])
with pytest.raises(pandera.errors.SchemaError, match="is negative"):
    leptofit.schemas.CASES.validate(pandas.DataFrame({"time": [1], "cases": [-3]}))
"""
    line = [sys.executable, "-c", script, write("year,cases\n2020,-3\n2021,4.5")]
    done = subprocess.run(line, env=os.environ | dict([variable.split("=")]), capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_command_ignores_even_variables_that_would_stop_pandera(write, tmp_path):
    stopping = {"PANDERA_VALIDATION_DEPTH": "off", "PANDERA_USE_NARWHALS_BACKEND": "True"}
    done = command("read", write("year,cases\n2020,-3"), cwd=tmp_path, env=os.environ | stopping)
    assert done.stderr.startswith("error:")
    assert "-3 is negative" in done.stderr
