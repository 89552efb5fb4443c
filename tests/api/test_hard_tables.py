"""Tables that are easy to misread, against what a careful person reads from them."""

import os
import subprocess
import sys

import pytest
from kit import ROOT

import leptofit
from leptofit.tables import Needs
from leptofit.tables.dataset import load_dataset, table_paths

TABLES = ROOT / "tests" / "problems" / "tables"


def read(name, **options):
    return leptofit.read(TABLES / name, **options)


def days(frame):
    return [f"{row.start:%Y-%m-%d} {row.end:%Y-%m-%d}" for row in frame.itertuples()]


@pytest.fixture
def add(tmp_path, monkeypatch):
    root = leptofit.init(tmp_path)
    monkeypatch.chdir(TABLES)
    return lambda **arguments: leptofit.add("x", workspace=root, **arguments)


def stored(added):
    return load_dataset("x", table_paths(added.folder), Needs(population=True))


@pytest.mark.parametrize(
    ("name", "options", "cases", "deaths", "rows"),
    [
        ("pm-under-kasus.csv", {"year": 2022}, 78, 4, 6),
        ("starred-year.csv", {}, 6_310, 0, 6),
        ("year-month-day.csv", {}, 14, 0, 4),
        ("week-53.csv", {}, 9, 0, 3),
        ("two-levels.csv", {"where": "adm_0_name=ALPHA"}, 220, 0, 2),
        ("disease-column.csv", {"year": 2024, "column": "cases=DBD"}, 460, 0, 2),
        ("disease-column.csv", {"year": 2024}, 460, 0, 2),
        ("other-duplicate.csv", {"region": "North"}, 10, 0, 2),
        ("text-column.csv", {}, 220, 0, 2),
        ("period-index.csv", {}, 15, 0, 3),
        ("long-headings.csv", {}, 21, 0, 6),
        ("sheet-per-year.xlsx", {}, 25, 0, 4),
    ],
)
def test_counts(name, options, cases, deaths, rows):
    frame = read(name, **options).frame
    assert (frame["cases"].sum(), frame["deaths"].sum(), len(frame)) == (cases, deaths, rows)


def test_a_star_is_noted():
    assert "'1.900,00 *'" in " ".join(read("starred-year.csv").notes)


def test_a_year_a_month_and_a_day_make_days():
    expected = [f"2024-{day} 2024-{day}" for day in ("01-30", "01-31", "02-01", "02-02")]
    assert days(read("year-month-day.csv").frame) == expected


def test_codes_for_no_reading_are_not_averaged():
    assert list(read("rain-8888.csv", period="month").frame["rainfall"]) == [10, 10]


def test_a_grid_of_months_is_read_without_its_yearly_mean():
    frame = read("rain-grid.csv", table="covariates").frame
    assert list(frame) == ["start", "end", "rainfall"]
    assert (len(frame), days(frame)[13], frame["rainfall"][13]) == (
        24,
        "2023-02-01 2023-02-28",
        10.2,
    )


def test_days_of_the_year():
    frame = read("day-of-year.csv", table="covariates").frame
    assert days(frame) == [f"2024-01-0{day} 2024-01-0{day}" for day in range(1, 5)]
    assert frame["rainfall"].fillna(-1).tolist() == [3.2, 0, 11.5, -1]


def test_a_note_beside_the_table():
    assert list(read("side-note.csv").frame["rainfall"]) == [2.5, 0, 11.2, 4]


def test_a_country_is_not_named_for_its_continent():
    assert set(read("two-levels.csv", where="adm_0_name=ALPHA").frame["region"]) == {"ALPHA"}


def test_totals_of_other_regions_are_not_warned_of():
    reading = read("aggregates.csv", table="population", region="Alpha")
    assert (list(reading.frame["population"]), reading.warnings) == ([1_000_000, 1_010_000], [])


def test_several_columns_of_rain_are_one_error_that_names_the_flag():
    with pytest.raises(leptofit.LeptofitError, match="--column rainfall=hujan_0") as caught:
        read("hour-columns.csv", table="covariates")
    assert len(caught.value.findings) == 1
    frame = read("hour-columns.csv", table="covariates", column="rainfall=avg_hujan").frame
    assert (list(frame["rainfall"]), list(frame["hujan_2100"])) == ([1.3, 0.1, 0.2], [2, 0.1, 0])


def test_two_files_are_both_added(add):
    added = add(cases=["year-2021.csv", "year-2022.csv"], population=100_000)
    cases = stored(added).tables["cases"]
    assert list(zip(cases["cases"], cases["source"], strict=True)) == [
        (10, "year-2021.csv"),
        (25, "year-2022.csv"),
    ]


def test_replace_names_what_goes_and_append_keeps_both(add):
    add(cases="year-2021.csv", population=100_000)
    replaced = add(cases="year-2022.csv", replace=True)
    assert [w.message for w in replaced.warnings] == ["--replace removes 1 row of 'x': 2021."]
    add(restore=replaced.saved)
    assert list(stored(add(cases="year-2022.csv", append=True)).tables["cases"]["cases"]) == [
        10,
        25,
    ]


def test_rain_of_other_years_is_warned_of(add):
    (warning,) = add(
        cases="two-months.csv", population=100_000, covariates="rain-2010.csv"
    ).warnings
    assert "covers no case period" in warning.message


def test_one_station_serves_all_districts(add):
    added = add(
        cases="districts.csv", population="districts-population.csv", covariates="rain-2010.csv"
    )
    rain = {region.name: list(region.covariates["rainfall"]) for region in stored(added).regions()}
    assert (rain, added.warnings) == ({"Sukamaju": [3, 0, 12], "Mekarsari": [3, 0, 12]}, [])


def test_a_city_with_a_population_that_may_be_the_regencys_is_warned_of(add):
    (warning,) = add(cases="city.csv", population="regency-population.csv").warnings
    assert "'Semarang' is taken for 'Kota Semarang'" in warning.message
    settled = add(
        cases="city.csv",
        population="regency-population.csv",
        rename="Semarang=Kota Semarang",
        replace=True,
    )
    assert settled.warnings == []


def test_the_year_of_the_cases_is_not_said_to_be_that_of_the_population(add):
    added = add(cases="undated.csv", population="population_2022.csv", year=2020)
    tables = stored(added).tables
    assert (tables["cases"]["start"].item().year, tables["population"]["year"].item()) == (
        2020,
        2022,
    )
    assert "The year is 2022, as the file's name says." in added.notes["population"]
    assert "--year" not in " ".join(added.notes["population"])


def test_the_checks_hold_whatever_pandera_is_told(write):
    command = [sys.executable, "-m", "leptofit", "read", write("year,cases\n2021,-3\n2022,4.5")]
    environment = os.environ | {"PANDERA_VALIDATION_ENABLED": "False"}
    said = subprocess.run(command, env=environment, capture_output=True, encoding="utf-8").stderr
    assert "-3 is negative" in said
    assert "4.5 is not a whole number" in said
