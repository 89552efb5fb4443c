"""Which columns are read, and as what."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from leptofit.tables.cells.periods import When, span
from leptofit.tables.cells.vocabulary import ROLES, fold, has_words
from leptofit.tables.columns.column import FIGURES, MEASURES, Column
from leptofit.tables.columns.roles import likely_role
from leptofit.tables.log import Log
from leptofit.tables.options import Options
from leptofit.tables.sheets.sheet import Sheet

_PERSONAL = ("person", "name", "sex", "age", "outcome", "died_on")


class Slot(NamedTuple):
    """What a column's heading says of its figures, where a row has many."""

    when: When
    region: str = ""


@dataclass
class Plan:
    table: str
    columns: list[Column]
    title: str
    """With the name of the sheet."""
    file_name: str
    wanted: list[str]
    """The columns that a model reads, which are taken by their names."""
    letters: Mapping[str, str]
    """The heading that a letter stood for in earlier files."""
    measures: list[str] = field(default_factory=list)
    """The tidy columns of figures, which the file may lack."""
    figures: dict[tuple[Slot, str], list[Column]] = field(default_factory=dict)
    """For each slot and measure, its column, or those that add up to it."""
    totals: list[tuple[Column, list[Column]]] = field(default_factory=list)
    """Columns that should be the sum of others."""
    is_line_list: bool = False
    is_scaled: bool = False
    """Whether its population is in thousands or millions."""
    by_row: Column | None = None
    """The column that says which measure each row holds, if headings do not."""

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def is_spare(self, column: Column) -> bool:
        """A covariate that came with the file, and that nobody has asked for."""
        is_asked = column.chosen or column.role in (*self.wanted, *MEASURES["covariates"])
        return self.table == "covariates" and not is_asked

    def keep(self, body: Sheet) -> None:
        for column in self.columns:
            column.keep(body.cells[:, column.place])

    def counts(self, *roles: str) -> list[Column]:
        """Those with these roles whose cells could be counts."""
        return [c for c in self.having(*roles) if c.holds_counts and not c.is_serial]

    def named(self, name: str) -> list[Column]:
        """A remembered letter follows its heading, if columns have moved."""
        if name not in self.letters:
            return named(self.columns, name)
        alike = [column for column in self.columns if column.heading == self.letters[name]]
        return alike if len(alike) == 1 else [c for c in alike if c.letter == name]

    def flag_name(self, column: Column) -> str:
        """What a flag must call a column, or with periods across, its like in every period."""
        if column.is_across and column.words:
            others = {c.words for c in self.columns if c.is_across} - {column.words}
            words = column.words.split()
            endings = (" ".join(words[-n:]) for n in range(min(2, len(words)), len(words) + 1))
            return next(
                (x for x in endings if not any(has_words(o, x) for o in others)), column.words
            )
        return column.name if len(self.named(column.name)) == 1 else column.letter

    @property
    def read(self) -> list[Column]:
        return [column for columns in self.figures.values() for column in columns]

    @property
    def found(self) -> set[str]:
        return {measure for _, measure in self.figures}

    @property
    def has_population(self) -> bool:
        by_row = self.by_row.row_measures if self.by_row else set()
        return bool(self.having("population")) or "population" in by_row

    @property
    def slots(self) -> list[Slot]:
        return list(dict.fromkeys(slot for slot, _ in self.figures))

    @property
    def is_wide(self) -> bool:
        return len({slot.when for slot in self.slots}) > 1


def named(columns: list[Column], name: str) -> list[Column]:
    """The columns that a flag means."""
    ways = (
        [column for column in columns if column.heading == name],
        [column for column in columns if fold(name) in column.names and not name.isupper()],
        [column for column in columns if column.answers_to(name)],
        [column for column in columns if column.letter == name],
    )
    return next(filter(None, ways), [])


def assign_roles(plan: Plan, options: Options, log: Log) -> None:
    table, wanted = plan.table, plan.wanted
    _keep_periods_to_rows(plan)
    for column in plan.columns:
        column.role = likely_role(column, table)
    for name in wanted:
        _assign(
            plan, name, [c for c in plan.named(name) if fold(name) in c.names], name not in ROLES
        )
    own = []
    for role, name in options.column:
        if _is_for_another_table(role, name, plan):
            continue
        if (columns := plan.named(name) if name else []) or not name:
            _assign(plan, role, columns, chosen=True, clears=not name)
            if role not in (*ROLES, "ignore"):
                own.append(role)
            if role == "ignore" or not name:
                log.obey("column", role, name)
    for name in options.sum_over:
        for column in plan.named(name) if table != "surveys" else []:
            column.role = "part"
            log.obey("sum_over", name)
    flagged = [name for _, name in options.column] + [*options.sum_over]
    flagged += [name.removesuffix("!") for name, _ in options.where]
    for name in flagged:
        for column in plan.named(name):
            if name == column.letter and name != column.heading:
                log.letters[name] = column.heading
    for column in plan.having("time") if table == "population" else []:
        column.role = "year"
    plan.measures = list(dict.fromkeys([*MEASURES[table], *wanted, *own]))
    if table == "population" and plan.having("cases"):
        plan.measures.remove("deaths")  # beside cases, they are the deaths of cases
    plan.is_line_list = table == "cases" and (options.line_list or _is_line_list(plan))
    if plan.is_line_list:
        log.obey("line_list")


def _keep_periods_to_rows(plan: Plan) -> None:
    """Where the rows have their years and months, `rain_2020`, `T2M` or `May Clinic` is a name."""
    parts = set[str]()
    for column in plan.columns:
        if column.content == "periods":
            periods = [found.first for found in map(span, list(column.sample)[:5]) if found]
            parts |= {
                name for p in periods for name, n in p._asdict().items() if n > (name == "day")
            }
        elif column.is_numeric and not column.is_across:
            parts.add(likely_role(column, plan.table))
    if (
        plan.table == "population"
        or "year" not in parts
        or parts.isdisjoint({"month", "week", "day_of_year"})
    ):
        return
    for column in plan.columns:
        is_finer = not any(column.when._replace(day=0, week=0)) and parts.isdisjoint(
            {"day", "week"}
        )
        if column.is_across and not is_finer:
            column.retitle(fold(column.heading), When())


def _is_for_another_table(role: str, name: str, plan: Plan) -> bool:
    """A heading says what its column is in any file, but a letter means one file alone."""
    if role not in (*ROLES, "ignore"):
        return plan.table not in ("cases", "covariates")
    is_foreign = role in FIGURES and role not in MEASURES[plan.table]
    return is_foreign and not any(column.answers_to(name) for column in plan.columns)


def _assign(
    plan: Plan, role: str, columns: list[Column], chosen: bool, clears: bool = False
) -> None:
    rivals = {role, "date", "period", "start", "end"} if role in ("date", "period") else {role}
    rivals |= {"station"} if role == "region" else set()
    for column in plan.having(*rivals) if (columns or clears) and role != "ignore" else []:
        is_covariate = plan.table == "covariates" and role in FIGURES and not column.is_across
        if not column.chosen:
            column.role = "" if is_covariate else "ignore"
    for column in columns:
        column.role, column.chosen = role, chosen


def _is_line_list(plan: Plan) -> bool:
    """One row for each case: no count, but a date and something about a person."""
    counts = [c for c in plan.having("figure", *plan.measures) if c.role != "deaths"]
    personal = {column.role for column in plan.having(*_PERSONAL)}
    dated = any(c.content == "periods" for c in plan.having("date", "start", "period"))
    if len(personal) > 2 or ("person" in personal and len(personal) > 1):
        return not any(column.is_numeric for column in counts)
    strange = any(column.is_numeric for column in plan.having("", "deaths", "other"))
    return bool(personal and dated and not (counts or strange))
