"""The tables and draws of a posterior."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from leptofit.inference.assess.checks import check
from leptofit.inference.assess.confounding import combinations, imagined_points, what_would_help
from leptofit.inference.assess.interventions import averted
from leptofit.inference.assess.loo import leave_one_out
from leptofit.inference.assess.predictions import quantiles, summarise
from leptofit.inference.assess.series_fit import overview
from leptofit.inference.assess.verdicts import judge
from leptofit.inference.errors import NOT_CONVERGED, OK
from leptofit.inference.methods.method import Outcome, joined, with_r0
from leptofit.inference.problem.points import FITTED, HELD_OUT, regular_points
from leptofit.inference.problem.problem import Problem
from leptofit.inference.sampling.mcmc import Chains
from leptofit.inference.sampling.posterior import sample_posterior, simulate
from leptofit.inference.settings import SamplerSettings

DRAWS, FEWER_DRAWS, STORED_PER_ENSEMBLE = 4_000, 1_000, 2_000
_MOST_CELLS = 4_000_000


def by_mcmc(
    problem: Problem,
    effort: SamplerSettings,
    bounded: Collection[str],
    years_ahead: float,
    rng: np.random.Generator,
) -> Outcome:
    """`bounded` names the quantities whose likelihood profile closes at both ends."""
    chains = sample_posterior(problem, effort, rng)
    tally = problem.tally()
    regular = regular_points(problem.points, problem.series, problem.clock, years_ahead)
    points = pd.concat([problem.points, regular])
    z = chains.thinned(int(np.clip(_MOST_CELLS / len(points), FEWER_DRAWS, DRAWS)))
    prior = problem.space.draw(DRAWS, rng)

    expected, likelihood = problem.predict(z), problem.predict.likelihood
    pointwise = likelihood.log_density(problem.observed, expected)
    checked = check(problem, expected, likelihood.draw(expected, rng))
    status = NOT_CONVERGED if chains.faults else OK
    note = joined(*chains.faults, checked.note)
    predictions, helps = _look_ahead(problem, points, regular, z, prior[:FEWER_DRAWS], rng)

    estimates = _estimates(problem, chains).assign(status=status, note=note)
    estimates["misfit"] = checked.of_quantities(problem)
    is_bounded = [name in bounded for name in estimates["quantity"]]
    densities = problem.space.parameter_prior(z), pointwise.sum(axis=1)
    verdicts = judge(problem.quantities(z), problem.quantities(prior), *densities, is_bounded)
    estimates = estimates.join([verdicts, helps])
    estimates.loc[estimates["verdict"] == "data", helps.columns] = np.nan

    draws = _draws(problem, chains, prior)
    fitted = predictions[predictions["role"] == FITTED]
    observed = fitted["observed"]
    fit = {"status": status, "note": note, "misfit": checked.misfit, **checked._asdict(), **tally}
    fit |= {
        "coverage": observed.between(fitted["q05"], fitted["q95"]).mean(),
        "prior_coverage": observed.between(fitted["prior_q05"], fitted["prior_q95"]).mean(),
        "ess": chains.diagnosis.ess.min(),
        "rhat": chains.diagnosis.rhat.max(),
        "steps": chains.steps,
        "walkers": chains.z.shape[2],
        "acceptance": chains.acceptance,
        "modes": len(chains.proposal.around_modes.weights),
    }
    fit |= _threshold(draws) | overview(problem, z, expected.mean, pointwise)
    values = np.median(problem.values(z), axis=0)
    tables = {
        "estimates": with_r0(estimates, problem.compiled.r0),
        "fits": pd.DataFrame([fit]),
        "predictions": predictions,
        "parameters": pd.DataFrame({"parameter": list(problem.model.parameters), "value": values}),
        "combinations": combinations(problem, z, prior),
        "scenarios": averted(problem, regular, z, rng),
    }
    if not chains.faults:
        tables["pointwise"] = leave_one_out(problem, pointwise, rng)
    return Outcome(tables, draws)


def by_forecast(problem: Problem, effort: SamplerSettings, rng: np.random.Generator) -> Outcome:
    """The held-out points alone, for a backtest."""
    chains = sample_posterior(problem, effort, rng)
    fit = {"status": NOT_CONVERGED if chains.faults else OK, "note": joined(*chains.faults)}
    tables = {"fits": pd.DataFrame([fit])}
    if len(points := problem.points[problem.points["role"] == HELD_OUT]):
        _, expected, figures = simulate(problem, points, chains.thinned(DRAWS), rng)
        tables["predictions"] = summarise(points, problem.clock, expected.mean, figures)
    return Outcome(tables)


def _named(problem: Problem, z: np.ndarray) -> dict[str, np.ndarray]:
    columns = enumerate(problem.quantities(z).T)
    return {problem.names[index]: problem.natural(index, x) for index, x in columns}


def _estimates(problem: Problem, chains: Chains) -> pd.DataFrame:
    """An R0 that no fitted parameter moves has the diagnostics of the last that is watched."""
    named = _named(problem, chains.z.reshape(-1, problem.space.size))
    draws = np.transpose(list(named.values()))
    table = pd.DataFrame({"quantity": list(named)})
    with np.errstate(all="ignore"):
        table[["estimate", "low", "high"]] = np.quantile(draws, [0.5, 0.025, 0.975], axis=0).T
        table["mean"], table["sd"] = draws.mean(axis=0), draws.std(axis=0, ddof=1)
    watched = [*range(len(problem.space.names)), -1][: len(named)]
    rhat, bulk, tail = (figures[watched] for figures in chains.diagnosis)
    return table.assign(ess=np.minimum(bulk, tail), rhat=rhat, ess_bulk=bulk, ess_tail=tail)


def _look_ahead(
    problem: Problem,
    points: pd.DataFrame,
    regular: pd.DataFrame,
    z: np.ndarray,
    prior: np.ndarray,
    rng: np.random.Generator,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Predictions of the points, and for each quantity the further data that would help most."""
    imagined, real = imagined_points(problem, regular), len(points)
    z, expected, figures = simulate(problem, pd.concat([points, imagined]), z, rng)
    table = summarise(points, problem.clock, expected.mean[:, :real], figures[:, :real])
    before = simulate(problem, points, prior, rng)[2]
    table[["prior_q05", "prior_q50", "prior_q95"]] = quantiles(before, [0.05, 0.5, 0.95]).T
    return table, what_would_help(problem.quantities(z), imagined["measure"], figures[:, real:])


def _draws(problem: Problem, chains: Chains, prior: np.ndarray) -> dict[str, dict[str, np.ndarray]]:
    """An ensemble is a chain, in which each walker's steps follow those of the one before."""
    ensembles, steps, walkers, size = chains.z.shape
    kept = np.unique(np.linspace(0, steps - 1, max(STORED_PER_ENSEMBLE // walkers, 2)).astype(int))
    z = chains.z[:, kept].swapaxes(1, 2).reshape(-1, size)
    posterior = _named(problem, z)
    for (name, knots), block in zip(problem.variations.items(), problem.space.blocks, strict=True):
        posterior[name] = z[:, block] @ knots.basis(knots.times(0))
    walker, step = np.meshgrid(np.arange(walkers), kept, indexing="ij")
    stats = {"lp": chains.log_density[:, kept].swapaxes(1, 2).ravel()}
    stats |= {
        "walker": np.tile(walker.ravel(), ensembles),
        "step": np.tile(step.ravel(), ensembles),
    }

    def chained(arrays: dict[str, np.ndarray], count: int) -> dict[str, np.ndarray]:
        return {name: x.reshape(count, -1, *x.shape[1:]) for name, x in arrays.items()}

    return {
        "posterior": chained(posterior, ensembles),
        "sample_stats": chained(stats, ensembles),
        "prior": chained(_named(problem, prior), 1),
    }


def _threshold(draws: dict[str, dict[str, np.ndarray]]) -> dict[str, object]:
    if "R0" not in draws["posterior"]:
        return {}
    after, before = ((draws[group]["R0"] > 1).mean() for group in ("posterior", "prior"))
    forced = before in (0, 1) and after == before
    return {"p_above_1": after, "prior_p_above_1": before, "forced": forced}
