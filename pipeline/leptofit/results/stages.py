"""The tables that each stage stores, and their columns. `docs/formats.md` says what they hold."""

FORMAT = 1

_ESTIMATES = "quantity estimate low high status"
_POINT = "measure role start end length observed trials"
_PREDICTION = f"{_POINT} expected expected_low expected_high q025 q05 q25 q50 q75 q95 q975"
_PREDICTION += " residual wis"
_OVERVIEW = "r_start growth series_log_likelihood series_observed series_expected"
_FIT = "status note misfit p_scatter autocorrelation p_runs uneven_shares points dimensions"
_FIT += f" solutions stiff unsolved {_OVERVIEW}"
_SCORES = "measure points observed expected wis relative_wis coverage_50 coverage_90"


def _intervals(names: str) -> str:
    return " ".join(f"{name} {name}_low {name}_high" for name in names.split())


_TABLES = {
    "naive": {
        "estimates": f"{_ESTIMATES} note",
        "fits": f"status note vitals_assumed {_OVERVIEW}",
        "predictions": _PREDICTION,
    },
    "lsq": {
        "estimates": f"{_ESTIMATES} note misfit",
        "fits": f"{_FIT} log_likelihood found_by",
        "profiles": "quantity value deviance",
        "predictions": f"{_POINT} expected",
    },
    "mcmc": {
        "estimates": f"{_ESTIMATES} mean sd ess rhat verdict note misfit ess_bulk ess_tail bounded"
        " contraction shift prior_sensitivity data_sensitivity would_help would_gain",
        "fits": f"{_FIT} coverage prior_coverage ess rhat steps walkers acceptance modes"
        " growth_low growth_high p_above_1 prior_p_above_1 forced draws",
        "predictions": f"{_PREDICTION} prior_q05 prior_q50 prior_q95",
        "parameters": "parameter value",
        "combinations": "parameters determined",
        "scenarios": f"scenario measure start end {_intervals('expected averted share r0')}",
        "pointwise": f"{_POINT} elpd pareto_k estimator",
        "loo": "group points elpd se difference difference_se max_k refits choice",
        "scores": _SCORES,
        "ladder": f"step assumption method r0_of r0 low high status note misfit {_OVERVIEW}",
    },
    "backtest": {
        "fits": "origin status note",
        "predictions": f"origin {_PREDICTION}",
        "scores": f"{_SCORES} unsound_fits",
    },
}

COLUMNS = {
    stage: {table: ["region", "model", *names.split()] for table, names in tables.items()}
    for stage, tables in _TABLES.items()
}
