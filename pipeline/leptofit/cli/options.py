"""The one way in which commands declare an option that has no default to show."""

from typing import Annotated, Any

import typer


def option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


VerboseOption = Annotated[bool, option("", "Print every row and warning.", "--verbose", "-v")]
