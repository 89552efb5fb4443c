"""The commands that make a workspace and run its stages."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

import leptofit
from leptofit.api.backtest import HORIZON, ORIGINS
from leptofit.cli.console import say
from leptofit.cli.options import VerboseOption
from leptofit.cli.wording import worded
from leptofit.execution.progress import wording
from leptofit.results.names import LSQ, MCMC, NAIVE, REPORT, VALIDATE

app = typer.Typer()

DatasetArgument = Annotated[str, typer.Argument(metavar="DATASET", help="A name in params.yaml.")]
SchedulerOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Fit on this Dask scheduler's workers.")
]


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR")],
    relink: Annotated[
        bool, typer.Option("--relink", help="Only point an existing one at this installation.")
    ] = False,
) -> None:
    """Make a workspace with the bundled models and datasets.

    Example: leptofit init study
    """
    leptofit.init(folder, relink=relink)
    say(f"The workspace in {folder} is ready. Go there and run 'dvc repro'.")


@app.command()
def run(
    dataset: DatasetArgument,
    until: Annotated[
        str, typer.Option(metavar="STAGE", help="validate, naive, lsq, mcmc or report.")
    ] = REPORT,
    scheduler: SchedulerOption = None,
    verbose: VerboseOption = False,
) -> None:
    """Run a dataset's stages in one go, without DVC or Git.

    Example: leptofit run pati --until lsq
    """
    from leptofit.stages.run import stages_until

    command = f"run {dataset}" if until == REPORT else f"run {dataset} --until {until}"
    run_and_tell(dataset, stages_until(until), verbose, scheduler, command=command)


@app.command(hidden=True)
def code() -> None:
    """Write the hash of leptofit's code, by which DVC knows when to run the other stages again.

    Example: leptofit code
    """
    from leptofit.stages import code
    from leptofit.workspace.paths import Workspace

    code.run(Workspace.find())


@app.command()
def validate(dataset: DatasetArgument, verbose: VerboseOption = False) -> None:
    """Stage 1: check a dataset's tables and models.

    Example: leptofit validate pati
    """
    run_and_tell(dataset, [VALIDATE], verbose)


@app.command()
def naive(dataset: DatasetArgument, verbose: VerboseOption = False) -> None:
    """Stage 2: derive rates and R0 by the Pati paper's method.

    Example: leptofit naive pati
    """
    run_and_tell(dataset, [NAIVE], verbose)


@app.command()
def lsq(
    dataset: DatasetArgument, scheduler: SchedulerOption = None, verbose: VerboseOption = False
) -> None:
    """Stage 3: fit each model by least squares.

    Example: leptofit lsq pati
    """
    run_and_tell(dataset, [LSQ], verbose, scheduler)


@app.command()
def mcmc(
    dataset: DatasetArgument, scheduler: SchedulerOption = None, verbose: VerboseOption = False
) -> None:
    """Stage 4: sample each model's posterior, and judge it.

    Example: leptofit mcmc pati
    """
    run_and_tell(dataset, [MCMC], verbose, scheduler)


@app.command()
def backtest(
    dataset: DatasetArgument,
    origins: Annotated[
        int, typer.Option(metavar="N", help="How many forecasts to make.")
    ] = ORIGINS,
    horizon: Annotated[
        float, typer.Option(metavar="YEARS", help="How far ahead; without dates, in table time.")
    ] = HORIZON,
    region: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this region; may be repeated.")
    ] = None,
    scheduler: SchedulerOption = None,
) -> None:
    """Score forecasts that are made from a row of past dates.

    Example: leptofit backtest semarang --origins 2
    """
    from leptofit.cli.results import print_scores

    wording.set(worded)
    scores = leptofit.backtest(
        dataset, origins=origins, horizon=horizon, region=region or (), scheduler=scheduler
    )
    print_scores(scores)


def run_and_tell(
    dataset: str,
    stages: Sequence[str],
    verbose: bool,
    scheduler: str | None = None,
    regions: Sequence[str] = (),
    command: str = "",
) -> None:
    """`command` has the words that would run the stages again, if they are not one stage's."""
    from leptofit.cli.outcome import say_outcome, warnings_of
    from leptofit.cli.results import print_stages
    from leptofit.stages.run import run_stages
    from leptofit.workspace.paths import Workspace

    wording.set(worded)
    of_fits = bool({*stages} - {VALIDATE, REPORT})
    with warnings_of(command or f"{stages[0]} {dataset}", verbose, of_fits) as warn:
        folder = run_stages(Workspace.find(), dataset, stages, scheduler, warn, regions)
    (print_stages if verbose else say_outcome)(folder, stages)
