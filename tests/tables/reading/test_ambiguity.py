"""Where two readings are possible the reader stops or warns, and the flag that it names works."""

import pytest

STOPS = {
    "date order": (
        "date,cases\n01/02/2021,1\n01/03/2021,2",
        "row 2, column date: '01/02/2021' may have its day or its month first",
        {"date_order": "dmy"},
        "2021-02-01,2021-02-28,1,",
    ),
    "dash": (
        "year,cases\n2021,-\n2022,3",
        "row 2, column cases: '-' may mean none",
        {"dash": "zero"},
        "2021-01-01,2021-12-31,0,",
    ),
    "dash beside a wrong total": (
        "year,cases\n2021,-\n2022,3\nTotal,5",
        "'-' may mean none",
        {"dash": "unknown"},
        "2021-01-01,2021-12-31,,",
    ),
    "year": (
        "Kab,Jan,Feb\nPati,1,2",
        "does not say which year",
        {"year": 2020},
        "Pati,2020-01-01,2020-01-31,1,",
    ),
    "two years in the title": (
        "Kasus 2020-2021\nbulan,kasus\nMei,1",
        "does not say which year",
        {"year": 2020},
        "2020-05-01,2020-05-31,1,",
    ),
    "two columns of cases": (
        "year,suspected cases,confirmed cases\n2021,9,4",
        "cases could be in the columns 'suspected cases', 'confirmed cases'",
        {"column": {"cases": "Confirmed Cases"}},
        "2021-01-01,2021-12-31,4,",
    ),
    "two columns with one name": (
        "year,cases,cases\n2021,9,4",
        "'B', 'C'",
        {"column": "cases=C"},
        "2021-01-01,2021-12-31,4,",
    ),
    "no known column": (
        "year,foo\n2021,9",
        "has no column of cases",
        {"column": "cases=foo"},
        "2021-01-01,2021-12-31,9,",
    ),
    "two columns of dates": (
        "name,sex,onset date,report date\nA,M,2021-01-30,2021-02-02",
        "'onset date', 'report date'",
        {"column": "date=report date"},
        "2021-02-01,2021-02-28,1,",
    ),
    "a misspelt month": (
        "year,Jan,Febuary,Mar\n2021,1,2,3",
        "column Febuary: is among the periods",
        {"column": "ignore=Febuary"},
        "2021-01-01,2021-01-31,1,",
    ),
    "several diseases": (
        "tahun,penyakit,kasus\n2021,DBD,90\n2022,Leptospirosis,4",
        "several kinds: 'DBD', 'Leptospirosis'",
        {"where": "penyakit=leptospirosis"},
        "2022-01-01,2022-12-31,4,",
    ),
    "several kinds of row": (
        "region,year,setting,cases\nA,2021,urban,4\nA,2021,rural,4",
        "several kinds: 'urban', 'rural'",
        {"sum_over": "setting"},
        "A,2021-01-01,2021-12-31,8,",
    ),
    "irregular dates": (
        "date,cases\n2021-01-04,1\n2021-01-09,2\n2021-02-20,2",
        "do not show how long",
        {"period": "month"},
        "2021-01-01,2021-01-31,3,",
    ),
    "decimal mark": (
        "year;rainfall\n2021;1.234",
        "in '1.234' the '.' may mark thousands or decimals",
        {"decimal": "comma"},
        "2021-01-01,2021-12-31,1234",
    ),
    "thousands": (
        "year,population\n2021,455.6",
        "455.6 is not a whole number of people",
        {"thousands": True},
        "2021,455600,,",
    ),
    "what was surveyed": (
        "date,tested,positive\n2021-05-01,9,1",
        "does not say what was surveyed",
        {"measure": "sero"},
        "2021-05-01,sero,9,1",
    ),
    "code page": (
        "region,year,cases\nНовосибирская область,2021,4".encode("cp1251"),
        "neither UTF-8 nor Western",
        {"encoding": "cp1251"},
        "Новосибирская область,2021-01-01,2021-12-31,4,",
    ),
}


@pytest.mark.parametrize("case", STOPS)
def test_the_reader_stops_and_names_the_flag_that_settles_it(case, refusal, rows):
    table, cause, flag, first_row = STOPS[case]
    message = refusal(table)
    assert cause in message
    assert f"--{next(iter(flag)).replace('_', '-')}" in message
    assert rows(table, **flag)[0] == first_row


def monthly(counts):
    lines = [f"2021-{month:02},{n}" for month, n in enumerate(counts, 1) if n is not None]
    return "\n".join(["month,cases", *lines])


def test_absent_rows_are_unknown_with_a_warning_or_zero_on_request(read):
    counts = [1, 2, None, 1, 3, None, None, 2, 1]
    assert "3 periods without a row" in read(monthly(counts)).warnings[0].message
    assert read(monthly(counts), absent="unknown").warnings == []
    assert list(read(monthly(counts), absent="zero").frame["cases"]) == [n or 0 for n in counts]


def test_zeros_that_end_a_busy_series_are_doubted(read):
    table = monthly([30, 50, 40, 0, 0])
    assert "--observed-until 2021-03-31" in read(table).warnings[0].remedy
    reading = read(table, observed_until="2021-03-31")
    assert (list(reading.frame["cases"]), reading.warnings) == ([30, 50, 40], [])


def test_counts_that_never_fall_are_doubted(read):
    assert "--cumulative" in read(monthly(range(5, 17))).warnings[0].remedy


def test_weeks_of_no_stated_kind_are_warned_of(read):
    assert "--weeks" in read("tahun,minggu,kasus\n2021,1,4").warnings[0].remedy


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("", "is empty"),
        ("region,year,cases\n", "has no rows"),
        ("Pati,2021,16\nPati,2022,28", "has no header"),
        ("region,year,cases\nPati,2021,1,234\nPati,2022,5", "row 2: the cells do not line up"),
        ("region,year,cases,deaths\nPati,2021,5\nPati,2022,5,1", "row 2: the cells do not line"),
        ("region,year,cases\nPati,2021,5\nPati;2022;5", "row 3: is not split into cells"),
        ('year,cases,source\n2021,5,"x\n2022,6,y\n2023,7,"z"', "row 2: a quotation mark"),
        ('year,cases,source\n2021,5,"x', "row 2: a quotation mark"),
        ("year,cases\n2021,5 orang", "row 2, column cases: cannot read '5 orang'"),
        ("year,cases\n2021,<5\n2022,6", "row 2, column cases: cannot read '<5'"),
        ("year,cases\n2011/12,5", "row 2, column year: cannot read '2011/12'"),
        ("Kab,2021,2022\nPati,1,-2", "row 2, column 2022: -2 is negative"),
        ("region,year,cases\nA,2020,1\nA,2021,1\n,2022,1", "row 4, column region: is empty"),
        ("year,isoweek,cases\n2021,53,1", "no such period as year 2021, week 53"),
        ("tahun,bulan,minggu,kasus\n2021,Mei,1,1", "no such period as year 2021, month 5, week 1"),
        ("Tahun 2021,,,,\nKab,Nov,Des,Jan,Feb\nPati,1,2,3,4", "runs over a new year"),
        ("Tahun 2021,,\nKab,Jan,Feb\nA,1,2\nRevisi 2022,,\nB,1,3", "row 4: seems to start"),
        ("<html><table></table></html>", "is a web page"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "Save it as UTF-8"),
        (b"year,cases\n2021,1\n" + "São,2\n".encode() + b"\xff", "line 4: has a byte"),
    ],
)
def test_what_cannot_be_read_is_refused_at_its_place(table, message, refusal):
    assert message in refusal(table)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dash": "nol"}, "--dash cannot be 'nol'"),
        ({"colum": "x=y"}, "Did you mean 'column'?"),
        ({"column": "cases"}, "NAME=VALUE"),
        ({"column": "deaths=mati"}, "has no column 'mati'"),
        ({"where": "region=Kudus"}, "no row has 'Kudus'"),
        ({"region": "Semarang"}, "could be 'Kota Semarang', 'Kab. Semarang'"),
        ({"region": "Kota Semarnag"}, "Did you mean 'Kota Semarang'?"),
        ({"encoding": "klingon"}, "Name a code page"),
        ({"table": "case"}, "Did you mean 'cases'?"),
    ],
)
def test_a_mistaken_flag_is_refused(options, message, refusal):
    table = "region,year,cases\nKota Semarang,2021,1\nKab. Semarang,2021,2"
    assert message in refusal(table, **options)


def test_a_fault_in_a_region_that_is_not_wanted_does_not_matter(rows):
    table = "region,year,cases\nPati,2021,1\nDemak,2021,many\nKudus,2021,-1"
    assert rows(table, region="Kab. Pati") == ["Pati,2021-01-01,2021-12-31,1,"]
