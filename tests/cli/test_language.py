"""The language of the terminal. Every table here is synthetic."""

import io
import sys

import pytest

from leptofit import cli
from leptofit.cli.asking import ask
from leptofit.cli.language import VARIABLE, begin_command, terminal_language
from leptofit.cli.wording import finding_text
from leptofit.errors import Finding
from leptofit.tables.options import answer


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv(VARIABLE, raising=False)
    begin_command()
    yield
    monkeypatch.delenv(VARIABLE, raising=False)
    begin_command()


@pytest.fixture
def command(monkeypatch, capsys):
    def run(*words):
        monkeypatch.setattr(sys, "argv", ["leptofit", *words])
        monkeypatch.setattr(sys, "unraisablehook", sys.unraisablehook)
        monkeypatch.setattr(cli, "tune", lambda: None)
        with pytest.raises(SystemExit) as end:
            cli.main()
        out, err = capsys.readouterr()
        return out, err + (end.value.code or "")

    return run


@pytest.mark.parametrize(
    ("params", "language"),
    [
        ("report:\n  language: id\n", "id"),
        ("\ufeffreport: {dpi: 90, language: 'id'}\n", "id"),
        ("seed: [\nreport:\n  # language: en\n\n  language: id  # mine\n", "id"),
        ("seed: [\nreport:\n  dpi: 90\nother:\n  language: id\n", "en"),
        ("report:\n  language: [id]\n", "en"),
        ("report: 3\n", "en"),
    ],
)
def test_the_workspace_gives_the_language_even_if_its_settings_are_faulty(params, language, write):
    write(params, "params.yaml")
    assert terminal_language() == language


def test_the_flag_overrides_the_variable_and_that_the_workspace(command, write, monkeypatch):
    write("report: {language: id}\n", "params.yaml")
    write("year,cases\n2021,1200\n2022,3\n")
    table, notes = command("read", "table.csv")
    assert "1.203 kasus" in notes
    monkeypatch.setenv(VARIABLE, "en")
    assert "1,203 cases" in command("read", "table.csv")[1]
    assert command("read", "table.csv")[0] == table
    assert command("read", "table.csv", "--language", "id") == (table, notes)


def test_a_wrong_language_is_refused(command, monkeypatch):
    said = command("add", "x", "--language", "jv")[1]
    assert said == "error: --language cannot be 'jv'.\n    Choose from: en, id."
    monkeypatch.setenv(VARIABLE, "ID")
    assert command("read", "table.csv")[1].startswith(f"error: {VARIABLE} cannot be 'ID'.")


def test_errors_are_counted_and_translated(command, write):
    write("year,cases\n2021,-1\n2022,few\n")
    lines = command("read", "table.csv", "--language", "id")[1].splitlines()
    assert lines[0] == "2 galat:"
    assert "table.csv, baris 2, kolom cases: nilai -1 negatif." in lines
    assert "table.csv, baris 3, kolom cases: 'few' tidak dapat dibaca." in lines


def test_a_heading_that_reads_like_a_place_is_kept(write):
    write("report: {language: id}\n", "params.yaml")
    finding = Finding(
        "is empty.", "Mine.", "a, row 1", 2, "b, line 3", excerpt="is empty.\nand 4 more"
    )
    assert finding_text(finding).splitlines() == [
        "a, row 1, baris 2, kolom b, line 3: kosong.",
        "    | is empty.",
        "    | dan 4 lainnya",
        "    Mine.",
    ]


def test_a_question_is_put_in_the_language(write, monkeypatch, capsys):
    write("report: {language: id}\n", "params.yaml")
    monkeypatch.setattr(sys, "stdin", io.StringIO("2\n"))
    answers = (answer("none", dash="zero"), answer("not known", dash="unknown"))
    assert ask(Finding("'-' may mean none, or not known.", "", answers=answers)) == answers[1]
    assert capsys.readouterr().err.splitlines() == [
        "'-' dapat berarti nol, atau tidak diketahui.",
        "   1. --dash zero     nol",
        "   2. --dash unknown  tidak diketahui",
        "Ketik nomornya, atau kosongkan untuk berhenti: ",
    ]
