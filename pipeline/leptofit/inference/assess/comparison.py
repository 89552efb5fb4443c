"""Fits set side by side, from their tables: by cross-validation, by forecasts, on the ladder."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

CLEAR_GAIN, CLEAR_ERRORS = 4, 2
"""A model is worse only by more than this much elpd, and more than this many standard errors."""
NAIVE, BASELINE = "naive", "baseline"
_POINT = ["measure", "start", "end", "observed", "trials"]


def cross_validation(pointwise: pd.DataFrame) -> pd.DataFrame:
    """Each model against the best of those that were fitted to the very same points.

    `choice` is `best`, `tied` where the data cannot choose, `worse`, `alone` or `unreliable`.
    """
    rows = []
    for region, own in pointwise.groupby("region", sort=False):
        groups: dict[str, dict[str, pd.DataFrame]] = {}
        for model, points in own.groupby("model", sort=False):
            points = points.sort_values(_POINT)
            groups.setdefault(points[_POINT].to_csv(index=False), {})[str(model)] = points
        for number, group in enumerate(groups.values(), 1):
            rows += [{"region": region, "group": number, **row} for row in _ranked(group)]
    return pd.DataFrame(rows)


def scores(predictions: pd.DataFrame) -> pd.DataFrame:
    """Each model's score on the held-out points, and its ratio to the baseline's on the same."""
    held = predictions[(predictions["role"] == "held-out") & predictions["wis"].notna()]
    keys = ["region", *held.columns.intersection(["origin"]), *_POINT[:3]]
    base = held.loc[held["model"] == BASELINE, [*keys, "wis"]].rename(columns={"wis": "base"})
    held = held.merge(base, how="left", on=keys)
    held["coverage_50"] = held["observed"].between(held["q25"], held["q75"])
    held["coverage_90"] = held["observed"].between(held["q05"], held["q95"])
    groups = held.groupby(["region", "model", "measure"], sort=False)
    table = groups[["wis", "base", "coverage_50", "coverage_90"]].mean()
    table["relative_wis"] = table["wis"] / table.pop("base").replace(0, np.nan)
    table[["observed", "expected"]] = groups[["observed", "expected"]].sum()
    return table.assign(points=groups.size()).reset_index()


def ladder(steps: Mapping[str, str], fits: pd.DataFrame, estimates: pd.DataFrame) -> pd.DataFrame:
    """The naive R0 and then each of `steps`, which maps a model to what it changes.

    The tables hold all methods. A step shows its least-squares fit, as that uses no prior,
    unless that failed or leaves R0 open and a sound posterior is at hand.
    """
    keys = ["region", "model", "method"]
    r0 = estimates.loc[estimates["quantity"] == "R0"].rename(columns={"estimate": "r0"})
    table = r0[[*keys, "r0", "low", "high", "status", "note"]].merge(
        fits.drop(columns=["status", "note"]), on=keys
    )
    order = {model: step for step, model in enumerate([NAIVE, *steps])}
    table["step"], table["assumption"] = table["model"].map(order), table["model"].map(steps)
    bounded = (table["method"] != "lsq") | table[["low", "high"]].notna().all(axis=1)
    table["sound"] = bounded & (table["status"] == "ok")
    table["place"] = pd.factorize(table["region"])[0]
    table = table.dropna(subset="step").astype({"step": int})
    table = table.sort_values(["place", "step", "sound", "method"], ascending=[1, 1, 0, 1])
    return table.drop_duplicates(["region", "step"])


def _ranked(group: dict[str, pd.DataFrame]) -> list[dict[str, object]]:
    elpd = {model: points["elpd"].to_numpy() for model, points in group.items()}
    sound = [m for m, points in group.items() if (points["estimator"] != "unreliable").all()]
    best = max(sound or group, key=lambda model: np.nan_to_num(elpd[model].sum(), nan=-np.inf))
    gaps = {model: _total(elpd[model] - elpd[best]) for model in group}
    worse = [m for m in sound if -gaps[m][0] > max(CLEAR_GAIN, CLEAR_ERRORS * gaps[m][1])]
    leader = "alone" if len(sound) == 1 else "best" if len(sound) - len(worse) == 1 else "tied"
    return [
        {
            "model": model,
            "points": len(points),
            **dict(zip(("elpd", "se"), _total(elpd[model]), strict=True)),
            **dict(zip(("difference", "difference_se"), gaps[model], strict=True)),
            "max_k": points["pareto_k"].max(),
            "refits": (points["estimator"] == "refit").sum(),
            "choice": "worse" if model in worse else leader if model in sound else "unreliable",
        }
        for model, points in group.items()
    ]


def _total(terms: np.ndarray) -> tuple[float, float]:
    """A sum and its standard error, which a single term leaves unbounded."""
    with np.errstate(all="ignore"):
        error = np.sqrt(len(terms) * terms.var(ddof=1)) if len(terms) > 1 else np.inf
    return float(terms.sum()), float(error)
