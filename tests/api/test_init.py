"""A new workspace, and its stages under DVC."""

import re

import pytest
from kit import command, read
from studies import edit, write_dataset

import leptofit


def repro(root):
    done = command("repro", cwd=root, module="dvc")
    assert done.returncode == 0, done.stdout + done.stderr
    return re.findall(r"Running stage '(.*)'", done.stdout)


def test_dvc_runs_only_what_a_change_touches(tmp_path):
    root = leptofit.init(tmp_path / "a study é")
    params = (root / "params.yaml").read_text(encoding="utf-8")
    datasets = "datasets:\n  a: {models: [sir]}\n  b: {models: [own]}\nladder: {}\nworkers: 1\n"
    rest = params[params.index("seed:") :].replace("workers: 0", "")
    rest = rest.replace("regions: 3", "regions: 0").replace("min_ess: 2000", "min_ess: 200")
    (root / "params.yaml").write_text(datasets + rest, encoding="utf-8")
    own = root / "models" / "own.yaml"
    own.write_text("format: 1\nextends: sir\ntitle: Mine\n", encoding="utf-8")
    write_dataset(root, "a", A=[10, 14, 19])
    write_dataset(root, "b", B=[30, 20, 25])

    assert len(repro(root)) == 13
    assert set(read(root / "results" / "comparison.csv")["method"]) == {"naive", "lsq", "mcmc"}
    assert repro(root) == []
    write_dataset(root, "b", B=[30, 20, 26])
    stages = [f"{stage}@b" for stage in ("validate", "naive", "lsq", "mcmc", "report")]
    assert sorted(repro(root)) == sorted([*stages, "compare"])
    edit(own, "Mine", "My own")
    assert {*repro(root)} - {"compare"} == {*stages, "validate@a", "audit"}
    assert "r0" in command("metrics", "show", cwd=root, module="dvc").stdout
    assert command("plots", "show", cwd=root, module="dvc").returncode == 0
    assert "comparison.png" in (root / "dvc_plots" / "index.html").read_text(encoding="utf-8")


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "params.yaml").write_text("mine", encoding="utf-8")
    with pytest.raises(leptofit.LeptofitError, match=r"already has params\.yaml"):
        leptofit.init(tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["params.yaml"]


def test_relinking_mends_the_paths_and_keeps_the_rest(tmp_path):
    stages = leptofit.init(tmp_path) / "dvc.yaml"
    edit(stages, "stages:", "# mine\nstages:")
    before = stages.read_bytes()
    edit(stages, '- code: "', '- code: "/gone')
    edit(stages, '- shipped: "', '- shipped: "/gone')
    leptofit.init(tmp_path, relink=True)
    assert stages.read_bytes() == before


def test_the_stages_of_an_earlier_release_are_relinked_too(tmp_path):
    stages = tmp_path / "dvc.yaml"
    stages.write_text("vars:\n  - leptofit: gone\n  - code: gone\nstages: {}\n", encoding="utf-8")
    leptofit.init(tmp_path, relink=True)
    assert "gone" not in stages.read_text(encoding="utf-8")
