"""Which columns are read, and as what."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from leptofit.tables.cells.periods import NEVER, When
from leptofit.tables.cells.vocabulary import ROLES, fold, quoted, says, without_rates
from leptofit.tables.log import Log
from leptofit.tables.reading.options import Options
from leptofit.tables.reading.roles import (
    FIGURES,
    MEASURES,
    PERIODS,
    Column,
    likely_role,
)

_PERSONAL = ("person", "name", "sex", "age", "outcome", "died_on")


@dataclass
class Plan:
    table: str
    columns: list[Column]
    title: str
    figures: dict[tuple[When, str], list[Column]] = field(default_factory=dict)
    """For each period across and each measure, its column, or those of men and of women."""
    totals: list[tuple[Column, list[Column]]] = field(default_factory=list)
    """Columns that should be the sum of others."""
    measures: list[str] = field(default_factory=list)
    """The tidy columns of figures, which the file may lack."""
    is_line_list: bool = False
    by_row: Column | None = None
    """The column that says which measure each row holds, if headings do not."""

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def named(self, name: str) -> list[Column]:
        by_heading = [c for c in self.columns if c.heading == name] or [
            c for c in self.columns if c.answers_to(name)
        ]
        return by_heading or [c for c in self.columns if c.letter == name]

    @property
    def read(self) -> list[Column]:
        return [column for columns in self.figures.values() for column in columns]

    @property
    def is_wide(self) -> bool:
        return len({period for period, _ in self.figures}) > 1


def table_kind(columns: list[Column], title: str, file_name: str) -> str:
    """Which of the four tables a file is, if nobody says."""
    said = {column.roles[0] for column in columns if column.roles and column.content != "text"}
    by_row = {m for column in columns if "source" not in column.roles for m in column.row_measures}
    said |= by_row
    bare = not by_row and any(
        c.when != NEVER and likely_role(c, "cases") == "figure" for c in columns
    )
    if {"tested", "positive"} <= said and "cases" not in said:
        return "surveys"
    for table, roles in MEASURES.items():
        if table != "surveys" and said & ({*roles} - {"deaths"}) and (table == "cases" or not bare):
            return table
    for words in (without_rates(fold(title)), fold(file_name)):
        for table in ("cases", "population", "covariates"):
            if says(words, MEASURES[table][0]) or table in words.split():
                return table
    return "cases"


def make_plan(
    table: str, columns: list[Column], title: str, wanted: list[str], options: Options, log: Log
) -> Plan:
    """`wanted` are the columns that a model reads, which are taken by their names."""
    plan = Plan(table, columns, title)
    for column in columns:
        column.role = likely_role(column, table)
    for role, name in [*((name, name) for name in wanted), *options.column]:
        _assign(plan, role, name, by_user=(role, name) in options.column)
    for column in plan.having("time") if table == "population" else []:
        column.role = "year"
    own = [role for role, _ in options.column if role not in (*ROLES, "ignore")]
    own = own if table in ("cases", "covariates") else []
    measures = list(dict.fromkeys([*MEASURES[table], *wanted, *own]))
    if table == "population" and plan.having("cases"):
        measures.remove("deaths")  # beside cases, they are the deaths of cases
    plan.is_line_list = table == "cases" and _is_line_list(plan, measures, options)
    if not plan.is_line_list:
        _name_bare_figures(plan, measures, wanted, log)
        _choose_figures(plan, measures, options, log)
    found = {measure for _, measure in plan.figures}
    plan.measures = [m for m in measures if m in found or table != "covariates"]
    return plan


def _assign(plan: Plan, role: str, name: str, by_user: bool) -> None:
    named = plan.named(name) if name else []
    if not by_user:
        named = [column for column in named if fold(name) in column.names]
    if named or not name:
        for column in plan.having(role):
            column.role = column.role if column.chosen else "ignore"
    if named and by_user and role in ("date", "period"):
        for column in plan.having("date", "period", "start", "end"):
            column.role = "ignore"
    for column in named:
        column.role, column.chosen = role, by_user or role not in ROLES


def _is_line_list(plan: Plan, measures: list[str], options: Options) -> bool:
    """One row for each case: no count, but a date and something about a person."""
    counts = [column for column in plan.having("figure", *measures) if column.role != "deaths"]
    personal = {column.role for column in plan.having(*_PERSONAL)}
    if "person" in personal or len(personal) > 2:
        return options.line_list or not any(column.is_numeric for column in counts)
    dated = any(c.content == "periods" for c in plan.having("date", "start", "period"))
    strange = any(column.is_numeric for column in plan.having("", "deaths"))
    return options.line_list or bool(personal and dated and not (counts or strange))


def _name_bare_figures(plan: Plan, measures: list[str], wanted: list[str], log: Log) -> None:
    """Give a measure to the columns whose heading is only a period, or a word such as `jumlah`."""
    main, title = measures[0], fold(plan.title)
    across = [c for c in plan.having("") if c.when != NEVER and c.content != "text"]
    if len({c.words for c in across}) == 1 and not any(
        c.when != NEVER for c in plan.having(*FIGURES)
    ):
        for column in across:
            column.role = "figure"
    bare = [column for column in plan.having("figure") if column.content != "text"]
    if any(column.when != NEVER for column in bare):
        taken = plan.table == "population" and plan.having(main)
    else:
        taken = plan.having(main)
    if plan.table == "cases" and says(title, "deaths") and not says(title, "cases"):
        main = main if plan.having("deaths") else "deaths"
    if bare and not taken and plan.table != "surveys":
        if plan.table == "covariates":
            main = next((name for name in MEASURES["covariates"] if says(title, name)), "")
        elif says(title, "ratio") and not says(without_rates(title), main):
            log.warn(
                "its title speaks of a rate, but its figures are read as counts.", "Check them."
            )
        for column in bare:
            column.role = main
        for column in plan.having("", "measure", "name", *PERIODS):
            if column.row_measures:
                column.role, plan.by_row = "measure", column
    timed = plan.table == "cases" and plan.having("time") and not (wanted or plan.having(main))
    if plan.table == "covariates" or timed:
        for column in plan.having("", "ratio", "figure", "age", "outcome"):
            if column.content != "text" and column.heading and column.when == NEVER:
                column.role, column.chosen = column.heading, True
                measures.append(column.heading)


def _choose_figures(plan: Plan, measures: list[str], options: Options, log: Log) -> None:
    groups: dict[tuple[When, str], list[Column]] = defaultdict(list)
    for column in plan.having(*measures):
        groups[column.when, column.role].append(column)
    sums = []
    for (period, measure), columns in groups.items():
        is_sum = not period.day and (period == NEVER or says(columns[-1].words, "total"))
        if is_sum and any(m == measure and p != period and period.holds(p) for p, m in groups):
            sums += [column for column in columns if not column.is_part]
            continue
        plan.figures[period, measure] = whole = _whole(columns, measure, options, log)
        if len(parts := [c for c in columns if c.is_part]) == 2 and whole != parts:
            plan.totals.append((whole[0], parts))
    for total in sums:
        inner = [c for c in plan.read if c.role == total.role and total.when.holds(c.when)]
        plan.totals.append((total, inner))
    if plan.is_wide:
        _check_across(plan, log)
    found = {measure for _, measure in plan.figures}
    if not found or (plan.table == "surveys" and len(found) < 2):
        lacking = next(measure for measure in measures if measure not in found)
        figures = [c for c in plan.columns if c.is_numeric and c.role not in PERIODS]
        numeric = [c.name if c.when == NEVER else c.words for c in figures]
        choice = f"Name it with --column {lacking}=HEADING"
        choice += f", one of {quoted(numeric)}." if numeric else "."
        if plan.table == "cases":
            choice += " If each row is one case, pass --line-list; "
            choice += "if each column is a region, --regions-across."
        header = quoted((column.name for column in plan.columns), 20)
        raise log.stop(f"has no column of {lacking}; its headings are {header}.", choice)


def _whole(columns: list[Column], measure: str, options: Options, log: Log) -> list[Column]:
    """The one column that holds a measure, or the two that do between them."""
    running = [column for column in columns if says(column.words, "cumulative")]
    others = [column for column in columns if column not in running]
    columns = (running or others) if options.cumulative else (others or running)
    if running == columns and not options.cumulative and not columns[0].chosen:
        remedy = "Pass --cumulative to turn it into counts for each period."
        raise log.stop("looks like a running total.", remedy, column=columns[0].name)
    wholes = [column for column in columns if not column.is_part or column.chosen]
    if not wholes and len(columns) == 2 and columns[0].words != columns[1].words:
        return columns
    wholes = [column for column in wholes if column.words == measure] or wholes
    if len(wholes) == 1:
        return wholes
    rivals = wholes or columns
    names = [column.name for column in rivals]
    names = names if len(set(names)) == len(names) else [column.letter for column in rivals]
    choice = rivals[0].words if rivals[0].when != NEVER and rivals[0].words else names[0]
    remedy = f'Choose one, as in --column "{measure}={choice}".'
    if len(rivals) == 1:
        raise log.stop("may be of one sex only.", remedy, column=names[0])
    raise log.stop(f"{measure} could be in the columns {quoted(names)}.", remedy)


def _check_across(plan: Plan, log: Log) -> None:
    """A column that is left out from among the periods would lose its cases."""
    for measure in [measure for period, measure in plan.figures if period == NEVER]:
        for column in plan.figures.pop((NEVER, measure)):
            message = "has no period, unlike the columns beside it, so it is not read."
            log.warn(message, "Name its period in its heading.", column=column.name)
    places = [column.place for column in plan.read]
    unknown = Counter(column.words for column in plan.having("") if column.when != NEVER)
    repeated = {words for words, count in unknown.items() if count > 1}  # another measure
    for column in plan.having(""):
        lost = column.is_numeric and column.words not in repeated
        if lost and min(places) - 1 <= column.place <= max(places) + 1:
            remedy = f'Correct the heading, or pass --column "ignore={column.name}".'
            report = log.fault if min(places) < column.place < max(places) else log.warn
            report("is among the periods, but is not the name of one.", remedy, None, column.name)
