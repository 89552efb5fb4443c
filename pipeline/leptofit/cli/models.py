"""The commands that study a model, and the audit of the papers."""

import json
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from leptofit.cli.console import plain_warnings, print_csv, remark, say
from leptofit.cli.options import VerboseOption, option
from leptofit.errors import Finding, LeptofitError

app = typer.Typer()

_DIGITS = "%.10g"


class Format(StrEnum):
    png = "png"
    pdf = "pdf"
    svg = "svg"


ModelName = Annotated[str, typer.Argument(metavar="MODEL", help="A name under models/, or a path.")]
ScenarioOption = Annotated[str | None, option("NAME", "Use a scenario of the model file.")]
ChangesOption = Annotated[
    list[str] | None,
    option("K=V", "Set a parameter, or a compartment at the start. May be repeated.", "--set"),
]
DatasetOption = Annotated[
    str | None, option("NAME", "Start from the values fitted to this dataset.")
]
RegionOption = Annotated[
    str | None, option("NAME", "Which of the dataset's regions, if it has many.")
]
OriginOption = Annotated[str | None, option("DATE", "The day of time 0, for a model with dates.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
FiguresOption = Annotated[Path | None, option("DIR", "Draw figures into this folder.")]
FigureFormat = Annotated[Format, typer.Option("--format", help="The figures' file format.")]


@app.command()
@plain_warnings()
def analyse(
    model: ModelName,
    scenario: ScenarioOption = None,
    changes: ChangesOption = None,
    dataset: DatasetOption = None,
    region: RegionOption = None,
    origin: OriginOption = None,
    as_json: AsJson = False,
) -> None:
    """Find R0, its elasticities, the equilibria and their stability.

    Example: leptofit analyse sseir-si --set eta_R=0.6
    """
    from leptofit.api import models
    from leptofit.cli.analyses import analysis_data, analysis_text

    values = _values(changes)
    found = models.analyse(
        model, scenario=scenario, values=values, dataset=dataset, region=region, origin=origin
    )
    print(json.dumps(analysis_data(found), indent=2) if as_json else analysis_text(found))


@app.command()
@plain_warnings()
def simulate(
    model: ModelName,
    until: Annotated[float, option("T", "The last time, in the model's unit.")],
    step: Annotated[float | None, option("T", "The time between rows.")] = None,
    scenario: ScenarioOption = None,
    changes: ChangesOption = None,
    dataset: DatasetOption = None,
    region: RegionOption = None,
    origin: OriginOption = None,
    covariates: Annotated[Path | None, option("FILE", "A table of the model's covariates.")] = None,
    sweep: Annotated[str | None, option("K=V1,V2", "Run once for each value.")] = None,
    runs: Annotated[int | None, option("N", "Run a stochastic model so many times.")] = None,
    seed: Annotated[int, option("N", "Of a stochastic model's random numbers.")] = 1,
    phase: Annotated[str | None, option("X,Y", "Draw two compartments' phase plane.")] = None,
    bifurcation: Annotated[
        str | None, option("K=LOW,HIGH", "Draw the endemic level against R0 as K varies.")
    ] = None,
    figures: FiguresOption = None,
    suffix: FigureFormat = Format.png,
) -> None:
    """Print a model's trajectory as CSV, and draw it on request.

    Example: leptofit simulate sseir-si --until 200 --scenario endemic --figures plots
    """
    import pandas as pd

    from leptofit.analysis.simulation.runs import simulated
    from leptofit.analysis.simulation.trajectory import time_grid
    from leptofit.api.preparation import prepare
    from leptofit.csv_files import csv_text
    from leptofit.model import with_values

    axes = None if phase is None else [name.strip() for name in phase.split(",")]
    if axes and not len(axes) == len(set(axes)) == 2:
        raise _unreadable("--phase", str(phase), "two compartments, such as S,I")
    span = None if bifurcation is None else _assignment("--bifurcation", bifurcation, 2)
    times = time_grid(until, step)
    given = _values(changes)
    prepared, curves = prepare(
        model, scenario, given, dataset, region, ".", origin, covariates, until
    )
    if sweep is None:
        results = {"": simulated(prepared, times, curves, runs, seed)}
    else:
        (name, values), results = _assignment("--sweep", sweep, None), {}
        others = {each: curve for each, curve in curves.items() if each != name}
        for value in values:
            result = simulated(with_values(prepared, {name: value}), times, others, runs, seed)
            result.table[name if name in prepared.parameters else f"{name}(0)"] = value
            results[f"{name} = {value:.10g}"] = result
    tables = {label: result.table for label, result in results.items()}
    if figures or axes or span:
        from leptofit.api.model_figures import save, simulation_figures

        drawn = simulation_figures(prepared, curves, tables, axes, span)
        _announce(save(drawn, figures or Path("figures"), prepared.name, suffix))
    print_csv(csv_text(pd.concat(tables), _DIGITS))
    for label, result in results.items():
        for text in result.remarks:
            remark(f"{label}: {text}" if label else text)


@app.command()
@plain_warnings()
def control(
    model: ModelName,
    use: Annotated[str | None, option("U1,U2", "The controls to use; by default all.")] = None,
    until: Annotated[float | None, option("T", "The end time, in place of the file's.")] = None,
    scenario: ScenarioOption = None,
    changes: ChangesOption = None,
    dataset: DatasetOption = None,
    region: RegionOption = None,
    origin: OriginOption = None,
    as_json: AsJson = False,
    csv: Annotated[Path | None, option("FILE", "Save the controls and states here.")] = None,
    figures: FiguresOption = None,
    suffix: FigureFormat = Format.png,
) -> None:
    """Find the schedule of controls that has the least cost.

    Example: leptofit control seir-si-saturated --use u1,u2 --figures plots
    """
    from leptofit.analysis.control import optimal_control
    from leptofit.api.preparation import prepare, warn_of_deterministic_form
    from leptofit.cli.analyses import control_data, control_text
    from leptofit.csv_files import csv_bytes, csv_text
    from leptofit.workspace.atomic import replacing

    prepared, curves = prepare(model, scenario, _values(changes), dataset, region, ".", origin)
    names = None if use is None else [name.strip() for name in use.split(",")]
    warn_of_deterministic_form(prepared, "the optimal control")
    result = optimal_control(prepared, names, until, curves)
    if csv:
        table = result.controls.merge(result.states, on="time")
        with replacing(csv) as draft:
            draft.write_bytes(csv_bytes(csv_text(table, _DIGITS)))
        _announce([csv])
    if figures:
        from leptofit.api.model_figures import control_figures, save

        _announce(save(control_figures(prepared, result), figures, prepared.name, suffix))
    print(json.dumps(control_data(result)) if as_json else control_text(result, prepared.time_unit))


@app.command()
@plain_warnings()
def audit(verbose: VerboseOption = False) -> None:
    """Compare the source papers' printed figures with recomputed ones.

    In a workspace the table is also saved under results/audit/.

    Example: leptofit audit
    """
    from leptofit.cli.analyses import audit_text
    from leptofit.stages import audit

    rows, folder = audit.run()
    if verbose:
        print(audit_text(rows))
        _announce([folder] if folder else [])
    else:
        agreeing, count = sum(row.agrees for row in rows), len(rows)
        say(f"{agreeing} of {count} printed figures agree. To list them: leptofit audit --verbose")


def _values(changes: list[str] | None) -> dict[str, float]:
    return {name: value for name, (value,) in (_assignment("--set", x, 1) for x in changes or ())}


def _assignment(option: str, text: str, count: int | None) -> tuple[str, list[float]]:
    """A name and `count` numbers, each of which may be arithmetic such as 1/14."""
    from leptofit.model.expression import ExpressionError, parse_call

    name, _, numbers = text.partition("=")
    try:
        values = parse_call(f"values({numbers})")[1]
    except ExpressionError:
        values = []
    if not values or count not in (None, len(values)):
        example = ",".join(["0.5", "1", "2"][:count])
        raise _unreadable(option, text, f"it like beta={example}, with decimal points")
    return name.strip(), values


def _unreadable(option: str, text: str, form: str) -> LeptofitError:
    return LeptofitError(Finding(f"cannot read {option} '{text:.60}'.", f"Write {form}."))


def _announce(paths: list[Path]) -> None:
    for path in paths:
        remark(f"wrote {path}")
