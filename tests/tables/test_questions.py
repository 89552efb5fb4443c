"""What the reader cannot decide is one error, whose command works. Every table is synthetic."""

import os
import re
import select
import shlex
import subprocess
import sys

import pytest
from typer.testing import CliRunner

import leptofit
from leptofit.cli.app import app

THREE_DOUBTS = "Kab;Bulan;Kasus Suspek;Kasus Konfirmasi\nPati;Mei;9;-\nPati;Juni;8;2\n"


def command_in(error):
    *_, line = str(error).splitlines()
    return shlex.split(line.replace("YYYY", "2021"))[1:]


def run(arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def test_one_error_shows_the_columns_and_settles_every_doubt(refusal):
    message = refusal(THREE_DOUBTS)
    assert re.search(r"\| Kasus Suspek +9 \| 8\n +\| Kasus Konfirmasi +- \| 2\n", message)
    assert len(message.splitlines()) < 16
    assert run(command_in(message)).stdout.splitlines()[1:] == [
        "Pati,2021-05-01,2021-05-31,0,",
        "Pati,2021-06-01,2021-06-30,2,",
    ]


@pytest.mark.parametrize("heading", ['a "b"', "US$ `x`", "it's!", "a=b"])
def test_the_command_survives_a_shell(heading, write):
    quoted = heading.replace('"', '""')
    path = write(f'year,"{quoted}"\n2021,9', "my table.csv")
    with pytest.raises(leptofit.LeptofitError) as caught:
        leptofit.read(path)
    assert run(command_in(caught.value)).stdout.endswith("2021-12-31,9,\n")


def test_an_answer_about_the_rain_leaves_the_cases_alone(write, tmp_path, monkeypatch):
    monkeypatch.chdir(root := leptofit.init(tmp_path / "study"))
    hours = [f"2021-01-0{day}T{hour:02}:00,0.5" for day in (1, 2) for hour in range(24)]
    rain = write("\n".join(["time,precipitation (mm)", *hours]), "rain.csv")
    cases = write("date,cases\n2021-01-01,3\n2021-02-01,4")
    with pytest.raises(leptofit.LeptofitError, match="--period covariates:day") as caught:
        leptofit.add("x", cases=cases, covariates=rain, population=90_000)
    run(command_in(caught.value))
    assert "2021-01-01,2021-01-31,3," in (root / "data/x/cases.csv").read_text(encoding="utf-8")
    assert "2021-01-02,2021-01-02,12," in (root / "data/x/covariates.csv").read_text(
        encoding="utf-8"
    )


def test_many_faults_of_one_kind_are_one_and_a_few_are_each_given(read):
    def findings(count):
        with pytest.raises(leptofit.LeptofitError) as caught:
            read("\n".join(["year,cases", *(f"{1900 + n},-{n + 1}" for n in range(count))]))
        return caught.value.findings

    assert [finding.row for finding in findings(5)] == [2, 3, 4, 5, 6]
    (finding,) = findings(100)
    assert finding.message.startswith("-1 is negative. There are 99 more like it (in rows 3, 4,")


def test_faults_can_be_skipped_and_each_is_then_a_warning(read, refusal):
    rows = [f"Pati,{year},5,1" for year in range(2000, 2020)]
    table = "\n".join(["region,year,cases,deaths", *rows, "Pati,2020,5,6", "Pati,20x1,5,1"])
    assert refusal(table).endswith("--skip-faults")
    reading = read(table, skip_faults=True)
    assert (reading.frame["cases"].sum(), reading.frame["deaths"].sum()) == (105, 20)
    assert [(w.row, w.column) for w in reading.warnings] == [(22, "deaths"), (23, "year")]
    assert "65 figures: 41 used, 21 naming rows or columns, 3 left out." in reading.notes


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ({"year": 1999}, "--year 1999 cannot be obeyed: the table names its own years"),
        ({"covers": "2021-05"}, "names its own periods"),
        ({"period": "day"}, "of longer periods"),
        ({"thousands": True}, "--thousands cannot be obeyed"),
        ({"measure": "rat_carriage"}, "--measure rat_carriage cannot be obeyed"),
        ({"regions_across": True}, "--regions-across cannot be obeyed"),
        ({"regions_by_name": True}, "has its own regions"),
        ({"rename": "Patti=X"}, "Did you mean 'Pati'?"),
        ({"column": "rainfall=kasus"}, "has no column of cases"),
        ({"column": "tested=suhu"}, "cannot be read so"),
        ({"sum_over": "umur"}, "has no column 'umur'"),
        ({"sheet": "2021"}, "has no sheet '2021'"),
        ({"encoding": "cp1251"}, "the file is Unicode"),
        ({"decimal": "comma", "column": "deaths=suhu"}, "'1.0' does not fit --decimal comma"),
        ({"period": "population:year"}, "no table of population is read"),
    ],
)
def test_a_flag_that_cannot_be_obeyed_is_refused(flag, message, refusal):
    table = "kab,bulan,kasus,suhu\nPati,2021-01,3,1.0\nSão,2021-02,4,2.0"
    assert message in refusal(table, table="cases", **flag)


@pytest.mark.parametrize("flag", ["cumulative", "line_list", "absent", "dash"])
def test_a_flag_of_cases_is_refused_for_a_population(flag, refusal):
    value = "zero" if flag in ("absent", "dash") else True
    assert "cannot be obeyed" in refusal(
        "year,population\n2020,-\n2021,9", table="population", **{flag: value}
    )


def test_flags_that_can_be_obeyed_are(rows, read):
    months = "\n".join(["bulan,kasus", *(f"2021-{month},{month}" for month in range(1, 7))])
    assert rows(months, period="quarter") == [
        "2021-01-01,2021-03-31,6,",
        "2021-04-01,2021-06-30,15,",
    ]
    assert "only a part of 1 year" in read(months, period="year").warnings[0].message
    assert rows(months, region="Pati", year=2021)[0].startswith("Pati,2021-01-01")
    assert "--dash zero had nothing to settle." in read(months, dash="zero").notes
    assert rows("year,population\n2020,8\n2021,9", observed_until="2020-12-31") == ["2020,8,,"]


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
@pytest.mark.parametrize(("replies", "status"), [("9\n1\n1\nlast\n2021\n", 0), ("\n", 1)])
def test_in_a_terminal_add_asks(replies, status, write, tmp_path):
    root, (ours, theirs) = leptofit.init(tmp_path / "study"), os.openpty()
    command = [sys.executable, "-m", "leptofit", "add", "x", "--cases", write(THREE_DOUBTS)]
    os.write(ours, replies.encode())
    done = subprocess.run(
        [*command, "--population", "90000"], cwd=root, stdin=theirs, stderr=theirs, timeout=120
    )
    said = b""
    while select.select([ours], [], [], 0)[0]:
        said += os.read(ours, 10_000)
    assert (done.returncode, (root / "data" / "x").exists()) == (status, not status)
    assert b'1. --column "cases=Kasus Konfirmasi"' in said
    if not status:
        assert "Pati,2021-05-01,2021-05-31,0," in (root / "data/x/cases.csv").read_text("utf-8")
        assert "--column cases=Kasus Konfirmasi" in (root / "data/x/reading.yaml").read_text(
            "utf-8"
        )
