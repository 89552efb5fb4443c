import pytest
from maps import collection, rows, square

from leptofit.tables.boundaries.matching import best_matching
from leptofit.tables.boundaries.reading import read_layers

GADM = rows(
    "GID_2 NAME_1 NAME_2 TYPE_2 CC_2",
    ("IDN.10.8_1", "JawaTengah", "Demak", "Kabupaten", "3321"),
    ("IDN.10.9_1", "JawaTengah", "Semarang", "Kabupaten", "3322"),
    ("IDN.10.10_1", "JawaTengah", "Semarang", "Kota", "3374"),
)
BIG = rows(
    "OBJECTID NAMOBJ WADMKC WADMKK",
    *(
        (n, district, district, regency)
        for regency, districts in [
            ("Demak", "Demak Mijen Sayung"),
            ("Kota Semarang", "Mijen Tugu Genuk Ngaliyan"),
            ("Pati", "Pati Juwana"),
        ]
        for n, district in enumerate(districts.split(), 11)
    ),
)
CITY = "Kota Semarang"
PAIRS = [("Demak", "a1"), ("Semarang", "b2"), ("Semarang", "c3")]


@pytest.fixture
def matched(write):
    def matched(regions, *given, **more):
        path = write(collection(*given, **more), "map.json")
        return best_matching(read_layers(path), regions.split(", "))

    return matched


@pytest.mark.parametrize(
    ("properties", "regions", "expected"),
    [
        (GADM, "Kota Semarang, Demak", "Demak||Kota Semarang"),
        (GADM, "Semarang, Kota Semarang", "|Semarang|Kota Semarang"),
        (GADM, "Semarang, Demak", "Demak||"),
        (GADM, "33.74, 33.22", "|33.22|33.74"),
        (GADM, "Jawa Tengah, Jawa Barat", "||"),
        (GADM, "Jawa Tengah", "Jawa Tengah|Jawa Tengah|Jawa Tengah"),
        (rows("shapeName shapeID", *PAIRS), "Kota Semarang, Demak", "Demak||"),
        (["Demak", "Semarang", "Semarang"], "Semarang, Demak", "Demak||"),
        (rows("ADM2_EN ADM2_PCODE", ("A", "ID3321"), ("B", "ID3322")), "3322", "|3322"),
        (rows("geocodigo", (3106200,), (3118601.0,)), "311860 Contagem", "|311860 Contagem"),
        (BIG, "Mijen, Tugu, Genuk, Ngaliyan", "|||Mijen|Tugu|Genuk|Ngaliyan||"),
        (BIG, "Mijen, Tugu, Sayung, Juwana", "||Sayung||Tugu||||Juwana"),
        (BIG, "Mijen (Demak), Tugu", "|Mijen (Demak)|||Tugu||||"),
        (BIG, "Demak, Sayung", "Demak||Sayung||||||"),
        (BIG, "Demak, Pati", "Demak|Demak|Demak|||||Pati|Pati"),
        (BIG, "Kab. Pati", "|||||||Kab. Pati|Kab. Pati"),
        (BIG, "Pati", "||||||||"),
        (BIG, "11, 12, 13", "||||||||"),
        (rows("n", (1,), (2,), (3,)), "2, 3", "||"),
        (rows("kode", (1,), (2,), (3,)), "2, 3", "|2|3"),
        (["Demak", *"BCDEF"], "Demak, Sayung, Mijen, Bonang, Dempet, Gajah", "|||||"),
    ],
)
def test_areas_get_their_regions_and_doubtful_ones_none(matched, properties, regions, expected):
    assert matched(regions, properties).regions == expected.split("|")


def test_an_id_is_matched_without_its_country_and_the_name_is_still_readable(matched):
    found = matched("SP, GO", ["Goiás", "São Paulo"], ids=["BR.GO", "BR.SP"])
    assert (found.regions, found.names) == (["GO", "SP"], ["Goiás", "São Paulo"])
    assert found.headings == ["id"]


def test_names_have_their_kind_and_are_not_those_of_the_larger_region(matched):
    assert matched("3321", GADM).names == ["Kabupaten Demak", "Kabupaten Semarang", CITY]


@pytest.mark.parametrize(("x", "region"), [(2, "Jepara"), (40, "")])
def test_islands_make_one_region_unless_they_are_far_apart(matched, x, region):
    found = matched("Jepara, Pati", ["Jepara", "Jepara", "Pati"], [*map(square, (0, x, -1))])
    assert found.regions == [region, region, "Pati"]


def test_any_name_becomes_plain_text(matched):
    names = ["Pati", "<b>A & B</b>", "a\0\x1b\n\ud800b", {"name": None}, {"name": 7}, None]
    assert matched("Pati", names).names == ["Pati", "<b>A & B</b>", "a b", "#4", "7", "#6"]
