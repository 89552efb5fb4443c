"""The methods paragraph tells only what a fit used. Data are synthetic."""

from dataclasses import replace

import pytest
import synthetic

from leptofit.report.text.language import Language
from leptofit.report.text.methods import REFERENCES, MethodsText
from leptofit.results.dataset import DatasetResults

SAMPLER = {"ensembles": 6, "max_rhat": 1.02, "min_ess": 900}
PROVENANCE = {"version": "1.2", "seed": 7, "fit_until": None, "settings": {"mcmc": SAMPLER}}
RUN = {"rhat": 1.004, "ess": 1234.5, "walkers": 20, "steps": 300, "dimensions": 1}


def paragraph(root, fits, covariates=(), language="en"):
    regions = {f"R{n}": {"sir": RUN | fit} for n, fit in enumerate(fits)}
    results = replace(DatasetResults.read(synthetic.write(root, regions)), covariates=covariates)
    return MethodsText(results, "sir", PROVENANCE, Language(language)).paragraph()


def test_it_has_the_settings_and_priors_that_were_used(tmp_path):
    text = paragraph(tmp_path, [{}])
    (beta,) = (x for x in synthetic.description("sir")["parameters"] if x["name"] == "beta")
    for told in (f"~ {beta['prior']}", "6 independent ensembles of 20", "at most 1.02", "seed 7"):
        assert told in text
    for unused in ("drift", "rainfall", "season", "psi (", "particle", "pooled"):
        assert unused not in text


def test_a_covariate_and_a_drift_are_told_where_they_were_fitted(tmp_path):
    text = paragraph(tmp_path, [{"dimensions": 5}, {"misfit": "runs"}], ["rainfall"])
    for told in (
        "from 7 to 28 days",
        "typical size 0.3",
        "Only 1 of the 2",
        "one region was unsound",
    ):
        assert told in text
    assert "flood" not in text


@pytest.mark.parametrize("language", ["en", "id"])
def test_every_language_cites_in_the_words_that_the_references_are_found_by(tmp_path, language):
    fits = [{"particles": 8}, {"pooled_regions": 2}]
    text = " ".join(paragraph(tmp_path, [fit], language=language) for fit in fits)
    text += Language(language)("methods.lsq", n=1)
    assert [citation for citation in REFERENCES if citation not in text] == []
