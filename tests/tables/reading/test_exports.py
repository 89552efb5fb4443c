"""The shapes in which offices and portals export their tables. The figures are synthetic."""

import pytest

JAN, FEB = "2021-01-01,2021-01-31", "2021-02-01,2021-02-28"

OPEN_DENGUE = """
    adm_0_name,adm_1_name,adm_2_name,calendar_start_date,calendar_end_date,dengue_total,T_res,region
    ALPHA,NA,NA,2021-01-01,2021-01-31,30,Month,EAST
    ALPHA,NORTH,NA,2021-01-01,2021-01-31,10,Month,EAST
    ALPHA,SOUTH,NA,2021-01-01,2021-01-31,20,Month,EAST
    ALPHA,SOUTH,NA,2021-01-31,2021-02-06,6,Week,EAST
    BETA,NA,NA,2021-01-01,2021-01-31,7,Month,EAST"""

EXPORTS = {
    "a health office's P and M, by sex and age": (
        """
        DATA KASUS DBD TAHUN 2021,,,,,,,,,,,
        Bulan :,Januari,,,,,,,,,,
        No,Kabupaten,<15 th,,,,>14 th,,,,Jumlah Kasus,
        ,,Lk,,Pr,,Lk,,Pr,,P,M
        ,,P,M,P,M,P,M,P,M,,
        1,Pati,1,0,2,1,3,0,4,1,10,2
        Jumlah,,1,0,2,1,3,0,4,1,10,2
        ,,,,,,,,,,12,
        1.,Lk,:,Laki-laki,,,,,,,,""",
        [f"Pati,{JAN},10,2"],
    ),
    "SKDR weeks across": (
        "Laporan SKDR 2021\nNo,Puskesmas,M-1,M-2,M-3,Total\n1,Juwana,1,0,2,3",
        [
            "Juwana,2021-01-03,2021-01-09,1,",
            "Juwana,2021-01-10,2021-01-16,0,",
            "Juwana,2021-01-17,2021-01-23,2,",
        ],
    ),
    "DHIS2 months": (
        """
        periodid,periodname,perioddescription,organisationunitid,organisationunitname,Malaria cases
        202101,January 2021,,O6uvpzGd5pu,Bo,12
        202102,February 2021,,O6uvpzGd5pu,Bo,7""",
        [f"Bo,{JAN},12,", f"Bo,{FEB},7,"],
    ),
    "DHIS2 weeks": (
        """
        periodid,periodname,organisationunitname,Value
        2021W1,Week 1 2021-01-04 - 2021-01-10,Bo,12
        2021W2,Week 2 2021-01-11 - 2021-01-17,Bo,7""",
        ["Bo,2021-01-04,2021-01-10,12,", "Bo,2021-01-11,2021-01-17,7,"],
    ),
    "TabNet with subtotals": (
        """
        Casos confirmados por Região/UF
        Período:2021
        "Região/UF";"Jan";"Total"
        "Região Norte";130;130
        ".. Acre";100;100
        ".. Pará";30;30
        ".. Amapá";-;-
        "Região Sul";120;120
        ".. Paraná";50;50
        ".. Santa Catarina";40;40
        ".. Rio Grande";30;30
        "Total";250;250
        Fonte: Ministério da Saúde
        Dados de 2022 atualizados em 03/2023""",
        [
            f"{name},{JAN},{n},"
            for name, n in [
                ("Acre", 100),
                ("Pará", 30),
                ("Amapá", 0),
                ("Paraná", 50),
                ("Santa Catarina", 40),
                ("Rio Grande", 30),
            ]
        ],
    ),
    "subtotals that only their figures show": (
        "Kasus Januari 2021\nNo,Kecamatan,Kasus\n1,A,3\n2,B,4\nPati,,7\n1,C,5\n2,D,1\nDemak,,6",
        [f"A,{JAN},3,", f"B,{JAN},4,", f"C,{JAN},5,", f"D,{JAN},1,"],
    ),
    "a total over the sexes where there is nothing else": (
        "month,sex,cases\n2021-01,Male,3\n2021-01,Female,4\n2021-01,Total,7\n2021-02,Total,5",
        [f"{JAN},7,", f"{FEB},5,"],
    ),
    "a smaller place under an unknown heading": (
        "Region,loc,month,cases\nI,A,2021-01,1\nI,B,2021-01,2\nII,C,2021-01,3\nII,D,2021-01,4",
        [f"A,{JAN},1,", f"B,{JAN},2,", f"C,{JAN},3,", f"D,{JAN},4,"],
    ),
    "provisional marks": (
        "Kab,Jan 2021,Feb 2021 (p)\nPati 1),12 r,1.200*)\n*) sementara\n1) sejak 2019",
        [f"Pati,{JAN},12,", f"Pati,{FEB},1200,"],
    ),
    "stretches of days": (
        "periode,kasus\n1-7 Jan 2021,3\n29 Jan - 4 Feb 2021,4",
        ["2021-01-01,2021-01-07,3,", "2021-01-29,2021-02-04,4,"],
    ),
    "BMKG days": (
        """
        ,ID WMO,: 96839
        ,Nama Stasiun,: Stasiun Contoh
        Tanggal,Tn,RR,ddd_car
        30-01-2021,-,8888,N
        31-01-2021,24.2,3.5,C
        Keterangan :,,,
        8888: Data tidak terukur,,,
        RR: Curah hujan (mm),,,""",
        ["2021-01-30,2021-01-30,,", "2021-01-31,2021-01-31,3.5,24.2"],
    ),
    "BMKG's grid of days and months": (
        "Curah hujan 2021\nTanggal,Jan,Feb\n28,1,2\n29,3,\n30,9999,0\n"
        "Jumlah,4,2\nM a x,3,2\nHari hujan,2,1",
        [
            "2021-01-28,2021-01-28,1",
            "2021-01-29,2021-01-29,3",
            "2021-01-30,2021-01-30,",
            "2021-02-28,2021-02-28,2",
        ],
    ),
    "BMKG's ten days": (
        "Tahun,Bulan,Dasarian,Curah Hujan\n2021,2,II,40\n2021,2,III,55",
        ["2021-02-11,2021-02-20,40", "2021-02-21,2021-02-28,55"],
    ),
    "NASA POWER's grid of places": (
        """
        -BEGIN HEADER-
        Dates (month/day/year): 01/01/2021 through 12/31/2021
        -END HEADER-
        PARAMETER,YEAR,LAT,LON,JAN,FEB,ANN
        T2M,2021,-6.75,110.5,26.5,-999,26.5
        PRECTOTCORR,2021,-6.75,110.5,12.5,9.5,11
        PRECTOTCORR,2021,-6.75,111.0,2.5,1.5,2""",
        [
            f"'-6.75 110.5,{JAN},12.5,26.5",
            f"'-6.75 110.5,{FEB},9.5,",
            f"'-6.75 111.0,{JAN},2.5,",
            f"'-6.75 111.0,{FEB},1.5,",
        ],
    ),
    "Open-Meteo's days": (
        """
        latitude,longitude,elevation,utc_offset_seconds,timezone
        -6.75,111.0,14.0,25200,Asia/Jakarta

        time,rain_sum (mm),precipitation_sum (mm),precipitation_hours (h)
        2021-01-01,3.5,3.5,2
        2021-01-02,0.0,0.0,0
        2021-01-03,1.0,1.5,4""",
        [
            "2021-01-01,2021-01-01,3.5,3.5,2",
            "2021-01-02,2021-01-02,0.0,0.0,0",
            "2021-01-03,2021-01-03,1.5,1.0,4",
        ],
    ),
    "BPS's sexes over years, in thousands": (
        """
        Provinsi,Penduduk menurut Jenis Kelamin (Ribu Jiwa),,
        ,Laki-Laki,Perempuan,Jumlah
        ,2021,2021,2021
        ACEH,2 691.8,2 696.3,5 388.1""",
        ["ACEH,2021,5388100,,"],
    ),
}


@pytest.mark.parametrize("export", EXPORTS)
def test_an_export_needs_no_flag(export, rows, read):
    table, expected = EXPORTS[export]
    assert rows(table) == expected
    assert [w.message for w in read(table).warnings if "without a row" not in w.message] == []


def test_levels_and_resolutions_that_would_count_twice_must_be_chosen(rows, refusal):
    assert refusal(OPEN_DENGUE).endswith('--where "adm_1_name!=NA" --where T_res=Month')
    assert rows(OPEN_DENGUE, where=["adm_1_name!=NA", "T_res=Month"]) == [
        f"NORTH,{JAN},10,",
        f"SOUTH,{JAN},20,",
    ]
    assert rows(OPEN_DENGUE, where="adm_1_name=NA") == [f"ALPHA,{JAN},30,", f"BETA,{JAN},7,"]


def test_hours_become_days_only_on_request_and_their_rain_adds_up(rows, refusal):
    hours = [f"2021,1,1,{hour},0.5,{20 + hour % 2}" for hour in range(24)]
    table = "\n".join(["YEAR,MO,DY,HR,PRECTOTCORR,T2M", *hours])
    assert refusal(table).endswith("--period day")
    assert rows(table, period="day") == ["2021-01-01,2021-01-01,12,20.5"]


def test_stations_are_regions_or_are_averaged(rows):
    table = "stasiun,bulan,curah hujan\nA,2021-01,100\nB,2021-01,300"
    assert rows(table) == [f"A,{JAN},100", f"B,{JAN},300"]
    assert rows(table, where="stasiun=B") == [f"{JAN},300"]
    assert rows(table, sum_over="stasiun") == [f"{JAN},200"]


def test_a_week_53_with_cases_in_a_year_that_lacks_it(rows, refusal):
    table = "year,week,cases\n2021,52,4\n2021,53,1"
    assert refusal(table).endswith("--weeks jan1")
    assert rows(table, weeks="jan1") == ["2021-12-24,2021-12-30,4,", "2021-12-31,2021-12-31,1,"]


def test_a_population_whose_unit_changes(read):
    reading = read('Penduduk\nKab,2019,2020\nPati,"1.259.590,0","1.324,2"')
    assert list(reading.frame["population"]) == [1_259_590, 1_324_200]
    assert "2020 are read as thousands" in reading.warnings[0].message


def test_a_total_that_was_not_quite_added_up_is_still_no_region(read):
    regions = [f"R{chr(65 + n)},{1000 + n}" for n in range(9)]
    reading = read("\n".join(["Provinsi,Penduduk 2021", *regions, "INDONESIA,9080"]))
    assert (len(reading.frame), len(reading.warnings)) == (9, 1)


def test_a_table_without_a_header_is_read_by_its_letters(rows):
    assert (
        rows("Pati,2021,16\nDemak,2021,9", column="cases=C")[0] == "Pati,2021-01-01,2021-12-31,16,"
    )
