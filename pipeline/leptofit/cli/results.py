"""Stored results, as short tables in the terminal."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from leptofit.cli.console import aligned, say
from leptofit.cli.wording import worded
from leptofit.csv_files import read_csv_file
from leptofit.errors import Finding, LeptofitError, suggest
from leptofit.results.dataset import latest_table
from leptofit.results.frames import from_frame
from leptofit.results.names import COMPARISON_FILE, LSQ, MCMC, R0, REPORT, VALIDATE
from leptofit.results.records import LEAST_SCORED, BacktestScore, Estimate, R0Estimate
from leptofit.results.statuses import Misfit, Side, Status

MOST_ROWS = 60
_R0_HEADER = ("region", "model", "method", "R0", "95% interval", "remark")
_MISFITS = {
    Misfit.NEGATIVE: "has a negative compartment",
    Misfit.SOLVER: "fails the check of its solution",
}


def print_stages(folder: Path, stages: Sequence[str]) -> None:
    """Each R0 that the stages found, and where the results are."""

    def table(stage: str) -> pd.DataFrame:
        if MCMC in stages:
            return latest_table(folder, stage, Estimate)
        return read_csv_file(folder / stage / Estimate.file_name)

    rows = [
        _r0_cells(row.estimate, replace(row, method=stage))
        for stage in stages
        if stage not in (VALIDATE, REPORT)
        for row in from_frame(Estimate, table(stage))
        if row.quantity == R0
    ]
    if rows:
        regions = {name: rank for rank, name in enumerate(dict.fromkeys(row[0] for row in rows))}
        _print(_R0_HEADER, sorted(rows, key=lambda row: regions[row[0]]))
    last = folder / stages[-1]
    say(f"Open {last / 'index.html'}" if stages[-1] == REPORT else f"Wrote {last}")


def compared_r0s(results: Path, dataset: str | None) -> list[R0Estimate]:
    """Those of one dataset, or of all."""
    path = results / COMPARISON_FILE
    try:
        r0s = from_frame(R0Estimate, read_csv_file(path))
    except (OSError, ValueError):
        remedy = "Run 'dvc repro', or 'leptofit compare' if the reports are made."
        raise LeptofitError(Finding("is missing or damaged.", remedy, str(path))) from None
    if dataset and dataset not in (names := dict.fromkeys(row.dataset for row in r0s)):
        remedy = f"{suggest(dataset, names)} A new one is here once it has been run."
        raise LeptofitError(Finding(f"has no dataset '{dataset}'.", remedy, str(path)))
    return [row for row in r0s if not dataset or row.dataset == dataset]


def print_comparison(results: Path, r0s: Sequence[R0Estimate]) -> None:
    path = results / COMPARISON_FILE
    for dataset in dict.fromkeys(row.dataset for row in r0s):
        print(f"{dataset}: {results / dataset / REPORT / 'index.html'}")
        own = [row for row in r0s if row.dataset == dataset]
        own = [replace(x, model=f"{x.model} ({x.r0_of})") if x.r0_of else x for x in own]
        print(*_lines(_R0_HEADER, [_r0_cells(row.r0, row) for row in own]), sep="\n")
        print()
    say(f"Open {results / 'index.html'}. The plots are beside each page, as PNG files;")
    say(f"{results / 'comparison.png'} has every R0, and {path} the numbers.")


def print_scores(table: pd.DataFrame) -> None:
    def cell(value: float | None, form: str) -> str:
        return "" if value is None else format(value, form)

    scores = from_frame(BacktestScore, table)
    rows = [
        (
            row.region,
            row.model,
            row.measure,
            cell(row.points, "d"),
            cell(row.wis, ".3g"),
            cell(row.skill, ".2f"),
            cell(row.coverage_50, ".0%"),
            cell(row.coverage_90, ".0%"),
            f"{row.unsound_fits} fits failed or are unsound" if row.unsound_fits else "",
        )
        for row in scores
    ]
    header = "region", "model", "measure", "points", "score", "to baseline", "in 50%", "in 90%", ""
    _print(header, rows)
    say("The score is the mean weighted interval score: lower is better. The baseline forecasts")
    say("the past's average and season. 'leptofit report' adds these scores to the report.")
    if any(row.skill is None and row.relative_wis is not None for row in scores):
        say(f"A ratio to the baseline needs {LEAST_SCORED} points or more: raise --origins.")


def _r0_cells(r0: float | None, row: Estimate | R0Estimate) -> tuple[str, ...]:
    value, interval = "-", ""
    if r0 is not None and (row.low is not None or row.high is not None):
        value = f"{r0:#.4g}"
        interval = " to ".join("open" if x is None else f"{x:#.4g}" for x in (row.low, row.high))
    elif r0 is not None and row.method != LSQ:
        value = f"{r0:.3g}"
    return row.region, row.model, row.method, value, interval, _remark(row)


def _remark(row: Estimate | R0Estimate) -> str:
    if row.status != Status.OK:
        return row.status
    if row.misfit:
        return _MISFITS.get(row.misfit, "does not follow the data")
    if row.method == LSQ and row.low is None and row.high is None:
        return "not determined"
    if isinstance(row, R0Estimate) and row.survey_only:
        return "set by a survey"
    if isinstance(row, R0Estimate) and row.side == Side.DEPENDS:
        return "its side of 1 depends on assumptions"
    return f"set by {row.verdict.replace('-', ' ')}" if row.verdict else ""


def _lines(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """The first three cells of a row are names, which are not translated."""
    cells = [[*row[:3], *(worded(cell, "cell") for cell in row[3:])] for row in rows]
    return aligned([[worded(cell, "cell") for cell in header], *cells])


def _print(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    print(*_lines(header, rows[:MOST_ROWS]), sep="\n")
    if len(rows) > MOST_ROWS:
        say(f"... and {len(rows) - MOST_ROWS:,} more rows.")
