import tomllib
from datetime import datetime
from string import Formatter

import pytest
from kit import ROOT
from synthetic import description

from leptofit.report.settings import ReportSettings
from leptofit.report.text import LANGUAGES, TEXTS
from leptofit.report.text.language import Language
from leptofit.workspace.settings import read_settings

EN, ID = Language("en"), Language("id")


def texts(language):
    return tomllib.loads((TEXTS / f"{language}.toml").read_text(encoding="utf-8"))


def fields(language):
    """Each text's key, and the values that it takes (in the plural, where it has one)."""
    return {
        (section, key): {name for _, name, *_ in Formatter().parse(plural) if name}
        for section, entries in texts(language).items()
        if section != "glossary"
        for key, text in entries.items()
        for plural in [text["other"] if isinstance(text, dict) else text]
    }


@pytest.mark.parametrize("code", sorted(set(LANGUAGES) - {"en"}))
def test_every_language_has_every_text_with_the_same_values(code):
    assert fields(code) == fields("en")


def test_a_language_without_texts_is_refused_with_the_choices():
    with pytest.raises(ValueError, match="It must be 'en' or 'id'"):
        ReportSettings(language="pl")


def test_a_new_language_brings_only_its_texts(tmp_path, monkeypatch):
    """Polish has three plural forms, and groups digits with a space."""
    forms = 'count = {one = "{n} region", few = "{n} regiony", other = "{n} regionów"}'
    (tmp_path / "pl.toml").write_text(f"[regions]\n{forms}", encoding="utf-8")
    monkeypatch.setattr("leptofit.report.text.language.TEXTS", tmp_path)
    polish = Language("pl")
    counts = [polish("regions.count", n=n) for n in (1, 22, 12)]
    assert counts == ["1 region", "22 regiony", "12 regionów"]
    assert polish.number(-12345.678, 6) == "−12\xa0345,7"
    assert polish.month(datetime(2024, 10, 1)) == "paź"


def test_a_plural_is_chosen_by_the_count():
    assert [EN("regions.count", n=n) for n in (1, 1200)] == ["one region", "1,200 regions"]
    assert ID("regions.count", n=1200) == "1.200 wilayah"


def test_bundled_texts_that_reach_the_answer_are_translated():
    settings = read_settings(ROOT / "params.yaml")
    wanted = set(settings.ladder.values())
    for name in {name for entry in settings.datasets.values() for name in entry.models}:
        model = description(name)
        wanted |= {*model["r0"].values(), *(seen["name"] for seen in model["observations"])}
    assert set(filter(None, wanted)) - set(texts("id")["glossary"]) == set()


@pytest.mark.parametrize(
    ("value", "english", "indonesian"),
    [
        (1330983, "1,330,983", "1.330.983"),
        (1234.56, "1,235", "1.235"),
        (0.8428, "0.843", "0,843"),
        (-0.5, "−0.500", "−0,500"),
        (-0.0, "0", "0"),
        (1.1971e-5, "0.0000120", "0,0000120"),
        (3.948e-7, "3.95×10⁻⁷", "3,95×10⁻⁷"),
        (float("inf"), "∞", "∞"),
        (None, "", ""),
    ],
)
def test_numbers(value, english, indonesian):
    assert (EN.plain(value), ID.plain(value)) == (english, indonesian)


@pytest.mark.parametrize(
    ("values", "text"),
    [
        ((1.17, 1.0235, 1.7003), "1.17 (1.02 to 1.70)"),
        ((1.0026, 1.0002, 1.0031), "1.0026 (1.0002 to 1.0031)"),
        ((0.99, 0.9, 0.99996), "0.99000 (0.90000 to 0.99996)"),
        ((1.5, 1.2, None), "1.50 (at least 1.20)"),
        ((1.5, None, 2), "1.50 (at most 2.00)"),
        ((2, 2, 2), "2.00"),
    ],
)
def test_an_interval_never_rounds_to_the_threshold(values, text):
    assert EN.interval(*values) == text


def test_ticks_are_short():
    assert list(map(ID.tick, [0, 0.1 + 0.2, 1500, 1e-6, 2e7])) == [
        *("0", "0,3", "1.500", "10⁻⁶", "2×10⁷")
    ]


def test_draws_never_make_anything_certain():
    assert list(map(EN.chance, [0, 0.004, 0.5, 1])) == ["< 1%", "< 1%", "50%", "> 99%"]


@pytest.mark.parametrize(
    ("start", "end", "english", "indonesian"),
    [
        ("2025-01-01", "2025-12-31", "2025", "2025"),
        ("2019-01-01", "2023-12-31", "2019 to 2023", "2019 s.d. 2023"),
        ("2024-08-01", "2024-08-31", "Aug 2024", "Agu 2024"),
        ("2026-05-01", "2026-05-30", "1 May 2026 to 30 May 2026", "1 Mei 2026 s.d. 30 Mei 2026"),
    ],
)
def test_periods(start, end, english, indonesian):
    ends = datetime.fromisoformat(start), datetime.fromisoformat(end)
    assert (EN.period(*ends), ID.period(*ends)) == (english, indonesian)


def test_periods_without_dates():
    assert ID.period(1.5, 2.0) == "waktu 1,5 s.d. 2"
