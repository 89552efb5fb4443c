"""Several files, sheets and blocks as one table. Every table is synthetic."""

import io
import zipfile

import openpyxl
import pytest

import leptofit
from leptofit.tables.summary import table_text

Y21, Y22 = "2021-01-01,2021-12-31", "2022-01-01,2022-12-31"
A, B = "Kab,Kasus\nPati,16\nDemak,9\n", "Kab,Kasus\nKAB. PATI,28\nDemak,42\n"
BOTH = [f"Pati,{Y21},16,", f"Pati,{Y22},28,", f"Demak,{Y21},9,", f"Demak,{Y22},42,"]


def book(sheets):
    workbook, out = openpyxl.Workbook(), io.BytesIO()
    workbook.remove(workbook.active)
    for name, text in sheets.items():
        page = workbook.create_sheet(name)
        for line in text.splitlines():
            page.append([int(cell) if cell.isdigit() else cell for cell in line.split(",")])
    workbook.save(out)
    return out.getvalue()


def archive(members):
    with zipfile.ZipFile(out := io.BytesIO(), "w") as zipped:
        for name, content in members.items():
            zipped.writestr(name, content)
    return out.getvalue()


@pytest.fixture
def rows_of(write):
    def rows_of(files, **options):
        paths = [write(content, name) for name, content in files.items()]
        return table_text(leptofit.read(paths, **options).frame).splitlines()[1:]

    return rows_of


SPLIT = {
    "years in the files' names": {"kasus_2021.csv": A, "kasus_2022.csv": B},
    "years in the titles": {"a.csv": "Tahun 2021\n" + A, "b.csv": "Tahun 2022\n" + B},
    "a title that was copied": {"2021.csv": "Tahun 2021\n" + A, "2022.csv": "Tahun 2021\n" + B},
    "a date of printing": {
        "2021.csv": "Dicetak 5 Mei 2024\n" + A,
        "2022.csv": "Pati, 5 Mei 2024\n" + B,
    },
    "sheets": {"a.xlsx": book({"petunjuk": "Isi semua", "Lepto 2021": A, "Lepto 2022": B})},
    "a ZIP": {
        "a.zip": archive(
            {
                "2021/kasus.csv": A,
                "2022/kasus.xlsx": book({"a": B}),
                "a.pdf": "",
                "__MACOSX/._a.csv": "\0",
            }
        )
    },
    "blocks": {"a.csv": f"Kasus 2021\n{A}Jumlah,25\nSumber: laporan 2023\n\nKasus 2022\n{B}"},
    "blocks with their own years": {
        "a.csv": "Kab,2021\nPati,16\nDemak,9\nKab,2022\nPati,28\nDemak,42"
    },
    "a year on a row of its own": {
        "a.csv": "Kab,Kasus\n2021,\nPati,16\nDemak,9\nTahun 2022,\nPati,28\nDemak,42"
    },
    "side by side": {"a.csv": "Kab,2021,,Kab,2022\nPati,16,,Demak,42\nDemak,9,,Pati,28"},
    "files that repeat a year": {"a_2021.csv": A, "b.csv": "Kab,2021,2022\nPati,16,28\nDemak,9,42"},
}


@pytest.mark.parametrize("split", SPLIT)
def test_a_table_in_parts(split, rows_of):
    assert rows_of(SPLIT[split]) == BOTH


@pytest.mark.parametrize(
    ("name", "title", "period"),
    [
        ("kasus_2021-03.csv", "", "2021-03-01,2021-03-31"),
        ("laporan maret 2021.csv", "", "2021-03-01,2021-03-31"),
        ("a.csv", "Bulan: Maret\nTahun: 2021\n", "2021-03-01,2021-03-31"),
        ("a.csv", "Triwulan II Tahun 2021\n", "2021-04-01,2021-06-30"),
        ("a.csv", "Kasus s.d. Maret 2021\n", "2021-01-01,2021-03-31"),
        ("a.csv", "Periode Februari - April 2021\n", "2021-02-01,2021-04-30"),
        ("a.csv", "SKDR Minggu ke-2 Tahun 2021\n", "2021-01-10,2021-01-16"),
        ("a.csv", "Cases set out by district in 2021\n", Y21),
    ],
)
def test_a_table_without_periods_has_that_of_its_name_or_title(name, title, period, rows_of):
    assert rows_of({name: title + A})[0] == f"Pati,{period},16,"


def test_the_day_of_a_download_is_no_period(rows_of):
    with pytest.raises(leptofit.LeptofitError, match="--covers"):
        rows_of({"export_2024-03-05.csv": A})
    assert (
        rows_of({"export_2024-03-05.csv": A}, covers="2021-02")[0]
        == "Pati,2021-02-01,2021-02-28,16,"
    )


def test_one_file_settles_the_order_of_anothers_dates(rows_of):
    files = {"a.csv": "date,cases\n02/01/2021,1", "b.csv": "date,cases\n01/18/2021,2\n01/25/2021,3"}
    assert rows_of(files)[-1] == "2021-02-01,2021-02-07,1,"


def test_a_fault_names_its_own_file_and_sheet(rows_of):
    with pytest.raises(leptofit.LeptofitError, match=r"a.xlsx, sheet '2022', row 3, column Kasus"):
        rows_of({"a.xlsx": book({"2021": A, "2022": B.replace("42", "4.5")})})


def test_files_that_disagree_are_refused_unless_the_later_revises(rows_of):
    files = {"a_2021.csv": A, "b_2021.csv": B}
    with pytest.raises(leptofit.LeptofitError, match=r"b_2021.csv, row 2.* row 2 of \S+a_2021.csv"):
        rows_of(files)
    assert rows_of(files, duplicates="last") == [f"Pati,{Y21},28,", f"Demak,{Y21},42,"]
    assert rows_of(files, duplicates="sum") == [f"Pati,{Y21},44,", f"Demak,{Y21},51,"]


def test_sheets_of_two_diseases_are_never_joined(rows_of):
    files = {"a.xlsx": book({"DBD 2020": A, "Lepto 2021": A, "Lepto 2022": B})}
    with pytest.raises(leptofit.LeptofitError, match=r'--sheet "Lepto 2021" --sheet "Lepto 2022"$'):
        rows_of(files)
    assert rows_of(files, sheet=["Lepto 2021", "lepto 2022"]) == BOTH


def test_a_block_is_chosen_by_its_cells(rows_of):
    files = {"a.csv": f"Kasus DBD 2021\n{B}\nKasus Leptospirosis 2021\n{A}"}
    with pytest.raises(leptofit.LeptofitError, match=r"--cells A6:B9$"):
        rows_of(files)
    assert rows_of(files, cells="a6:b") == BOTH[::2]


def test_a_file_for_each_region(rows_of):
    files = {
        "kasus_Pati.csv": "tahun,kasus\n2021,16\n2022,28",
        "kasus_Demak.csv": "tahun,kasus\n2021,9\n2022,42",
    }
    with pytest.raises(leptofit.LeptofitError, match=r"--regions-by-name$"):
        rows_of(files)
    assert rows_of(files, regions_by_name=True) == BOTH


def test_lists_of_cases_add_up_and_a_year_without_a_file_is_not_0(rows_of):
    head = "nama,umur,jk,tanggal\n"
    files = {
        "a.csv": head + "A,30,L,2019-12-15",
        "b.csv": head + "B,30,L,2021-02-15\nC,9,P,2021-02-16",
    }
    assert [row[:7] + row[21:] for row in rows_of(files)] == [
        "2019-12,1,",
        "2021-01,0,",
        "2021-02,2,",
    ]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a.zip": archive({"a.pdf": ""})}, "holds no CSV file"),
        (
            {"a.zip": archive({"2021.csv": A, "2022.xlsx": b"PK\x03\x04x"})},
            r"a.zip/2022.xlsx: is damaged",
        ),
        (
            {"a.xlsx": book({"2021": A, "2022": "Pati,28\nDemak,42"})},
            "sheet '2022', row 1: has no header",
        ),
        ({"a_2021.csv": A, "b.csv": "tahun,kasus\n2022,3"}, "b.csv: lacks a column of regions"),
        ({"a_2021.csv": A, "b.csv": "tahun,penduduk\n2022,3"}, "looks like a table of population"),
        ({}, "nothing to read"),
    ],
)
def test_parts_that_make_no_table_are_refused(files, message, rows_of):
    with pytest.raises(leptofit.LeptofitError, match=message):
        rows_of(files)
