"""A pooled dataset from `add` to the report. Data are synthetic."""

import pandas as pd
import pytest
import xarray as xr
from kit import command, read, rng
from studies import QUICK, cached, cases, edit, tables_of, workspace, write_dataset

import leptofit
from leptofit import LeptofitError
from leptofit.inference.assess import thinning

REGIONS = {"A": [10, 14, 12, 11], "B": [0, 0, 1, 0], "C": [30, 24, 28, 95], "D": [5, 7, 4, 6]}


def steady(root, entry="{models: [districts], pool: true}", settings=f"workers: 1\n{QUICK}"):
    return workspace(root, entry, settings, **REGIONS)


@pytest.fixture(scope="module")
def spillover(tmp_path_factory):
    """Only A has a survey of rats."""
    root = workspace(
        tmp_path_factory.mktemp("pooled"), "{models: [spillover], pool: true}", **REGIONS
    )
    survey = "region,date,measure,tested,positive\nA,2016-06-01,rat_carriage,400,200\n"
    (root / "data/demo/surveys.csv").write_text(survey, encoding="utf-8")
    edit(root / "params.yaml", "workers: 1", "workers: 1\nreport: {detailed_regions: 0}")
    return leptofit.run("demo", workspace=root)


def test_centres_and_spreads_are_stored_beside_each_regions_estimates(spillover):
    pooled = read(spillover / "mcmc/pooled.csv")
    assert ",".join(pooled) == "model,quantity,part,estimate,low,high,mean,sd"
    assert list(pooled["part"]) == ["centre", "spread"] * 5
    assert set(pooled["quantity"]) == {"incidence", "trend", "fatality", "scatter", "carriage"}
    fits = read(spillover / "mcmc/fits.csv")
    assert fits[["region", "status", "pooled_regions"]].to_numpy().tolist() == [
        [x, "ok", 4] for x in REGIONS
    ]


def test_one_regions_survey_informs_its_neighbours(spillover):
    rows = (
        read(spillover / "mcmc/estimates.csv").query("quantity == 'carriage'").set_index("region")
    )
    assert rows.loc["A", "estimate"] == pytest.approx(0.5, abs=0.03)
    assert rows.loc["B", "estimate"] > 0.3  # the prior's median is 0.16
    assert rows.loc["A", "borrowed"] < 0.1 < 0.6 < rows.loc["B", "borrowed"]


def test_regions_are_ranked_and_an_unusual_year_is_told(spillover):
    ranks = read(spillover / "report/indicators.csv").query("quantity == 'rank'")
    assert dict(zip(ranks["region"], ranks["estimate"], strict=True)) == {
        "A": 2,
        "B": 4,
        "C": 1,
        "D": 3,
    }
    judged = read(spillover / "report/alerts.csv").dropna(subset="observed")
    assert list(judged["region"][judged["alarm"].astype(bool)]) == ["C"]
    page = (spillover / "report/index.html").read_text(encoding="utf-8")
    assert "threshold in 2018: C (95 against" in page
    assert "The regions are pooled" in page


def test_a_figure_that_is_wholly_the_neighbours_says_so(spillover):
    rows = read(spillover / "mcmc/indicators.csv").query("quantity == 'share'").set_index("region")
    assert (rows.loc["B", "borrowed"], rows.loc["B", "verdict"]) == (True, "data-and-prior")


def test_a_region_without_cases_is_not_given_the_incidence_of_its_like_neighbours(tmp_path):
    alike = dict(zip("ABCDEFG", rng().poisson(30, (7, 6)).tolist(), strict=True))
    root = workspace(tmp_path, "{models: [spillover], pool: true}", **alike, Z=[0] * 6)
    edit(root / "params.yaml", "min_ess: 200", "min_ess: 600")
    with pytest.warns(UserWarning, match="Z, spillover, mcmc: it is fitted alone"):
        results = leptofit.run("demo", until="mcmc", workspace=root)
    rows = read(results / "mcmc/indicators.csv").query("region == 'Z'").set_index("quantity")
    assert rows.loc["incidence", "high"] < 0.3  # the others have 3
    assert (rows.loc["rank", "estimate"], rows.loc["rank", "low"]) == (8, 8)
    assert read(results / "mcmc/alerts.csv").query("region == 'Z'")["threshold"].max() <= 2
    assert read(results / "mcmc/fits.csv")["pooled_regions"].count() == 7


def test_an_alarm_from_a_fit_that_does_not_follow_the_data_is_shown_with_its_doubt(tmp_path):
    root = steady(tmp_path, settings=f"workers: 1\nreport: {{detailed_regions: 0}}\n{QUICK}")
    write_dataset(root, "demo", **REGIONS | {"A": [10, 65, 10, 500], "C": [10, 11]})
    page = (leptofit.run("demo", workspace=root) / "report/index.html").read_text(encoding="utf-8")
    for said in (
        "2018: A (500 against",
        "threshold may be too low",
        "as reported",
        "not judged",
    ):
        assert said in page
    assert "<small>2017</small>" in page  # C's next year is not the others'


def test_a_pooled_region_that_ends_before_the_shared_origins_is_named(tmp_path):
    root = steady(tmp_path)
    write_dataset(root, "demo", **REGIONS | {"B": [3, 4, 3]})
    with pytest.warns(UserWarning, match="B cannot be scored"):
        scores = leptofit.backtest("demo", origins=1, workspace=root)
    assert set(scores["region"]) == {"A", "C", "D"}
    with pytest.raises(LeptofitError, match="origins which pooled regions share"):
        leptofit.backtest("demo", origins=1, region="B", workspace=root)


def test_forecasts_are_exported_for_a_hub(spillover):
    path = "report/model-output/leptofit-spillover/2018-12-31-leptofit-spillover.csv"
    rows = pd.read_csv(spillover / path)
    columns = (
        "reference_date,target,horizon,location,target_end_date,output_type,output_type_id,value"
    )
    assert ",".join(rows) == columns
    assert rows.iloc[0, :-1].tolist() == [
        "2018-12-31",
        "cases",
        1,
        "A",
        "2019-12-31",
        "quantile",
        0.01,
    ]
    assert len(rows) == 4 * 2 * 23
    ahead = read(spillover / "mcmc/predictions.csv").query("role == 'forecast'")
    assert list(rows.query("output_type_id == 0.95")["value"]) == list(ahead["q95"])


def test_without_pool_in_the_settings_a_models_pool_has_no_effect(tmp_path):
    first, second = (steady(tmp_path / name, "{models: [districts]}") for name in "ab")
    edit(second / "models/districts.yaml", ', pool: {spread: "normal(0, 1)"}', "")
    for root in (first, second):
        leptofit.run("demo", until="mcmc", workspace=root)
    assert tables_of(first) == tables_of(second)
    assert read(first / "results/demo/mcmc/pooled.csv").empty


def test_a_change_in_one_region_moves_all_posteriors_and_repeats_only_its_least_squares(tmp_path):
    root = steady(tmp_path)
    leptofit.run("demo", until="mcmc", workspace=root)
    before, searches, posteriors = tables_of(root), cached(root, "lsq"), cached(root)
    leptofit.run("demo", until="mcmc", workspace=root)
    assert (cached(root), tables_of(root)) == (posteriors, before)

    for path in sorted(root.glob(".leptofit/fits/demo/mcmc/*.zip"))[::3]:
        path.unlink()
    leptofit.run("demo", until="mcmc", workspace=root)
    assert tables_of(root) == before

    write_dataset(root, "demo", **REGIONS | {"D": [50, 70, 40, 60]})
    leptofit.run("demo", until="mcmc", workspace=root)
    assert len(cached(root, "lsq") & searches) == 3
    assert not {name for name, _ in cached(root)} & {name for name, _ in posteriors}


def test_workers_and_a_cluster_give_the_same_results(tmp_path):
    distributed = pytest.importorskip("distributed")
    one, two = steady(tmp_path / "one"), steady(tmp_path / "two", settings=f"workers: 2\n{QUICK}")
    for root in (one, two):
        leptofit.run("demo", until="mcmc", workspace=root)
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster:
        many = steady(tmp_path / "many")
        leptofit.run("demo", until="mcmc", workspace=many, scheduler=cluster.scheduler_address)
    assert tables_of(one) == tables_of(two) == tables_of(many)


def test_a_backtest_of_one_region_is_pooled_with_the_past_of_all_and_with_no_future(tmp_path):
    first, second = steady(tmp_path / "a"), steady(tmp_path / "b")
    write_dataset(second, "demo", **REGIONS | {"C": [30, 24, 28, 9_000]})
    whole = leptofit.backtest("demo", origins=1, workspace=first)
    one = leptofit.backtest("demo", origins=1, region="B", workspace=second)
    pd.testing.assert_frame_equal(one, whole.query("region == 'B'").reset_index(drop=True))
    edit(second / "params.yaml", "pool: true", "pool: false")
    alone = leptofit.backtest("demo", origins=1, region="B", workspace=second)
    assert (
        alone.query("model == 'districts'")["expected"].item()
        != one.query("model == 'districts'")["expected"].item()
    )


def test_a_season_counted_from_different_starts_is_a_caution(tmp_path):
    root = steady(tmp_path)
    edit(root / "models/districts.yaml", "/ 100000", "/ 100000 * (1 + cos(2 * pi * t) / 2)")
    edit(root / "data/demo/cases.csv", "A,2015-01-01", "A,2015-07-01")
    fits = read(leptofit.run("demo", until="mcmc", workspace=root) / "mcmc/fits.csv")
    assert fits["caution"].str.contains("start on different days").all()


@pytest.fixture
def table(tmp_path):
    root = leptofit.init(tmp_path / "study")

    def table(count):
        (root / "new.csv").write_text(cases(**dict([*REGIONS.items()][:count])), encoding="utf-8")
        people = "".join(f"{name},2015,100000\n" for name in REGIONS)
        (root / "people.csv").write_text(f"region,year,population\n{people}", encoding="utf-8")
        return {"cases": root / "new.csv", "population": root / "people.csv", "workspace": root}

    return table


@pytest.mark.parametrize(
    ("count", "asked", "pooled"),
    [(3, None, False), (4, None, True), (4, False, False), (2, True, True)],
)
def test_add_pools_four_regions_unless_it_is_told_otherwise(table, count, asked, pooled):
    given = table(count)
    assert leptofit.add("new", pool=asked, **given).pooled is pooled
    entry = (given["workspace"] / "params.yaml").read_text(encoding="utf-8").partition("  new:")[2]
    assert ("pool: true" in entry.partition("\n\n")[0]) is pooled


def test_add_says_that_it_pools_and_its_advice_undoes_that(table):
    root = table(4)["workspace"]
    said = command(
        "add", "new", "--cases", "new.csv", "--population", "people.csv", cwd=root
    ).stdout
    advice = said.partition("To fit them one by one: leptofit ")[2].partition("\n")[0]
    undone = command(*advice.split(), cwd=root)
    assert (undone.returncode, "pooled" in undone.stdout) == (0, False)
    assert "pool: false" in (root / "params.yaml").read_text(encoding="utf-8")


def test_asking_to_pool_models_that_have_nothing_to_pool_is_a_warning(table):
    added = leptofit.add("new", models="chains", pool=True, **table(4))
    assert not added.pooled
    assert "is to be pooled, but no deterministic model" in added.warnings[-1].message


@pytest.mark.parametrize(
    ("new", "message"),
    [
        ("pool: true", "Give the prior of the spread"),
        ("pool: {spred: 1}", "spread"),
        ('pool: {spread: "uniform(-2, -1)"}', "impossible prior"),
        ('pool: {spread: "halfnormal(1)"}', "unknown prior"),
    ],
)
def test_a_faulty_pool_is_an_error_at_its_line(tmp_path, new, message):
    root = steady(tmp_path)
    edit(root / "models/districts.yaml", 'pool: {spread: "normal(0, 1)"}', new)
    with pytest.raises(LeptofitError, match=message) as raised:
        leptofit.run("demo", workspace=root)
    assert raised.value.findings[0].line == 7


def test_only_a_fitted_parameter_is_pooled_and_an_heir_may_fix_one(tmp_path):
    root = steady(tmp_path, "{models: [heir], pool: true}")
    heir = "format: 1\nextends: spillover\nparameters: {trend: {prior: null}}\n"
    (root / "models/heir.yaml").write_text(heir, encoding="utf-8")
    leptofit.run("demo", until="validate", workspace=root)
    edit(root / "models/heir.yaml", "prior: null", "prior: null, pool: {spread: 'normal(0, 1)'}")
    with pytest.raises(LeptofitError, match="only a fitted parameter can be pooled"):
        leptofit.run("demo", until="validate", workspace=root)


def test_the_regions_of_a_large_pool_keep_fewer_draws_which_the_report_still_shows(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(thinning, "LARGE_POOL", len(REGIONS) - 1)
    settings = "workers: 1\nreport: {detailed_regions: 1, dpi: 50}"
    folder = leptofit.run("demo", workspace=steady(tmp_path, settings=settings))
    fit = read(folder / "mcmc/fits.csv").iloc[0]
    row = read(folder / "mcmc/estimates.csv").query("quantity == 'incidence'").iloc[0]
    with xr.open_datatree(folder / "mcmc" / fit["draws"], engine="h5netcdf") as tree:
        draws = tree["posterior"]["incidence"]
        assert (draws.size, draws.dtype) == (1_024, "float32")
        assert float(draws.mean()) == pytest.approx(row["mean"], abs=0.15 * row["sd"])
    assert row["ess"] >= 2_000
    assert any("trace" in path.name for path in (folder / "report").rglob("*.png"))
