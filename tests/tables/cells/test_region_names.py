import pytest

from leptofit.tables.cells.region_names import match


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("Kab. Pati", "KABUPATEN PATI"),
        ("Pati", "3318 Kab Pati"),
        ("Pati Regency", "18. Pati"),
        ("São Gonçalo", "SAO GONCALO"),
        ("Gunung Kidul", "Gunungkidul"),
        ("Kep Seribu", "Kab. Adm. Kepulauan Seribu"),
        ("Semarang City", "Kota Semarang"),
        ("330610 Valença", "Valenca (3306107)"),
        ("33.18", "[3318] Pati"),
    ],
)
def test_one_place_under_two_names(ours, theirs):
    assert match([ours], [theirs, "Kudus"]) == {ours: theirs}


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (["Kota Semarang"], ["Kabupaten Semarang"]),
        (["Semarang"], ["Kabupaten Semarang", "Kota Semarang"]),
        (["Kota Semarang"], ["Semarang", "Kota Tegal"]),
        (["293290 Valença"], ["330610 Valença"]),
        (["Valença"], ["293290 Valença", "330610 Valença"]),
        (["Bandung"], ["Bandung Barat"]),
        (["東京"], ["大阪"]),
    ],
)
def test_places_that_may_differ_stay_apart(ours, theirs):
    assert match(ours, theirs) == {}


def test_beside_its_city_a_bare_name_is_the_regency():
    assert match(["KOTA SERANG", "KABUPATEN SERANG"], ["Serang", "Kota Serang"]) == {
        "KOTA SERANG": "Kota Serang",
        "KABUPATEN SERANG": "Serang",
    }


def test_thousands_of_places_that_differ_only_in_their_codes():
    codes = range(10_000, 15_570)
    pairs = {f"Sukamaju {code}": f"{code} SUKAMAJU" for code in codes}
    assert match(pairs, pairs.values()) == pairs
