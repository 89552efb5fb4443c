"""Finished English texts in Indonesian. The expected translations are model-made."""

import csv
import re
import subprocess
import sys

import pytest
from kit import ROOT

import leptofit
from leptofit.errors import Finding, LeptofitError
from leptofit.messages import matching, translated
from leptofit.messages.catalogue import catalogue_of
from leptofit.tables.summary import summary

ENGLISH = re.compile(r"\b(the|of|is|as|and|or|to|in|from|with|rows?|figures?|more)\b")


def in_id(text):
    return translated(text, "id")


@pytest.mark.parametrize(
    ("english", "indonesian"),
    [
        (
            "55,699 deaths in 2021 is an implausible 41.6 per 1,000 people; 3 to 15 is usual.",
            "55.699 kematian pada 2021 berarti 41,6 per 1.000 penduduk, yang tidak wajar; "
            "lazimnya 3 sampai 15.",
        ),
        (
            "If it is one, leave the cell empty, or pass --missing 999.9 to 'add'.",
            "Jika benar, kosongkan selnya, atau tambahkan --missing 999.9 pada 'add'.",
        ),
        (
            "cannot read '1,234.5'. There are 1,200 more like it (in rows 3, 4, ...).",
            "'1,234.5' tidak dapat dibaca. Ada 1.200 lagi yang serupa (di baris 3, 4, ...).",
        ),
        (
            "Left out, as they are codes: 1,000 figures in 'cases', 'row 3', rows 5, 6 and 2 more.",
            "Diabaikan, karena merupakan kode: 1.000 angka di 'cases', 'row 3', baris 5, 6 "
            "dan 2 lainnya.",
        ),
        (
            "Revised: cases, 2024-03 to 2024-05: cases from unknown to 1,200.",
            "Direvisi: cases, 2024-03 s.d. 2024-05: kasus dari tidak diketahui menjadi 1.200.",
        ),
        (
            "Add its population to a, b.csv. Did you mean 'x'? Then spell it alike, or pass "
            '--rename "a b=x".',
            "Tambahkan jumlah penduduknya ke a, b.csv. Apakah maksud Anda 'x'? Jika ya, samakan "
            'ejaannya, atau gunakan --rename "a b=x".',
        ),
        (
            "not-converged: R-hat is 1.024, and must be at most 1.01; 3 walkers are stuck.",
            "tidak konvergen: R-hat bernilai 1,024, padahal paling tinggi harus 1,01; "
            "3 walker macet.",
        ),
        (
            'Pass one of:\n  --where "a=if so"  if so\n  --where "b=if not"\n  and 3 more',
            'Gunakan salah satu:\n  --where "a=if so"  jika ya\n  --where "b=if not"\n'
            "  dan 3 lainnya",
        ),
        ("cannot read 'a\nDelete one.\nb'.", "'a\nDelete one.\nb' tidak dapat dibaca."),
        (
            str(
                Finding("is empty.", "Delete one.", "a, sheet 'b'", 1200, "row", 0, "x: is empty.")
            ),
            "a, lembar 'b', baris 1200, kolom row: kosong.\n    | x: is empty.\n"
            "    Hapus salah satunya.",
        ),
    ],
)
def test_only_what_the_code_wrote_is_translated(english, indonesian):
    assert in_id(english) == indonesian
    assert translated(english, "en") == translated(english, "../id") == english


@pytest.mark.parametrize(
    "text",
    [
        "",
        "cases",
        "in January 2020",
        "1,234.5",
        "Life expectancy: 72.5 years.",
        "R0 cannot be estimated.",
        "It must be positive.",
        "infections not yet reported",
        "Delete one. Then tell my colleague.",
        "the data set no lower limit; my own remark",
    ],
)
def test_a_text_that_is_not_wholly_known_is_unchanged(text):
    assert in_id(text) == text


def example(template, own, depth=0):
    """A text that the template could have made, and its translation."""
    shapes = {
        "": (own, own),
        "number": ("1,234.5", "1.234,5"),
        "typed": ("0.25", "0.25"),
        "digits": ("2021", "2021"),
        "word": ("x_1", "x_1"),
        "flags": ("--year 2021", "--year 2021"),
        "spaces": ("  ", "  "),
    }
    pairs = []
    for kind in (each.rstrip("+?") for each in template.kinds):
        if kind in shapes:
            pairs.append(shapes[kind])
        else:
            simplest = min(
                catalogue_of("id").templates[kind],
                key=lambda each: sum(1 + (x not in shapes) for x in each.kinds),
            )
            pairs.append(example(simplest, own))
    english = zip(template.literals, [*(text for text, _ in pairs), ""], strict=True)
    return "".join(map("".join, english)), template.filled(tuple(text for _, text in pairs))


@pytest.mark.parametrize("own", ["cases", "Delete one.", "1,234.5 to {0}"])
def test_no_template_hides_another_or_alters_the_users_text(own):
    templates = catalogue_of("id").templates
    for template in templates["message"] + templates["note"] + templates["text"]:
        if own == "cases" or any(literal.endswith("'") for literal in template.literals[:-1]):
            english, indonesian = example(template, own)
            assert in_id(english) == indonesian


def test_a_long_list_is_translated_whole():
    note = "without " + "; ".join(f"deaths, {year}" for year in range(1800, 2020))
    expected = note.replace("without", "tanpa").replace("deaths", "kematian")
    assert in_id(f"{note}; there is no R0") == f"{expected}; tidak ada R0"


@pytest.mark.parametrize("piece", ["'a' is ", "a: ", "Delete one. ", "', '", "1 to ", "--a "])
def test_the_work_on_an_odd_text_is_bounded_by_its_length(piece, monkeypatch):
    calls, match = [], matching._Matcher.match
    monkeypatch.setattr(matching._Matcher, "match", lambda *x: calls.append(0) or match(*x))
    text = piece * 300 + "?!"
    assert in_id(text) == text
    assert len(calls) < 200 * len(text)


def test_what_the_last_release_stored_is_translated():
    texts = set()
    for path in (ROOT / "tests" / "stored").glob("*/results/**/*.csv"):
        for row in csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()):
            texts |= {row.get(name) or "" for name in ("message", "remedy", "note", "caution")}
    assert len(texts) > 5
    assert [x for x in texts - {""} if in_id(x) == x or ENGLISH.search(in_id(x))] == []


def test_what_the_reader_says_of_a_cluttered_table_is_translated(write, monkeypatch):
    table = """
        Leptospirosis 2023;;;;
        No;Kecamatan;Jan;Feb;Jumlah
        1;Pati;1.200;3;1.203
        2;Juwana;x;2;5
        ;Total;1.204;5;1.209
    """
    monkeypatch.chdir(write(table).parent)
    with pytest.raises(LeptofitError) as refused:
        leptofit.read("table.csv")
    reading = leptofit.read("table.csv", skip_faults=True)
    assert len(reading.notes) > 3
    for text in [*reading.notes, *map(str, reading.warnings), summary(reading.frame)]:
        assert not ENGLISH.search(in_id(text))
    assert not ENGLISH.search(in_id(str(refused.value)))


def test_english_loads_no_catalogue():
    code = (
        "import sys; from leptofit.messages import translated; translated('is empty.', 'en'); "
        "print(sorted(name for name in sys.modules if name.startswith('leptofit.messages.')))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
