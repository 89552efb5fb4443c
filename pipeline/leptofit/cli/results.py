"""Stored results, as short tables in the terminal."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from leptofit.cli.console import aligned
from leptofit.csv_files import read_csv_file
from leptofit.errors import Finding, LeptofitError
from leptofit.report.results import METHODS

MOST_ROWS = 60
_COMPARED = "dataset region model method r0 low high verdict status misfit r0_of"


def print_stages(folder: Path, stages: Sequence[str]) -> None:
    """Each R0 that the stages found, and where the results are."""
    tables = [
        read_csv_file(folder / stage / "estimates.csv")
        .query("quantity == 'R0'")
        .assign(method=stage)
        for stage in stages
        if stage in METHODS
    ]
    if tables:
        print_r0(pd.concat(tables).rename(columns={"estimate": "r0"}))
    last = folder / stages[-1]
    print(f"Open {last / 'index.html'}" if stages[-1] == "report" else f"Wrote {last}")


def print_comparison(results: Path) -> None:
    path = results / "comparison.csv"
    try:
        table = read_csv_file(path)[_COMPARED.split()]
    except (OSError, KeyError, ValueError):
        remedy = "Run 'dvc repro', or 'leptofit compare' if the reports are made."
        raise LeptofitError(Finding("is missing or damaged.", remedy, str(path))) from None
    for dataset, rows in table.groupby("dataset", sort=False):
        print(f"{dataset}: {results / str(dataset) / 'report' / 'index.html'}")
        print_r0(
            rows.assign(model=rows["model"] + (" (" + rows["r0_of"].astype("str") + ")").fillna(""))
        )
        print()
    print(f"Open {results / 'index.html'}. The plots are beside each page, as PNG files;")
    print(f"{results / 'comparison.png'} has every R0, and {path} the numbers.")


def print_r0(table: pd.DataFrame) -> None:
    words = ["verdict", "misfit"]
    table = table.assign(**table.reindex(columns=words).astype(object).fillna(""))
    table = table.iloc[pd.factorize(table["region"])[0].argsort(kind="stable")]
    rows = [
        (
            row.region,
            row.model,
            row.method,
            *_r0(row.r0, row.low, row.high, row.method),
            _remark(row),
        )
        for row in table.itertuples()
    ]
    _print(("region", "model", "method", "R0", "95% interval", "remark"), rows)


def print_scores(table: pd.DataFrame) -> None:
    forms = dict.fromkeys(["region", "model", "measure", "points"], "") | {"wis": ".3g"}
    forms |= {"relative_wis": ".2f", "coverage_50": ".0%", "coverage_90": ".0%"}
    rows = [
        (
            *("" if pd.isna(row[name]) else format(row[name], forms[name]) for name in forms),
            f"{n} fits failed or did not converge" if (n := row["unsound_fits"]) else "",
        )
        for row in table.to_dict("records")
    ]
    header = "region", "model", "measure", "points", "score", "to baseline", "in 50%", "in 90%", ""
    _print(header, rows)
    print("The score is the mean weighted interval score: lower is better. The baseline forecasts")
    print("the past's average and season. 'leptofit report' adds these scores to the report.")


def _r0(r0: float, low: float, high: float, method: str) -> tuple[str, str]:
    if method == "naive":
        return "-" if pd.isna(r0) else f"{r0:.3g}", ""
    if pd.isna(low) and pd.isna(high):
        return "-", ""
    return f"{r0:#.4g}", " to ".join("open" if pd.isna(x) else f"{x:#.4g}" for x in (low, high))


def _remark(row: pd.Series) -> str:
    if row.status != "ok":
        return row.status
    if row.misfit:
        return "does not follow the data"
    if row.method == "lsq" and pd.isna(row.low) and pd.isna(row.high):
        return "not determined"
    return f"set by {row.verdict.replace('-', ' ')}" if row.verdict else ""


def _print(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    print(*aligned([header, *rows[:MOST_ROWS]]), sep="\n")
    if len(rows) > MOST_ROWS:
        print(f"... and {len(rows) - MOST_ROWS:,} more rows.")
