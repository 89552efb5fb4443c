"""The commands that read a user's files."""

from collections.abc import Callable
from inspect import Parameter, Signature, signature
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

import leptofit
from leptofit.cli.console import print_csv, remark, say, warn
from leptofit.cli.language import ask_for
from leptofit.cli.options import option
from leptofit.cli.wording import worded

app = typer.Typer()

_READING_FLAGS = {
    "sheet": ("NAME", "A sheet, or a file in a ZIP; repeat it for more."),
    "cells": ("A5:F40", "Where the table is in its sheet."),
    "encoding": ("NAME", "The code page of text that is not Unicode."),
    "column": ("ROLE=HEADING", "Which column is which, as in cases=Jumlah."),
    "where": ("HEADING=VALUE", "Read only the rows that have this value; != leaves them out."),
    "sum_over": ("HEADING", "Add up the rows that differ in this column."),
    "duplicates": ("first|last|sum", "What to do with rows of one region and period."),
    "region": ("NAME", "Keep only this region; repeat it for more."),
    "rename": ("OLD=NEW", "Rename a region, so that two files agree."),
    "year": ("YYYY", "The year of a table that names none."),
    "covers": ("PERIOD", "The month or other period of a table that names none."),
    "date_order": ("dmy|mdy", "Whether the day or the month comes first."),
    "weeks": ("iso|epi|jan1", "Whether weeks start on Monday, on Sunday or on 1 January."),
    "period": ("UNIT", "Count rows by day, week, month, quarter or year."),
    "observed_until": ("DATE", "Leave out the periods that end after it."),
    "decimal": ("point|comma", "The decimal mark."),
    "dash": ("zero|unknown", "What a '-' means."),
    "missing": ("TEXT", "A text or a code that stands for no figure."),
    "absent": ("zero|unknown", "What a period without a row means."),
    "skip_faults": ("", "Leave out faulty cells and rows, and warn of each."),
    "cumulative": ("", "The counts are running totals."),
    "line_list": ("", "Each row is one case."),
    "regions_across": ("", "Each column of figures is a region."),
    "regions_by_name": ("", "Each file or sheet is a region, and has its name."),
    "namesakes": ("", "Rows that repeat a region in a period are of other places."),
    "thousands": ("", "The population is in thousands."),
    "measure": ("NAME", "What a survey or an unnamed covariate measured."),
}
"""Any that has a value may be repeated, as it may differ between tables."""
_Language = Annotated[str | None, option("en|id", "The language of the messages.")]


class _TakesWildcards(TyperCommand):
    """A shell turns `--cases *.csv` into several words, of which each is one of those files."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        words, flag = args[:1], ""
        for before, word in pairwise(args):
            if word.startswith("-") or args[0].startswith("-"):
                flag = (
                    word if word in ("--cases", "--population", "--surveys", "--covariates") else ""
                )
            elif flag and before != flag:
                words.append(flag)
            words.append(word)
        return super().parse_args(ctx, words)


def _with_reading_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Spell out a command's `**flags`, since Typer makes its options from the signature."""
    *parameters, _ = signature(command).parameters.values()
    for name, (metavar, help) in _READING_FLAGS.items():
        kind = list[str] | None if metavar else bool
        flag = Annotated[kind, option(metavar, help, f"--{name.replace('_', '-')}")]  # type: ignore[valid-type]
        default = False if kind is bool else None
        parameters.append(Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=flag))
    vars(command)["__signature__"] = Signature(parameters)
    return command


@app.command()
@_with_reading_flags
def read(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...")],
    table: Annotated[
        str | None, option("KIND", "cases, population, surveys or covariates.")
    ] = None,
    language: _Language = None,
    **flags: Any,
) -> None:
    """Print spreadsheets or text tables as they are understood, as one tidy CSV. Writes nothing.

    Example: leptofit read kasus.xlsx --year 2023
    """
    from leptofit.tables.questions import condensed
    from leptofit.tables.summary import table_text

    ask_for(language, "--language")
    reading = leptofit.read(files, table=table, **flags)
    remark("\n".join(reading.notes))
    warn(condensed(reading.warnings))
    print_csv(table_text(reading.frame))


_Files = list[Path] | None


@app.command(cls=_TakesWildcards)
@_with_reading_flags
def add(
    name: Annotated[str, typer.Argument(metavar="NAME")],
    cases: Annotated[
        _Files, option("FILE", "Counts of cases and deaths; repeat it for more.")
    ] = None,
    population: Annotated[
        list[str] | None, option("FILE_OR_NUMBER", "Unless the cases have it.")
    ] = None,
    surveys: Annotated[_Files, option("FILE", "Numbers tested and positive.")] = None,
    covariates: Annotated[_Files, option("FILE", "Rainfall, floods and the like.")] = None,
    boundaries: Annotated[
        Path | None, option("FILE", "GeoJSON or TopoJSON of the regions, for maps.")
    ] = None,
    models: Annotated[str | None, option("A,B", "The models to fit; else those that suit.")] = None,
    fit_until: Annotated[str | None, option("DATE", "Hold out the rows that end after it.")] = None,
    append: Annotated[bool, option("", "Add these files' rows to a dataset.", "--append")] = False,
    replace: Annotated[bool, option("", "Replace these tables of a dataset.", "--replace")] = False,
    restore: Annotated[
        int | None, option("N", "Put back an earlier version of its tables.")
    ] = None,
    pool: Annotated[
        bool | None,
        option(
            "", "Let regions inform one another; the default for 4 or more.", "--pool/--no-pool"
        ),
    ] = None,
    language: _Language = None,
    **flags: Any,
) -> None:
    """Check a region's files, write them to data/NAME, and register them in params.yaml.

    Example: leptofit add demak --cases kasus.xlsx --population bps.csv
    """
    from leptofit.api.add import make
    from leptofit.api.change import DatasetChange
    from leptofit.cli.asking import ask, in_a_terminal
    from leptofit.tables.options import flags_of
    from leptofit.tables.questions import condensed
    from leptofit.workspace.paths import Workspace

    ask_for(language, "--language")
    given = {"cases": cases, "population": population, "surveys": surveys, "covariates": covariates}
    change = DatasetChange(
        name, given, models, fit_until, replace, append, restore, pool, boundaries
    )
    added = make(change, Workspace.find(), flags_of(flags), ask if in_a_terminal() else None)
    warn(condensed(added.warnings))
    for table, notes in added.notes.items():
        print(added.path_of(table), *map(worded, notes), sep="\n    ")
    if change.is_of_boundaries_alone:
        _after_boundaries(name, added.saved)
        return
    if (append or restore is not None) and not added.saved and pool is None:
        say(f"The tables of '{name}' are unchanged.")
        return
    fitted = ", ".join(added.models)
    if append:
        say(f"Added to '{name}', to be fitted with {fitted}.")
    elif restore is None:
        say(f"Added '{name}', to be fitted with {fitted}.")
    else:
        say(f"Restored version {restore} of '{name}', to be fitted with {fitted}.")
    if added.pooled:
        say("Its regions are pooled, so that each informs the others.")
        say(f"To fit them one by one: leptofit add {name} --replace --no-pool")
    if added.saved:
        say(f"To undo this: leptofit add {name} --restore {added.saved}")
    say(f"Now run 'dvc repro', or 'leptofit run {name}'.")


def _after_boundaries(name: str, saved: int | None) -> None:
    if not saved:
        say(f"The boundaries of '{name}' are unchanged.")
        return
    say(f"To undo this: leptofit add {name} --restore {saved}")
    say(f"To draw the maps, run 'leptofit validate {name}' and then 'leptofit report {name}'.")
