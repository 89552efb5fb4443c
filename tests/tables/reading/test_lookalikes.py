"""Tables that look like simpler ones, and would be misread as those. Every one is synthetic."""

import pytest

import leptofit

Y21, Y22 = "2021-01-01,2021-12-31", "2022-01-01,2022-12-31"
MARCH = "2024-03-01,2024-03-31"
RUNNING_FORM = "Laporan Maret 2024\nPuskesmas,{}\nA,10,4,14\nB,15,2,17"

READ = {
    "P and M over L and P": (
        "Tahun 2022\nPuskesmas,P,,M,\n,L,P,L,P\nA,10,4,1,0",
        [f"A,{Y22},14,1"],
    ),
    "L and P over P and M": (
        "Tahun 2022\nPuskesmas,L,,P,\n,P,M,P,M\nA,10,1,4,2",
        [f"A,{Y22},14,3"],
    ),
    "P and M in alternate rows": (
        "Kab,Ket,2021,2022\nA,P,10,20\n,M,1,0\nB,P,5,6\n,M,0,1",
        [f"A,{Y21},10,1", f"A,{Y22},20,0", f"B,{Y21},5,0", f"B,{Y22},6,1"],
    ),
    "namesakes beside their full names": (
        """
        adm_1_name,adm_2_name,full_name,Year,dengue_total
        PIAUI,BOM JESUS,"PIAUI, BOM JESUS",2022,6
        PARAIBA,BOM JESUS,"PARAIBA, BOM JESUS",2022,7""",
        [f"BOM JESUS (PIAUI),{Y22},6,", f"BOM JESUS (PARAIBA),{Y22},7,"],
    ),
    "a total of the sexes by any name": (
        "Year,Sex,Cases\n2021,MLE,3\n2021,FMLE,7\n2021,BTSX,10\n2022,MLE,1\n2022,FMLE,0\n2022,BTSX,1",
        [f"{Y21},10,", f"{Y22},1,"],
    ),
    "regions over their dotted parts": (
        "UF;2021\nNorte;50\n.. Acre;20\n.. Pará;30\nSul;100\n.. Paraná;40\n.. Goiás;60",
        [f"Acre,{Y21},20,", f"Pará,{Y21},30,", f"Paraná,{Y21},40,", f"Goiás,{Y21},60,"],
    ),
    "last month, this month and their sum": (
        RUNNING_FORM.format("Kasus Bulan Lalu,Kasus Bulan Ini,Jumlah"),
        [f"A,{MARCH},4,", f"B,{MARCH},2,"],
    ),
    "this month between running totals": (
        RUNNING_FORM.format("s.d. Bulan Lalu,Bulan Ini,s.d. Bulan Ini"),
        [f"A,{MARCH},4,", f"B,{MARCH},2,"],
    ),
    "a last year that is not over, across": (
        "Kab,2021,s.d. Mei 2022\nA,10,12",
        [f"A,{Y21},10,", "A,2022-01-01,2022-05-31,12,"],
    ),
    "a last year that is not over, down": (
        "Tahun,Kasus\n2021,10\n2022 (Jan-Jun),12",
        [f"{Y21},10,", "2022-01-01,2022-06-30,12,"],
    ),
    "a rainy season": (
        "Desember 2021 - Januari 2022\nKab,Des,Jan\nA,1,2",
        ["A,2021-12-01,2021-12-31,1,", "A,2022-01-01,2022-01-31,2,"],
    ),
    "a table that goes on at its own right": (
        "Tahun,Kasus,Tahun,Kasus\n2019,10,2021,3\n2020,12,2022,4",
        ["2019-01-01,2019-12-31,10,", "2020-01-01,2020-12-31,12,", f"{Y21},3,", f"{Y22},4,"],
    ),
    "rows for each sex, and one for the deaths": (
        "Tahun,Uraian,Jumlah\n2021,Pasien (L),3\n2021,Pasien (P),4\n2021,Meninggal,1",
        [f"{Y21},7,1"],
    ),
    "new cases beside totals, by date and then by region": (
        "year,region,new_cases,total_cases\n2021,A,1,50\n2021,B,2,90\n2022,A,3,53\n2022,B,0,90",
        [f"A,{Y21},1,", f"A,{Y22},3,", f"B,{Y21},2,", f"B,{Y22},0,"],
    ),
    "months glued to a prefix": (
        "Kab,KSMAR24,KSAPR24\nA,1,2",
        [f"A,{MARCH},1,", "A,2024-04-01,2024-04-30,2,"],
    ),
    "a merged heading that pandas has been through": (
        "Kab,Kasus,Unnamed: 2\n,2021,2022\nA,1,2",
        [f"A,{Y21},1,", f"A,{Y22},2,"],
    ),
    "the time of entry beside the date": (
        "Date,Time,Cases\n2024-03-01,08:12:24,1\n2024-03-02,09:11:21,2",
        ["2024-03-01,2024-03-01,1,", "2024-03-02,2024-03-02,2,"],
    ),
    "a category that is always the total": (
        "ano,caso_categoria,valor\n2021,Total,5\n2022,Total,6",
        [f"{Y21},5,", f"{Y22},6,"],
    ),
    "years of two digits": ("year,cases\n21,1\n22,2", [f"{Y21},1,", f"{Y22},2,"]),
    "deaths beside their running total, in no order": (
        "tahun,kasus,kematian a,kematian b\n2022,5,90,1\n2021,4,89,0",
        [f"{Y21},4,0", f"{Y22},5,1"],
    ),
    "weeks from Sunday in DHIS2": (
        "Period,Organisation unit,Value\n2024SunW2,Bo,4\n2024SunW3,Bo,6",
        ["Bo,2024-01-07,2024-01-13,4,", "Bo,2024-01-14,2024-01-20,6,"],
    ),
}


@pytest.mark.parametrize(("table", "expected"), READ.values(), ids=READ)
def test_read_with_no_flag(table, expected, rows):
    assert rows(table) == expected


@pytest.mark.parametrize(
    ("table", "command", "flags", "cases"),
    [
        (
            "Year,Age,Cases\n2021,0-4,1\n2021,0-14,3\n2021,15+,7",
            '--where "Age!=0-4"',
            {"where": "Age!=0-4"},
            [10],
        ),
        (
            "Tahun,Kasus Sembuh,Kasus Meninggal\n2022,10,1",
            '--column "cases=Kasus Sembuh" --column "cases=Kasus Meninggal"',
            {"column": ["cases=Kasus Sembuh", "cases=Kasus Meninggal"]},
            [11],
        ),
        (
            "Tahun,Kasus Rawat Inap,Rawat Jalan\n2022,10,30",
            '--column "cases=Kasus Rawat Inap" --column "cases=Rawat Jalan"',
            {"column": ["cases=Kasus Rawat Inap", "cases=Rawat Jalan"]},
            [40],
        ),
        (
            "Laporan Bulan Maret 2024\nPuskesmas,Minggu 1,Minggu 2\nA,1,2",
            "--period month",
            {"period": "month"},
            [3],
        ),
        (
            "Ano;AM;MG;PR;SE;SP;RS;Total\n2021;1;2;3;4;5;6;21\n2022;1;2;3;4;5;7;22",
            "--regions-across",
            {"regions_across": True},
            [1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 7],
        ),
        (
            "year,report,Nord,Sud\n2021,typed,5,6\n2022,scanned,7,8",
            "--regions-across",
            {"regions_across": True},
            [5, 7, 6, 8],
        ),
        (
            "year,suspected,confirmed\n2021,9,4",
            "--column cases=confirmed",
            {"column": "cases=confirmed"},
            [4],
        ),
        (
            f"YEAR,{','.join(f'C{n}' for n in range(1, 13))}\n2021{',70' * 12}",
            "--period month",
            {"period": "month"},
            [70] * 12,
        ),
        (
            "Kab,2021,2022\nSolok,1,2\nAgam,30,40\nSolok,5,6",
            "--namesakes",
            {"namesakes": True, "rename": "Solok #2=Kota Solok", "region": "Kota Solok"},
            [5, 6],
        ),
        ("Tahun 2024\nKab,M1,M2,M3\nA,5,6,7", "--period week", {"period": "week"}, [5, 6, 7]),
        (
            "Tahun 2022\nBulan,Demak,,Pati,\n,P,M,P,M\nJan,10,1,20,0\nFeb,5,0,6,1",
            "--regions-across",
            {"regions_across": True},
            [10, 5, 20, 6],
        ),
        (
            "Tanggal,Kasus\n01-01-2024,1\n02-01-2024,2\n03-01-2024,3",
            "--date-order dmy",
            {"date_order": "dmy"},
            [1, 2, 3],
        ),
    ],
)
def test_read_with_the_command_that_is_given(table, command, flags, cases, refusal, read):
    assert refusal(table).endswith(command)
    assert list(read(table, **flags).frame["cases"]) == cases


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Periode,Kasus\n2009-10,4\n2010-11,5\n2011-12,7", "a season that runs over a new year"),
        ("Tahun,Sembuh,Meninggal\n2021,10,1\n2022,15,2", "has no column of cases"),
        ("Wilayah,Tahun,Penduduk\nA,2020,849000\nA,2021,850 rb", "cannot read '850 rb'"),
        ("Kab,Tahun,Kasus\nA,2021,1\n#REF!,2021,2", "row 3, column Kab: holds the error #REF!"),
        ("Kab,Kasus 2021,Xyz 2022\nA,1,2", "is among the periods"),
        ("No,Provinsi,2021,2022\n1,Aceh,1,2\n2,Bali,3,4\nIndonesia,4,6,", "slipped to the left"),
        ("Tahun,Kasus Suspek,Kasus L,Kasus P\n2021,20,3,4", "cases could be in the columns"),
        ("Year,ILI,Total patients,Male,Female\n2021,7,900,3,4", "add up to 'ILI', not to"),
        ("UF;<1975;2021;2022\nAcre;1;2;3", "is among the periods"),
    ],
)
def test_refused(table, message, refusal):
    assert message in refusal(table)


def test_rows_are_not_offered_as_cases_where_nothing_suggests_people(refusal):
    assert "--line-list" not in refusal("Kab,2021,2022\nA,10 (1),20 (2)\nB,5 (0),6 (1)")


@pytest.mark.parametrize(
    ("table", "flags", "message"),
    [
        ("Tahun,Kasus\n2021,100\n2022*,12\n*) data sampai Maret 2022", {}, "is read as whole"),
        ("Tanggal,RR\n2024-01-01,999.9\n2024-01-02,3", {}, "looks like a code"),
        ("Kec,Desa,Tahun,Kasus\nN,X,2021,6\nS,X,2022,7\nS,Y,2022,1", {}, "read as one place"),
        ("Tahun,Jenis,Kasus\n2021,a,1", {"where": "Jenis!=b"}, "none is left out"),
        ("year,x,y\n2021,10,2\n2022,30,4", {"column": "cases=x"}, "could hold the deaths"),
        ("month,doses\n2021-01,9999\n2021-02,30", {"table": "covariates"}, "looks like a code"),
    ],
)
def test_warned_of(table, flags, message, read):
    assert message in read(table, **flags).warnings[0].message


def test_a_code_for_missing_is_the_same_with_a_decimal(read):
    frame = read("Tanggal,RR\n2024-01-01,77.0\n2024-01-02,3.5", missing="77").frame
    assert frame["rainfall"].isna().tolist() == [True, False]


def test_places_across_a_file_that_is_named_for_rain(write):
    path = write("month,Nord,Sud,Ouest\n2021-01,1.5,2,3", "rainfall.csv")
    with pytest.raises(leptofit.LeptofitError, match=r"--regions-across$"):
        leptofit.read(path)
    assert list(leptofit.read(path, regions_across=True).frame["rainfall"]) == [1.5, 2, 3]


def test_days_without_a_heading_beside_months(read):
    table = ["Curah hujan 2021", ",Jan,Mar", *(f"{day},{day}.5,0" for day in range(1, 32))]
    frame = read("\n".join(table)).frame
    assert (len(frame), frame["rainfall"][30]) == (62, 31.5)


def test_estimates_with_many_decimals_are_not_thousands(read):
    table = "Desa,Remaja Awal,Penduduk 2020\nA,311,6987.50915\nB,287,250000.25"
    assert list(read(table).frame["population"]) == [6988, 250_000]


def test_hours_count_once_for_each_place(read):
    def hours(place, rain, count=24):
        return [f"{place},2024-01-01T{hour:02}:00,{rain}" for hour in range(count)]

    table = ["location_id,time,precipitation (mm)", *hours(0, 1), *hours(0, 1, 5), *hours(1, 2, 6)]
    reading = read("\n".join(table), period="day")
    assert list(reading.frame["rainfall"]) == [24, 12]
    assert any("lacks some hours of 1 day" in each.message for each in reading.warnings)


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["lepto_2021.csv", "dbd_2022.csv"], "name different diseases"),
        (["demak_2021.csv", "pati_2022.csv"], "differ in more than their periods"),
    ],
)
def test_files_that_are_named_for_different_things(names, message, write):
    reading = leptofit.read([write("Bulan,Kasus\nJanuari,1", name) for name in names])
    assert message in reading.warnings[0].message


def test_a_total_in_one_file_is_one_in_the_others(write):
    files = [
        write("Kab,Kasus\nA,100\nB,200\nC,300\nJawa,600", "2021.csv"),
        write("Kab,Kasus\nA,1\nB,2\nC,\nJawa,9", "2022.csv"),
    ]
    assert leptofit.read(files).frame["cases"].sum() == 603


def test_a_region_that_the_totals_count_is_no_sum(write):
    table = "Kab,Kasus\nA,2\nB,1\nC,1\nJumlah,4"
    files = [write(table, f"{year}.csv") for year in (2021, 2022, 2023)]
    assert leptofit.read(files).frame["cases"].sum() == 12


def test_a_file_whose_heading_has_the_wrong_unit(write):
    files = [
        write("Kab,Penduduk (Ribu)\nA,1200000", "2021.csv"),
        write("Kab,Penduduk (Ribu)\nA,1210.5", "2022.csv"),
    ]
    assert "come to 1,200,000,000 people" in leptofit.read(files[0]).warnings[0].message
    assert list(leptofit.read(files).frame["population"]) == [1_200_000, 1_210_500]


def test_a_level_of_subtotals_that_leaves_out_a_small_region(read):
    states = [f"S{chr(65 + n)},{10_000 + n}" for n in range(10)]
    table = [
        "Area,Population 2021",
        "Nation,100045",
        "East,50010",
        "West,50035",
        *states,
        "Isle,900",
    ]
    assert read("\n".join(table)).frame["population"].sum() == 100_945


def test_deaths_that_follow_their_cases_fit_a_longer_period(refusal, rows):
    table = "date,cases,deaths\n2024-03-01,2,0\n2024-03-02,0,1"
    assert "is more than the row's cases" in refusal(table)
    assert rows(table, period="month") == [f"{MARCH},2,1"]
    assert "is more than the row's cases" in refusal(table.replace(",1", ",3"), period="month")


def test_a_title_of_last_month(write):
    reading = leptofit.read(write("Laporan Januari 2024\nKab,Kasus\nA,2", "Februari 2024.csv"))
    assert "the file's name says month 2" in reading.warnings[0].message


def test_folders_give_years_and_regions(tmp_path, write):
    for folder in ("2021", "2022", "demak", "pati"):
        (tmp_path / folder).mkdir()
    years = leptofit.read([write("Bulan,Kasus\nJan,1", f"{x}/kasus.csv") for x in (2021, 2022)])
    assert list(years.frame["start"].dt.year) == [2021, 2022]
    files = [write("Tahun,Kasus\n2021,1", f"{x}/kasus.csv") for x in ("demak", "pati")]
    assert list(leptofit.read(files, regions_by_name=True).frame["region"]) == ["demak", "pati"]
