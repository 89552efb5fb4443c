"""The stage of the posteriors, and of the tables that set all of a dataset's fits side by side."""

import pandas as pd

from leptofit.inference.assess.comparison import (
    cross_validation,
    ladder,
    not_cross_validated,
    scores,
)
from leptofit.inference.surveillance.latest import in_order
from leptofit.inference.surveillance.ranks import with_ranks
from leptofit.results.dataset import Frames, stacked, with_redone
from leptofit.results.frames import from_frame, to_frame
from leptofit.results.names import COMPARED_METHODS, LSQ, MCMC, NAIVE
from leptofit.results.records import (
    Alert,
    Estimate,
    Fit,
    Indicator,
    LadderStep,
    ModelLoo,
    PointLoo,
    Prediction,
    Record,
    Score,
)
from leptofit.stages import fitting, naive
from leptofit.workspace.study import Study


def run(study: Study, scheduler: str | None) -> None:
    batches = naive.finished_batches(study) | fitting.finished_batches(study, scheduler, MCMC)

    redone = batches[MCMC].redone(Fit)

    def of(kind: type[Record], *methods: str) -> pd.DataFrame:
        frames = {method: batches[method].frame(kind) for method in methods}
        if LSQ in frames and len(redone):
            frames[LSQ] = with_redone(frames[LSQ], batches[MCMC].redone(kind), redone)
        return stacked(kind, frames)

    hosts = {model.name: model.r0_of for model in (*study.models, *study.extra_models)}
    fits = from_frame(Fit, of(Fit, *COMPARED_METHODS))
    estimates = from_frame(Estimate, of(Estimate, *COMPARED_METHODS))
    compared = cross_validation(from_frame(PointLoo, of(PointLoo, MCMC)))
    rivals = [model.name for model in study.models if not model.is_stochastic]
    lone = rivals[0] if len(rivals) == 1 else None
    indicators = from_frame(Indicator, of(Indicator, MCMC))
    derived: Frames = {
        ModelLoo: to_frame(ModelLoo, compared + not_cross_validated(fits, lone)),
        Score: scores(of(Prediction, NAIVE, MCMC)),
        LadderStep: to_frame(LadderStep, ladder(study.steps, hosts, fits, estimates)),
        Alert: to_frame(Alert, in_order(from_frame(Alert, of(Alert, MCMC)))),
        Indicator: to_frame(Indicator, with_ranks(indicators, batches[MCMC].incidence_draws())),
    }
    fitting.store(batches, MCMC, derived)
