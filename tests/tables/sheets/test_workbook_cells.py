"""Errors, formulas without a value, merged cells and hidden sheets, in each format."""

import io
import re
import struct
import zipfile

import openpyxl
import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow

from leptofit import LeptofitError
from leptofit.tables.log import Log
from leptofit.tables.sheets import workbook, workbook_archive
from leptofit.tables.sheets.workbook import workbook_sheets

ERRORS = ["#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A"]
ONE = '<table:table-cell office:value-type="float" office:value="1"/>'


@pytest.fixture(params=[7, 2**17], ids=["in small chunks", "whole"])
def chunks(request, monkeypatch):
    monkeypatch.setattr(workbook_archive, "CHUNK", request.param)


def sheets_of(raw, wanted=()):
    return {sheet.name: sheet for sheet in workbook_sheets(raw, list(wanted), Log("book"))}


def texts(raw, name="data"):
    sheet = sheets_of(raw)[name]
    assert set(sheet.lengths) == {sheet.cells.shape[1]}
    return {
        f"{chr(65 + column)}{row}": cell
        for row, cells in zip(sheet.rows, sheet.cells, strict=True)
        for column, cell in enumerate(cells)
        if cell
    }


def saved(book):
    book.save(out := io.BytesIO())
    return out.getvalue()


def zipped(parts):
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return out.getvalue()


def parts_of(raw):
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def new_xlsx(*names):
    book = openpyxl.Workbook()
    book.remove(book.active)
    return book, *map(book.create_sheet, names)


def xlsx(*sheets, names=("data", "other"), prefix=""):
    parts = parts_of(saved(new_xlsx(*names)[0]))
    for number, rows in enumerate(sheets, 1):
        xml = f"<worksheet xmlns:x='x'><sheetData>{rows}</sheetData></worksheet>"
        parts[f"xl/worksheets/sheet{number}.xml"] = re.sub("(</?)", rf"\1{prefix}", xml)
    return zipped(parts)


def ods(**sheets):
    parts = parts_of(saved(OpenDocumentSpreadsheet()))
    tables = "".join(f'<table:table table:name="{k}">{v}</table:table>' for k, v in sheets.items())
    body = f"<office:spreadsheet>{tables}</office:spreadsheet>"
    parts["content.xml"] = parts["content.xml"].replace("<office:spreadsheet/>", body)
    return zipped(parts)


def ods_row(*cells, times=1):
    return (
        f'<table:table-row table:number-rows-repeated="{times}">{"".join(cells)}</table:table-row>'
    )


def ods_cell(facts, shown):
    return f"<table:table-cell {facts}><text:p>{shown}</text:p></table:table-cell>"


def ods_error(shown, more=""):
    types = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
    return ods_cell(f'table:formula="of:=1/0" {types} {more}', shown)


def test_xlsx_errors_and_formulas_as_openpyxl_writes_them():
    book, page = new_xlsx("data")
    page["A1"], page["C3"], page["H9"] = "=1+1", 5, "=C3"
    for column, error in enumerate(ERRORS, 1):
        page.cell(5, column, error)
    errors = {f"{letter}5": error for letter, error in zip("ABCDEFG", ERRORS, strict=True)}
    assert texts(saved(book)) == {"A1": "#FORMULA!", "C3": "5", "H9": "#FORMULA!"} | errors


@pytest.mark.usefixtures("chunks")
@pytest.mark.parametrize("prefix", ["", "x:"])
def test_xlsx_cells_however_they_are_written(prefix):
    rows = """
    <row><c><v>1</v></c></row> <row/>
    <row><c/><c t='e'><v>#N/A</v></c><c t="e" s="0" r="E3"><f>1/0</f> <v>#DIV/0!</v></c>
      <c><f>1</f></c></row>
    <row spans="1:5" r="7">
      <c><f t="shared" si="0" ref="A7:C7">A1</f><v>2</v></c>
      <c><f t="shared" si="0"/><v>3</v></c><c><f t="shared" si="0"/></c>
      <c t="str"><f>""</f><v></v></c><c t="str"><f>""</f><v/></c><c t="str"><f>A1</f></c></row>
    <row><c t="inlineStr"><f>"e"</f><is><t>"e"</t></is></c><c><f>1</f><v>0</v></c></row>
    <row><c><f>1</f><v></v></c></row>"""
    stored = {"A1": "1", "A7": "2", "B7": "3", "A8": '"e"', "B8": "0"}
    valueless = dict.fromkeys(["F3", "C7", "F7", "A9"], "#FORMULA!")
    assert texts(xlsx(rows, prefix=prefix)) == stored | valueless | {"B3": "#N/A", "E3": "#DIV/0!"}


@pytest.mark.parametrize("start", ["<row>", '<row r="{}">', '<row ht="9">'])
def test_xlsx_rows_are_counted_through_chunks_without_errors(start, monkeypatch):
    monkeypatch.setattr(workbook_archive, "CHUNK", 200)
    rows = "".join(f"{start.format(n)}<c><v>1</v></c></row>" for n in range(1, 100))
    assert texts(xlsx(f'{rows}<row><c t="e"><v>#REF!</v></c></row>'))["A100"] == "#REF!"


@pytest.mark.parametrize(
    ("stored", "shown"), [("#SPILL!", "#SPILL!"), ("#ERROR!", "#VALUE!"), ("Err:502", "#VALUE!")]
)
def test_xlsx_errors_beyond_the_usual_seven(stored, shown):
    assert texts(xlsx(f'<row><c t="e"><v>{stored}</v></c></row>')) == {"A1": shown}


def test_xlsx_sheets_are_found_by_their_links_and_not_their_order():
    error = '<row><c t="e"><v>{}</v></c></row>'.format
    parts = parts_of(xlsx(error("#REF!"), error("#N/A"), names=["R&D > 1", " São "]))
    links = parts["xl/_rels/workbook.xml.rels"].replace("/xl/worksheets", "worksheets")
    swapped = re.sub(r"sheet(\d)", lambda found: f"sheet{3 - int(found[1])}", links)
    raw = zipped(parts | {"xl/_rels/workbook.xml.rels": swapped})
    assert (texts(raw, "R&D > 1"), texts(raw, "São")) == ({"A1": "#N/A"}, {"A1": "#REF!"})


def test_xlsx_cells_under_a_merged_one_stay_as_the_parser_gives_them():
    parts = parts_of(xlsx("<row><c><f>1</f></c><c><v>2</v></c><c><f>3</f></c></row>"))
    page, merge = "xl/worksheets/sheet1.xml", '<mergeCells><mergeCell ref="A1:C2"/></mergeCells>'
    raw = zipped(parts | {page: parts[page].replace("</sheetData>", f"</sheetData>{merge}")})
    assert texts(raw) == {"A1": "#FORMULA!", "B1": "2"}
    assert sheets_of(raw)["data"].merged == [(range(1, 3), range(3))]


def test_an_empty_sheet_that_is_formatted_to_its_end_leaves_the_others_alone():
    empty = '<row r="1048576"><c r="XFD1048576" s="0"/></row>'
    assert list(sheets_of(xlsx("<row><c><v>1</v></c></row>", empty))) == ["data"]


def test_hidden_sheets_are_named_unless_they_are_read():
    book, *pages = new_xlsx("empty", "data", "a", "B")
    for page, state in zip(pages[1:], ["visible", "hidden", "veryHidden"], strict=True):
        page["A1"], page.sheet_state = "#REF!", state
    for wanted, notes in [
        ([], ["Left out as hidden: the sheets 'a', 'B'."]),
        (["b"], ["Left out as hidden: the sheet 'a'."]),
        (["a", "b"], []),
    ]:
        assert len(workbook_sheets(saved(book), wanted, log := Log("book"))) == 1 + len(wanted)
        assert log.notes == notes


def test_xls_errors_formulas_and_merged_cells():
    book = xlwt.Workbook()
    book.add_sheet("empty")
    page = book.add_sheet("東京")
    page.write_merge(0, 1, 0, 1, "title")
    page.write(2, 0, True)
    page.row(2).set_cell_error(1, "#REF!")
    page.write(4, 3, xlwt.Formula("1+1"))
    raw, stored = saved(book), {"A1": "title", "A3": "True", "B3": "#REF!"}
    assert texts(raw, "東京") == stored | {"D5": "#FORMULA!"}
    assert sheets_of(raw)["東京"].merged == [(range(1, 3), range(2))]

    calculated = raw.replace(b"None ", b"\x02\0\0Me")
    assert texts(calculated, "東京") == stored
    failed = calculated.replace(b"\3\0\0\0\0\0\xff\xff", b"\2\0\7\0\0\0\xff\xff")
    assert texts(failed, "東京") == stored | {"D5": "#DIV/0!"}


@pytest.mark.usefixtures("chunks")
def test_ods_errors_as_each_program_writes_them():
    zero = 'table:formula="of:=1/0" office:value-type="float" office:value="0"'
    comment = "<office:annotation><text:p>why?</text:p></office:annotation><text:p>"
    rows = [
        ods_row("<table:table-cell/>", times=2),
        ods_row(ONE, ods_error("#N/A", 'table:number-columns-repeated="2"'), times=2),
        ods_row(ods_error("Err:502"), ods_error("#REF!").replace("<text:p>", comment)),
        ods_row(ods_cell(zero, "#DIV/0!"), ods_cell(zero, "0"), ods_cell(zero, "###")),
        ods_row(ods_cell('office:value-type="error" office:string-value="#NUM!"', "#NUM!")),
        ods_row(ods_cell('table:formula="of:=&quot;&quot;"', "")),
    ]
    raw = ods(empty="", other=ods_row(ONE, times=3), data="".join(rows))
    assert texts(raw) == dict.fromkeys(["B3", "C3", "B4", "C4"], "#N/A") | {
        "A3": "1",
        "A4": "1",
        "A5": "#VALUE!",
        "B5": "#REF!",
        "A6": "#DIV/0!",
        "B6": "0",
        "C6": "0",
        "A7": "#NUM!",
    }


def test_ods_formulas_as_odfpy_writes_them():
    book, table, row = OpenDocumentSpreadsheet(), Table(name="data"), TableRow()
    for facts in [{}, {"valuetype": "float"}, {"valuetype": "string", "stringvalue": ""}]:
        row.addElement(TableCell(formula="of:=1+1", **facts))
    table.addElement(row)
    book.spreadsheet.addElement(table)
    assert texts(saved(book)) == {"A1": "#FORMULA!", "B1": "#FORMULA!"}


@pytest.mark.usefixtures("chunks")
def test_ods_merged_cells_are_repeated_only_as_far_as_the_table_goes():
    wide, tall = (f'table:number-{way}-spanned="2"' for way in ("columns", "rows"))
    covered = ONE.replace("table-cell", "covered-table-cell")
    rows = [
        ods_row(ONE.replace("/>", f" {wide}/>"), covered, times=2),
        ods_row(ONE, ONE.replace("/>", f" {tall}/>")),
        ods_row(ONE, "<table:covered-table-cell/>"),
        ods_row(f"<table:table-cell {wide}/><table:covered-table-cell/>", times=1_000_000),
    ]
    sheet = sheets_of(ods(data="".join(rows)))["data"]
    across = [(range(row, row + 1), range(2)) for row in (1, 2)]
    assert sheet.merged == [*across, (range(3, 5), range(1, 2))]
    assert list(sheet.cells[0]) == ["1", "1"]


def test_errors_that_are_repeated_hugely_are_refused():
    formula = '<table:table-cell table:formula="of:=1" table:number-columns-repeated="9000"/>'
    with pytest.raises(LeptofitError, match="large"):
        sheets_of(ods(data=ods_row(formula, times=1_000_000)))


@pytest.mark.usefixtures("chunks")
def test_xlsb_errors_and_merged_cells():
    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind % 128 + 128, kind // 128]) + (
            bytes([len(body)]) + body
        )

    def string(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    book = [record(156, bytes(8) + string("rId1") + string("data")), record(144), record(132)]
    page = [
        record(148, struct.pack("<4I", 0, 2, 0, 2)) + record(145),
        record(0, struct.pack("<I13x", 2)) + record(5, struct.pack("<I4xd", 0, 4)),
        record(3, struct.pack("<I4xB", 1, 0x17)) + record(11, struct.pack("<I4xB10x", 2, 0x2A)),
        record(146) + record(177, struct.pack("<I", 1)),
        record(176, struct.pack("<4I", 0, 1, 0, 2)) + record(178) + record(130),
    ]
    template = parts_of(xlsx(names=["data"]))
    raw = zipped(
        {
            "_rels/.rels": template["_rels/.rels"].replace("workbook.xml", "workbook.bin"),
            "xl/_rels/workbook.bin.rels": template["xl/_rels/workbook.xml.rels"].replace(
                "/xl/worksheets/sheet1.xml", "worksheets/sheet1.bin"
            ),
            "xl/workbook.bin": b"".join(book),
            "xl/worksheets/sheet1.bin": b"".join(page),
        }
    )
    assert texts(raw) == {"A3": "4", "B3": "#REF!", "C3": "#N/A"}
    assert sheets_of(raw)["data"].merged == [(range(1, 3), range(3))]


@pytest.mark.parametrize("raw", [xlsx(), b"\xd0\xcf\x11\xe0"], ids=["xlsx", "xls"])
def test_time_is_limited(raw, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_SECONDS", 0)
    with pytest.raises(LeptofitError, match="takes more than 0 s"):
        sheets_of(raw)


def test_sizes_are_checked_first_where_memory_cannot_be_limited(monkeypatch):
    monkeypatch.setattr(workbook, "MEMORY_IS_LIMITED", False)
    monkeypatch.delattr(workbook, "_dumped")
    with pytest.raises(LeptofitError, match="larger than the limit"):
        sheets_of(xlsx('<row><c r="XFD1048576"><v>1</v></c></row>'))
