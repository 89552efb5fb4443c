"""Small workspaces of synthetic data."""

import shutil

from kit import PROBLEMS, ROOT

CHEAP = "{models: [districts]}"
"""A model of one parameter, for tests of the machinery around a fit."""
QUICK = "lsq: {starts: 4}\nmcmc: {walkers: 16, min_ess: 200}\n"


def cases(**regions):
    rows = [
        f"{name},{year}-01-01,{year}-12-31,{count},{count // 5}"
        for name, counts in regions.items()
        for year, count in enumerate(counts, 2015)
    ]
    return "\n".join(["region,start,end,cases,deaths", *rows, ""])


def write_dataset(root, name, people=1_000_000, **regions):
    folder = root / "data" / name
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "cases.csv").write_text(cases(**regions), encoding="utf-8")
    population = "".join(f"{region},2015,{people}\n" for region in regions)
    (folder / "population.csv").write_text(f"region,year,population\n{population}", "utf-8")


def workspace(root, entry="{models: [sir]}", settings=f"workers: 1\n{QUICK}", **regions):
    """With one dataset, `demo`."""
    shutil.copytree(ROOT / "models", root / "models", dirs_exist_ok=True)
    shutil.copy(PROBLEMS / "models/districts.yaml", root / "models")
    write_dataset(root, "demo", **regions or {"A": [10, 14, 19]})
    (root / "params.yaml").write_text(f"datasets:\n  demo: {entry}\n{settings}", encoding="utf-8")
    return root


def tables_of(root, stage="mcmc"):
    return {path.name: path.read_bytes() for path in (root / "results/demo" / stage).glob("*.csv")}


def cached(root, stage="mcmc"):
    """Each finished fit, and when it was written."""
    paths = (root / ".leptofit" / "fits" / "demo" / stage).glob("*.zip")
    return {(path.name, path.stat().st_mtime_ns) for path in paths}


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")
