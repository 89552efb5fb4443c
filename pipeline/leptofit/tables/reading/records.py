"""The rows of a table, as one record for each row and period in it."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from leptofit.csv_files import unguard
from leptofit.tables.cells.periods import NEVER, When, years_in
from leptofit.tables.cells.vocabulary import fold, quoted, says
from leptofit.tables.log import STRIDE, Log
from leptofit.tables.reading import places
from leptofit.tables.reading.dates import DAY, MONTH, WEEK, YEAR, Dates, row_dates
from leptofit.tables.reading.options import Options
from leptofit.tables.reading.people import deaths_of
from leptofit.tables.reading.plan import Plan
from leptofit.tables.reading.roles import MEASURES, Column, row_measure
from leptofit.tables.reading.series import region_codes
from leptofit.tables.reading.spans import around_dates, days_of, enclosing
from leptofit.tables.reading.values import ColumnValues
from leptofit.tables.sheets.sheet import MAX_ROWS, Sheet, each
from leptofit.tables.tidy import PART


@dataclass
class TidyRows:
    frame: pd.DataFrame
    used: list[Column]


def records(
    body: Sheet,
    figures: ColumnValues,
    plan: Plan,
    spare_year: int | None,
    options: Options,
    log: Log,
) -> TidyRows:
    """`spare_year` is for a table that names no year."""
    by_period: dict[When, dict[str, list[Column]]] = defaultdict(dict)
    for (period, measure), its_columns in plan.figures.items():
        by_period[period][measure] = its_columns
    across = list(by_period) or [NEVER]
    if len(across) * len(body.rows) > MAX_ROWS:
        raise log.stop(f"has over {MAX_ROWS:,} periods.", "Keep only the rows that you need.")
    timed = plan.having("time")[:1] if not plan.having("start", "date") else []
    dates = Dates(np.zeros((len(body.rows), len(NEVER)), int), [], np.ones(len(body.rows), bool))
    if not timed and not (plan.table == "population" and across[0].year):
        dates = row_dates(body, plan, options, log)
    periods = [*dates.parts.T, *(body.cells[:, column.place] for column in timed)]
    periods += [*dates.ends.T] if dates.ends is not None else []
    labels, used = _labels(body, plan, places.groups(*periods), options, log)
    if timed:
        labels["time"] = figures[timed[0].place]

    blocks = []
    for slot, period in enumerate(across):
        columns = by_period[period]
        named = {name: cols[0] for name, cols in columns.items()} | used
        named |= dict(zip(("start", "end"), dates.columns, strict=False))
        for name, column in named.items():
            log.headings.setdefault((slot, name), column.name)
        values = {m: sum(figures[column.place] for column in cols) for m, cols in columns.items()}
        blocks.append(values)
    measures = dict.fromkeys(name for block in blocks for name in block)
    none = np.full(len(body.rows), np.nan)
    data = {name: np.tile(cells, len(across)) for name, cells in labels.items()}
    data |= {name: np.concatenate([b.get(name, none) for b in blocks]) for name in measures}
    if plan.is_line_list:
        data |= {"cases": np.ones(len(none)), "deaths": deaths_of(body, plan, log)}
    frame = pd.DataFrame(data, (np.arange(len(across))[:, None] * STRIDE + body.rows).ravel())
    if plan.by_row:
        frame = _spread(frame, next(iter(measures)), plan.table)
    if not timed:
        frame = _dated(frame, dates, across, plan, spare_year, options, log)
    if plan.by_row:
        frame = frame[frame.pop("measure").isin(MEASURES[plan.table])]
    return TidyRows(frame, [*used.values(), *timed, *dates.columns])


def _labels(
    body: Sheet, plan: Plan, periods: np.ndarray, options: Options, log: Log
) -> tuple[dict[str, np.ndarray], dict[str, Column]]:
    """Each row's region, part, measure and source, and the columns that they come from."""
    labels, used = dict[str, np.ndarray](), dict[str, Column]()
    if not plan.is_line_list and plan.having("source"):
        used["source"] = plan.having("source")[0]
    if (plan.by_row or plan.table == "surveys") and plan.having("measure"):
        used["measure"] = plan.by_row or plan.having("measure")[0]
    for name, column in used.items():
        labels[name] = each(body.cells[:, column.place], unguard)
    if plan.table == "surveys" and (options.measure or "measure" not in labels):
        labels["measure"] = np.full(len(periods), _survey_measure(plan, options, log), object)
    periods = places.groups(periods, labels.get("measure", periods))

    region = places.region_column(body, plan, periods)
    parts = places.part_columns(body, plan, region, options)
    part = places.groups(np.zeros(len(periods)), *(body.cells[:, c.place] for c in parts))
    labels[PART] = np.arange(len(periods)) if plan.is_line_list else part
    keys = places.groups(periods, labels[PART])
    if region:
        used["region"] = region
        labels["region"] = places.row_regions(body, plan, region, keys, options, log)
        keys = places.groups(keys, labels["region"])
    places.check_mixture(body, plan, keys, [*parts, *used.values()], options, log)
    if parts and not plan.is_line_list:
        log.notes.append(f"Rows are added up over {quoted(column.name for column in parts)}.")
        used |= {f"part {column.place}": column for column in parts}
    return labels, used


def _survey_measure(plan: Plan, options: Options, log: Log) -> str:
    if options.measure:
        return options.measure
    if any(says(text, "rats") for text in (fold(plan.title), *(c.words for c in plan.columns))):
        log.notes.append("The survey is of rats, so its measure is rat_carriage.")
        return "rat_carriage"
    remedy = "Add a column 'measure', or pass one such as --measure rat_carriage."
    raise log.stop("does not say what was surveyed.", remedy)


def _spread(frame: pd.DataFrame, column: str, table: str) -> pd.DataFrame:
    """Move each figure under the measure that its row names."""
    named = pd.Series(each(frame["measure"].to_numpy(object), row_measure), frame.index)
    if table == "population" and (named == "cases").any():
        named = named.where(named != "deaths", "")
    values = {measure: frame[column].where(named == measure) for measure in MEASURES[table]}
    return frame.assign(**values, measure=named)


def _dated(
    frame: pd.DataFrame,
    dates: Dates,
    across: list[When],
    plan: Plan,
    spare_year: int | None,
    options: Options,
    log: Log,
) -> pd.DataFrame:
    """Add `start` and `end`, from the period of the row and that of the column."""
    down, along = dates.parts[None], np.array(across)[:, None]
    clash = ((down != along) & (down > 0) & (along > 0)).any(axis=2).ravel()
    parts = np.maximum(down, along).reshape(-1, len(NEVER))
    for row in frame.index[clash]:
        log.fault("the row and the column name different periods.", "Correct one.", row, "cases")
    kept = np.tile(dates.readable, len(across)) & ~clash
    frame, parts = frame[kept], parts[kept]
    if frame.empty:
        keys = ["start", "end", "year"] if plan.table == "population" else ["start", "end"]
        return frame.assign(**dict.fromkeys(keys))
    if not parts[:, YEAR].all():
        _give_year(parts, plan, spare_year, options, log)

    columns, index = [*dates.columns, *plan.read], frame.index.to_numpy()
    start, end = days_of(parts, index, columns, plan.title, options, log)
    if dates.ends is not None:
        ends = np.tile(dates.ends, (len(across), 1))[kept]
        ends[:, YEAR] = np.where(ends[:, YEAR], ends[:, YEAR], parts[:, YEAR])
        end = days_of(ends, index, columns, plan.title, options, log)[1]
    elif plan.table in ("cases", "covariates"):
        single = (parts[:, DAY] > 0) & ~np.isnat(start)
        days = start[single]
        frame = frame.assign(**{PART: places.groups(frame[PART].to_numpy(), start)})
        if plan.is_line_list:
            start[single], end[single] = enclosing(days, options.period or "month", options)
        elif single.any():
            roles = [role for c in dates.columns[:1] for role in (c.role, *c.roles)]
            regions = region_codes(frame)[single]
            start[single], end[single] = around_dates(days, regions, roles, options, log)
    frame = frame.assign(start=start.astype("datetime64[s]"), end=end.astype("datetime64[s]"))
    if plan.table == "population":
        frame["year"] = parts[:, YEAR].astype(float)
    return frame.dropna(subset=["start", "end"])


def _give_year(
    parts: np.ndarray, plan: Plan, spare_year: int | None, options: Options, log: Log
) -> None:
    stated = years_in(plan.title)
    if parts[:, YEAR].any():
        raise log.stop("gives the year of only some periods.", "Give every period its year.")
    steps = np.diff(pd.unique(parts[:, MONTH] / 12 + parts[:, WEEK] / 53))
    if steps.min(initial=0) < -0.5 and (steps < 0).sum() == 1:
        raise log.stop("runs over a new year, but names no years.", "Give every period its year.")
    if options.year:
        parts[:, YEAR] = options.year
    elif len(stated) == 1 or (spare_year and not stated):
        parts[:, YEAR] = year = min(stated) if stated else spare_year
        why = "as the title or the sheet's name says" if stated else "as the table names none"
        log.notes.append(f"The year is {year}, {why}; --year sets another.")
    elif parts.any():
        raise log.stop("does not say which year it is for.", "Pass it, as in --year 2023.")
    else:
        remedy = "Name their column with --column date=HEADING (or year=, or time= for numbers), "
        remedy += "or if all is of one year, pass it, as in --year 2023."
        raise log.stop("has no dates or years.", remedy)
