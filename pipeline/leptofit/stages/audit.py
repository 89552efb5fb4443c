"""The papers' printed figures, against those that leptofit gives."""

import hashlib
import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import sympy

from leptofit.analysis.control import optimal_control
from leptofit.analysis.equilibria import SteadyStates
from leptofit.analysis.simulation.trajectory import tabulate, time_grid
from leptofit.analysis.summary import r0_and_elasticities
from leptofit.document import read_document
from leptofit.errors import LeptofitError, suggest
from leptofit.inference.errors import NoFit
from leptofit.inference.problem.naive_rates import naive_rates
from leptofit.inference.settings import NaiveSettings
from leptofit.model import Model, find_model, load_model, with_values
from leptofit.model.expression import ExpressionError, Term, parse
from leptofit.results.frames import to_csv
from leptofit.results.names import AUDIT, R0
from leptofit.results.records import AuditedFigure
from leptofit.tables import Needs
from leptofit.tables.dataset import load_dataset, table_paths
from leptofit.workspace.atomic import exclusive
from leptofit.workspace.audit_file import FORMAT, AuditCheck, Paper
from leptofit.workspace.paths import BUNDLED, AnyPath, Workspace
from leptofit.workspace.provenance import store

_ENDEMIC_COUNT = "endemic_equilibria"


def recompute(folder: AnyPath) -> list[AuditedFigure]:
    """Each figure in the files under `audit/`, of a workspace or else of those that are bundled."""
    root = Workspace.find_or_bundled(folder).root
    return [row for file in _files(root) for row in _rows(file, root)]


def run(folder: AnyPath = ".") -> tuple[list[AuditedFigure], Path | None]:
    """The audit, and where it was stored if `folder` is in a workspace."""
    rows = recompute(folder)
    try:
        workspace = Workspace.find(folder)
    except LeptofitError:
        return rows, None
    home = _files(workspace.root)[0].parent
    inputs = {f"audit/{x.relative_to(home).as_posix()}": x for x in home.rglob("*") if x.is_file()}
    for name in {row.model for row in rows}:
        model = _model_file(name, workspace.root)
        inputs[f"models/{model.name}"] = model
    hashes = {
        name: hashlib.sha256(inputs[name].read_bytes()).hexdigest() for name in sorted(inputs)
    }
    with exclusive(workspace.private, AUDIT):
        files = {AuditedFigure.file_name: to_csv(AuditedFigure, rows, AUDIT)}
        store(target := workspace.results / AUDIT, files.items(), {"inputs": hashes})
    return rows, target


def _files(root: Path) -> list[Path]:
    return sorted(root.glob("audit/*.yaml")) or sorted(BUNDLED.glob("audit/*.yaml"))


def _model_file(name: str, root: Path) -> Path:
    """A bundled model is taken as it was shipped, so that editing a copy cannot fault a paper."""
    shipped = BUNDLED / "models" / f"{name}.yaml"
    return shipped if shipped.is_file() else find_model(name, root / "models")


def _rows(file: Path, root: Path) -> Iterator[AuditedFigure]:
    document = read_document(file)
    paper = document.check(Paper, FORMAT)
    model = load_model(_model_file(paper.model, root).resolve())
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
            yield AuditedFigure(
                paper=paper.paper,
                model=paper.model,
                where=check.where,
                figure=name,
                printed=figure.printed,
                recomputed=None if math.isnan(value) else value,
                agrees=outcome != "differs",
                note=notes.get(outcome, ""),
            )


def _results(check: AuditCheck, model: Model, tables: Path) -> dict[str, float]:
    if check.run == "arithmetic":
        return {}
    if check.run == "naive":
        region = load_dataset(tables.name, table_paths(tables), Needs(population=True)).regions()[0]
        return naive_rates(region, NaiveSettings().life_expectancy).values
    model = with_values(model, check.values, check.scenario)
    if check.run == "simulate":
        return tabulate(model, time_grid(check.until or 0, None)).iloc[-1].to_dict()
    if check.run == "control":
        result = optimal_control(model, check.use, check.until)
        return result.final | {"cost": result.cost}
    r0, elasticities = r0_and_elasticities(model)
    results = {f"elasticity_{name}": value for name, value in elasticities.items()}
    results[R0] = math.nan if r0 is None else r0
    asked = " ".join(figure.value or name for name, figure in check.figures.items())
    if check.at or _ENDEMIC_COUNT in asked:
        results |= _of_equilibria(model, check.at)
    return results


def _of_equilibria(model: Model, kind: str | None) -> dict[str, float]:
    """How many are endemic, and the state and eigenvalues of the first of this kind."""
    found = SteadyStates(model).find(np.array(model.values))
    results: dict[str, float] = {_ENDEMIC_COUNT: sum(x.kind == "endemic" for x in found)}
    if point := next((point for point in found if point.kind == kind), None):
        results |= point.state
        results |= {f"eigenvalue_{k}": x.real for k, x in enumerate(point.eigenvalues, 1)}
    return results


def _evaluate(text: str, results: dict[str, float]) -> float:
    def lookup(name: str) -> Term:
        if name not in results:
            raise ExpressionError(f"the run gives no '{name}'.", suggest(name, results))
        return Term(sympy.Float(results[name]))

    return float(results[text] if text in results else parse(text, lookup).expr)
