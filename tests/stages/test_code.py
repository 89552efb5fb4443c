"""Which code each DVC stage, and each cached fit, depends on."""

import json
import os
import re
import shutil
import sys

import grimp
import pytest
from kit import ROOT, command
from ruamel.yaml import YAML
from studies import edit

from leptofit.execution.code_hash import OUTSIDE_JOBS
from leptofit.workspace.paths import PACKAGE
from leptofit.workspace.sources import sources

HASH = "results/code.sha256"
STAGES = {
    name: stage.get("do", stage)
    for name, stage in YAML(typ="safe").load(ROOT / "dvc.yaml")["stages"].items()
}
HARMLESS = [
    ("workspace.settings", "report.settings"),  # it can only refuse the `report` of params.yaml
    ("stages.run", "stages.report"),  # these two are imported only for their own stages
    ("stages.run", "stages.compare"),
]


@pytest.fixture(scope="module")
def graph():
    graph = grimp.build_graph("leptofit", cache_dir=None, exclude_type_checking_imports=True)
    for importer, imported in HARMLESS:
        graph.remove_import(importer=f"leptofit.{importer}", imported=f"leptofit.{imported}")
    return graph


def imported_by(graph, *modules):
    """Their files and those of all that they import, even within a function or as a package."""
    waiting, found = [f"leptofit.{name}" for name in modules], set()
    while waiting:
        if (module := waiting.pop()) not in found:
            found.add(module)
            waiting += [
                *graph.find_modules_directly_imported_by(module),
                module.rpartition(".")[0] or module,
            ]
    paths = (PACKAGE.joinpath(*module.split(".")[1:]) for module in found)
    files = (path / "__init__.py" if path.is_dir() else path.with_suffix(".py") for path in paths)
    return {file.relative_to(PACKAGE).as_posix() for file in files}


def listed_for(stage):
    paths = [PACKAGE / x[len("${code}/") :] for x in STAGES[stage]["deps"] if "${code}" in x]
    files = [file for path in paths for file in (path.rglob("*.*") if path.is_dir() else [path])]
    return {x.relative_to(PACKAGE).as_posix() for x in files if "__pycache__" not in x.parts}


def methods():
    return [f"inference.methods.{x.stem}" for x in PACKAGE.glob("inference/methods/[!_]*.py")]


def test_dvc_watches_the_very_files_that_are_hashed():
    assert listed_for("code") == set(sources())


@pytest.mark.parametrize("stage", [name for name in STAGES if name != "code"])
def test_a_stage_depends_on_all_that_it_imports(graph, stage):
    assert HASH in STAGES[stage]["deps"]
    imported = imported_by(graph, f"stages.{stage}", "stages.run", *methods())
    assert imported - set(sources()) - listed_for(stage) == set()


def test_the_key_of_a_fit_covers_all_that_its_job_imports(graph):
    imported = imported_by(graph, "execution.jobs", "execution.pools", "model", *methods())
    assert imported - set(sources(OUTSIDE_JOBS)) == set()


STAND_IN = """
import pathlib, subprocess, sys
stage, *dataset = sys.argv[1:]
if stage == "code":
    sys.exit(subprocess.call([sys.executable, "-m", "leptofit", "code"]))
files = {
    "audit": ["audit/a"],
    "report": ["a/report/a", "metrics/a/a.json"],
    "compare": ["comparison.csv", "comparison.png", "index.html", "audit.html"],
}
for name in files.get(stage, [f"a/{stage}/a"]):
    (path := pathlib.Path("results", name)).parent.mkdir(parents=True, exist_ok=True)
    path.write_text("{}")
"""


def test_dvc_refits_only_for_code_that_can_change_a_fit(tmp_path):
    """In a copy of the checkout, with a stand-in for the stages, whose results play no part."""
    package = tmp_path / "pipeline" / "leptofit"
    shutil.copytree(PACKAGE, package, ignore=shutil.ignore_patterns("__pycache__"))
    for name in (".dvc", "data/a", "models", "audit"):
        (tmp_path / name).mkdir(parents=True)
    for name in (".dvc/config", ".dvcignore", "dvc.yaml"):
        shutil.copy(ROOT / name, tmp_path / name)
    params = {key: {} for key in ("ladder", "seed", "naive", "lsq", "mcmc", "forecast")}
    params |= {"datasets": {"a": {"models": "sir"}}, "report": {"language": "en"}}
    (tmp_path / "params.yaml").write_text(json.dumps(params), encoding="utf-8")
    (tmp_path / "stand_in.py").write_text(STAND_IN, encoding="utf-8")
    runner = json.dumps(f'"{sys.executable}" stand_in.py')
    edit(tmp_path / "dvc.yaml", "- leptofit: leptofit", f"- leptofit: {runner}")

    def rerun_after(*names):
        for name in names:
            with (package / name).open("a", encoding="utf-8") as file:
                file.write("\n")
        environment = os.environ | {"PYTHONPATH": str(package.parent)}
        done = command("repro", cwd=tmp_path, module="dvc", env=environment)
        assert done.returncode == 0, done.stdout + done.stderr
        return set(re.findall(r"Running stage '(\w+)", done.stdout))

    assert rerun_after() == set(STAGES)
    assert rerun_after("cli/console.py", "api/add.py") == set()
    edit(tmp_path / "params.yaml", '"en"', '"id"')
    pages = ["report/settings.py", "report/templates/page.html", "report/text/languages/id.toml"]
    pages += ["stages/report.py", "stages/compare.py", "messages/languages/id/fits.toml"]
    assert rerun_after(*pages) == {"report", "compare"}
    assert rerun_after("engine/system.py") == set(STAGES)
