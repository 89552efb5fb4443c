"""A paragraph on how a model was fitted, with its references, for a thesis or a paper."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from leptofit.report.soundness import flaw
from leptofit.report.text.language import Language
from leptofit.report.text.phrases import prior_with_limits
from leptofit.results.dataset import DatasetResults, FittedMeasure
from leptofit.results.description import ParameterDescription
from leptofit.results.names import LSQ, MCMC, NAIVE, R0
from leptofit.results.records import Estimate, Fit, ParameterValue

REFERENCES = {
    "Andrieu et al. 2010": (
        "Andrieu C, Doucet A, Holenstein R (2010). Particle Markov chain Monte Carlo methods. "
        "Journal of the Royal Statistical Society B 72, 269–342."
    ),
    "Cotter et al. 2013": (
        "Cotter SL, Roberts GO, Stuart AM, White D (2013). MCMC methods for functions: modifying "
        "old algorithms to make them faster. Statistical Science 28, 424–446."
    ),
    "Foreman-Mackey et al. 2013": (
        "Foreman-Mackey D, Hogg DW, Lang D, Goodman J (2013). emcee: the MCMC hammer. "
        "Publications of the Astronomical Society of the Pacific 125, 306–312."
    ),
    "Himayati et al. 2025": (
        "Himayati, Mursidah, Hakimah, Nursani (2025). The SIR model describes the spread of "
        "leptospirosis in Pati, Indonesia. "
        "World Scientific News 207, 65–77."
    ),
    "Raue et al. 2009": (
        "Raue A, Kreutz C, Maiwald T, Bachmann J, Schilling M, Klingmüller U, Timmer J (2009). "
        "Structural and practical identifiability analysis of partially observed dynamical models "
        "by exploiting the profile likelihood. Bioinformatics 25, 1923–1929."
    ),
    "van den Driessche & Watmough 2002": (
        "van den Driessche P, Watmough J (2002). Reproduction numbers and sub-threshold endemic "
        "equilibria for compartmental models of disease transmission. Mathematical Biosciences "
        "180, 29–48."
    ),
    "Vehtari et al. 2021": (
        "Vehtari A, Gelman A, Simpson D, Carpenter B, Bürkner PC (2021). Rank-normalization, "
        "folding, and localization: an improved R-hat for assessing convergence of MCMC. "
        "Bayesian Analysis 16, 667–718."
    ),
}
"""By the words with which the texts of every language cite them."""
_TIMES = ("midpoint", "end", "time_of_year")
"""Parameters that come from these only place the data on the model's axis."""


@dataclass(frozen=True)
class MethodsText:
    results: DatasetResults
    model: str
    provenance: Mapping[str, Any]
    language: Language

    def paragraph(self) -> str:
        parts = self._data, self._model, self._priors, self._curves, self._fitting, self._r0
        version, seed = self.provenance["version"], str(self.provenance["seed"])
        last = self._say("version", version=version, seed=seed)
        return " ".join([*(sentence for part in parts for sentence in part()), last])

    def references(self, paragraph: str) -> list[str]:
        cited = [text for citation, text in REFERENCES.items() if citation in paragraph]
        return [*cited, self._say("software", version=self.provenance["version"])]

    def _data(self) -> Iterator[str]:
        language, names = self.language, self.results.region_names
        told = [
            self._say(
                "measure",
                measure=language.gloss(x.measure),
                n=x.points,
                period=language.period(x.start, x.end),
            )
            for x in self._measures
        ]
        place = language("regions.count", n=len(names)) if names[1:] else names[0]
        if told:
            yield self._say("data", place=place, measures=language.listed(told))
        if (until := self.provenance["fit_until"]) is not None:
            yield self._say("held_out", until=str(until))

    def _model(self) -> Iterator[str]:
        language, model = self.language, self.results.models[self.model]
        yield self._say(
            "stochastic" if self._is_stochastic else "deterministic",
            title=language.gloss(model["title"]) or self.model,
            names=", ".join(each["name"] for each in model["compartments"]),
        )
        measures = {x.measure for x in self._measures}
        noises = [
            self._say(
                "noise_of", measure=language.gloss(x["name"]), noise=language(f"noise.{x['noise']}")
            )
            for x in model["observations"]
            if x["name"] in measures
        ]
        if noises:
            yield self._say("noise", noises=language.listed(noises))

    def _priors(self) -> Iterator[str]:
        """Formulas keep their decimal points, as they are the model file's own."""
        fitted = {x.quantity for x in self._estimates}
        free = [x for x in self._parameters if x["prior"] and x["name"] in fitted]
        spreads = [(x["name"], x.get("spread")) for x in free if self._pooled]
        groups = {
            "priors": [f"{self._named(x)} ~ {prior_with_limits(x)}" for x in free],
            "spreads": [f"{name} ~ {spread}" for name, spread in spreads if spread],
            "fixed": [*self._fixed(fitted)],
        }
        yield from (self._say(key, items="; ".join(own)) for key, own in groups.items() if own)

    def _fixed(self, fitted: Collection[str]) -> Iterator[str]:
        """As the fits had them. One that differs among regions has its lowest and highest."""
        values: dict[str, list[float]] = {}
        for row in self.results.rows(ParameterValue, self.model):
            values.setdefault(row.parameter, []).append(row.value)
        for each in self._parameters:
            is_left_out = each["curve"] or each["fit_if"] or each["from"] in _TIMES
            if (own := values.get(each["name"])) and not (is_left_out or each["name"] in fitted):
                ends = (
                    self.language.plain(x) if x >= 1_000 else self.language.tick(float(f"{x:.4g}"))
                    for x in (min(own), max(own))
                )
                yield f"{self._named(each)} = {self.language.span(*ends)}"

    def _curves(self) -> Iterator[str]:
        """A covariate counts if the data have it, and a variation if the rows allowed it."""
        with_prior = {x["name"] for x in self._parameters if x["prior"]}
        scalars = Counter(x.region for x in self._estimates if x.quantity in with_prior)
        varied = sum((fit.dimensions or 0) > scalars[fit.region] for fit in self._fits(MCMC))
        unit = self.language(f"unit.{self.results.models[self.model]['time_unit']}")
        for each in self._parameters:
            curve = each["curve"] or {}
            if curve.get("column") in self.results.covariates:
                first, last = curve["lag_days"]
                yield self._say("covariate", name=self._named(each), first=first, last=last)
            elif "sd" in curve and varied:
                sizes = {key: self.language.tick(curve[key]) for key in ("sd", "every", "memory")}
                yield self._say("variation", name=self._named(each), unit=unit, **sizes)
                if varied < len(scalars):
                    yield self._say("varied_in", n=varied, of=len(scalars))

    def _fitting(self) -> Iterator[str]:
        settings, fits = self.provenance["settings"], self._fits(MCMC)
        if self._fits(LSQ) and "lsq" in settings:
            yield self._say("lsq", n=settings["lsq"]["starts"])
        if sampled := [x for x in fits if x.rhat is not None and x.ess is not None]:
            yield from self._sampling(sampled, settings["mcmc"])
        for fault, count in Counter(filter(None, map(flaw, fits))).items():
            reason = self.language(f"flaw.{fault}")
            yield self._say("unsound_in" if fits[1:] else "unsound", n=count, reason=reason)

    def _sampling(self, fits: Sequence[Fit], settings: Mapping[str, Any]) -> Iterator[str]:
        language = self.language

        def extent(values: Sequence[int]) -> str:
            return language.span(language.plain(min(values)), language.plain(max(values)))

        if particles := [fit.particles for fit in fits if fit.particles]:
            yield self._say("particles", n=extent(particles))
        yield self._say(
            "pooled" if self._pooled else "ensembles",
            n=settings["ensembles"],
            walkers=extent([fit.walkers or 0 for fit in fits]),
            steps=extent([fit.steps or 0 for fit in fits]),
        )
        yield self._say(
            "convergence",
            max_rhat=language.tick(settings["max_rhat"]),
            min_ess=settings["min_ess"],
            rhat=language.number(max(fit.rhat or 0 for fit in fits), 4),
            ess=min(fit.ess or 0 for fit in fits) // 1,
        )

    def _r0(self) -> Iterator[str]:
        for model, key in [(self.model, "r0"), (NAIVE, "naive")]:
            rows = self.results.rows(Estimate, model)
            if any(row.quantity == R0 and row.estimate is not None for row in rows):
                yield self._say(key)

    @property
    def _parameters(self) -> list[ParameterDescription]:
        return self.results.models[self.model]["parameters"]

    @cached_property
    def _measures(self) -> list[FittedMeasure]:
        return self.results.fitted_measures(self.model)

    @cached_property
    def _all_fits(self) -> list[Fit]:
        return self.results.rows(Fit, self.model)

    @cached_property
    def _estimates(self) -> list[Estimate]:
        return [row for row in self.results.rows(Estimate, self.model) if row.method == MCMC]

    @property
    def _is_stochastic(self) -> bool:
        return self.results.models[self.model].get("dynamics") == "stochastic"

    @property
    def _pooled(self) -> bool:
        return any(fit.pooled_regions for fit in self._fits(MCMC))

    def _fits(self, method: str) -> list[Fit]:
        return [fit for fit in self._all_fits if fit.method == method]

    def _named(self, parameter: ParameterDescription) -> str:
        about = self.language.gloss(parameter["about"])
        return f"{parameter['name']} ({about})" if about else parameter["name"]

    def _say(self, key: str, **values: object) -> str:
        return self.language(f"methods.{key}", **values)
