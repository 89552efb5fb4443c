"""`leptofit.fit`, outside any workspace. The counts that are written here are synthetic."""

import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from kit import PROBLEMS, ROOT, STEADY, poisson_text, read
from references import REFERENCES
from scipy import stats
from studies import QUICK

import leptofit
from leptofit import LeptofitError

CASES = pd.DataFrame({"year": [2020, 2021, 2022], "cases": [10, 14, 19]})
BRIEF = {"lsq": {"starts": 4}, "mcmc": {"walkers": 16, "min_ess": 200}}
PATI = ROOT / "data" / "pati"


@pytest.fixture(autouse=True)
def nothing_is_written(tmp_path_factory, monkeypatch):
    monkeypatch.chdir(folder := tmp_path_factory.mktemp("empty"))
    yield
    assert list(folder.iterdir()) == []


@pytest.fixture(scope="module")
def pati():
    frames = (pd.read_csv(PATI / f"{name}.csv") for name in ("cases", "population"))
    until = pd.Timestamp("2023-12-31")
    return leptofit.fit("spillover", *frames, fit_until=until, settings=BRIEF)


@pytest.mark.filterwarnings("ignore:.*does not follow the data")
def test_a_frame_gives_the_reference_posterior():
    frame = pd.read_csv(PROBLEMS / "data/school/cases.csv")
    before = frame.copy()
    fit = leptofit.fit(PROBLEMS / "models/school.yaml", frame)
    assert isinstance(fit.posterior, xr.DataTree)
    estimates = fit.estimates.query("method == 'mcmc'").set_index("quantity")
    for name, (mean, sd) in REFERENCES["school"].items():
        assert estimates.loc[name, "mean"] == pytest.approx(mean, abs=0.1 * sd)
        assert float(fit.posterior["posterior"][name].std()) == pytest.approx(sd, rel=0.1)
    assert frame.equals(before)


def test_it_gives_what_a_workspace_gives(pati, tmp_path):
    shutil.copytree(ROOT / "models", tmp_path / "models")
    shutil.copytree(PATI, tmp_path / "data/pati")
    entry = "{models: [spillover], fit_until: 2023}"
    settings = f"datasets: {{pati: {entry}}}\nworkers: 1\n{QUICK}report: {{detailed_regions: 0}}"
    (tmp_path / "params.yaml").write_text(settings, encoding="utf-8")
    results = leptofit.run("pati", workspace=tmp_path)
    for name in ("estimates", "fits", "predictions"):
        stored, own = read(results / "report" / f"{name}.csv"), getattr(pati, name)
        assert list(own) == list(stored)
        assert list(own["method"]) == list(stored["method"])
        numbers = stored.select_dtypes("number").columns
        np.testing.assert_allclose(own[numbers].astype(float), stored[numbers], rtol=1e-12)


@pytest.mark.parametrize(
    "kind", ["fit", "posterior", "profile", "corner", "trace", "r0", "scenarios", "diagram"]
)
def test_each_plot_shows_in_a_notebook_without_pyplot(pati, kind):
    figure = pati.plot(kind)
    assert any(axes.has_data() or axes.texts for axes in figure.axes)
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_the_display_has_the_answer_and_no_arbitrary_number(pati):
    assert "These data do not determine R0 in rats" in pati._repr_html_()
    assert "[[Variables]]" in pati._repr_html_()
    (line,) = (x for x in repr(pati).splitlines() if x.split()[:2] == ["lsq", "R0"])
    assert line.split(maxsplit=2)[2].startswith("ok")
    assert line.endswith("the data do not determine it")


def test_a_name_stays_text_and_the_language_is_a_setting():
    named = CASES.assign(region="<b>x</b>")
    fit = leptofit.fit("sir", named, 1e6, settings=BRIEF | {"report": {"language": "id"}})
    assert "<b>x" not in fit._repr_html_()
    assert "R0 pada manusia" in fit._repr_html_()
    assert "<b>x</b>" in fit.plot().texts[0].get_text()
    with pytest.raises(LeptofitError, match="Did you mean 'posterior'"):
        fit.plot("posteriors")
    with pytest.raises(LeptofitError, match="this fit has no figure 'scenarios'"):
        fit.plot("scenarios")


def test_the_seed_decides_the_draws():
    first, same, other = (
        leptofit.fit("sir", CASES, 1e6, seed=seed, settings=BRIEF).estimates
        for seed in (None, np.int64(1), 2)
    )
    assert first.equals(same)
    assert not first.equals(other)


def test_a_survey_alone_is_fitted():
    fit = leptofit.fit("seic", None, surveys=ROOT / "data/toxoplasmosis/surveys.csv")
    shares = fit.posterior["posterior_predictive"]["y"] / 630
    assert float(shares.mean()) == pytest.approx(stats.beta(395, 237).mean(), abs=0.005)


def test_what_is_not_to_be_trusted_warns(write):
    poisson = write(poisson_text("sir"), "sir.yaml")
    with pytest.warns(UserWarning, match="(?s)sir, mcmc: .*ESS is .*Raise mcmc.max_steps"):
        leptofit.fit("sir", CASES, 1e6, settings={"mcmc": {"max_steps": 12}})
    with pytest.warns(UserWarning, match="jump|does not follow") as caught:
        leptofit.fit(poisson, CASES.assign(cases=[10, 400, 19]), 1e6, settings=BRIEF)
    said = [str(warning.message) for warning in caught]
    assert said[0].startswith("the cases DataFrame, row 2, column cases: the cases jump")
    assert "sir, mcmc: the model does not follow the data" in said[-1]
    assert {warning.filename for warning in caught} == {__file__}


@pytest.mark.parametrize(
    "until",
    [CASES["year"].max() - 1, np.datetime64("2021-12-31T00", "ns"), pd.Period("2021"), "2021"],
    ids=repr,
)
def test_a_cutoff_and_a_seed_may_come_from_numpy_or_pandas(until):
    fit = leptofit.fit("sir", CASES, 1e6, fit_until=until, seed=2**100, settings=BRIEF)
    assert list(fit.posterior["observed_data"]["y"]) == [10, 14]
    assert int(fit.posterior.attrs["seed"]) == 2**100


def test_a_covariate_that_is_taken_as_0_is_named(pati, write):
    assert "covariates: There is no 'flood' that varies, so the model takes it as 0." in pati.notes
    text = "parameters: {a: {prior: 'exponential(0.1)'}}\ncovariates: {wet: {column: river}}\n"
    model = write(STEADY + text + "observe: {cases: {total: a + wet, noise: poisson}}", "m.yaml")
    rain = pd.DataFrame({"year": [2020, 2021, 2022], "rainfall": [1, 2, 3]})
    with pytest.warns(UserWarning, match="no 'river' that varies, so 'wet' is taken as 0"):
        leptofit.fit(model, CASES, covariates=rain, settings=BRIEF)
    river = pd.DataFrame({"year": [2020, 2021, 2022], "river": [1, 1, 3]})
    with pytest.warns(UserWarning, match="'wet' is taken as 0"):
        leptofit.fit(model, CASES, covariates=river, fit_until=2021, settings=BRIEF)
    whole = leptofit.fit(model, CASES, covariates=river, settings=BRIEF)
    assert whole.notes[-1].startswith("covariates: Where 'river' has no figure")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"model": "spilover"}, "Did you mean 'spillover'"),
        ({"cases": None}, "nothing to fit"),
        ({"cases": [1, 2]}, r"cases cannot be \[1, 2\]"),
        ({"cases": CASES.assign(cases=-1)}, "DataFrame, row 1, column cases: -1 is negative"),
        ({"cases": CASES[["cases"]]}, "(?s)has no dates or years.*a flag is a keyword"),
        (
            {"cases": CASES.assign(region=list("AAB"), population=9e5), "population": None},
            'region="A"',
        ),
        ({"population": None}, "need a population"),
        ({"population": 330.983}, "(?s)population cannot be 330.983.*a whole number"),
        ({"population": np.nan}, "population cannot be nan"),
        ({"fit_until": 2019}, "leaves no row to fit"),
        ({"seed": -1}, "'seed' cannot be -1"),
        ({"settings": {"mcmc": {"walker": 8}}}, "Did you mean 'walkers'"),
        ({"settings": 5}, "settings cannot be 5"),
        ({"yaer": 2020}, "Did you mean 'year'"),
    ],
)
def test_bad_input_names_its_place_and_remedy(arguments, message):
    with pytest.raises(LeptofitError, match=message):
        leptofit.fit(**{"model": "sir", "cases": CASES, "population": 1e6, **arguments})


def test_a_model_that_cannot_be_fitted_says_why(write):
    model = write(STEADY + "observe: {cases: {total: 3, noise: poisson}}", "fixed.yaml")
    with pytest.raises(LeptofitError, match=r"fixed\.yaml: cannot be fitted: no parameter has a"):
        leptofit.fit(model, CASES)
