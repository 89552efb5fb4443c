"""The files of a new dataset, read so that each helps with the others."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import pandas as pd

from leptofit.errors import Finding, LeptofitError
from leptofit.tables.cells import region_names
from leptofit.tables.cells.numbers import number
from leptofit.tables.dataset import in_file_order
from leptofit.tables.log import Log, Table
from leptofit.tables.needs import Needs
from leptofit.tables.reading.options import Options
from leptofit.tables.reading.reader import Request, check_names, read_table
from leptofit.tables.sheets.dataframe import NamedFrame
from leptofit.tables.tidy import tidy

Source = str | os.PathLike[str] | int | NamedFrame


def gather(
    name: str, sources: Mapping[str, Source], kept: Mapping[str, Path], needs: Needs, flags: Options
) -> dict[str, Table]:
    """Read the `sources` with the flags, and the dataset's `kept` tables without."""
    tables, faults = dict[str, Table](), list[Finding]()
    for kind in ("cases", "surveys", "population", "covariates"):
        leader = next(iter(tables.values()), None)
        try:
            if kind in kept:
                tables[kind] = read_table(kept[kind], Request(kind, needs, stored=True))
            elif kind in sources:
                request = Request(kind, needs, flags, follows=leader is not None)
                tables[kind] = _read(sources[kind], request, leader, name)
            elif kind == "population" and "cases" in sources and leader and leader.has_population:
                same_sheet = flags.model_copy(update={"sheet": leader.sheets[:1]})
                tables[kind] = _read(
                    sources["cases"], Request(kind, needs, same_sheet), leader, name
                )
        except LeptofitError as error:
            faults += error.findings
    if faults:
        raise LeptofitError(
            *in_file_order(faults + [f for t in tables.values() for f in t.log.faults])
        )
    check_names(flags, list(tables.values()))
    return tables


def _read(source: Source, request: Request, leader: Table | None, name: str) -> Table:
    """`leader` is the table that decides the regions: that of cases, or else of surveys."""
    flags, is_population = request.options, request.table == "population"
    year = _last_year(leader.frame) if leader else None
    if is_population and not isinstance(source, NamedFrame) and _is_number(str(source)):
        return _constant(str(source), year, leader)
    given = source if isinstance(source, NamedFrame) else Path(str(source))
    if leader is None:
        table = read_table(given, request)
        if "region" not in table.frame and len(flags.region) == 1:
            table.frame.insert(0, "region", flags.region[0])
        return table
    # --year is meant for the cases, and is only a last resort for the population.
    own = flags.model_copy(update={"region": (), "year": None if is_population else flags.year})
    table = read_table(given, replace(request, options=own, spare_year=flags.year or year))
    if "region" in table.frame and (flags.region or is_population):
        _keep_regions(table, set(leader.frame.get("region", [name])))
    return table


def _keep_regions(table: Table, names: set[str]) -> None:
    """Faults in the rows of other regions do not matter. Their names may, to suggest one."""
    matched = region_names.match(names, table.frame["region"].unique())
    if len(matched) == len(names) or (matched and table.kind != "population"):
        table.frame = table.log.narrow(table.frame, matched.values())


def _last_year(frame: pd.DataFrame) -> int | None:
    days = frame.get("start", frame.get("date"))
    return int(days.max().year) if days is not None and len(days) else None


def _is_number(text: str) -> bool:
    return number(text) is not None and not Path(text).exists()


def _constant(text: str, year: int | None, leader: Table | None) -> Table:
    log, found = Log("--population"), number(text)
    if leader and "region" in leader.frame and leader.frame["region"].nunique() > 1:
        remedy = "Give a file with the population of each, or choose one with --region."
        raise log.stop("is one number, but there are several regions.", remedy)
    assert found is not None
    people = round(found.value * 1000) if found.doubtful else found.value
    frame = pd.DataFrame({"year": [year or 2000], "population": [people], "source": "typed in"})
    log.notes.append(f"The population is {people:,.0f} throughout.")
    return Table("population", tidy(frame, "population", (), (), log), log)
