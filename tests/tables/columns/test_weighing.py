"""Columns are judged by their cells, and none is dropped unaccounted. Every table is synthetic."""

import re

import numpy as np
import pytest

from leptofit.tables.log import Log
from leptofit.tables.sheets.ledger import USED, Ledger
from leptofit.tables.sheets.sheet import sheet_of


def yearly(header, *columns):
    rows = (",".join(map(str, row)) for row in zip(range(2019, 2023), *columns, strict=True))
    return "\n".join([f"tahun,{header}", *rows])


CASES, DEATHS = [30, 12, 25, 40], [3, 0, 2, 5]


@pytest.mark.parametrize(
    "table",
    [
        yearly("total_cases,new_cases", [30, 42, 67, 107], CASES),
        yearly("kasus a,kasus b", [1.5, 2.25, 0.5, 3.1], CASES),
        yearly("kasus a,kasus b", CASES, CASES),
        yearly(
            "kasus suspek,kasus konfirmasi,jumlah kasus", [10, 2, 5, 0], [20, 10, 20, 40], CASES
        ),
        yearly("Kasus DBD,Leptospirosis", [300, 120, 250, 1], CASES),
        yearly("kasus sembuh,positif", [3, 1, 2, 4], CASES),
        yearly("Jumlah Puskesmas,Jumlah", [29, 29, 30, 30], CASES),
        yearly("<5 th,5-14 th,15+ th", [1, 2, 3, 4], [9, 5, 2, 6], [20, 5, 20, 30]),
        yearly("Kasus Lk,Kasus Pr", [10, 2, 5, 0], [20, 10, 20, 40]),
        yearly("kasus,wind_speed_10m", CASES, DEATHS),
        yearly("M,F", [10, 2, 5, 0], [20, 10, 20, 40]),
    ],
)
def test_the_reading_under_which_the_cells_make_sense(table, read):
    frame = read(table).frame
    assert (list(frame["cases"]), frame["deaths"].count()) == (CASES, 0)


@pytest.mark.parametrize(
    "header",
    [
        "tahun,Kasus dan Kematian,,\n,Kasus,Meninggal,CFR",
        "tahun,Jumlah Kasus,,\n,P,M,CFR",
        "tahun,DBD P,DBD M,CFR",
        "year,Dengue,,\n,C,D,CFR",
    ],
)
def test_deaths_under_a_heading_of_cases_are_deaths(header, read):
    frame = read(yearly("", CASES, DEATHS, [1.5] * 4).replace("tahun,", header)).frame
    assert (list(frame["cases"]), list(frame["deaths"])) == (CASES, DEATHS)


@pytest.mark.parametrize(
    ("table", "command"),
    [
        (yearly("kasus,deahts", CASES, DEATHS), "--column deaths=deahts"),
        (yearly("kasus,angka kematian", CASES, DEATHS), '--column "deaths=angka kematian"'),
        (yearly("kasus,", CASES, DEATHS), "--column deaths="),
        (yearly("foo,meninggal", CASES, DEATHS), "--column cases=foo"),
        (yearly("Pati,Demak,Jumlah", [10, 2, 5, 0], [20, 10, 20, 40], CASES), "--regions-across"),
        (yearly("DBD,Malaria,Total", [10, 2, 5, 0], [20, 10, 20, 40], CASES), "--column cases=DBD"),
        (yearly("<5 th,15+ th", DEATHS, CASES), '--column "cases=<5 th" --column "cases=15+ th"'),
        ("tahun,Jan,Feb,Mrch\n2021,1,2,7", "--column ignore=Mrch"),
        ("tahun,Jan,Feb,Meninggal\n2021,1,2,1", "--column ignore=Meninggal"),
        ("Kab,1/2021,2/2021,Minggu\nPati,1,2,x", "--period week"),
        (
            "tahun,bulan,tanggal lapor,kasus\n2021,1,2021-02-15,3\n2021,2,2021-03-15,4",
            '--column "ignore=tanggal lapor"',
        ),
        ("Pati,2021,7,4,11\nPati,2022,1,1,2", "--column cases=E"),
        ("kab,tahun,umur,kasus\nPati,2021,5,1\nPati,2021,5,1", "--duplicates sum"),
    ],
)
def test_figures_that_could_be_of_the_series_are_not_left_out_without_a_flag(
    table, command, refusal
):
    assert refusal(table).endswith(f"table.csv {command}")


def test_deaths_alone_are_not_taken_for_cases(read):
    frame = read("Jumlah Kasus Meninggal\nKab,2021,2022\nPati,4,7").frame
    assert (frame["cases"].count(), list(frame["deaths"])) == (0, [4, 7])


def test_a_heading_of_months_over_days_merges_nothing(rows):
    assert len(rows("bulan,kasus\n2021-01-30,1\n2021-01-31,2\n2021-02-01,3")) == 3


def test_months_that_are_numbered_on_through_the_years(rows):
    table = "\n".join(
        ["year,months,cases", *(f"{2020 + n // 12},{n + 1},{n % 5}" for n in range(15))]
    )
    assert rows(table)[-1] == "2021-03-01,2021-03-31,4,"


def test_every_figure_is_accounted_for(read):
    table = """
        Kode,1042,,,,,,,,
        No,Kab,Tahun,Penyakit,Kasus,CFR,Sembuh,,Stasiun,96839
        1,Pati,2021,Lepto,16,25.0,12,,,
        2,Pati,2021,DBD,300,1.0,297,,,
        3,Demak,2021,Lepto,9,0.0,9,,,
        4,Kudus,2021,Lepto,1,0.0,1,,,
        ,Jumlah,,Lepto,26,,22,,,"""
    notes = read(table, where="Penyakit=Lepto", region=["Pati", "Demak"]).notes
    assert len(re.findall(r"[\d.]+", table)) == 24
    assert notes[-9:-1] == [
        "24 figures: 2 used, 2 checked as totals or parts, 3 naming rows or columns, 17 left out.",
        "Left out, as notes beside the table: 1 figure in columns I to J.",
        "Left out, as they are in titles or notes: 1 figure in row 1.",
        "Left out, as --where asks: 5 figures in row 4.",
        "Left out, as they are of other regions: 1 figure.",
        "Left out, as they number the rows: 3 figures in 'No'.",
        "Left out, as they are rates or means: 3 figures in 'CFR'.",
        "Left out, as their headings name other things: 3 figures in 'Sembuh'.",
    ]


def test_a_figure_that_has_no_fate_is_a_fault():
    log = Log("a.csv")
    ledger = Ledger(sheet_of([["1", "2"], ["3", "4"]], log))
    ledger.column(USED, 0)
    ledger.rows(USED, np.array([1]))
    ledger.close(log)
    assert [(fault.row, fault.column) for fault in log.faults] == [(2, "B")]
