"""The commands that make a workspace and run its stages."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

import leptofit
from leptofit.api.backtest import HORIZON, ORIGINS
from leptofit.cli.console import warn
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
    print(f"The workspace in {folder} is ready. Go there and run 'dvc repro'.")


@app.command()
def run(
    dataset: DatasetArgument,
    until: Annotated[
        str, typer.Option(metavar="STAGE", help="validate, naive, lsq, mcmc or report.")
    ] = REPORT,
    scheduler: SchedulerOption = None,
) -> None:
    """Run a dataset's stages in one go, without DVC or Git.

    Example: leptofit run pati --until lsq
    """
    from leptofit.stages.run import stages_until

    _run(dataset, stages_until(until), scheduler)


@app.command()
def validate(dataset: DatasetArgument) -> None:
    """Stage 1: check a dataset's tables and models.

    Example: leptofit validate pati
    """
    _run(dataset, [VALIDATE])


@app.command()
def naive(dataset: DatasetArgument) -> None:
    """Stage 2: derive rates and R0 by the Pati paper's method.

    Example: leptofit naive pati
    """
    _run(dataset, [NAIVE])


@app.command()
def lsq(dataset: DatasetArgument, scheduler: SchedulerOption = None) -> None:
    """Stage 3: fit each model by least squares.

    Example: leptofit lsq pati
    """
    _run(dataset, [LSQ], scheduler)


@app.command()
def mcmc(dataset: DatasetArgument, scheduler: SchedulerOption = None) -> None:
    """Stage 4: sample each model's posterior, and judge it.

    Example: leptofit mcmc pati
    """
    _run(dataset, [MCMC], scheduler)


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

    scores = leptofit.backtest(
        dataset, origins=origins, horizon=horizon, region=region or (), scheduler=scheduler
    )
    print_scores(scores)


def _run(dataset: str, stages: Sequence[str], scheduler: str | None = None) -> None:
    from leptofit.cli.results import print_stages
    from leptofit.stages.run import run_stages
    from leptofit.workspace.paths import Workspace

    print_stages(run_stages(Workspace.find(), dataset, stages, scheduler, warn), stages)
