import csv
import re
import subprocess
import sys

import pandas as pd
import pytest

from leptofit import LeptofitError
from leptofit.tables import Needs, bounds, pieces
from leptofit.tables.dataset import load_dataset, table_paths
from leptofit.workspace.paths import BUNDLED

CASES = "region,start,end,cases,deaths\n"
PEOPLE = "region,year,population,births,deaths\n"
SURVEYS = "region,date,measure,tested,positive\n"
YEAR = "A,2023-01-01,2023-12-31"
MARCH = "A,2023-03-01,2023-03-31"
NEEDS = Needs(measures=frozenset({"rat_carriage"}))


@pytest.fixture
def load(write, tmp_path):
    def load(needs=NEEDS, **tables):
        for table, content in tables.items():
            write(content, f"{table}.csv")
        return load_dataset("x", table_paths(tmp_path), needs)

    return load


def bundled(name):
    return load_dataset(name, table_paths(BUNDLED / "data" / name), NEEDS)


def places(findings):
    return [(re.split(r"[/\\]", f.file)[-1], f.row, f.column) for f in findings]


@pytest.mark.parametrize(
    ("rows", "row", "column", "message"),
    [
        (f"{YEAR},-1,0", 2, "cases", "-1 is negative"),
        (f"{YEAR},3.7,0", 2, "cases", "3.7 is not a whole number"),
        (f"{YEAR},many,0", 2, "cases", "cannot read 'many'"),
        (f"{YEAR},1e300,0", 2, "cases", "too large"),
        (f"{YEAR},3,4", 2, "deaths", "4 is more than the row's cases"),
        ("A,2023-02-30,2023-12-31,1,0", 2, "start", "cannot read '2023-02-30'"),
        ("A,2023-02-01,,1,0", 2, "end", "is empty"),
        ("A,2023-02-01,2023-01-31,1,0", 2, "start", "is after the row's end"),
        (f"{YEAR},3,0\n{YEAR},4,0", 3, "cases", "duplicates row 2 but disagrees"),
        (f"{YEAR},3,0\nA,2023-12-31,2024-06-30,4,0", 3, "start", "partly overlaps row 2"),
        (f"{YEAR},3,\n{MARCH},4,", 2, "cases", "come to 4, more than this row's 3"),
        (f"{YEAR},9,5\n{MARCH},8,0", 2, "deaths", "more deaths (5) than cases (1)"),
        (
            f"{YEAR},9,\nA,2023-01-01,2023-06-30,4,\nA,2023-07-01,2023-12-31,4,",
            *(2, "cases", "fall short of this row's 9"),
        ),
    ],
)
def test_each_fault_of_a_case_table(rows, row, column, message, load):
    with pytest.raises(LeptofitError, match=re.escape(message)) as caught:
        load(cases=CASES + rows)
    assert places(caught.value.findings) == [("cases.csv", row, column)]


def test_the_faults_of_all_tables_come_at_once(load):
    with pytest.raises(LeptofitError) as caught:
        load(
            cases=f"{CASES}{YEAR},x,-1\n\nB,2023-01-01,2023-12-31,2,3\nB,2023-06-01,2024-01-31,1,0",
            population=f"{PEOPLE}A,2023,1000000,2.5,\nA,2022,0,,\nA,23,5,,\nA,2021,99999.5,,",
            surveys=f"{SURVEYS}A,2023-01-01,rat_carriage,10,11\nA,2023-02-01,rat_carriage,,1",
            covariates="region,rainfall\nA,1",
        )
    assert places(caught.value.findings) == [
        ("cases.csv", 2, "cases"),
        ("cases.csv", 2, "deaths"),
        ("cases.csv", 4, "deaths"),
        ("cases.csv", 4, "region"),
        ("cases.csv", 5, "start"),
        ("covariates.csv", None, ""),
        ("population.csv", 2, "births"),
        ("population.csv", 3, "population"),
        ("population.csv", 4, "year"),
        ("population.csv", 5, "population"),
        ("surveys.csv", 2, "positive"),
        ("surveys.csv", 3, "tested"),
    ]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"cases": CASES}, "has no rows"),
        ({"cases": f"{CASES}{YEAR},,"}, "has no figures under cases"),
        ({"population": f"{PEOPLE}A,2023,9,,"}, "cases.csv: cannot be read"),
        ({"cases": f"{CASES}{YEAR},1,", "needs": Needs(population=True)}, "'A' has no population"),
        (
            {"cases": "region,year,cases\nDemak,2023,1", "population": f"{PEOPLE}Demk,2023,9,,"},
            "Did you mean 'Demk'?",
        ),
        (
            {"cases": "region,year,cases\nA,2023,1\nB,2023,1", "population": "year,pop\n2023,9"},
            "has no region column",
        ),
        (
            {"cases": "time,cases\n1,1", "surveys": f"{SURVEYS}x,2023-01-01,rat_carriage,2,1"},
            "must both have dates",
        ),
        ({"cases": "start,end,cases\n01/02/2023,03/04/2023,1"}, "those of 'leptofit add'"),
    ],
)
def test_faults_of_whole_tables(tables, message, load):
    with pytest.raises(LeptofitError, match=re.escape(message)):
        load(**tables)


@pytest.mark.parametrize(
    ("table", "doubtful", "fine", "row", "column", "message"),
    [
        ("cases", f"{YEAR},10,5", f"{YEAR},10,4", 2, "deaths", "extreme fatality ratio (50%)"),
        ("cases", f"{YEAR},1,\n{YEAR},1,", f"{YEAR},1,\n{YEAR},,0", 3, "", "counted once"),
        ("cases", f"{YEAR},100001,", f"{YEAR},100000,", 2, "cases", "a great many"),
        (
            "cases",
            *(f"{YEAR},5,\nA,2024-01-01,2024-12-31,{n}," for n in (21, 19)),
            *(3, "cases", "jump from 5 in 365 days (row 2) to 21"),
        ),
        (
            "cases",
            *(f"{MARCH},{n},\nA,2023-05-01,2023-05-31,4," for n in (41, 39)),
            *(3, "cases", "jump from 41"),
        ),
        ("population", "A,2023,1e6,56000,", "A,2023,1e6,55000,", 2, "births", "56 per 1,000"),
        ("population", "A,2023,1e6,,900", "A,2023,1e6,,1000", 2, "deaths", "0.9 per 1,000"),
        (
            "population",
            *(f"A,2022,1e6,,\nA,2023,1e6,{n},5000" for n in (26000, 24000)),
            *(3, "population", "does not balance"),
        ),
        (
            "population",
            *(f"A,2022,1e6,,\nA,2023,{n},,\nB,2024,9e6,," for n in (1041000, 1039000)),
            *(3, "population", "jumps by +4.1%"),
        ),
        (
            "surveys",
            *(f"A,2023-01-01,{name},9,1" for name in ("rat_cariage", "rat_carriage")),
            *(2, "measure", "no model of this dataset observes"),
        ),
        (
            "surveys",
            *(f"{name},2023-01-01,rat_carriage,9,1" for name in ("B", "Kab. A")),
            *(2, "region", "'B' is not in the case table"),
        ),
        ("covariates", f"{YEAR},8888", f"{YEAR},888", 2, "rainfall", "missing reading"),
    ],
)
def test_each_doubt_on_both_sides_of_its_threshold(
    table, doubtful, fine, row, column, message, load
):
    headers = {"cases": CASES, "population": PEOPLE, "surveys": SURVEYS}
    header = headers.get(table, "region,start,end,rainfall\n")
    usual = {"cases": f"{CASES}{YEAR},1,", "population": f"{PEOPLE}A,2023,1e6,,"}
    warnings = load(**usual | {table: header + doubtful}).warnings
    assert places(warnings) == [(f"{table}.csv", row, column)]
    assert message in warnings[0].message
    assert load(**usual | {table: header + fine}).warnings == []


def test_a_misspelt_column_is_warned_of(load):
    dataset = load(cases=f"region,start,end,cases,deahts\n{YEAR},3,1")
    assert places(dataset.warnings) == [("cases.csv", None, "deahts")]


def test_the_deaths_of_pati_in_2022_and_2023_are_doubted():
    doubts = [w for w in bundled("pati").warnings if "implausible" in w.message]
    assert places(doubts) == [("population.csv", 5, "deaths"), ("population.csv", 6, "deaths")]
    assert "55,699 deaths in 2022" in doubts[0].message
    assert "66,177 deaths in 2023" in doubts[1].message


def test_the_months_inside_a_year_of_central_java_count_once():
    cases = bundled("central-java").regions()[0].cases
    in_2023 = cases[cases["start"].dt.year == 2023]
    assert [p.count(cases["cases"]) for p in pieces(bounds(in_2023))] == [884 - 87 - 274, 87, 274]


@pytest.mark.parametrize(
    ("delimiter", "encoding", "day", "mark"),
    [
        (";", "cp1252", r"\3/\2/\1", "."),
        (",", "utf-8-sig", r"\2/\3/\1", ","),
        ("\t", "utf-16", r"\g<0>", ""),
    ],
)
@pytest.mark.parametrize("name", ["central-java", "semarang"])
def test_a_dataset_that_was_saved_from_excel_is_the_same(
    name, delimiter, encoding, day, mark, tmp_path
):
    def shown(cell):
        if cell.isdigit() and len(cell) > 4:
            return f"{int(cell):,}".replace(",", mark)
        return re.sub(r"^(\d{4})-(\d\d)-(\d\d)$", day, cell)

    for path in (BUNDLED / "data" / name).glob("*.csv"):
        rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
        with (tmp_path / path.name).open("w", encoding=encoding, newline="") as out:
            csv.writer(out, delimiter=delimiter).writerows(map(shown, row) for row in rows)
    saved = load_dataset(name, table_paths(tmp_path), NEEDS)
    for table, frame in bundled(name).tables.items():
        pd.testing.assert_frame_equal(saved.tables[table], frame)


def test_frames_have_fixed_columns_and_types_and_the_rows_of_the_file(load):
    cases = load(cases="Kasus\n\nTahun;Kasus\n2023;1\n2022;").tables["cases"]
    assert list(cases.index) == [4, 5]
    assert cases.dtypes.astype(str).to_dict() == {
        "region": "str",
        "start": "datetime64[s]",
        "end": "datetime64[s]",
        "cases": "float64",
        "deaths": "float64",
        "source": "str",
    }


def test_a_stored_region_is_never_taken_for_a_total(load):
    dataset = load(cases="Kab,2021,2022,2023\nA,1,1,1\nB,2,2,2\nC,3,3,3")
    assert [len(region.cases) for region in dataset.regions()] == [3, 3, 3]
    assert dataset.tables["cases"].index.is_unique


def test_columns_are_read_as_the_model_observes_them(load):
    needs = Needs(columns=frozenset({"hare", "rate"}), counts=frozenset({"rate"}))
    cases = load(needs, cases="time,Hare,rate\n0,1.250,1.250\n0.5,47.2,").tables["cases"]
    assert cases[["time", "hare", "rate"]].fillna(-1).to_numpy().tolist() == [
        [0, 1.25, 1250],
        [0.5, 47.2, -1],
    ]


@pytest.mark.parametrize("cases", [{}, {"cases": CASES}])
def test_a_survey_alone_makes_a_dataset(cases, load):
    dataset = load(surveys=f"{SURVEYS}A,2017-01-01,rat_carriage,630,394", **cases)
    (region,) = dataset.regions()
    assert (region.name, len(region.cases), dataset.warnings) == ("A", 0, [])
    assert list(region.cases) == ["region", "start", "end", "cases", "deaths", "source"]


def test_importing_the_tables_leaves_the_heavy_libraries_alone():
    heavy = "{'pandera', 'python_calamine', 'pydantic', 'charset_normalizer'}"
    code = f"import sys, leptofit.tables; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_covariates_may_not_overlap(write):
    paths = {
        "cases": write("start,end,cases\n2023-01-01,2023-12-31,5", "cases.csv"),
        "covariates": write(
            "start,end,rainfall\n2023-01-01,2023-12-31,5\n2023-03-01,2023-03-31,9", "covariates.csv"
        ),
    }
    with pytest.raises(LeptofitError, match="row 3, column rainfall: overlaps"):
        load_dataset("x", paths, Needs())


def test_a_total_at_time_0_is_warned_of(write):
    paths = {"cases": write("time,cases\n0,8\n1,5", "cases.csv")}
    (warning,) = load_dataset("x", paths, Needs(totals=frozenset({"cases"}))).warnings
    assert (warning.row, warning.column) == (2, "cases")


def test_a_stored_covariate_keeps_a_figure_that_looks_like_a_code(load):
    covariates = f"region,start,end,mobility\n{YEAR},-99"
    dataset = load(cases=f"{CASES}{YEAR},5,0", covariates=covariates)
    assert list(dataset.tables["covariates"]["mobility"]) == [-99]
    assert "but is kept" in dataset.warnings[0].message
