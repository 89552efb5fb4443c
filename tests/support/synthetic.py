"""Stored results for the report's tests. Nothing is fitted, and every figure is synthetic."""

from collections import defaultdict
from functools import cache

import pandas as pd
from kit import named_model, rng

from leptofit.csv_files import csv_text, file_stem
from leptofit.model import describe
from leptofit.results.areas import AREAS_FILE, areas_text
from leptofit.results.dataset import DatasetResults
from leptofit.results.draws import Draws, netcdf_bytes
from leptofit.results.stages import columns_of, tables_of
from leptofit.workspace.provenance import json_text, store

ODD_NAMES = ["<script>alert(1)</script>", "$x_1$ & 50%"]
FIT = {
    "r0": (1.5, 1.2, 1.9),
    "lsq": (1.4, 1.1, 1.8),
    "verdict": "data",
    "status": "ok",
    "p_above_1": 0.999,
    "growth": 0.2,
    "growth_low": 0.1,
    "growth_high": 0.3,
    "counts": (10, 12, 15),
    "held": (),
}
"""A model's results in a region. A test changes these, or any column of `fits.csv`.

The first model's `more` are further rows of that region, by their tables.
"""


@cache
def description(model):
    return describe(named_model(model))


def write(root, regions, dataset="synthetic", settings="", areas=(), **more):
    """`regions` maps a region to a model to changes of `FIT`; `more` are rows of mcmc's tables."""
    tables, draws = defaultdict(list), {}
    models = list(next(iter(regions.values())))
    for region, fits in regions.items():
        made = [("naive", _naive(FIT | fits[models[0]]))]
        made += [(model, _fit(FIT | changes)) for model, changes in fits.items()]
        for model, rows in made:
            for stage, table, row in rows:
                if (stage, table) == ("mcmc", "fits") and row["status"] != "failed":
                    row["draws"] = f"{file_stem(region)}.{model}.nc"
                    draws[row["draws"]] = _draws()
                tables[stage, table].append({"region": region, "model": model, **row})
        for table, rows in (more | fits[models[0]].get("more", {})).items():
            tables["mcmc", table] += [{"region": region, **row} for row in rows]

    folder = root / "results" / dataset
    about = {"inputs": {"cases.csv": "0"}, "models": models, "fit_until": None, "seed": 1}
    about |= {"settings": {}, "libraries": {}}
    checked = {
        "models.json": json_text({model: description(model) for model in models}),
        "cases.csv": csv_text(pd.DataFrame({"region": list(regions), "source": "synthetic"})),
        "population.csv": csv_text(pd.DataFrame({"region": [*regions], "population": 1_000_000})),
        "warnings.csv": "message,remedy,file,row,column\n",
    }
    checked |= {AREAS_FILE: areas_text(areas)} if areas else {}
    store(folder / "validate", checked.items(), about)
    for stage in ("naive", "lsq", "mcmc"):
        files = {
            kind.file_name: csv_text(
                pd.DataFrame(tables[stage, kind.file_name[:-4]]).reindex(
                    columns=columns_of(kind, stage)
                )
            )
            for kind in tables_of(stage)
        }
        store(folder / stage, (files | (draws if stage == "mcmc" else {})).items(), about)
    names = sorted(path.parent.name for path in root.glob("results/*/validate"))
    listed = "".join(f"  {name}: {{models: [sir]}}\n" for name in names)
    text = f"datasets:\n{listed}workers: 1\nreport: {{dpi: 50, {settings}}}\n"
    (root / "params.yaml").write_text(text, encoding="utf-8")
    return folder


def region(root, fits, name="Synthetic", **more):
    return next(DatasetResults.read(write(root, {name: fits}, **more)).regions([name]))


def year(number):
    return {"start": pd.Timestamp(number, 1, 1), "end": pd.Timestamp(number, 12, 31)}


def months(year):
    firsts = pd.date_range(str(year), periods=12, freq="MS")
    return zip(firsts, firsts + pd.offsets.MonthEnd(), strict=True)


def indicator(quantity, estimate, low, high, **changes):
    row = {"model": "spillover", "measure": "cases", "quantity": quantity, "status": "ok"}
    numbers = {"estimate": estimate, "low": low, "high": high}
    return row | year(changes.pop("year", 2022)) | numbers | changes


def alert(observed, threshold, number=2022):
    row = {"model": "spillover", "measure": "cases", "status": "ok", "p_as_high": 0.01}
    row |= {"observed": observed, "threshold": threshold, "alarm": observed > threshold}
    return row | year(number) | {"fitted_until": year(number - 1)["end"]}


def _naive(fit):
    total = sum(fit["counts"])
    yield "naive", "estimates", {"quantity": "R0", "estimate": total * 1e-6, "status": "ok"}
    yield "naive", "fits", {"status": "ok", "series_observed": total, "series_expected": 1e-4}


def _fit(fit):
    for stage, values in [("lsq", fit["lsq"]), ("mcmc", fit["r0"])]:
        own = fit if stage == "mcmc" else FIT
        yield stage, "fits", dict(own)
        for quantity in ("beta", "R0"):
            row = {**own, "quantity": quantity}
            if quantity == "R0" and not fit["r0"]:
                row["status"], row["verdict"] = "not-applicable", None
            elif own["status"] != "failed":
                row |= dict(zip(("estimate", "low", "high"), values or FIT["r0"], strict=True))
            yield stage, "estimates", row
    for value, deviance in [(1.0, 5), (1.4, 0), (1.9, 5)]:
        yield "lsq", "profiles", {"quantity": "R0", "value": value, "deviance": deviance}
    if fit["status"] != "failed":
        yield from (("mcmc", "predictions", row) for row in _predictions(fit))


def _predictions(fit):
    for index, count in enumerate([*fit["counts"], *fit["held"]]):
        is_fitted = index < len(fit["counts"])
        row = {"measure": "cases", "length": 365, "expected": 12, "residual": 0.5}
        row |= year(2020 + index)
        row |= {"q025": 4, "q05": 5, "q25": 9, "q50": 12, "q75": 15, "q95": 20, "q975": 22}
        yield {**row, "role": "fitted" if is_fitted else "held-out", "observed": count}
        yield {**row, "role": "curve" if is_fitted else "forecast"}


@cache
def _draws():
    beta, prior = rng().lognormal(0.4, 0.1, (4, 200)), rng().lognormal(0, 1, (1, 200))
    steps = pd.RangeIndex(800).to_numpy().reshape(4, 200) % 20
    draws = Draws({"beta": beta, "R0": beta}, {"step": steps}, {"beta": prior, "R0": prior})
    return netcdf_bytes(draws, "Synthetic", "synthetic", 1)
