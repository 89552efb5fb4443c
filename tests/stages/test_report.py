"""`report`, `compare` and `show`: on synthetic results, and on one real fit."""

import json
import re
import shutil
import subprocess
import sys

import loky
import pytest
import synthetic
from kit import PROBLEMS, command, read

import leptofit
from leptofit import LeptofitError
from leptofit.model import describe, load_model
from leptofit.report.figures.catalogue import KINDS_OF_ONE_FIT
from leptofit.report.text.methods import REFERENCES
from leptofit.stages.compare import compare
from leptofit.stages.report import report
from leptofit.workspace.paths import Workspace

BRIEF = "detailed_regions: 0"


def made(root, fit=None, settings=BRIEF, dataset="synthetic", regions=("Synthetic",)):
    folder = synthetic.write(
        root, {name: {"sir": fit or {}} for name in regions}, dataset, settings
    )
    report(Workspace(root), dataset)
    return folder / "report"


def text(path):
    return path.read_text(encoding="utf-8")


def metrics(root, model="sir"):
    return json.loads(text(root / f"results/metrics/synthetic/{model}.json"))


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_real_fit_without_dates_runs_through_to_the_comparison(tmp_path):
    for part in ("data", "models"):
        shutil.copytree(PROBLEMS / part, tmp_path / part)
    settings = "datasets: {school: {models: [school], fit_until: 12}}\nworkers: 1\n"
    (tmp_path / "params.yaml").write_text(settings + "report: {dpi: 50}", encoding="utf-8")
    folder = leptofit.run("school", workspace=tmp_path)
    stored = read(folder / "mcmc/estimates.csv").set_index("quantity").loc["R0"]
    compared = read(tmp_path / "results/comparison.csv")
    assert list(compared["method"]) == ["naive", "lsq", "mcmc"]
    assert compared["r0"].iloc[-1] == pytest.approx(stored["estimate"], rel=1e-12)
    page = text(folder / "report/index.html")
    assert "In school, in_bed reached 298." in page
    methods = text(folder / "report/methods.md")
    fit = read(folder / "mcmc/fits.csv").iloc[0]
    for told in (
        "12 figures of in_bed",
        "after 12.0 were held out",
        f"R-hat was {fit['rhat']:.3f}",
    ):
        assert told in methods
    for each in describe(load_model(tmp_path / "models/school.yaml"))["parameters"]:
        assert not each["prior"] or f"~ {each['prior']}" in methods
    cited = {name for name, entry in REFERENCES.items() if entry in methods}
    assert cited == set(re.findall(r"\(([^()]+ \d{4})\)", methods))
    assert "Andrieu et al. 2010" not in cited
    assert f"is {stored['estimate']:.2f}, and its 95% interval" in page
    assert "The last 2 figures of in_bed were held out" in page
    kinds = {path.name.split(".")[0] for path in folder.glob("report/*.png")}
    assert kinds == {*KINDS_OF_ONE_FIT} - {"scenarios"}


def test_equal_results_give_equal_bytes_in_every_format_and_load_no_fitting_library(tmp_path):
    folder = made(tmp_path, settings="formats: [pdf, svg]")
    compare(Workspace(tmp_path))
    first = contents(tmp_path / "results")
    assert {folder / "r0.pdf", folder / "fit.sir.svg"} <= set(first)
    script = """
import sys
from leptofit.cli.pages import compare, report
report("synthetic"), compare()
print({"llvmlite", "sympy", "lmfit", "emcee", "pandera"} & set(sys.modules))"""
    again = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert again.stdout.splitlines()[-1] == b"set()"
    assert contents(tmp_path / "results") == first


def test_indonesian_pages_have_decimal_commas_and_say_who_translated(tmp_path):
    page = text(made(tmp_path, settings=f"{BRIEF}, language: id") / "index.html")
    assert '<html lang="id">' in page
    assert "1,50 (1,20 s.d. 1,90)" in page
    assert "dibuat oleh model bahasa" in page


def test_an_arbitrary_least_squares_value_is_never_a_number(tmp_path):
    folder = made(tmp_path, {"lsq": (47.125, None, None)})
    compare(Workspace(tmp_path))
    shown = [*folder.glob("*.html"), *folder.glob("*.csv"), *tmp_path.glob("results/*.[ch]*")]
    assert [path.name for path in shown if "47.1" in text(path)] == []
    assert "not determined" in text(folder / "index.html")
    assert "not determined" in command("show", "--verbose", cwd=tmp_path).stdout


def test_an_unsound_number_is_marked_wherever_it_stands(tmp_path):
    folder = made(tmp_path, {"r0": (7.77, 7, 8), "misfit": "scatter"})
    compare(Workspace(tmp_path))
    for page in map(text, [folder / "index.html", tmp_path / "results/index.html"]):
        marked = page.count("7.77 (7.00 to 8.00)<mark>does not follow the data</mark>")
        marked += page.count("<mark>7.77 (7.00 to 8.00) †</mark>")
        assert (
            marked
            == len(re.findall(r"(?<![\d.])7\.77", page)) - page.count('data-order="7.77"')
            > 0
        )
    assert "r0" not in metrics(tmp_path)
    assert list(read(tmp_path / "results/comparison.csv")["misfit"].dropna()) == ["scatter"]


def test_metrics_change_with_anything_that_the_index_shows(tmp_path):
    seen = []
    for fit in [{}, {"lsq": (1.3, 1.1, 1.8)}, {"growth": 0.5}]:
        made(tmp_path, fit)
        seen.append(metrics(tmp_path))
    assert len({each.pop("fingerprint") for each in seen}) == 3
    assert seen[0] == {
        "regions": 1,
        "usable": 1,
        "r0": 1.5,
        "r0_low": 1.2,
        "r0_high": 1.9,
        "verdict": "data",
    }


def test_later_regions_have_their_figures_and_can_be_given_them_as_files(tmp_path):
    folder = made(tmp_path, regions=["../First", "Second"])
    (second,) = folder.glob("second-*.html")
    assert "R0 in people is 1.50" in text(second)
    kinds = set(re.findall(r'<figure class="(\w+)"', text(second)))
    assert kinds == {*KINDS_OF_ONE_FIT} - {"scenarios", "rt", "diagram"}
    assert metrics(tmp_path)["median_r0"] == 1.5
    with pytest.raises(LeptofitError, match="Did you mean 'Second'"):
        report(Workspace(tmp_path), "synthetic", ["Secnd"])
    report(Workspace(tmp_path), "synthetic", ["Second"])
    assert [path.name for path in folder.glob("fit.*")] == [f"fit.sir.{second.stem}.png"]
    assert f"fit.sir.{second.stem}.png" in text(second)


def test_of_many_regions_the_index_shows_the_highest_and_further_pages_all(tmp_path, monkeypatch):
    monkeypatch.setattr("leptofit.report.site.MOST_LISTED", 4)
    monkeypatch.setattr("leptofit.report.site.MOST_ON_A_PAGE", 3)
    monkeypatch.setattr("leptofit.report.site._JOBS_AT_A_TIME", 2)
    rates = {f"R{n}": [synthetic.indicator("incidence", n, 0.5, 9)] for n in range(1, 6)}
    regions = {name: {"spillover": {"more": {"indicators": x}}} for name, x in rates.items()}
    folder = synthetic.write(tmp_path, regions, settings=BRIEF) / "report"
    report(Workspace(tmp_path), "synthetic")

    def plotted(page):
        return re.findall(r'<div><p><a href="[^"]+">(R\d)', text(folder / page))

    assert plotted("index.html") == plotted("leptofit-synthetic.html") == ["R5", "R4", "R3", "R2"]
    assert plotted("regions.html") == ["R5", "R4", "R3"]
    assert plotted("regions-2.html") == ["R2", "R1"]
    assert all(path.name in text(folder / "regions.js") for path in folder.glob("r?-*.html"))
    assert len([*folder.glob("r?-*.html")]) == 5
    compare(Workspace(tmp_path))
    assert re.findall(r">(R\d)</a>", text(tmp_path / "results/index.html")) == plotted("index.html")
    assert read(tmp_path / "results/comparison.csv")["region"].nunique() == 5


def test_a_worker_makes_the_same_pages_and_figures(tmp_path, monkeypatch):
    def elsewhere(work, jobs, finished, *_):
        with loky.ProcessPoolExecutor(1) as pool:
            for job in reversed(jobs):
                finished(job, pool.submit(work, job).result())

    folder = made(tmp_path, settings="detailed_regions: 1", regions=["First", "Second"])
    first = contents(folder)
    monkeypatch.setattr("leptofit.stages.report.run_locally", elsewhere)
    report(Workspace(tmp_path), "synthetic")
    assert contents(folder) == first


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("mcmc/estimates.csv", "1.5", "2.5", "estimates.csv: is missing, damaged or edited"),
        ("lsq/provenance.json", '"cases.csv": "0"', '"cases.csv": "1"', "lsq: was made from other"),
        ("mcmc/provenance.json", '"fit_until": null', '"fit_until": 2020', "was made from other"),
        ("naive/provenance.json", '"format": 1', '"format": 2', "format 2 is newer"),
    ],
)
def test_damaged_or_stale_results_are_refused(tmp_path, file, old, new, message):
    path = synthetic.write(tmp_path, {"Synthetic": {"sir": {}}}) / file
    path.write_text(text(path).replace(old, new), encoding="utf-8")
    with pytest.raises(LeptofitError, match=message):
        report(Workspace(tmp_path), "synthetic")
    assert not (tmp_path / "results/synthetic/report").exists()


def test_compare_leaves_out_and_names_what_is_not_up_to_date(tmp_path):
    made(tmp_path, dataset="stale")
    made(tmp_path, dataset="fresh")
    synthetic.write(tmp_path, {"Synthetic": {"sir": {"growth": 1}}}, "stale")
    synthetic.write(tmp_path, {"Synthetic": {"sir": {}}}, "unreported")
    (fault,) = compare(Workspace(tmp_path))
    assert "leptofit run stale" in fault.remedy
    table = read(tmp_path / "results/comparison.csv")
    assert ",".join(table).startswith("dataset,region,model,method,r0,low,high,verdict,")
    assert set(table["dataset"]) == {"fresh"}
    assert text(tmp_path / "results/index.html").count("has no report that is up to date") == 2


@pytest.mark.parametrize("arguments", [["report", "pati"], ["compare"], ["show"]])
def test_a_command_before_its_time_gives_the_remedy(tmp_path, arguments):
    (tmp_path / "params.yaml").write_text("datasets: {pati: {models: [sir]}}", encoding="utf-8")
    done = command(*arguments, cwd=tmp_path)
    assert done.returncode == 1
    assert "dvc repro" in done.stderr
    assert "Traceback" not in done.stderr
