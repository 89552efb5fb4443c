from datetime import date, timedelta

import pytest


@pytest.mark.parametrize(
    ("cell", "count"),
    [
        *(
            (cell, 1330983)
            for cell in ["1.330.983", "1 330 983", "1,330,983", "1\u00a0330\u00a0983"]
        ),
        *((cell, 25161) for cell in ["25.161", "25,161", "25161.0", "25.161,00", "2.5161E4"]),
        ("２５", 25),
    ],
)
def test_counts_however_they_are_written(cell, count, read):
    assert list(read(f"year;cases\n2021;{cell}").frame["cases"]) == [count]


def test_a_column_that_shows_three_decimals_has_no_thousands(read):
    assert list(read("year,cases\n2021,12.000\n2022,0.000").frame["cases"]) == [12, 0]


def test_other_cells_show_which_mark_is_decimal(read):
    assert list(read("year;rain\n2021;1.234\n2022;987,5").frame["rainfall"]) == [1234, 987.5]
    assert list(read("year;rain\n2021;1.234\n2022;987.5").frame["rainfall"]) == [1.234, 987.5]


@pytest.mark.parametrize("cell", ["", "NA", "n/a", "#N/A", "...", "tidak ada data"])
def test_what_is_not_known_is_not_zero(cell, read):
    assert read(f"year,cases\n2021,{cell}\n2022,1").frame["cases"].isna().tolist() == [True, False]


@pytest.mark.parametrize(
    ("heading", "cell", "period"),
    [
        ("tahun", "2024*", "2024-01-01,2024-12-31"),
        ("periode", "Triwulan II 2024", "2024-04-01,2024-06-30"),
        ("quarter", "2024Q4", "2024-10-01,2024-12-31"),
        ("trimestre", "1º trimestre de 2024", "2024-01-01,2024-03-31"),
        ("periode", "Semester 2 2024", "2024-07-01,2024-12-31"),
        ("bulan", "Pebruari 2024", "2024-02-01,2024-02-29"),
        ("mês", "2024/Março", "2024-03-01,2024-03-31"),
        ("month", "202412", "2024-12-01,2024-12-31"),
        ("month", "17 Agustus 2024", "2024-08-01,2024-08-31"),
        ("week", "2020-W53", "2020-12-28,2021-01-03"),
        ("semana epidemiológica", "202053", "2020-12-27,2021-01-02"),
        ("week ending", "2024-03-09", "2024-03-03,2024-03-09"),
    ],
)
def test_names_of_periods(heading, cell, period, rows):
    assert rows(f"{heading},cases\n{cell},1") == [f"{period},1,"]


@pytest.mark.parametrize(
    "cell",
    ["25/12/23", "12/25/2023", "25.12.2023", "25-Des-23", "Dec 25, 2023", "20231225", "45285"],
)
def test_dates(cell, rows):
    assert rows(f"date;cases\n{cell};1", period="day") == ["2023-12-25,2023-12-25,1,"]


def test_iso_weeks_agree_with_the_standard_library(read):
    mondays = [date(2014, 12, 22) + timedelta(weeks=n) for n in range(330)]
    lines = [f"{day.isocalendar().year},{day.isocalendar().week},0" for day in mondays]
    frame = read("\n".join(["year,week,cases", *lines])).frame
    assert list(frame["start"].dt.date) == mondays


def test_a_week_53_that_iso_lacks_shows_epidemiological_weeks(rows):
    """The CDC's calendar ends week 53 of 2014 on 3 January 2015."""
    assert rows("tahun,minggu,kasus\n2014,53,1") == ["2014-12-28,2015-01-03,1,"]


def test_weeks_across_the_columns(rows):
    table = "Kab,Minggu ke-,,\n,1,2,3\nPati,4,5,6"
    assert rows(table, year=2024, weeks="epi")[1] == "Pati,2024-01-07,2024-01-13,5,"


def test_a_week_that_a_new_year_cuts_short_does_not_overlap_the_next(rows):
    days = ["2011-12-12", "2011-12-19", "2011-12-26", "2012-01-01", "2012-01-02", "2012-01-09"]
    table = "\n".join(["date,cases", *(f"{day},0" for day in [*days, "2012-01-16", "2012-01-23"])])
    assert rows(table)[2:4] == ["2011-12-26,2011-12-31,0,", "2012-01-01,2012-01-01,0,"]
