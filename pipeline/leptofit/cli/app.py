"""The list of commands."""

from typing import Annotated

import typer

from leptofit.cli import models, pages, stages, tables
from leptofit.cli.language import begin_command
from leptofit.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"leptofit {__version__}")
        raise typer.Exit


@app.callback()
def leptofit(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Calibrate disease models against regional surveillance data.

    Example: leptofit init study
    """
    begin_command()


app.add_typer(stages.app)
app.add_typer(pages.app)
app.add_typer(tables.app)
app.add_typer(models.app)
