"""A column: its heading, the period that this names, and what its cells are like."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from leptofit.csv_files import unguard
from leptofit.tables.cells.numbers import is_dash, is_figure, is_unknown, number
from leptofit.tables.cells.periods import When, is_period, is_year, span
from leptofit.tables.cells.vocabulary import fold, has_words, is_total, roles_in, says, shortened
from leptofit.tables.sheets.sheet import column_letter, each

PERIODS = ("start", "end", "date", "period", *When._fields, "day_of_year", "dekad", "hour")
MEASURES = {
    "cases": ("cases", "deaths"),
    "population": ("population", "births", "deaths"),
    "surveys": ("tested", "positive"),
    "covariates": ("rainfall", "flood"),
}
FIGURES = frozenset({"figure", *(name for names in MEASURES.values() for name in names)})
SAMPLE = 200


@dataclass(eq=False)
class Column:
    place: int
    stack: list[str]
    """The cells above it, from the top down."""
    words: str
    """The heading, folded and without its period."""
    when: When
    cells: np.ndarray = field(repr=False)
    sample_size: int = SAMPLE
    role: str = ""
    region: str = ""
    """The region whose figures it holds, where those run across."""
    chosen: bool = False
    """Whether the user, or a model, gave it its role by name."""
    is_filtered: bool = False
    """Whether `--where` keeps some of its values."""
    last_month: int = 0
    """Where its heading names a year only as far as this month."""
    left_out: str = ""
    """Why it is not read, if it lost to another column."""

    def says(self, *meanings: str) -> bool:
        return any(says(self.words, meaning) for meaning in meanings)

    def period(self, cell: str, order: str = "dmy") -> When:
        """The period that a cell of it names, or the first of several."""
        found = span(cell, self.role, order) or span(cell, self.role, "mdy")
        return found.first if found else When()

    @property
    def units(self) -> set[str]:
        """The parts of a period that its cells give, such as `year` and `month`."""
        return {
            unit for cell in self.sample for unit, n in self.period(cell)._asdict().items() if n
        }

    def retitle(self, words: str, when: When) -> None:
        self.words, self.when = words, when
        for name in ("roles", "ages"):
            vars(self).pop(name, None)

    def keep(self, cells: np.ndarray) -> None:
        """Judge it from now on by these cells, which are those of the rows that are read."""
        self.cells = cells
        for name in ("sample", "content", "values"):
            vars(self).pop(name, None)

    @cached_property
    def heading(self) -> str:
        return unguard(" ".join(self.stack))

    @cached_property
    def roles(self) -> list[str]:
        """All that the heading could mean."""
        roles = roles_in(self.words)
        return [*roles, "figure"] if self.names_a_disease and "figure" not in roles else roles

    @property
    def names_a_disease(self) -> bool:
        return self.says("leptospirosis", "illness")

    @property
    def is_across(self) -> bool:
        """Whether its heading names its period."""
        return any(self.when)

    @cached_property
    def sample(self) -> Counter[str]:
        filled = self.cells[self.cells != ""]
        return Counter(filled[:: len(filled) // self.sample_size + 1])

    @cached_property
    def content(self) -> str:
        """What most cells are: `figures`, `years`, `periods`, `text`, or `` if there are none."""
        kinds: Counter[str] = Counter()
        for cell, count in self.sample.items():
            if not is_unknown(cell) and (row_measure(cell) or not says(fold(cell), "total")):
                kinds[_kind(cell)] += count
        if not kinds and any(map(is_total, self.sample)):
            return "text"
        if kinds["figures"]:
            kinds["figures"] += kinds.pop("years", 0)
        return max(("", "figures", "years", "periods", "text"), key=kinds.__getitem__)

    @cached_property
    def values(self) -> np.ndarray:
        """Its cells as counts, to weigh it by: a dash is 0, and `1.234` has no decimals."""
        return each(self.cells, _count, float)

    @property
    def letter(self) -> str:
        return column_letter(self.place)

    @property
    def name(self) -> str:
        return self.heading or self.letter

    @property
    def names(self) -> set[str]:
        """What a flag may call it, beside its letter."""
        return {fold(self.heading), self.words} - {""}

    def answers_to(self, name: str) -> bool:
        """Columns across may be picked by some of their words, such as the name of a disease."""
        return fold(name) in self.names or (self.is_across and has_words(self.words, name))

    @property
    def examples(self) -> str:
        """Its first cells, for a message."""
        cells = [shortened(cell, 24) for cell in self.cells[self.cells != ""][:4]]
        return " | ".join([*cells[:3], "..."] if len(cells) > 3 else cells) or "(empty)"

    @property
    def row_measures(self) -> set[str]:
        """What its cells say that their rows hold, if all of them name a measure."""
        measures = {*map(row_measure, self.sample)} if self.content == "text" else set()
        return set() if "" in measures else measures

    @property
    def is_numeric(self) -> bool:
        return self.content in ("figures", "years")

    @property
    def has_digits(self) -> bool:
        return any(map(str.isdigit, "".join(self.sample)))

    @property
    def holds_counts(self) -> bool:
        """Whether nearly all of its figures are whole and not negative."""
        values = np.array([*map(_count, self.sample.elements())])
        known = values[~np.isnan(values)]
        return self.is_numeric and np.mean((known % 1 == 0) & (known >= 0)) > 0.8

    @property
    def is_serial(self) -> bool:
        """Whether it counts the rows, perhaps afresh for each region."""
        head = each(self.cells[: 5 * SAMPLE], _count, float)
        known = head[~np.isnan(head)]
        rises, restarts = np.diff(known) == 1, known[1:] == known[:1]
        return len(known) > 2 and known[0] <= 1 and (rises | restarts).all() and rises.mean() > 0.6

    @property
    def is_part(self) -> bool:
        return self.is_of_one_sex or bool(self.ages)

    @property
    def is_of_one_sex(self) -> bool:
        return says(self.words, "male") != says(self.words, "female")

    @cached_property
    def ages(self) -> tuple[int, ...]:
        """The limits of a band of age, such as `5-14 th`."""
        limits = tuple(int(word) for word in self.words.split() if word.isdigit() and len(word) < 3)
        is_band = says(self.words, "years_of_age") or bool(set("<>+≥≤") & set(self.heading))
        is_range = len(limits) == 2 and limits[0] < limits[1] and "-" in self.heading
        return limits if len(limits) < 3 and (is_band or is_range) else ()


def row_measure(cell: str) -> str:
    """What a row holds, in a table that has a row for cases, a row for deaths, and so on."""
    roles = [role for role in roles_in(fold(cell)) if role in FIGURES or role == "ratio"]
    return roles[0] if roles and roles[0] != "figure" else ""


def samples(columns: list[Column], most: int = 12) -> str:
    """A line for each column, with its first cells. Those of persons are not shown."""
    shown = [column for column in columns if "person" not in column.roles][:most]
    names = [shortened(column.name, 36) for column in shown]
    width = max(map(len, names), default=0)
    lines = [f"{name:{width}}  {c.examples}" for name, c in zip(names, shown, strict=True)]
    if more := len(columns) - len(shown):
        lines.append(f"and {more:,} more")
    return "\n".join(lines)


def _count(cell: str) -> float:
    if found := number(cell):
        return found.whole
    return 0 if is_dash(cell) else np.nan


def _kind(cell: str) -> str:
    if is_year(cell):
        return "years"
    if is_figure(cell):
        return "figures"
    return "periods" if is_period(cell) or is_period(cell, "week") else "text"
