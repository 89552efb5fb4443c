import io
import zipfile
from datetime import date

import openpyxl
import pandas as pd
import pytest
import xlwt

from leptofit import decoding
from leptofit.tables.sheets import sheet, workbook

CASES = [["Bulan", "Kasus"], [date(2021, 1, 1), 3], [date(2021, 2, 1), "1.200"]]
TIDY = ["2021-01-01,2021-01-31,3,", "2021-02-01,2021-02-28,1200,"]


def xlsx(merge=None, **sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    if merge:
        page.merge_cells(merge)
    book.save(out)
    return out.getvalue()


def xls(rows):
    book, out = xlwt.Workbook(), io.BytesIO()
    page, day = book.add_sheet("data"), xlwt.easyxf(num_format_str="dd/mm/yyyy")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            page.write(r, c, cell, *[day] * isinstance(cell, date))
    book.save(out)
    return out.getvalue()


def ods(rows):
    out = io.BytesIO()
    pd.DataFrame(rows).to_excel(out, engine="odf", header=False, index=False)
    return out.getvalue()


def edited(raw, old, new):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(raw)) as source, zipfile.ZipFile(out, "w", 8) as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return out.getvalue()


@pytest.mark.parametrize("save", [lambda rows: xlsx(data=rows), xls, ods])
def test_each_kind_of_workbook_whatever_its_file_is_called(save, rows):
    assert rows(save(CASES)) == TIDY


def test_a_fault_is_at_the_row_that_the_spreadsheet_shows(refusal):
    offset = [[], [], [None, None, "year", "cases"], [None, None, 2021, -1]]
    assert "row 4, column cases: -1 is negative" in refusal(xlsx(data=offset))


def test_the_only_sheet_with_the_table_is_found_and_two_need_a_choice(rows, refusal):
    people = [["Tahun", "Penduduk"], [2021, 1330983]]
    assert rows(xlsx(petunjuk=[["Isi dengan benar"]], data=CASES)) == TIDY
    assert rows(xlsx(a=people, b=CASES), table="cases") == TIDY
    other = [*CASES[:2], [date(2021, 2, 1), 7]]
    assert "'a', 'b'" in refusal(xlsx(a=other, b=CASES))
    assert rows(xlsx(a=other, b=CASES), sheet="B") == TIDY
    assert "Did you mean 'data'?" in refusal(xlsx(data=CASES), sheet="dta")


def test_a_sheet_name_gives_the_year(rows):
    assert rows(xlsx(**{"2021": [["Bulan", "Kasus"], ["Januari", 3]]})) == TIDY[:1]


def test_a_number_with_three_decimals_is_not_taken_for_thousands(refusal):
    assert "25.161 is not a whole number" in refusal(xlsx(a=[["year", "cases"], [2021, 25.161]]))


def test_one_figure_merged_over_several_months_is_refused(refusal):
    book = xlsx(merge="B2:C2", a=[["Tahun", "Jan", "Feb", "Mar"], [2021, 9, None, 1]])
    assert "row 2, column Jan: is one figure merged" in refusal(book)


def test_a_figure_merged_over_two_years_is_refused_in_an_ods_too(refusal):
    raw = ods([["Kab", 2021, 2022], ["Pati", 9, None], ["Demak", 1, 2]])
    spanned = edited(raw, b'office:value="9"', b'office:value="9" table:number-columns-spanned="2"')
    assert "row 2, column 2021: is one figure merged" in refusal(spanned)


@pytest.mark.parametrize(
    ("cell", "message"),
    [("#REF!", "the error #REF!"), ("#DIV/0!", "the error #DIV/0!"), ("=B2+1", "no stored value")],
)
def test_a_cell_without_a_value_is_unknown_with_a_warning(cell, message, read):
    reading = read(xlsx(a=[["year", "cases", "CFR"], [2021, 3, "#DIV/0!"], [2022, cell, 1.5]]))
    (warning,) = reading.warnings
    assert (warning.row, warning.column, message in warning.message) == (3, "cases", True)
    assert reading.frame["cases"].isna().tolist() == [False, True]


def test_a_damaged_workbook_is_refused(refusal):
    assert "is damaged" in refusal(xlsx(data=CASES)[:-200])
    assert "is damaged" in refusal(xls(CASES)[:700])


def test_a_small_workbook_that_spans_a_huge_area_is_refused(refusal):
    far = edited(xlsx(data=CASES), b'r="B3"', b'r="XFD1048576"')
    assert "larger than the limit" in refusal(far)


def test_an_ods_that_repeats_a_cell_hugely_is_refused(refusal):
    wide = b'<table:table-cell table:number-columns-repeated="8000" '
    long = b'<table:table-row table:number-rows-repeated="300000">'
    huge = edited(edited(ods(CASES), b"<table:table-cell ", wide), b"<table:table-row>", long)
    assert "large" in refusal(huge)


@pytest.mark.parametrize(
    ("module", "limit", "table", "message"),
    [
        (workbook, "MAX_UNPACKED", xlsx(data=CASES), "expands to more than"),
        (decoding, "MAX_BYTES", "year,cases\n2021,1", "larger than the limit"),
        (sheet, "MAX_CELLS", "year,cases\n2021,1", "larger than the limit"),
    ],
    ids=["unpacked", "bytes", "cells"],
)
def test_limits(module, limit, table, message, monkeypatch, refusal):
    monkeypatch.setattr(module, limit, 3)
    assert message in refusal(table)
