"""The cache of fits holds what is current, and no second copy of the draws. Data are synthetic."""

from pathlib import Path

from studies import CHEAP, cached, edit, tables_of, workspace, write_dataset

import leptofit


def run(root, dataset="demo"):
    return leptofit.run(dataset, until="mcmc", workspace=root)


def files(root):
    return [path for path in (root / ".leptofit/fits").rglob("*") if path.is_file()]


def test_draws_are_on_disk_once_and_are_made_again_if_they_are_changed(tmp_path):
    (draws,) = (run(root := workspace(tmp_path, CHEAP)) / "mcmc").glob("*.nc")
    assert sum(draws.samefile(path) for path in files(root)) == 1
    content, tables = draws.read_bytes(), tables_of(root)
    draws.write_bytes(content[:-1] + b"?")
    run(root)
    assert (draws.read_bytes(), tables_of(root)) == (content, tables)


def test_draws_are_copied_on_a_disk_without_links(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError("not supported")

    monkeypatch.setattr(Path, "hardlink_to", refuse)
    (draws,) = (run(root := workspace(tmp_path, CHEAP)) / "mcmc").glob("*.nc")
    (kept,) = (path for path in files(root) if path.suffix == ".nc")
    assert draws.read_bytes() == kept.read_bytes()
    assert not draws.samefile(kept)


def test_it_does_not_grow_with_new_data_or_new_names(tmp_path):
    run(root := workspace(tmp_path, CHEAP))
    count = len(files(root))
    write_dataset(root, "demo", A=[11, 15, 20])
    run(root)
    assert len(files(root)) == count
    write_dataset(root, "other", A=[11, 15, 20])
    edit(root / "params.yaml", "demo:", "other:")
    run(root, "other")
    assert len(files(root)) == count


def test_backtests_of_one_region_keep_the_others_and_no_more(tmp_path):
    root = workspace(tmp_path, CHEAP, A=[9, 8, 7, 9], B=[20, 30, 25, 22])
    for region in "AB":
        leptofit.backtest("demo", origins=1, region=region, workspace=root)
    both = cached(root, "backtest")
    leptofit.backtest("demo", origins=1, workspace=root)
    assert cached(root, "backtest") == both
    for last in (10, 11):
        write_dataset(root, "demo", A=[9, 8, 7, last], B=[20, 30, 25, 22])
        leptofit.backtest("demo", origins=1, region="A", workspace=root)
        assert len(cached(root, "backtest")) == len(both)
