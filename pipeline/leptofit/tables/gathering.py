"""The files of a dataset, read so that each helps with the others."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from leptofit.errors import Answer, Finding, Flag, LeptofitError
from leptofit.tables.cells.numbers import number
from leptofit.tables.growth.appending import appended
from leptofit.tables.growth.recipe import Recipe
from leptofit.tables.growth.undated import read_in_its_year
from leptofit.tables.log import Log, Table
from leptofit.tables.needs import Needs
from leptofit.tables.obedience import check_obeyed
from leptofit.tables.options import SWITCHES, TABLES, Options, typed
from leptofit.tables.reading.reader import read_table
from leptofit.tables.request import Request
from leptofit.tables.sheets.dataframe import NamedFrame
from leptofit.tables.sheets.files import SheetCache
from leptofit.tables.tidy import tidy

Given = str | os.PathLike[str] | int | NamedFrame


@dataclass
class Gathered:
    tables: dict[str, Table] = field(default_factory=dict)
    new: dict[str, Table] = field(default_factory=dict)
    """What the files that were given hold, before any is added to the dataset's own."""
    recipes: dict[str, Recipe] = field(default_factory=dict)
    """How those were read."""

    @property
    def leader(self) -> Table | None:
        """The table that decides the regions: that of cases, or else of surveys."""
        return next(iter(self.tables.values()), None)


@dataclass
class Gathering:
    """The tables that a user gives, with those that the dataset has."""

    name: str
    sources: Mapping[str, Sequence[Given]]
    stored: Mapping[str, Path] = field(default_factory=dict)
    """Read without flags. A table that is given replaces its own, or if `recipes` has it, grows."""
    recipes: Mapping[str, Recipe] = field(default_factory=dict)
    cache: SheetCache = field(default_factory=SheetCache)
    excused: Sequence[Flag] = ()
    """Flags that no table need obey, as they may be for the boundaries."""

    def gather(self, needs: Needs, flags: Sequence[Flag] = ()) -> Gathered:
        """The faults of all tables come at once, but a question comes alone."""
        found, faults = Gathered(), list[Finding]()
        for kind in TABLES:
            try:
                self._add(kind, found, needs, flags)
            except LeptofitError as error:
                faults += (self._scoped(finding, kind) for finding in error.findings)
                if all(finding.answers for finding in error.findings):
                    break
        in_cells = [fault for table in found.tables.values() for fault in table.log.faults]
        if faults:
            raise LeptofitError(*in_cells, *faults)
        if not in_cells:
            check_obeyed([x for x in flags if x not in self.excused], list(found.new.values()))
        return found

    def _add(self, kind: str, found: Gathered, needs: Needs, flags: Sequence[Flag]) -> None:
        source, old = self._source(kind, found), None
        if kind in self.stored and (kind in self.recipes or not source):
            old = read_table(self.stored[kind], Request(kind, needs, stored=True), self.cache)
        if not source:
            found.tables |= {kind: old} if old else {}
            return
        recipe = self.recipes.get(source, Recipe())
        given = [flag for flag in flags if flag.table in ("", source, kind)]
        request = Request(
            kind,
            needs,
            Options.of(recipe.with_flags(given)),
            Options.of(recipe.known),
            letters=recipe.letters_beside(given),
            among_others=len(self.sources) > 1,
            found_as=source,
        )
        if found.leader:
            request = self._following(request, found.leader, given)
        new = found.new[kind] = self._read(self.sources[source], request, old, found.leader)
        if source == kind and new.header:
            recipe.report(given, new)
            found.recipes[kind] = recipe.after(given, new)
        table = new
        if old:
            duplicates = Options.of(given, kind).duplicates
            table, reach = appended(old, new, request, recipe.reach, duplicates)
            if kind in found.recipes:
                found.recipes[kind] = replace(found.recipes[kind], reach=reach)
        found.tables[kind] = table
        table.log.faults = [self._scoped(fault, kind) for fault in table.log.faults]

    def _source(self, kind: str, found: Gathered) -> str | None:
        """Whose files hold a table. A population beside new cases does not replace a stored one."""
        if kind in self.sources:
            return kind
        is_beside = (
            kind == "population" and "cases" in found.new and found.new["cases"].has_population
        )
        return "cases" if is_beside and (kind not in self.stored or kind in self.recipes) else None

    def _following(self, request: Request, leader: Table, given: list[Flag]) -> Request:
        """`--region` has chosen the leader's regions, and `--year` may have been meant for it."""
        dating = {flag.table for flag in given if flag.name in ("year", "covers")}
        was_for_leader = not leader.log.obeyed.isdisjoint({("year",), ("covers",)})
        is_population = request.table == "population"
        names = set(leader.frame.get("region", [self.name]))
        return replace(
            request,
            options=request.options.model_copy(update={"region": ()}),
            several=was_for_leader
            and request.table not in dating
            and request.found_as == request.table,
            spare_year=_last_year(leader.frame) if is_population else None,
            regions=names if request.options.region or is_population else (),
        )

    def _read(
        self, given: Sequence[Given], request: Request, old: Table | None, leader: Table | None
    ) -> Table:
        if request.table == "population" and any(map(_is_number, given)):
            return _constant(given, request.spare_year, leader)
        files = [each if isinstance(each, NamedFrame) else Path(str(each)) for each in given]
        request = replace(request, earlier=old.frame if old else None)
        return read_in_its_year(lambda asked: read_table(files, asked, self.cache), request)

    def _scoped(self, finding: Finding, kind: str) -> Finding:
        """An answer about one file must not change how the others are read."""
        others = (each for other in self.sources.keys() - {kind} for each in self.sources[other])
        if all(map(_is_number, others)) or kind not in self.sources:
            return finding
        remedy, answers = finding.remedy, []
        for answer in finding.answers:
            flags = tuple(_confined(flag, kind) for flag in answer.flags)
            answers.append(Answer(flags, answer.meaning))
            remedy = remedy.replace(f"  {typed(*answer.flags)}", f"  {typed(*flags)}")
        return replace(finding, remedy=remedy, answers=tuple(answers))


def _confined(flag: Flag, kind: str) -> Flag:
    """A sheet's name, or a heading other than a date's, says by itself which file is meant."""
    if flag.name == "column":
        role, _, heading = flag.value.partition("=")
        is_clear = len(heading) > 2 and role not in ("date", "ignore")
    else:
        is_clear = flag.name in (*SWITCHES, "where", "sum_over", "sheet")
    return flag if is_clear or (flag.name, kind) == ("year", "cases") else flag._replace(table=kind)


def _last_year(frame: pd.DataFrame) -> int | None:
    days = frame.get("start", frame.get("date"))
    return int(days.max().year) if days is not None and len(days) else None


def _is_number(given: Given) -> bool:
    is_text = not isinstance(given, NamedFrame)
    return is_text and number(str(given)) is not None and not Path(str(given)).exists()


def _constant(given: Sequence[Given], year: int | None, leader: Table | None) -> Table:
    log = Log("--population")
    if len(given) > 1:
        raise log.stop("is a number, and is given again.", "Give one number, or else files.")
    if leader and "region" in leader.frame and leader.frame["region"].nunique() > 1:
        remedy = "Give a file with the population of each, or choose one with --region."
        raise log.stop("is one number, but there are several regions.", remedy)
    found = number(str(given[0]))
    assert found is not None
    people = found.whole
    frame = pd.DataFrame({"year": [year or 2000], "population": [people], "source": "typed in"})
    log.notes.append(f"The population is {people:,.0f} throughout.")
    return Table("population", tidy(frame, "population", (), (), log), log)
