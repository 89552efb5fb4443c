import json
import shutil

import numpy as np
import pytest
import xarray as xr
from kit import PROBLEMS, command, read
from studies import CHEAP, QUICK, cached, edit, tables_of, workspace, write_dataset

import leptofit


def run(root, until="mcmc", dataset="demo"):
    return leptofit.run(dataset, until=until, workspace=root)


@pytest.fixture(scope="module")
def pati(tmp_path_factory):
    root = leptofit.init(tmp_path_factory.mktemp("study"))
    edit(root / "params.yaml", ", sseir-si, seir-si-saturated, sirs-si", "")
    return run(root, dataset="pati")


def test_the_columns_that_programs_rely_on(pati):
    shared = "region,model,quantity,estimate,low,high,status"
    for stage, more in [("naive", ""), ("lsq", ""), ("mcmc", ",mean,sd,ess,rhat,verdict")]:
        text = (pati / stage / "estimates.csv").read_text(encoding="utf-8")
        assert text.startswith(f"{shared}{more},note")
    estimates = read(pati / "mcmc" / "estimates.csv")
    assert set(estimates["status"]) == {"ok"}
    assert estimates["ess"].min() >= 2_000


def test_draws_open_as_a_tree_and_agree_with_the_estimates(pati):
    fit = read(pati / "mcmc" / "fits.csv").set_index("model").loc["spillover"]
    r0 = (
        read(pati / "mcmc" / "estimates.csv")
        .set_index(["model", "quantity"])
        .loc["spillover", "R0"]
    )
    with xr.open_datatree(pati / "mcmc" / fit["draws"], engine="h5netcdf") as tree:
        draws = tree["posterior"]["R0"]
        assert (draws.dims, draws.sizes["chain"]) == (("chain", "draw"), 4)
        assert float(draws.median()) == pytest.approx(r0["estimate"], abs=0.05 * r0["sd"])
        assert tree.attrs["format"] == 1


def test_results_say_what_they_came_from(pati):
    record = json.loads((pati / "mcmc" / "provenance.json").read_bytes())
    assert (record["format"], record["version"], record["seed"]) == (1, leptofit.__version__, 1)
    assert {"data/pati/cases.csv", "models/sir.yaml"} <= record["inputs"].keys()


def test_the_ladder_keeps_the_growth_and_changes_r0(pati):
    ladder = read(pati / "mcmc" / "ladder.csv")
    assert list(ladder["model"]) == [
        "naive",
        "sir",
        "sir-balanced",
        "sir-clinical",
        "sir-reported",
        "sir-spillover",
        "spillover",
    ]
    assert list(ladder["method"]) == ["naive", *["lsq"] * 5, "mcmc"]
    assert np.ptp(ladder["growth"][1:4]) < 0.01
    assert np.ptp(ladder["r0"][1:4]) > 0.4
    assert "sir-balanced" not in set(read(pati / "lsq" / "estimates.csv")["model"])


def test_pati_has_no_two_claims_that_clash(pati):
    fits = read(pati / "mcmc" / "fits.csv").set_index("model")
    assert dict(fits["side"]) == {
        "sir": "across",
        "sir-clinical": "depends",
        "chains": "below",
        "spillover": "above",
    }
    assert fits.loc["sir-clinical", "rests_on"] == "illness"
    assert fits.loc["sir-clinical", "most_infected"] < 2
    assert (
        read(pati / "mcmc" / "loo.csv").set_index("model")["choice"]["chains"] == "not-applicable"
    )


def test_with_the_deaths_of_2021_alone_the_papers_model_gives_nearly_three(pati):
    """R at the start is about 1.28, and R0 is that times births over deaths: 25,161 / 10,920."""
    rows = read(pati / "mcmc" / "assumptions.csv").set_index(["model", "changed"]).sort_index()
    assert rows.loc[("sir", "population"), "r0"].item() == pytest.approx(2.93, abs=0.06)
    naive = read(pati / "naive" / "assumptions.csv").iloc[0]
    mu = 10_920 / 1_330_983
    assert naive["r0"] == pytest.approx(16 / 1_330_983 * 25_161 / 10_920 / (1 + mu))


def test_the_held_out_rows_are_scored_for_every_forecast(pati):
    scores = read(pati / "mcmc" / "scores.csv").query("measure == 'cases'").set_index("model")
    assert list(scores.index) == ["naive", "baseline", "sir", "sir-clinical", "chains", "spillover"]
    assert set(scores["observed"]) == {61 + 35}
    assert scores.loc["naive", "wis"] == pytest.approx(48)
    assert scores.loc["baseline", "relative_wis"] == 1


def test_the_seed_decides_the_results_and_the_workers_do_not(tmp_path):
    regions = {f"R{number}": [10 + number, 14, 19] for number in range(3)}
    results = []
    for name, settings in enumerate(["workers: 1", "workers: 3", "workers: 1\nseed: 2"]):
        run(root := workspace(tmp_path / str(name), CHEAP, f"{QUICK}{settings}", **regions))
        results.append(tables_of(root))
    assert results[0] == results[1]
    assert results[0]["estimates.csv"] != results[2]["estimates.csv"]


def test_only_what_changed_or_was_damaged_is_refitted(tmp_path):
    root = workspace(tmp_path, "{models: [sir, sir-clinical]}", A=[9, 8, 7], B=[20, 30])
    run(root)
    before = cached(root)
    write_dataset(root, "demo", A=[9, 8, 7, 6], B=[20, 30])
    run(root)
    assert len(cached(root) & before) == 2
    before = cached(root)
    edit(root / "models" / "sir-clinical.yaml", "value: 14", "value: 10")
    run(root)
    assert len(cached(root) & before) == 3  # with A's alert; B has too few rows for one

    before, tables = cached(root), tables_of(root)
    archive = next((root / ".leptofit/fits/demo/mcmc").glob("*.zip"))
    archive.write_bytes(archive.read_bytes().replace(b"estimate", b"estimatf", 1))
    shutil.rmtree(root / "results")
    run(root)
    assert (len(cached(root) & before), tables_of(root)) == (5, tables)


def test_odd_regions_get_a_sound_result_or_a_reason(tmp_path):
    settings = f"{QUICK}workers: 1\nreport: {{detailed_regions: 1, dpi: 50}}"
    root = workspace(tmp_path, "{models: [sir, sir-clinical, spillover]}", settings)
    regions = {"Zeros": [0, 0, 0], "One": [12], "Millions": [2_000_000, 2_700_000, 3_100_000]}
    write_dataset(root, "demo", people=1_400_000_000, **regions)
    run(root, "report")
    for stage in ("lsq", "mcmc"):
        estimates = read(root / "results/demo" / stage / "estimates.csv")
        assert set(estimates["region"]) == set(regions)
        assert estimates.query("status != 'ok'")["note"].notna().all()
        assert np.isfinite(estimates.query("status == 'ok'")["estimate"]).all()
    r0 = estimates.query("quantity == 'R0'").set_index(["region", "model"])
    assert "data" not in set(r0.loc[["Zeros", "One"], "verdict"])
    growth, immune = np.log(3.1 / 2) / 2, 7.8e6 / 1.4e9 / 2
    steady_growth = 1 + growth * 14 / 365.25 + immune
    assert r0.loc[("Millions", "sir-clinical"), "estimate"] == pytest.approx(
        steady_growth, abs=1e-3
    )


def test_a_fit_that_fails_or_runs_out_is_recorded_and_stops_no_other(tmp_path):
    root = workspace(tmp_path, "{models: [broken, sir]}", "workers: 1\nmcmc: {max_steps: 12}")
    (root / "models" / "broken.yaml").write_text(
        "format: 1\nextends: sir\ninitial: {I: -1}", "utf-8"
    )
    done = command("run", "demo", cwd=root)
    fits = read(root / "results/demo/mcmc/fits.csv")
    assert (done.returncode, list(fits["status"])) == (0, ["failed", "not-converged"])
    assert "broken, mcmc: failed: the data are impossible" in done.stderr
    assert "(fits: 1 not-converged, 1 failed)" in done.stdout
    assert "; in people no sound fit" in done.stdout
    assert len((done.stdout + done.stderr).splitlines()) <= 5
    with pytest.warns(UserWarning, match="failed|not-converged"):
        run(root)


def test_a_table_without_dates_runs_and_is_backtested(tmp_path):
    shutil.copytree(PROBLEMS, tmp_path, dirs_exist_ok=True)
    settings = f"datasets: {{school: {{models: [school], fit_until: 11}}}}\nworkers: 1\n{QUICK}"
    (tmp_path / "params.yaml").write_text(settings, encoding="utf-8")
    scores = read(run(tmp_path, "report", "school") / "mcmc" / "scores.csv").set_index("model")
    assert scores.loc["school", "relative_wis"] < 1
    scores = leptofit.backtest("school", origins=2, horizon=2, workspace=tmp_path)
    assert list(scores["points"]) == [4, 4]
    page = run(tmp_path, "report", "school") / "report" / "index.html"
    assert "Forecasts from past dates" in page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("entry", "settings", "message"),
    [
        ("{models: [sirr]}", "", "Did you mean 'sir'"),
        ("{modles: [sir]}", "", "Did you mean 'models'"),
        ("{models: [sir]}", "mcmc: {walker: 8}", "Did you mean 'walkers'"),
        ("{models: [sir]}", "ladder: {spilover: rats}", "Did you mean 'spillover'"),
        ("{models: [sir]}", "format: 2", "Upgrade leptofit"),
        ("{models: [sir], fit_until: 12}", "", "not a date or a year"),
        ("{models: [sir, models/sir.yaml]}", "", "already have a model named 'sir'"),
    ],
)
def test_a_fault_in_the_settings_names_its_line_and_remedy(tmp_path, entry, settings, message):
    with pytest.raises(leptofit.LeptofitError, match=message) as caught:
        run(workspace(tmp_path, entry, settings))
    assert "params.yaml, line" in str(caught.value)


def test_a_dataset_with_none_of_the_ladders_models_has_a_ladder_of_its_own(tmp_path):
    root = workspace(tmp_path, settings=f"{QUICK}workers: 1\nladder: {{spillover: rats}}")
    assert list(read(run(root) / "mcmc" / "ladder.csv")["model"]) == ["naive", "sir"]


def test_a_lone_model_is_not_cross_validated_until_it_has_a_rival(tmp_path):
    folder = run(root := workspace(tmp_path, CHEAP)) / "mcmc"
    assert read(folder / "pointwise.csv").empty
    assert read(folder / "loo.csv")[["model", "choice"]].to_numpy().tolist() == [
        ["districts", "alone"]
    ]
    (root / "models/twin.yaml").write_text("format: 1\nextends: districts\n", encoding="utf-8")
    edit(root / "params.yaml", "[districts]", "[districts, twin]")
    run(root)
    assert read(folder / "loo.csv")["elpd"].notna().tolist() == [True, True]
