"""DataFrames in the shapes that pandas leaves them in. All are synthetic."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from leptofit.tables.reading.reader import read_table
from leptofit.tables.request import Request
from leptofit.tables.sheets.dataframe import NamedFrame
from leptofit.tables.summary import table_text

COUNTS = [3, 0, 1000]
MONTHS = pd.date_range("2020-01-01", periods=3, freq="MS")
MONTHLY = ["2020-01-01,2020-01-31,3,", "2020-02-01,2020-02-29,0,", "2020-03-01,2020-03-31,1000,"]
YEARS = pd.DataFrame({"year": [2019, 2020, 2021], "cases": COUNTS})
YEARLY = [f"{year}-01-01,{year}-12-31,{n}," for year, n in YEARS.to_numpy()]


def table(frame, kind="cases"):
    return read_table(NamedFrame("a frame", frame), Request(kind))


def lines(frame, kind="cases"):
    found = table(frame, kind)
    assert not found.log.faults
    return table_text(found.frame.drop(columns="source")).splitlines()[1:]


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"date": MONTHS, "cases": COUNTS}),
        pd.DataFrame({"date": MONTHS + pd.offsets.MonthEnd(0), "kasus": COUNTS}),
        pd.DataFrame({"cases": COUNTS}, MONTHS.tz_localize("Asia/Jakarta")),
        pd.DataFrame({"cases": COUNTS}, MONTHS.to_period()),
        pd.DataFrame({"start": MONTHS.date, "end": MONTHS.to_period().end_time, "cases": COUNTS}),
        pd.Series(COUNTS, MONTHS),
    ],
)
def test_months(frame):
    assert lines(frame) == MONTHLY


@pytest.mark.parametrize(
    "frame",
    [
        *(YEARS.astype(kind) for kind in ("float32", "Int64", "category", "str")),
        YEARS.assign(cases=[Decimal(f"{n}.000") for n in COUNTS]),
        YEARS.set_axis([2015, 7, 1990]),
        YEARS.set_index("year"),
        YEARS.groupby("year")[["cases"]].agg(["sum"]),
        pd.Series(COUNTS, [2019, 2020, 2021]),
    ],
)
def test_years(frame):
    assert lines(frame) == YEARLY


def test_a_week_ends_where_its_period_says():
    weeks = pd.Series([5], pd.period_range("2020-01-08", periods=1, freq="W-SAT"))
    assert lines(weeks) == ["2020-01-05,2020-01-11,5,"]


def test_regions_may_be_the_index_of_a_wide_frame():
    wide = pd.DataFrame({2019: [1, 2], 2020: [3, None]}, ["Pati", "Demak"])
    assert lines(wide)[1:] == [
        "Pati,2020-01-01,2020-12-31,3,",
        "Demak,2019-01-01,2019-12-31,2,",
        "Demak,2020-01-01,2020-12-31,,",
    ]


def test_numbers_and_truths_keep_their_values():
    weather = pd.DataFrame(
        {"rainfall": [25.161, 1e-5, np.nan], "flood": [True, False, pd.NA]}, MONTHS
    )
    found = table(weather, "covariates").frame[["rainfall", "flood"]]
    np.testing.assert_array_equal(found, [[25.161, 1], [1e-5, 0], [np.nan, np.nan]])


def test_a_fault_names_its_row_counted_from_1():
    faults = table(YEARS.assign(cases=[1.234, 5, -2])).log.faults
    assert sorted((x.place, x.message) for x in faults) == [
        ("a frame, row 1, column cases", "1.234 is not a whole number."),
        ("a frame, row 3, column cases", "-2 is negative."),
    ]
