"""The papers' printed figures, against those that leptofit's public functions give."""

import hashlib
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import sympy

from leptofit.api import models as explore
from leptofit.csv_files import csv_text
from leptofit.document import read_document
from leptofit.errors import LeptofitError, suggest
from leptofit.inference.errors import NoFit
from leptofit.inference.problem.naive_rates import naive_rates
from leptofit.model import find_model
from leptofit.model.expression import ExpressionError, Term, parse
from leptofit.tables import Needs
from leptofit.tables.dataset import load_dataset, table_paths
from leptofit.workspace.atomic import exclusive
from leptofit.workspace.audit_file import FORMAT, AuditCheck, Paper
from leptofit.workspace.paths import BUNDLED, AnyPath, Workspace
from leptofit.workspace.provenance import store
from leptofit.workspace.settings import NaiveSettings


def audit(workspace: AnyPath = ".") -> pd.DataFrame:
    """One row for each figure in the files under `audit/`.

    The columns are `paper`, `model`, `where`, `figure`, `printed` (text, to keep its digits),
    `recomputed`, `agrees` and `note`, which gives the likely cause of a difference.
    """
    root = Workspace.find_or_bundled(workspace).root
    return pd.DataFrame([row for file in _files(root) for row in _rows(file, root)])


def run(folder: AnyPath = ".") -> tuple[pd.DataFrame, Path | None]:
    """The audit, and where it was stored if `folder` is in a workspace."""
    table = audit(folder)
    try:
        workspace = Workspace.find(folder)
    except LeptofitError:
        return table, None
    home = _files(workspace.root)[0].parent
    inputs = {f"audit/{x.relative_to(home).as_posix()}": x for x in home.rglob("*") if x.is_file()}
    for name in table["model"].unique():
        model = _model_file(name, workspace.root)
        inputs[f"models/{model.name}"] = model
    hashes = {
        name: hashlib.sha256(inputs[name].read_bytes()).hexdigest() for name in sorted(inputs)
    }
    with exclusive(workspace.private, "audit"):
        store(
            target := workspace.results / "audit",
            [("audit.csv", csv_text(table))],
            {"inputs": hashes},
        )
    return table, target


def _files(root: Path) -> list[Path]:
    return sorted(root.glob("audit/*.yaml")) or sorted(BUNDLED.glob("audit/*.yaml"))


def _model_file(name: str, root: Path) -> Path:
    """A bundled model is taken as it was shipped, so that editing a copy cannot fault a paper."""
    shipped = BUNDLED / "models" / f"{name}.yaml"
    return shipped if shipped.is_file() else find_model(name, root / "models")


def _rows(file: Path, root: Path) -> Iterator[dict[str, Any]]:
    document = read_document(file)
    paper = document.check(Paper, FORMAT)
    model = _model_file(paper.model, root).resolve()
    for index, check in enumerate(paper.checks):
        try:
            results = check.values | _results(check, model, file.with_suffix(""))
        except NoFit as reason:
            raise document.error(("checks", index), f"{reason}.", "Add those tables.") from None
        for name, figure in check.figures.items():
            try:
                value = _evaluate(figure.value or name, results)
            except ExpressionError as error:
                raise document.error(("checks", index, "figures", name), *error.args) from None
            outcome = figure.compare(value)
            notes = {"cut": "Cut short, not rounded.", "differs": figure.cause or check.cause}
            yield {
                "paper": paper.paper,
                "model": paper.model,
                "where": check.where,
                "figure": name,
                "printed": figure.printed,
                "recomputed": value,
                "agrees": outcome != "differs",
                "note": notes.get(outcome, ""),
            }


def _results(check: AuditCheck, model: Path, tables: Path) -> dict[str, float]:
    settings: dict[str, Any] = {"scenario": check.scenario, "values": check.values}
    if check.run == "naive":
        region = load_dataset(tables.name, table_paths(tables), Needs(population=True)).regions()[0]
        return naive_rates(region, NaiveSettings().life_expectancy).values
    if check.run == "simulate":
        return explore.simulate(model, check.until or 0, **settings).iloc[-1].to_dict()
    if check.run == "control":
        result = explore.control(model, use=check.use, until=check.until, **settings)
        return result.final | {"cost": result.cost}
    if check.run == "arithmetic":
        return {}
    found = explore.analyse(model, **settings)
    results = {f"elasticity_{name}": value for name, value in found.sensitivity.items()}
    results["R0"] = math.nan if found.r0 is None else found.r0
    results["endemic_equilibria"] = sum(point.kind == "endemic" for point in found.equilibria)
    for point in [point for point in found.equilibria if point.kind == check.at][:1]:
        results |= point.state
        results |= {f"eigenvalue_{k}": x.real for k, x in enumerate(point.eigenvalues, 1)}
    return results


def _evaluate(text: str, results: dict[str, float]) -> float:
    def lookup(name: str) -> Term:
        if name not in results:
            raise ExpressionError(f"the run gives no '{name}'.", suggest(name, results))
        return Term(sympy.Float(results[name]))

    return float(results[text] if text in results else parse(text, lookup).expr)
