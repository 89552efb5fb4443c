"""From a user's files to one tidy table."""

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import replace

import pandas as pd

from leptofit.errors import Finding, LeptofitError
from leptofit.tables.cells.vocabulary import counted, quoted
from leptofit.tables.layout.captions import telling
from leptofit.tables.log import Log, Table
from leptofit.tables.options import Options
from leptofit.tables.parts.choosing import ChosenParts, choose_parts
from leptofit.tables.parts.naming import regions_by_name, warn_of_other_subjects
from leptofit.tables.parts.part import Part, kind_by_flags
from leptofit.tables.reading.block import BlockRead, read_block
from leptofit.tables.reading.names import chosen_regions, warn_of_other_region
from leptofit.tables.reading.population import in_one_unit
from leptofit.tables.reading.subtotals import regions_that_are_sums
from leptofit.tables.request import Request
from leptofit.tables.series.assembling import as_series, without_repeats
from leptofit.tables.series.joining import join, overlap
from leptofit.tables.series.nested import subtotal_rows
from leptofit.tables.sheets.files import SheetCache, Source
from leptofit.tables.sheets.ledger import CHECKED, USED, Account
from leptofit.tables.tidy import measures_of

_Result = BlockRead | LeptofitError


def read_table(
    sources: Source | list[Source], request: Request, cache: SheetCache | None = None
) -> Table:
    """Faults in single cells and rows are in the table's log; any other is raised."""
    cache, account, options = cache or SheetCache(), Account(), request.options
    listed = sources if isinstance(sources, list) else [sources]
    files = list(dict.fromkeys(cache.open(source, options) for source in listed))
    logs = [deepcopy(file.log) for file in files]
    choices = [
        choose_parts(f.sheets, request, account, log) for f, log in zip(files, logs, strict=True)
    ]
    parts = [part for choice in choices for part in choice.parts]
    kind = request.table or kind_by_flags(parts, options) or _kind(parts)
    request = replace(request, table=kind, several=request.several or len(parts) > 1)

    reads = _read_parts(choices, request)
    if totals := _sums_of_all(reads, request):
        reads = _read_parts(choices, replace(request, sums=totals))
    table = _joined(reads, parts, logs)
    table.sheets = tuple(name for file in files for sheet in file.sheets for name in sheet.names)
    if options.region:
        _choose_regions(table, [name for read in reads for name in read.regions], options)
    if len(reads) > 1:
        if kind == "population":
            table.frame["population"] = in_one_unit(table.frame, table.is_scaled, table.log).round()
        table.frame = without_repeats(table, options)
        if len(files) > 1 and not table.log.faults:
            warn_of_other_subjects(parts, "region" in table.frame, table.log)
    if ("regions_by_name",) in table.log.obeyed and kind in ("cases", "population"):
        sums = regions_that_are_sums(
            table.frame, kind, {*request.regions, *options.region}, table.log
        )
        table.frame = table.frame[~table.frame["region"].isin(sums)]
    for read in reads:
        account.merge(read.account)
    if not request.stored and len(table.frame):
        _drop_subtotals(table, account, options)
        table.frame = as_series(table, request)
    table.log.notes += account.notes()
    return table


def _drop_subtotals(table: Table, account: Account, options: Options) -> None:
    """Rows that give their own first and last days are meant as they stand."""
    if table.kind != "cases" or "start" not in table.frame or options.cumulative:
        return
    if not {"start", "end"} <= set(table.header) and (rows := subtotal_rows(table.frame)):
        count = int(table.frame.loc[rows, measures_of(table.frame)].count().sum())
        account.counts.update({USED: -count, CHECKED: count})
        table.log.notes.append("Longer periods that equal the rows inside them are subtotals.")
        table.frame = table.frame.drop(rows)


def _kind(parts: list[Part]) -> str:
    places = {part.kind: part.origin.place for part in parts if part.kind}
    if len(places) > 1:
        one, other = list(places)[:2]
        message = f"looks like a table of {other}, and {places[one]} like one of {one}."
        remedy = f"Read them one at a time, or pass --table {one} if both are that."
        raise LeptofitError(Finding(message, remedy, places[other]))
    return next(iter(places), "cases")


def _read_parts(choices: list[ChosenParts], request: Request) -> list[BlockRead]:
    """A part that leaves something open is read again with what the others have shown."""
    parts = [part for choice in choices for part in choice.parts]
    captions = dict(zip(parts, telling([part.captions for part in parts]), strict=True))

    def read(part: Part, known: Options) -> _Result:
        try:
            return read_block(part.block, captions[part], request, Log(part.origin.place, known))
        except LeptofitError as error:
            return error

    results = {part: read(part, request.known) for part in parts}
    if len(parts) > 1 and (shown := _shown(results.values())):
        for part, result in results.items():
            if isinstance(result, LeptofitError) or "" in result.table.log.shown.values():
                results[part] = read(part, request.known.model_copy(update=shown))
    for choice in choices:
        if choice.doubt and not _are_one_table([results[p] for p in choice.parts], choice.strict):
            raise choice.doubt
    if errors := [result for result in results.values() if isinstance(result, LeptofitError)]:
        is_question = errors[0].findings[-1].answers
        raise errors[0] if is_question else LeptofitError(*(f for e in errors for f in e.findings))
    reads = [result for result in results.values() if isinstance(result, BlockRead)]
    if request.options.regions_by_name and all(names := regions_by_name(parts)):
        for each, name in zip(reads, names, strict=True):
            _name_region(each, name, request.options)
    return reads


def _sums_of_all(reads: list[BlockRead], request: Request) -> set[str]:
    """Regions that some part has kept, though another or all together show them to be totals."""
    options, kind = request.options, request.table
    if len(reads) < 2 or kind not in ("cases", "population") or options.regions_by_name:
        return set()
    if reads[0].table.is_line_list or options.region:
        return set()
    frame = join([read.table for read in reads], "").frame
    sums = {name for read in reads for name in read.sums}
    sums.update(regions_that_are_sums(frame, kind, {*request.regions}, Log("")))
    sums -= {name for read in reads if read.has_no_sums for name in read.regions}
    is_needed = any(sums.intersection(read.regions) - {*read.sums} for read in reads)
    return sums if is_needed else set()


def _shown(results: Iterable[_Result]) -> dict[str, str]:
    """What the parts show without contradicting one another."""
    logs = [result.table.log for result in results if isinstance(result, BlockRead)]
    found = {(name, value) for log in logs for name, value in log.shown.items() if value}
    return {name: value for name, value in found if sum(name == other for other, _ in found) == 1}


def _are_one_table(results: list[_Result], strict: bool) -> bool:
    """If none can be read, their own errors say more than a doubt would."""
    tables = [result.table for result in results if isinstance(result, BlockRead)]
    if len(tables) < len(results):
        return not (strict and tables)
    try:
        figures = overlap(tables)
    except LeptofitError:
        return False
    return figures.empty or not (strict or (figures > 1).any(axis=None))


def _joined(reads: list[BlockRead], parts: list[Part], files: list[Log]) -> Table:
    others = f" and {counted(len(files) - 1, 'other file')}" if len(files) > 1 else ""
    table = join([read.table for read in reads], files[0].file + others)
    log, notes = table.log, [note for file in files for note in file.notes]
    if names := [" ".join(part.origin.names) for part in parts if part.origin.names]:
        notes.insert(0, f"Read {quoted(names)}.")
    log.notes[1:1], log.shown = notes, _shown(reads)
    for file in files:
        log.warnings += file.warnings
        log.obeyed |= file.obeyed
        log.defied |= file.defied
    return table


def _name_region(read: BlockRead, name: str, options: Options) -> None:
    frame, log = read.table.frame, read.table.log
    if "region" not in frame:
        if new := dict(options.rename).get(name):
            log.obey("rename", name, new)
        frame.insert(0, "region", pd.Series(new or name, frame.index, "str"))
        read.regions = [new or name]
        log.obey("regions_by_name")


def _choose_regions(table: Table, names: list[str], options: Options) -> None:
    """Of a table that has no regions, `--region` gives the name."""
    frame, log = table.frame, table.log
    if "region" in frame:
        kept = chosen_regions(
            list(dict.fromkeys([*frame["region"].unique(), *names])), options.region, log
        )
        table.frame = frame[frame["region"].isin(kept)]
    elif len(options.region) == 1:
        warn_of_other_region(table.title, options.region[0], log)
        frame.insert(0, "region", pd.Series(options.region[0], frame.index, "str"))
    else:
        return
    log.obeyed |= {("region", name) for name in options.region}
