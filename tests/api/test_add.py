import re
import subprocess
import sys
from datetime import date
from pathlib import Path

import openpyxl
import pytest
from typer.testing import CliRunner

import leptofit
from leptofit import LeptofitError
from leptofit.cli.app import app
from leptofit.tables import Needs
from leptofit.tables.dataset import load_dataset, table_paths
from leptofit.tables.options import Options
from leptofit.workspace.atomic import exclusive
from leptofit.workspace.paths import BUNDLED, Workspace

KASUS = "Kabupaten/Kota;2022;2023\nKab. Semarang;4;5\nKota Semarang;30;38\n"
BPS = "Wilayah,Penduduk 2023\n3322 Semarang,1080648\n3374 Kota Semarang,1694743\n3319 Kudus,x\n"
ONE = "tahun,kasus\n2022,42\n2023,53\n"


@pytest.fixture
def root(tmp_path):
    return leptofit.init(tmp_path / "study")


@pytest.fixture
def add(root, write):
    def add(name="demak", cases=ONE, population=1_240_510, **more):
        given = {"cases": cases, "population": population, **more}
        files = {key: write(v, f"{key}.txt") for key, v in given.items() if "\n" in str(v)}
        return leptofit.add(name, workspace=root, **given | files)

    return add


def snapshot(root):
    paths = [path for path in root.rglob("*") if ".leptofit" not in path.parts]
    return {path: path.is_file() and path.read_bytes() for path in paths}


def lines(root, file):
    return (root / "data" / file).read_text(encoding="utf-8").splitlines()


def test_two_files_become_a_tidy_registered_dataset(add, root):
    before = (root / "params.yaml").read_text(encoding="utf-8")
    added = add("smg", KASUS, BPS, fit_until="2022")
    assert lines(root, "smg/cases.csv")[:2] == [
        "region,start,end,cases,deaths,source",
        "Kab. Semarang,2022-01-01,2022-12-31,4,,cases.txt",
    ]
    assert lines(root, "smg/population.csv")[1:] == [
        "Kab. Semarang,2023,1080648,,,population.txt",
        "Kota Semarang,2023,1694743,,,population.txt",
    ]
    assert "'3322 Semarang' is 'Kab. Semarang'" in " ".join(added.notes["population"])
    entry = '  smg:\n    models: [sir, sir-clinical, spillover]\n    fit_until: "2022-12-31"\n'
    after = (root / "params.yaml").read_text(encoding="utf-8")
    assert after != before == after.replace(entry, "")


def test_a_table_without_regions_takes_the_name_of_the_dataset(add, root):
    add("kota-semarang", population=BPS)
    assert lines(root, "kota-semarang/population.csv")[1:] == [
        "3374 Kota Semarang,2023,1694743,,,population.txt"
    ]
    add(population="1.240.510")
    assert lines(root, "demak/population.csv")[1:] == ["demak,2023,1240510,,,typed in"]


def test_cases_and_population_on_two_sheets(add, root, tmp_path):
    book = openpyxl.Workbook()
    for name, heading, figure in [
        ("lama", "Kasus", 1),
        ("baru", "Kasus", 2),
        ("bps", "Penduduk", 9e5),
    ]:
        page = book.create_sheet(name)
        page.append(["Tahun", heading])
        page.append([2023, figure])
    book.save(path := tmp_path / "dinkes.xlsx")
    add(cases=path, population=path, sheet="baru")
    assert lines(root, "demak/cases.csv")[1] == "demak,2023-01-01,2023-12-31,2,,dinkes.xlsx"
    assert lines(root, "demak/population.csv")[1] == "demak,2023,900000,,,dinkes.xlsx"


def test_a_long_series_gets_the_seasonal_model_alone(add):
    months = [f"{year}-{month},{month}" for year in range(2015, 2021) for month in range(1, 13)]
    assert add(cases="\n".join(["month,cases", *months])).models == ["spillover"]


def test_a_model_of_ones_own_reads_its_own_columns(add, root):
    school = Path(__file__).parents[1] / "problems" / "models" / "school.yaml"
    (root / "models" / "flu.yaml").write_bytes(school.read_bytes())
    add("2024", "time,in_bed\n1,3\n2,8\n", None, models="flu", fit_until="1")
    assert lines(root, "2024/cases.csv")[:2] == [
        "region,time,cases,deaths,in_bed,source",
        "'2024,1,,,3,cases.txt",
    ]
    assert Workspace(root).entry("2024").fit_until == 1


def test_replace_changes_only_what_is_given(add, root):
    cases = lines(root, "pati/cases.csv")
    add("pati", None, None, surveys="tahun,tikus diperiksa,positif\n2021,50,5", replace=True)
    assert lines(root, "pati/cases.csv") == cases
    assert lines(root, "pati/surveys.csv")[1] == "Pati,2021-12-31,rat_carriage,50,5,surveys.txt"
    add("pati", "tahun,kasus\n2021,1", None, models=["sir"], replace=True)
    entry = Workspace(root).entry("pati")
    assert (entry.models, entry.fit_until) == (["sir"], date(2023, 12, 31))


def test_awkward_names_stay_text_and_apart(add, root):
    names = ["=1+1", "../../x", "x", "X", "CON", "007", "1 Mei", "@home"]
    rows = [f"{name},2023,{n},900000" for n, name in enumerate(names)]
    added = add(cases="\n".join(["region,year,cases,population", *rows]), population=None)
    written = [line.split(",")[0] for line in lines(root, "demak/cases.csv")[1:]]
    assert written == ["'=1+1", "../../x", "x", "X", "CON", "'007", "'1 Mei", "'@home"]
    dataset = load_dataset("demak", table_paths(added.folder), Needs(population=True))
    assert [region.name for region in dataset.regions()] == names


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"name": "pati"}, "--replace"),
        ({"name": "PATI", "replace": True}, "already has 'pati'"),
        ({"name": "../x"}, "cannot name a dataset"),
        ({"name": "nul"}, "reserved"),
        ({"cases": None}, "nothing to add"),
        ({"cases": "tahun,kasus\n2022,-1"}, "cases.txt, row 2, column kasus: -1 is negative"),
        ({"cases": KASUS}, "is one number, but there are several regions"),
        ({"cases": KASUS, "population": "Kab,2023\nKota Semarang,9"}, "'Kab. Semarang' has no pop"),
        ({"population": None}, "Pass --population"),
        ({"population": 0}, "0 is not above 0"),
        ({"population": "absent.csv"}, "absent.csv: cannot be read"),
        ({"models": "spilover"}, "Did you mean 'spillover'"),
        ({"fit_until": "31/12/2023"}, "--fit-until cannot be"),
        ({"fit_until": "2021"}, "leaves no row to fit"),
        ({"cases": "time,cases\n1,1"}, "--models"),
    ],
)
def test_a_refusal_leaves_the_workspace_as_it_was(arguments, message, add, root):
    before = snapshot(root)
    with pytest.raises(LeptofitError, match=message):
        add(**arguments)
    assert snapshot(root) == before
    assert not list(root.glob(".leptofit/.*.lock"))


@pytest.mark.parametrize("fault", [OSError(28, "No space left"), KeyboardInterrupt()])
@pytest.mark.parametrize(
    ("method", "call", "name"),
    [
        *(("write_bytes", call, name) for call in (1, 3) for name in ("demak", "pati")),
        *(("replace", call, "demak") for call in (1, 2)),
        *(("replace", call, "pati") for call in (1, 2, 3)),
    ],
)
def test_a_fault_at_any_write_leaves_the_workspace_as_it_was(
    method, call, name, fault, root, write, monkeypatch
):
    cases, before, real, calls = write(ONE), snapshot(root), getattr(Path, method), []

    def failing(*arguments, **options):
        calls.append(arguments)
        if len(calls) == call:
            raise fault
        return real(*arguments, **options)

    monkeypatch.setattr(Path, method, failing)
    with pytest.raises((LeptofitError, KeyboardInterrupt)):
        leptofit.add(name, cases=cases, population=9e5, models="sir", replace=True, workspace=root)
    assert snapshot(root) == before


def test_two_additions_do_not_overwrite_one_another(add, root):
    with exclusive(root / ".leptofit", "add"), pytest.raises(LeptofitError, match="another run"):
        add()


def test_real_files(add, root, outside):
    cities = outside / "philippines-cities-rainfall.csv"
    add("iloilo", cities, None, covariates=cities, region="iloilo")
    assert lines(root, "iloilo/covariates.csv")[0].startswith("region,start,end,rainfall,")
    add("brazil", outside / "brazil-states-monthly.csv", None, absent="zero")
    assert len(lines(root, "brazil/cases.csv")) == 1 + 27 * 216
    add("mg", outside / "minas-gerais-years-across.csv", outside / "minas-gerais-population.csv")
    assert len(lines(root, "mg/population.csv")) == 1 + 12 * 12


def test_the_commands_keep_results_and_remarks_apart(root, write):
    def run(*arguments):
        command = [sys.executable, "-m", "leptofit", *map(str, arguments)]
        return subprocess.run(command, cwd=root, capture_output=True, encoding="utf-8")

    file = write("bulan;kasus;meninggal\nMei;10;9")
    done = run("read", file)
    assert (done.returncode, done.stdout, "--year" in done.stderr) == (1, "", True)
    done = run("read", file, "--year", 2021)
    assert done.stdout == "start,end,cases,deaths\n2021-05-01,2021-05-31,10,9\n"
    done = run("add", "demak", "--cases", file, "--year", 2021, "--population", 900000)
    assert "10 cases; 9 deaths" in done.stdout
    assert "extreme fatality ratio" in done.stderr


def test_every_option_is_a_flag_and_is_in_the_manual():
    manual = (BUNDLED / "docs" / "tables.md").read_text(encoding="utf-8")
    flags = {f"--{name.replace('_', '-')}" for name in Options.model_fields}
    for command in ("read", "add"):
        assert flags <= set(CliRunner().invoke(app, [command, "--help"]).output.split())
    assert flags <= set(re.findall(r"^\| `(--[a-z-]+)", manual, re.MULTILINE))


def test_files_may_come_from_an_iterator(root, write, tmp_path):
    write("tahun,kasus\n2022,3\n", "a.csv"), write("tahun,kasus\n2023,4\n", "b.csv")
    leptofit.add("demak", cases=tmp_path.glob("*.csv"), population=900_000, workspace=root)
    assert [line.split(",")[3] for line in lines(root, "demak/cases.csv")[1:]] == ["3", "4"]
