"""The commands that show stored results."""

from typing import Annotated

import typer

from leptofit.cli.console import say
from leptofit.cli.language import terminal_language
from leptofit.cli.options import VerboseOption
from leptofit.cli.stages import DatasetArgument, run_and_tell
from leptofit.results.names import REPORT

app = typer.Typer()


@app.command()
def report(
    dataset: DatasetArgument,
    region: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Draw this region's figures too; may be repeated."),
    ] = None,
    verbose: VerboseOption = False,
) -> None:
    """Stage 5: write a dataset's pages, figures and tables.

    Example: leptofit report pati
    """
    run_and_tell(dataset, [REPORT], verbose, regions=region or ())


@app.command()
def compare(verbose: VerboseOption = False) -> None:
    """Set the reports of all datasets side by side.

    Example: leptofit compare
    """
    from leptofit.cli.outcome import warnings_of
    from leptofit.stages.compare import compare
    from leptofit.workspace.paths import Workspace

    workspace = Workspace.find()
    with warnings_of("compare", verbose) as warn:
        warn(compare(workspace))
    say(f"Open {workspace.results / 'index.html'}")


@app.command()
def show(
    dataset: Annotated[
        str | None, typer.Argument(metavar="[DATASET]", help="List every fit of this one.")
    ] = None,
    verbose: VerboseOption = False,
) -> None:
    """Print each dataset's finding and R0, and which page to open.

    Example: leptofit show
    """
    from leptofit.cli.overview import print_overview
    from leptofit.cli.results import compared_r0s, print_comparison
    from leptofit.workspace.paths import Workspace

    workspace = Workspace.find()
    r0s = compared_r0s(workspace.results, dataset)
    if dataset or verbose:
        print_comparison(workspace.results, r0s)
    else:
        print_overview(workspace.results, r0s, terminal_language())
