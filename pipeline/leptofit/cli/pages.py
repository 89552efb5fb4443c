"""The commands that show stored results."""

from typing import Annotated

import typer

from leptofit.cli.console import warn
from leptofit.cli.stages import DatasetArgument
from leptofit.results.names import REPORT

app = typer.Typer()


@app.command()
def report(
    dataset: DatasetArgument,
    region: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Draw this region's figures too; may be repeated."),
    ] = None,
) -> None:
    """Stage 5: write a dataset's pages, figures and tables.

    Example: leptofit report pati
    """
    from leptofit.stages.run import run_stages
    from leptofit.workspace.paths import Workspace

    folder = run_stages(Workspace.find(), dataset, [REPORT], regions=region or ())
    print(f"Open {folder / REPORT / 'index.html'}")


@app.command()
def compare() -> None:
    """Set the reports of all datasets side by side.

    Example: leptofit compare
    """
    from leptofit.stages.compare import compare
    from leptofit.workspace.paths import Workspace

    workspace = Workspace.find()
    warn(compare(workspace))
    print(f"Open {workspace.results / 'index.html'}")


@app.command()
def show() -> None:
    """Print the R0 comparison, and where the pages and plots are.

    Example: leptofit show
    """
    from leptofit.cli.results import print_comparison
    from leptofit.workspace.paths import Workspace

    print_comparison(Workspace.find().results)
