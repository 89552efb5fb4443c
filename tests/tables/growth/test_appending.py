"""A dataset that grows. Every table is synthetic."""

import os
import signal
import subprocess
import sys

import pandas as pd
import pytest

import leptofit
from leptofit import LeptofitError

PEOPLE = "Kecamatan,2024\nAlfa,50000\nBeta,60000\nGama,70000\n"
MARCH = "Kasus 2024\nKecamatan;Jan;Feb;Mar\nAlfa;1;0;3\nBeta;4;5;6\n"
APRIL = "Kasus 2024\nKecamatan;Jan;Feb;Mar;Apr\nKec. ALFA;1;0;4;2\nBeta;4;;6;0\n"


@pytest.fixture
def root(tmp_path):
    return leptofit.init(tmp_path / "study")


@pytest.fixture
def add(root, write):
    """The first call makes the dataset, and later ones append to it."""

    def add(cases=None, **more):
        if not (root / "data" / "x").exists():
            more = {"population": PEOPLE, "models": "spillover"} | more
        elif not {"replace", "restore"} & set(more):
            more["append"] = True
        given = {"cases": cases, **more}
        files = {key: write(v, f"{key}.csv") for key, v in given.items() if "\n" in str(v)}
        return leptofit.add("x", workspace=root, **given | files)

    return add


@pytest.fixture
def table(root):
    def table(name="cases"):
        lines = (root / "data" / "x" / f"{name}.csv").read_text(encoding="utf-8-sig").splitlines()
        return [line.replace(",cases.csv", "") for line in lines[1:]]

    return table


@pytest.fixture
def counts(table):
    return lambda: [line.split(",")[3] for line in table()]


def files(root):
    return {path: path.read_bytes() for path in (root / "data" / "x").iterdir()}


def test_new_rows_are_added_and_revised_ones_listed(add, table, counts):
    add(MARCH)
    notes = add(APRIL).notes["cases"]
    assert counts() == ["1", "0", "4", "2", "4", "5", "6", "0"]
    assert table()[3] == "Alfa,2024-04-01,2024-04-30,2,"
    assert "Adds 2 rows (2024-04), revises 1, and skips 5 that the dataset has." in notes
    assert "Revised: Alfa, 2024-03: cases from 3 to 4." in notes


def test_the_same_file_again_changes_nothing(add, root):
    add(MARCH)
    before = files(root)
    assert add(MARCH).saved is None
    assert files(root) == before
    assert not (root / "history").exists()


def test_every_earlier_state_can_be_got_back(add, root):
    add(MARCH)
    first = files(root)
    assert add(APRIL, covariates="date,rain\n2024-01-01,1\n2024-01-02,2\n").saved == 1
    second = files(root)
    assert (add(restore=1).saved, files(root)) == (2, first)
    add(restore=2)
    assert files(root) == second
    with pytest.raises(LeptofitError, match="Choose from: 1, 2, 3"):
        add(restore=9)


def test_flags_are_remembered_and_a_new_one_overrules_them(add, counts):
    head = "kecamatan,bulan,penyakit,suspek,konfirm\n"
    add(
        head + "Alfa,2024-01,Lepto,9,-\nAlfa,2024-01,DBD,7,7\n",
        where="penyakit=Lepto",
        column="cases=konfirm",
        dash="zero",
    )
    notes = add(head + "Alfa,2024-02,Lepto,8,-\nAlfa,2024-02,DBD,7,7\n").notes["cases"]
    assert (
        "Read as before, with --where penyakit=Lepto --column cases=konfirm --dash zero." in notes
    )
    add(head + "Alfa,2024-03,Lepto,8,-\nAlfa,2024-04,Lepto,8,2\n", dash="unknown")
    assert counts() == ["0", "0", "", "2"]


def test_a_file_that_has_no_use_for_a_remembered_flag_is_warned_of(add):
    add("kecamatan,bulan,suspek,konfirm\nAlfa,2024-01,9,1\n", column="cases=konfirm")
    (warning,) = add("kecamatan,bulan,kasus\nAlfa,2024-02,9\n").warnings
    assert "no use for --column cases=konfirm" in warning.message


def test_what_the_first_file_showed_settles_what_one_new_row_cannot(add, table):
    add("kecamatan,tanggal,kasus\nAlfa,22/01/2024,1\nAlfa,29/01/2024,2\n")
    add("kecamatan,tanggal,kasus\nAlfa,05/02/2024,3\n")
    assert table()[-1] == "Alfa,2024-02-05,2024-02-11,3,"


def test_the_year_of_an_undated_file_is_taken_only_where_its_figures_show_it(add, table):
    add("Kecamatan,Okt\nAlfa,5\nBeta,7\n", year=2024)
    add("Kecamatan,Okt,Nov\nAlfa,5,1\nBeta,7,1\n")
    add("Kecamatan,Des\nAlfa,2\nBeta,2\n")
    assert [line[5:12] for line in table()[:3]] == ["2024-10", "2024-11", "2024-12"]
    for next_year in ("Kecamatan,Jan\nAlfa,3\nBeta,3\n", "Kecamatan,Okt\nAlfa,6\nBeta,8\n"):
        with pytest.raises(LeptofitError, match="--append --year YYYY"):
            add(next_year)


def test_running_totals_go_on_from_the_dataset_and_start_again_with_the_year(add, counts):
    head = "kecamatan,bulan,kasus\n"
    add(head + "Alfa,2024-10,5\nAlfa,2024-11,12\n", cumulative=True)
    for row in ("Alfa,2024-12,15\n", "Alfa,2025-01,4\n", "Alfa,2025-02,6\n"):
        add(head + row)
    assert counts() == ["5", "7", "3", "4", "2"]


def test_months_filled_with_0_in_advance_stay_out(add, counts):
    head = "Kasus 2024\nKecamatan,Jan,Feb,Mar,Apr\n"
    add(head + "Alfa,3,0,0,0\n", observed_until="2024-01-31")
    assert "from 2024-03-01 on is 0" in add(head + "Alfa,3,2,0,0\n").warnings[0].message
    assert counts() == ["3", "2"]


def test_a_list_of_cases_gives_0_to_a_region_that_it_lacks(add, counts):
    head = "nama,umur,jk,kecamatan,tanggal\n"
    add(head + "A,30,L,Alfa,2024-01-15\nB,31,P,Beta,2024-01-20\nC,32,P,Beta,2024-01-21\n")
    add(head + "D,30,L,Alfa,2024-02-15\n")
    assert counts() == ["1", "1", "2", "0"]
    late = head + "E,30,L,Beta,2024-01-30\n"
    with pytest.raises(LeptofitError, match="may hold only a part of 1 period"):
        add(late)
    add(late, duplicates="sum")
    assert counts() == ["1", "1", "3", "0"]


PEOPLE_LIST = "nama,umur,jk,kecamatan,tanggal\n"


def people(*days):
    return PEOPLE_LIST + "".join(f"A{n},30,L,Alfa,2024-{day}\n" for n, day in enumerate(days))


def daily(month, first, last, figure=1, heading="kasus"):
    rows = (f"Alfa,2024-{month:02}-{day:02},{figure}\n" for day in range(first, last + 1))
    return f"kecamatan,tanggal,{heading}\n" + "".join(rows)


@pytest.mark.parametrize(
    ("second", "expected"),
    [
        (people("02-25", "02-26", "03-04"), ["4", "1"]),
        (people("02-03", "02-10", "02-25", "03-04"), ["3", "1"]),
        (people("02-03", "02-10"), ["2"]),
    ],
    ids=["later cases", "the same list, grown", "the same list"],
)
def test_a_list_that_shares_a_month_with_the_last(second, expected, add, counts):
    add(people("02-03", "02-10"))
    add(second)
    assert counts() == expected


def test_a_list_whose_days_lie_among_those_of_the_last_is_a_question(add, counts):
    add(people("02-03", "02-10"))
    with pytest.raises(LeptofitError, match="--append --duplicates sum"):
        add(people("02-05", "02-06", "03-04"))


def test_days_that_are_gathered_add_up_across_files(add, counts):
    add(daily(2, 1, 14), period="month")
    add(daily(2, 15, 29))
    assert counts() == ["29"]
    with pytest.raises(LeptofitError, match="may hold only a part of 1 period"):
        add(daily(2, 15, 29))
    add(daily(2, 1, 29, figure=2))
    assert counts() == ["58"]


def test_a_week_that_two_monthly_files_share_is_whole(add, counts):
    add(daily(1, 1, 31), period="week")
    add(daily(2, 1, 29))
    assert counts() == ["7"] * 8 + ["4"]


def test_a_mean_that_two_files_share_is_weighted_by_their_days(add, table):
    add(MARCH, covariates=daily(2, 1, 9, 0, "rain"), period="covariates:month")
    add(covariates=daily(2, 10, 29, 29, "rain"))
    assert table("covariates")[0].startswith("Alfa,2024-02-01,2024-02-29,20,")


def test_a_remembered_letter_follows_its_heading(add, counts):
    add("kecamatan,bulan,suspek,konfirmasi\nAlfa,2024-01,9,4\n", column="cases=D")
    add("no,kecamatan,bulan,suspek,konfirmasi\n1,Alfa,2024-02,8,2\n")
    assert counts() == ["4", "2"]


def test_a_new_month_may_take_the_place_of_an_ignored_column(add, counts):
    add("Kec,Jan 2024,Feb 2024,\nAlfa,1,2,7\n", column="ignore=D")
    add("Kec,Jan 2024,Feb 2024,Mar 2024,\nAlfa,1,2,3,7\n")
    assert counts() == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("first", "flags", "second", "warning"),
    [
        (f"Lepto {MARCH}", {}, f"DBD {APRIL}", "speaks of 'dbd', and earlier files of 'lepto"),
        (MARCH, {"cells": "A1:D"}, APRIL, "just outside --cells"),
        (
            "bulan,kasus\n2024-01,3\n",
            {"region": "Alfa"},
            "Kasus Kabupaten Pati\nbulan,kasus\n2024-02,4\n",
            "its title speaks of 'Kabupaten Pati'",
        ),
        (
            "kec,bulan,kasus\nAlfa,2024-01,5\nAlfa,2024-02,8\nAlfa,2024-03,12\n",
            {"cumulative": True},
            "kec,bulan,kasus\nAlfa,2024-02,10\n",
            "later counts stay as they were",
        ),
    ],
)
def test_signs_that_a_file_does_not_go_on_with_the_series(first, flags, second, warning, add):
    add(first, **flags)
    assert any(warning in each.message for each in add(second).warnings)


def test_a_covariate_is_the_same_in_capitals(add, table):
    add(MARCH, covariates="Tanggal,Tavg,RR\n30-01-2024,27,1\n31-01-2024,27,3\n")
    add(covariates="TANGGAL,TAVG,RR\n01-02-2024,28,1\n02-02-2024,29,3\n")
    assert [line.split(",")[3] for line in table("covariates")] == ["27", "27", "28", "29"]


def test_a_regency_does_not_get_the_population_of_its_namesake_district(add, table):
    cases = "Kabupaten,Tahun,Kasus\nKab. Alfa,2024,40\n"
    with pytest.raises(LeptofitError, match="For the whole, pass --sum-over Kecamatan"):
        add(cases)
    add(cases, sum_over="Kecamatan")
    assert table("population")[0].startswith("Kab. Alfa,2024,180000,")


def test_a_change_of_unit(add, table):
    rain, thousands = daily(1, 1, 31, 10, "rain"), "Kec,2023\nAlfa,50\nBeta,60\n"
    add(MARCH, covariates=rain, population=thousands, thousands=True)
    added = add(covariates="bulan,rain\n2024-02,290\n", population=PEOPLE)
    assert [line.split(",")[2] for line in table("population")] == ["50000"] * 2 + ["60000"] * 2
    assert "for each month, and the dataset one for each day" in str(added.warnings)


def test_a_remembered_sheet_gives_way_to_no_other_disease(add, tmp_path):
    def book(month, *sheets):
        frame = pd.DataFrame({"kecamatan": ["Alfa"], "bulan": [month], "kasus": [3]})
        with pd.ExcelWriter(path := tmp_path / "book.xlsx") as writer:
            for sheet in sheets:
                frame.to_excel(writer, sheet_name=sheet, index=False)
        return path

    add(book("2024-01", "Lepto", "DBD"), sheet="Lepto")
    with pytest.raises(LeptofitError, match="has no sheet 'Lepto'"):
        add(book("2024-02", "DBD"))
    assert "has no sheet 'Lepto'" in add(book("2024-02", "Sheet1")).warnings[0].message


def test_revised_cases_must_fit_the_deaths_that_stay(add):
    add("kecamatan,bulan,kasus,meninggal\nAlfa,2024-01,5,3\n")
    with pytest.raises(LeptofitError, match="would leave 3 deaths among 2 cases"):
        add("kecamatan,bulan,kasus\nAlfa,2024-01,2\n")


def test_a_misspelt_region_is_offered_the_datasets_name(add):
    add(MARCH)
    with pytest.raises(LeptofitError, match="--rename Alva=Alfa"):
        add("kecamatan,bulan,kasus\nAlva,2024-04,2\n")


def test_a_month_that_was_skipped_is_warned_of_and_is_not_0(add, counts):
    add(MARCH, absent="zero")
    (warning,) = add("kecamatan,bulan,kasus\nAlfa,2024-05,1\n").warnings
    assert "leaves a gap, 2024-04," in warning.message
    assert counts() == ["1", "0", "3", "1", "4", "5", "6", "0"]


def test_a_new_region_needs_its_population(add, table):
    add(MARCH)
    new = "kecamatan,bulan,kasus\nGama,2024-03,1\n"
    with pytest.raises(
        LeptofitError, match=r"cases.csv, row 2, column kecamatan: 'Gama' has no pop"
    ):
        add(new)
    assert "New regions: 'Gama'." in add(new, population=PEOPLE).notes["cases"]
    assert len(table("population")) == 3


def test_a_users_own_columns_and_sources_stay(add, root, table):
    add(MARCH)
    edited = "region,start,end,cases,deaths,source,remark\nAlfa,2024-03-01,2024-03-31,3,1,,banjir\n"
    (root / "data" / "x" / "cases.csv").write_text(edited, encoding="utf-8")
    add("kecamatan,bulan,kasus\nAlfa,2024-03,4\nAlfa,2024-04,2\n")
    assert table() == ["Alfa,2024-03-01,2024-03-31,4,1,banjir", "Alfa,2024-04-01,2024-04-30,2,,"]


def test_a_bundled_dataset_keeps_its_rows_as_they_were(root, write):
    path = root / "data" / "semarang" / "cases.csv"
    before = path.read_text(encoding="utf-8").splitlines()
    leptofit.add("semarang", cases=write("bulan,kasus\n2026-09,2"), append=True, workspace=root)
    *kept, new = path.read_text(encoding="utf-8").splitlines()
    assert (kept, new.split(",")[1:]) == (
        before,
        ["2026-09-01", "2026-09-30", "2", "", "table.csv"],
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"cases": "kecamatan,start,end,kasus\nAlfa,2024-03-20,2024-04-10,1\n"}, "partly overlaps"),
        ({"cases": "bulan,kasus\n2024-04,1\n"}, "names no region, and the dataset has 2"),
        ({"cases": "kecamatan,bulan,kasus\nAlfa,2024-04,-1\n"}, "-1 is negative"),
        ({"cases": "kecamatan,time,cases\nAlfa,1,1\n"}, "must both have dates"),
        ({"cases": APRIL, "replace": True, "append": True}, "exclude one another"),
        ({"cases": APRIL, "restore": 1}, "reads no file"),
        ({}, "nothing to add"),
    ],
)
def test_a_refusal_changes_nothing(arguments, message, add, root):
    add(MARCH)
    before = files(root)
    with pytest.raises(LeptofitError, match=message):
        add(**arguments)
    assert files(root) == before


def test_there_must_be_a_dataset_to_append_to(root, write):
    with pytest.raises(LeptofitError, match="Did you mean 'pati'"):
        leptofit.add("patti", cases=write(MARCH), append=True, workspace=root)


def test_a_damaged_recipe_is_refused_at_its_line(add, root):
    add(MARCH, dash="zero")
    recipe = root / "data" / "x" / "reading.yaml"
    recipe.write_text(recipe.read_text(encoding="utf-8").replace("zero", "nol"), encoding="utf-8")
    with pytest.raises(LeptofitError, match=r"reading.yaml, line 5: --dash cannot be 'nol'"):
        add(APRIL)
    add(APRIL, replace=True)


KILLED_AT_A_WRITE = """
import os, pathlib, signal, sys
import leptofit
calls, at = [], int(sys.argv[1])
def killing(real):
    def method(path, *arguments):
        calls.append(path)
        if len(calls) == at:
            if real.__name__ == "write_bytes":
                real(path, arguments[0][:20])
            os.kill(os.getpid(), signal.SIGKILL)
        return real(path, *arguments)
    return method
for name in ("write_bytes", "replace"):
    setattr(pathlib.Path, name, killing(getattr(pathlib.Path, name)))
leptofit.add("x", cases=sys.argv[2], population=sys.argv[3], append=True)
"""


@pytest.mark.skipif(os.name == "nt", reason="needs SIGKILL")
@pytest.mark.parametrize("write_number", range(1, 8))
def test_a_kill_at_any_write_loses_nothing(write_number, add, root, write, counts):
    add(MARCH)
    before = files(root)
    cases = write(APRIL + "Gama;1;1;1;1\n", "cases.csv")
    command = [sys.executable, "-c", KILLED_AT_A_WRITE, str(write_number), cases, write(PEOPLE)]
    assert subprocess.run(command, cwd=root).returncode == -signal.SIGKILL
    assert counts() == ["1", "0", "3", "4", "5", "6"]
    leptofit.run("x", until="validate", workspace=root)

    add(cases, population=PEOPLE)
    assert len(counts()) == 12
    assert {path.name for path in files(root)} == {"cases.csv", "population.csv"}
    add(restore=1)
    assert files(root) == before
