"""The titles, subtotals and comparisons of offices' recaps. Every table is synthetic."""

import pytest

import leptofit
from leptofit import LeptofitError

ONE_ROW = "Kasus Leptospirosis {}\nPuskesmas,Kasus\nBonang,10"


@pytest.mark.parametrize(
    ("title", "first", "last"),
    [
        ("Minggu 1 - Minggu 12 Tahun 2024", "2024-01-01", "2024-03-24"),
        ("Minggu ke-1 sampai Minggu ke-12 2024", "2024-01-01", "2024-03-24"),
        ("Triwulan I s/d Triwulan III 2024", "2024-01-01", "2024-09-30"),
        ("Tribulan II 2024", "2024-04-01", "2024-06-30"),
        ("Triwulan Pertama 2024", "2024-01-01", "2024-03-31"),
        ("second quarter 2024", "2024-04-01", "2024-06-30"),
        ("Bulan ke-3 2024", "2024-03-01", "2024-03-31"),
        ("Tahun 2024 (per 30 Juni)", "2024-01-01", "2024-06-30"),
        ("Kumulatif Juni 2024", "2024-01-01", "2024-06-30"),
        ("per Kecamatan Juni 2024", "2024-06-01", "2024-06-30"),
        ("Desember 2023 - Februari 2024", "2023-12-01", "2024-02-29"),
    ],
)
def test_the_period_of_a_title(title, first, last, rows):
    assert rows(ONE_ROW.format(title)) == [f"Bonang,{first},{last},10,"]


@pytest.mark.parametrize(
    "title", ["Minggu ke 2 Bulan Maret 2024", "M12 2024", "Tahun 2024 (data sementara Oktober)"]
)
def test_a_title_that_leaves_its_period_open(title, refusal, rows):
    assert "leaves its period open" in refusal(ONE_ROW.format(title))
    assert rows(ONE_ROW.format(title), covers="2024-W11") == ["Bonang,2024-03-11,2024-03-17,10,"]


def test_files_that_are_named_for_their_minggu(write):
    files = [write(f"Puskesmas,Kasus\nBonang,{n}", f"SKDR_2024_M0{n}.csv") for n in (2, 3)]
    with pytest.raises(LeptofitError, match=r"--period week$"):
        leptofit.read(files)
    frame = leptofit.read(files, period="week", weeks="epi").frame
    assert list(frame["start"].astype(str)) == ["2024-01-07", "2024-01-14"]


@pytest.mark.parametrize(
    ("table", "cases"),
    [
        (
            "Pkm,Jan,Feb,Mar,TW I,Apr,Mei,Jun,TW II,Jumlah\nA,1,2,3,6,4,5,6,15,21",
            [1, 2, 3, 4, 5, 6],
        ),
        ("Pkm,Jan,Feb,Mar,JML,Apr,Mei,Jun,JML,Jumlah\nA,1,2,3,6,4,5,6,15,21", [1, 2, 3, 4, 5, 6]),
        (
            "Bulan,Kasus\nJan,1\nFeb,2\nMar,3\nTW I,6\nApr,4\nMei,5\nJun,6\nTW II,15\n"
            "Semester I,21\nJumlah,21",
            [1, 2, 3, 4, 5, 6],
        ),
        ("Pkm,Apr,Mei,Jun,TW II\nA,4,,,4", [4]),
        ("Pkm,Jun,TW II,Jul,Agu,TW III,Okt,TW IV\nA,1,1,4,,4,,0", [1, 4]),
        (f"Pkm,I,II,III,IV,V,VI,VII,VIII,IX,X,XI,XII,Jumlah\nA{',7' * 12},84", [7] * 12),
        ("Pkm,Jan,Feb,Mar,JML,Apr,Mei,Jun,JML\nA,1,2,3,6,0,0,0,0", [1, 2, 3, 0, 0, 0]),
        ("Pkm,Lk,,Pr,,Jumlah Kasus,\n,P,M,P,M,P,M\nA,1,0,2,0,3,0", [3]),
        ("Pkm,Jan,Feb,Mar,Jumlah 2023\nA,1,2,3,6", [1, 2, 3]),
        ("Pkm,Tahun 2022,Jan,Feb\nA,30,1,2", [30, 1, 2]),
        ("Pkm,FEB,MART,APRL\nA,1,2,3", [1, 2, 3]),
        ("Pkm,Jan,,Feb,\n,Sakit,Mati,Sakit,Mati\nA,5,1,6,0", [5, 6]),
        ("Pkm,January - March 2023,April - June 2023\nA,3,4", [3, 4]),
        ("Pkm,W1 2023-01-02 - 2023-01-08,W2 2023-01-09 - 2023-01-15\nA,3,4", [3, 4]),
        ("Pkm,Ignorado,Masculino,Feminino,Total\nA,1,80,19,100\nB,0,9,2,11", [100, 11]),
        ("Pkm,Ignorado,Masculino,Feminino\nA,1,80,19\nB,0,9,2", [100, 11]),
        ("Kecamatan,Puskesmas,Kasus\nA,A I,7\n,A II,4\nLuar wilayah,,1", [7, 4, 1]),
    ],
)
def test_a_clean_recap_is_read_without_a_warning(table, cases, read):
    reading = read(f"Leptospirosis 2023\n{table}".replace("Pkm", "Puskesmas"))
    assert (list(reading.frame["cases"].dropna()), reading.warnings) == (cases, [])
    assert not any("(" in name for name in reading.frame.get("region", ()))


def test_a_quarter_that_exceeds_its_known_months_stays(rows):
    table = "Leptospirosis 2023\nPuskesmas,Apr,TW II\nA,4,9"
    assert rows(table) == ["A,2023-04-01,2023-04-30,4,", "A,2023-04-01,2023-06-30,9,"]


def test_a_title_in_the_cells_of_the_tables_columns(rows):
    title = ",,,KABUPATEN/KOTA,DEMAK\n,,,TAHUN,2023\n"
    table = "NO,PUSKESMAS,KASUS,,\n,,L,P,L+P\n1,Bonang,5,2,7"
    assert rows(title + table) == ["Bonang,2023-01-01,2023-12-31,7,"]


@pytest.mark.parametrize(
    "foot", ["Jumlah,11\nTahun 2022,15", "JUMLAH 2023,11\nJumlah 2022,15\n2021,9"]
)
def test_earlier_years_under_the_total_are_no_regions(foot, read):
    reading = read(f"Leptospirosis Tahun 2023\nKecamatan,Kasus\nBonang,7\nMijen,4\n{foot}")
    (warning,) = reading.warnings
    assert (list(reading.frame["cases"]), warning.row) == ([7, 4], 6)


def test_a_linked_empty_cell_that_shows_as_0(rows):
    table = "Kecamatan,Puskesmas,Kasus 2023\nBonang,Utara,7\n0,Selatan,4\nMijen,Kota,1\n0,Desa,2"
    assert rows(table, column="region=Kecamatan")[0] == "Bonang,2023-01-01,2023-12-31,11,"


@pytest.mark.parametrize("table", ["s.d. Februari 2023\n{}\nA,1,2,0,0", "2023\n{}\nA,13,14,0,0"])
def test_months_that_are_filled_with_0_in_advance(table, read):
    (warning,) = read("Kasus " + table.format("Puskesmas,Jan,Feb,Mar,Apr")).warnings
    assert warning.remedy == "If so, pass --observed-until 2023-02-28."


@pytest.mark.parametrize("heading", ["temperature_2m_mean (°C)", "river_discharge (m³/s)"])
def test_open_meteo_without_rain(heading, read):
    preamble = "latitude,longitude,elevation,utc_offset_seconds,timezone\n-6.9,110.6,5.0,0,GMT\n"
    table = f"{preamble}\ntime,{heading}\n2023-01-01,27.5\n2023-01-02,26.5"
    assert list(read(table, table="covariates").frame[heading]) == [27.5, 26.5]
