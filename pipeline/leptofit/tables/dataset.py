"""A dataset's tables, read together and checked against one another."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path

import pandas as pd

from leptofit.errors import MOST_SHOWN, Finding, Flag, LeptofitError, suggest
from leptofit.tables import plausibility
from leptofit.tables.cells import region_names
from leptofit.tables.cells.vocabulary import fold, says
from leptofit.tables.checks.rules import RULES
from leptofit.tables.conflicts import covariate_faults, interval_faults
from leptofit.tables.intervals import is_dated
from leptofit.tables.log import Log, Table
from leptofit.tables.needs import Needs
from leptofit.tables.options import typed
from leptofit.tables.questions import condensed, in_file_order, with_flags_of
from leptofit.tables.reading.reader import read_table
from leptofit.tables.region import Region
from leptofit.tables.request import Request
from leptofit.tables.series.joining import warn_of_cities
from leptofit.tables.tidy import tidy

_ONE_FOR_ALL = " To use one station for all regions, pass --column covariates:region= to 'add'."


@dataclass
class Dataset:
    files: Mapping[str, str]
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    warnings: list[Finding] = field(default_factory=list)

    @property
    def region_names(self) -> pd.Series:
        """The name of each region, by its first row."""
        cases = self.tables["cases"]
        leading = cases if len(cases) else self.tables.get("surveys", cases)
        return leading["region"].drop_duplicates()

    def regions(self) -> list[Region]:
        """The regions of the case table in its order, or if it has no rows, of the surveys."""
        split = {
            table: dict(iter(frame.groupby("region", sort=False)))
            for table, frame in self.tables.items()
            if "region" in frame
        }
        shared = {table: frame for table, frame in self.tables.items() if table not in split}
        if not split["cases"]:
            split["cases"] = dict.fromkeys(split.get("surveys", {}), self.tables["cases"])
        return [
            Region(name, **{table: rows.get(name) for table, rows in split.items()}, **shared)
            for name in split["cases"]
        ]


def table_paths(folder: Path) -> dict[str, Path]:
    """The tables in a dataset's folder. With neither cases nor surveys, the cases are missing."""
    paths = {table: folder / f"{table}.csv" for table in RULES}
    found = {table: path for table, path in paths.items() if path.exists()}
    return found if "surveys" in found else {"cases": paths["cases"], **found}


def stored_tables(folder: Path) -> dict[str, Path]:
    return {table: path for table, path in table_paths(folder).items() if path.exists()}


def load_dataset(name: str, paths: Mapping[str, Path], needs: Needs) -> Dataset:
    """Read and check every table, and raise all the faults at once."""
    tables, faults = {}, list[Finding]()
    for table, path in paths.items():
        try:
            tables[table] = read_table(path, Request(table, needs, stored=True))
        except LeptofitError as error:
            faults += error.findings
    try:
        return check_dataset(name, tables, needs, faults, paths)
    except LeptofitError as error:
        hint = "Flags are those of 'leptofit add'."
        raise LeptofitError(*with_flags_of(condensed(error.findings), hint)) from None


def check_dataset(
    name: str,
    tables: Mapping[str, Table],
    needs: Needs,
    faults: Iterable[Finding] = (),
    paths: Mapping[str, Path] | None = None,
) -> Dataset:
    """Check tables against one another. `faults` are those of the `paths` that were not read."""
    logs = {kind: table.log for kind, table in tables.items()}
    files = {kind: str(path) for kind, path in (paths or {}).items()}
    dataset = Dataset(files | {kind: log.file for kind, log in logs.items()})
    dataset.tables = {kind: table.frame.copy() for kind, table in tables.items()}
    faults = [*faults, *(fault for log in logs.values() for fault in log.faults)]
    if "surveys" in tables and ("cases" not in dataset.files or _has_no_cases(dataset)):
        dataset.tables["cases"] = _no_cases(dataset.tables["surveys"], needs)
        dataset.files = {"cases": dataset.files["surveys"], **dataset.files}
        logs.setdefault("cases", Log(dataset.files["cases"]))
    warnings = list[Finding]()
    if "cases" in dataset.tables:
        faults += _name_regions(dataset, name, logs)
        found = [*_table_faults(dataset, needs, bool(faults)), *_population_faults(dataset, needs)]
        faults += map(logs["cases"].locate, found)
        if "covariates" in tables:
            overlaps = covariate_faults(dataset.tables["covariates"], dataset.files["covariates"])
            faults += map(logs["covariates"].locate, overlaps)
        warnings += [logs[kind].locate(each) for kind, each in _warnings(dataset, needs)]
    if faults:
        raise LeptofitError(*in_file_order(faults))
    dataset.warnings = in_file_order(
        [*(w for log in logs.values() for w in log.warnings), *warnings]
    )
    return dataset


def is_of_regions(frame: pd.DataFrame, names: Iterable[str]) -> pd.Series:
    """Covariates that name no region are those of every one."""
    return frame["region"].isin(names) if "region" in frame else pd.Series(True, frame.index)


def _has_no_cases(dataset: Dataset) -> bool:
    return "cases" in dataset.tables and dataset.tables["cases"].empty


def _no_cases(surveys: pd.DataFrame, needs: Needs) -> pd.DataFrame:
    keys = ["start", "end"] if is_dated(surveys) else ["time"]
    frame = pd.DataFrame(columns=keys, index=pd.Index([], int))
    return tidy(frame, "cases", sorted(needs.columns), (), Log(""))


def _name_regions(dataset: Dataset, default: str, logs: Mapping[str, Log]) -> list[Finding]:
    """Give every table the case table's names, or if it names no region, the one of the others."""
    named = {table: frame for table, frame in dataset.tables.items() if "region" in frame}
    leading = [table for table in ("cases", "surveys") if table in named and len(named[table])]
    naming = [named[leading[0]]] if leading else named.values()
    names = {name for frame in naming for name in frame["region"].unique()} or {default}
    if "cases" not in named and len(dataset.tables["cases"]):
        names = {*region_names.match([default], names).values()} or names
    faults = []
    for table, frame in dataset.tables.items():
        if table in named:
            matched = region_names.match(names, frame["region"].unique())
            renamed = {theirs: ours for ours, theirs in matched.items() if theirs != ours}
            warn_of_cities(renamed, frame, logs[table])
            if table == "population" and len(dataset.tables["cases"]):
                faults += _levels_differ(matched, logs["cases"], logs[table])
            if renamed:
                frame["region"] = frame["region"].map(renamed).fillna(frame["region"]).astype("str")
                pairs = [f"'{theirs}' is '{ours}'" for theirs, ours in sorted(renamed.items())]
                end = ", and so on." if len(pairs) > 6 else "."
                logs[table].notes.append(", ".join(pairs[:6]) + end)
        elif table == "covariates" and len(names) > 1:
            logs[table].notes.append(f"It names no region, so it serves all {len(names):,}.")
        else:
            frame.insert(0, "region", pd.Series(min(names), frame.index, "str"))
            if len(names) > 1 and len(frame):
                message = f"has no region column, but the dataset has {len(names)} regions."
                remedy = "Add a region column, or choose one region with --region."
                faults.append(Finding(message, remedy, dataset.files[table]))
    return faults


def _levels_differ(matched: Mapping[str, str], cases: Log, population: Log) -> list[Finding]:
    """Many a regency has a district of its own name, whose population is not the regency's."""
    ours, theirs = (fold(log.headings.get((0, "region"), "")) for log in (cases, population))
    if not matched or not says(theirs, "small_region") or says(ours, "small_region"):
        return []
    name, other = next(iter(matched.items()))
    heading = population.headings[0, "region"]
    message = f"'{other}' under '{heading}' may be only a part of '{name}'."
    remedy = f"For the whole, pass {typed(Flag('sum_over', heading))}."
    is_larger = region_names.parse(name).kind in ("regency", "city", "province")
    if is_larger and not region_names.parse(other).kind:
        return [Finding(message, remedy, population.file)]
    if len(matched) == 1:
        population.warn(message, remedy)
    return []


def _table_faults(dataset: Dataset, needs: Needs, rows_were_dropped: bool) -> Iterator[Finding]:
    cases, file = dataset.tables["cases"], dataset.files["cases"]
    read = sorted(needs.columns) or ["cases"]
    if not rows_were_dropped and cases[read].isna().all(axis=None):
        if not len(cases) and not len(dataset.tables.get("surveys", ())):
            yield Finding("has no rows.", "Add at least one row under the header.", file)
        elif "surveys" not in dataset.tables:
            remedy = "Name a column so and fill it, or choose a model that observes yours."
            yield Finding(f"has no figures under {' or '.join(read)}.", remedy, file)
    for table in ("surveys", "covariates"):
        if table in dataset.tables and is_dated(dataset.tables[table]) != is_dated(cases):
            message = "and the case table must both have dates, or both a time column."
            yield Finding(message, "Use the same in both.", dataset.files[table])
    yield from interval_faults(cases, sorted({"cases", "deaths"} | needs.totals), file)


def _population_faults(dataset: Dataset, needs: Needs) -> Iterator[Finding]:
    names, spare, others = dataset.region_names, [], []
    if "population" in dataset.tables:
        known = dataset.tables["population"].dropna(subset="population")["region"]
        others, spare = sorted(set(known)), sorted(set(known) - set(names))
        names = names[~names.isin(known)]
        remedy = f"Add its population to {dataset.files['population']}."
    elif needs.population and "population" not in dataset.files:
        remedy = "A model needs it: add a population table with region,year,population."
    else:
        return
    for n, (row, name) in enumerate(names.items()):
        hint = _misspelt(name, spare, others) if n < MOST_SHOWN else ""
        message = f"'{name}' has no population."
        yield Finding(message, remedy + hint, dataset.files["cases"], row, "region")


def _misspelt(name: str, spare: list[str], known: list[str]) -> str:
    """The regions of the population that have no cases are the likeliest to be meant."""
    close = get_close_matches(name.casefold(), [other.casefold() for other in spare], 1)
    close = close or get_close_matches(name.casefold(), [other.casefold() for other in known], 1)
    for other in known:
        if other.casefold() in close or len(known) == 1:
            flag = typed(Flag("rename", f"{name}={other}"))
            return f" Did you mean '{other}'? Then spell it alike, or pass {flag}."
    return ""


def _warnings(dataset: Dataset, needs: Needs) -> Iterator[tuple[str, Finding]]:
    """Each warning, and the table that it is about. A spare population is harmless."""
    names, files = dataset.region_names, dataset.files
    tables = {kind: rows[is_of_regions(rows, names)] for kind, rows in dataset.tables.items()}
    found = {"cases": [*plausibility.case_warnings(tables["cases"], files["cases"])]}
    found["cases"] += _totals_at_time_0(tables["cases"], needs, files["cases"])
    found["cases"] += plausibility.gap_warnings(
        tables["cases"], sorted(needs.totals), files["cases"]
    )
    if "population" in tables:
        found["cases"] += plausibility.size_warnings(
            tables["cases"], tables["population"], files["cases"]
        )
        found["population"] = [
            *plausibility.population_warnings(tables["population"], files["population"])
        ]
    if "covariates" in tables:
        found["covariates"] = [
            *plausibility.covariate_warnings(tables["covariates"], files["covariates"]),
            *plausibility.coverage_warnings(
                tables["cases"], tables["covariates"], files["covariates"]
            ),
        ]
    if "surveys" in tables:
        found["surveys"] = [*_unused_measures(tables["surveys"], needs, files["surveys"])]
    for kind in {"surveys", "covariates"} & set(tables):
        regions_there = dataset.tables[kind].get("region", pd.Series()).drop_duplicates()
        for row, name in regions_there[~regions_there.isin(names)][:MOST_SHOWN].items():
            message = f"'{name}' is not in the case table, so its rows are not used."
            remedy = suggest(name, names) + (_ONE_FOR_ALL if kind == "covariates" else "")
            found[kind].append(Finding(message, remedy, files[kind], row, "region"))
    return ((kind, finding) for kind, findings in found.items() for finding in findings)


def _totals_at_time_0(cases: pd.DataFrame, needs: Needs, file: str) -> Iterator[Finding]:
    if not is_dated(cases):
        for column in sorted(needs.totals):
            for row in cases.index[(cases["time"] == 0) & (cases[column] > 0)]:
                remedy = "A time is the end of its period: add 1 to each if the first is 0."
                message = "a total at time 0 covers no time, so it is not used."
                yield Finding(message, remedy, file, row, column)


def _unused_measures(surveys: pd.DataFrame, needs: Needs, file: str) -> Iterator[Finding]:
    for row, measure in surveys["measure"].drop_duplicates().items():
        if measure not in needs.measures:
            message = f"no model of this dataset observes '{measure}', so it is not used."
            yield Finding(message, suggest(measure, sorted(needs.measures)), file, row, "measure")
