"""The rows of all parts, as the one series for each region that the flags ask for."""

from dataclasses import replace

import pandas as pd

from leptofit.tables.cells.vocabulary import counted
from leptofit.tables.conflicts import merge_duplicates
from leptofit.tables.log import Table
from leptofit.tables.options import Options, answer
from leptofit.tables.request import Request
from leptofit.tables.series import absent, merging
from leptofit.tables.series.running import from_running_totals
from leptofit.tables.tidy import measures_of, tidy

MANY_REPEATS = 0.3
"""Files that share so many of their periods were not simply cut at an odd day."""


def without_repeats(table: Table, options: Options) -> pd.DataFrame:
    """Lists of cases add up. Counts that two files give must agree."""
    frame, log, measures = table.frame, table.log, measures_of(table.frame)
    repeats = frame.duplicated(merging.key_columns(frame))
    are_many = repeats.mean() > MANY_REPEATS
    if table.is_line_list and are_many and not options.duplicates:
        choices = [
            answer("if each list has other cases", duplicates="sum"),
            answer("if a later list holds the earlier's cases again", duplicates="last"),
        ]
        message = "several lists have cases in the same periods."
        raise log.ask(message, choices, frame.index[repeats][0])
    if options.duplicates and repeats.any():
        log.obey("duplicates")
    if options.duplicates == "sum" and table.kind == "covariates":
        return merging.mean_of_parts(frame, measures, log)
    if options.duplicates == "sum" or (table.is_line_list and not options.duplicates):
        return merging.add_parts(frame, measures, [])

    if repeats.any():
        log.notes.append(
            f"Counted once, as several parts have them: {counted(repeats.sum(), 'row')}."
        )
    before = len(log.faults)
    merged = merge_duplicates(frame, options, log, quiet=True)
    mostly_differ = len(log.faults[before:]) > repeats.sum() / 2
    for n, fault in enumerate(log.faults[before:], before):
        choices = sorted(fault.answers, key=lambda each: each.flags[0].value == "sum")
        remedy = fault.remedy
        if "region" not in frame:
            by_name = answer("if each file is a region", regions_by_name="")
            choices.insert(0 if are_many and mostly_differ else 2, by_name)
            remedy += " If each file is a region, pass --regions-by-name."
        log.faults[n] = replace(fault, remedy=remedy, answers=tuple(choices))
    return merged


def as_series(table: Table, request: Request) -> pd.DataFrame:
    frame, log, options = table.frame, table.log, request.options
    measures = measures_of(frame)
    is_of_cases, is_dated = table.kind == "cases", "start" in frame
    if is_of_cases and options.cumulative:
        log.obey("cumulative")
        if options.period and is_dated:
            frame = merging.last_of_period(frame, options, log)
        frame = from_running_totals(frame, measures, request.earlier, log)
    elif options.period and is_dated:
        frame = merging.by_period(frame, measures, is_of_cases, options, log)
    if is_of_cases and (options.cumulative or options.period):
        frame = tidy(frame, table.kind, measures, request.counts, log)
        if options.skip_faults:
            log.skip_faults()
    if is_of_cases and is_dated and len(frame):
        log.obey("absent")
        if table.has_absent_zeros(options):
            outline = frame if table.outline is None else table.outline
            frame = absent.with_absent_as_zero(frame, measures, outline, log)
        if not log.faults:
            absent.warn_of_flags(frame, options, log)
    return merging.in_order(frame)
