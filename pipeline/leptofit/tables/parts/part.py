"""One table in a user's file, which may be a part of the table that is wanted."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from leptofit.errors import LeptofitError
from leptofit.tables.cells.periods import without_periods
from leptofit.tables.cells.vocabulary import fold, phrases_in, says, without
from leptofit.tables.columns.column import FIGURES, MEASURES, PERIODS, Column
from leptofit.tables.columns.headings import describe
from leptofit.tables.columns.plan import named
from leptofit.tables.columns.roles import likely_role, table_kind
from leptofit.tables.layout.blocks import Block, blocks
from leptofit.tables.layout.captions import FILE, SHEET, TITLE, Caption, caption
from leptofit.tables.layout.footnotes import first_footnote
from leptofit.tables.layout.headless import which_column, with_letters
from leptofit.tables.log import Log
from leptofit.tables.options import Options
from leptofit.tables.request import Request
from leptofit.tables.sheets.files import FileSheet
from leptofit.tables.sheets.ledger import Account

_LOOKED_AT = 1_000
_KIND_BY_FLAG = {"line_list": "cases", "cumulative": "cases", "thousands": "population"}


@dataclass(eq=False)
class Part:
    origin: FileSheet
    block: Block

    @cached_property
    def captions(self) -> list[Caption]:
        return [
            caption(TITLE, self.block.header.lines),
            caption(SHEET, [self.origin.sheet.name]),
            caption(FILE, [self.origin.stem]),
        ]

    @cached_property
    def columns(self) -> list[Column]:
        """As they look before any flag."""
        sheet, header = self.block.sheet, self.block.header
        body = sheet.cells[header.body : first_footnote(sheet, header)][:_LOOKED_AT]
        return describe(header, body[(body != "").sum(axis=1) > 1], "", "dmy")

    @cached_property
    def kind(self) -> str:
        title = f"{self.block.header.title} {self.origin.sheet.name}"
        return table_kind(self.columns, title, self.origin.stem)

    @property
    def headings(self) -> frozenset[str]:
        return frozenset(c.words for c in self.columns if c.is_numeric or c.roles)

    @property
    def label(self) -> str:
        """What tells it from the others in its file."""
        return f"{self.origin.label} {self.block.header.title if self.block.cells else ''}"

    @property
    def diseases(self) -> frozenset[str]:
        """Those that its label or its title names."""
        return diseases_in(f"{self.label} {self.block.header.title}")

    @property
    def size(self) -> int:
        return int(self.block.sheet.numbers.sum())

    @property
    def has_figures(self) -> bool:
        """Whether it counts something, or lists people."""
        numeric = [column for column in self.columns if column.is_numeric]
        counts = any(
            self.kind or c.is_across or likely_role(c, "cases") in FIGURES for c in numeric
        )
        personal = [c for c in self.columns if c.content == "periods" or c.says("sex", "age")]
        return len(self.columns) > 1 and (counts or len(personal) > 1)

    @property
    def has_periods(self) -> bool:
        return any(c.is_across or likely_role(c, "cases") in PERIODS for c in self.columns)

    def has(self, heading: str) -> bool:
        return bool(named(self.columns, heading))


def diseases_in(text: str) -> frozenset[str]:
    others = frozenset(phrases_in(fold(text), "illness"))
    return others | {"leptospirosis"} if says(fold(text), "leptospirosis") else others


def subject(label: str) -> str:
    """A label without its period."""
    return without(without_periods(fold(label)), "continued")


def names_a_period(label: str) -> bool:
    said = caption(SHEET, [label])
    return bool(said.years or said.within or said.m_number)


def parts_of(origin: FileSheet, request: Request, account: Account, log: Log) -> list[Part]:
    """The account gets the figures that are in no table."""
    options, own = request.options, Log(origin.place, warnings=log.warnings, obeyed=log.obeyed)
    try:
        return [Part(origin, each) for each in blocks(origin.sheet, options.cells, account, own)]
    except LeptofitError:
        if options.cells or request.stored:
            raise
    if any(role in FIGURES and name.isupper() for role, name in options.column):
        return [Part(origin, with_letters(origin.sheet))]
    raise which_column(origin.sheet, MEASURES[request.table or "cases"][0], own)


def kind_by_flags(parts: Sequence[Part], options: Options) -> str:
    """The table that a flag can only be meant for."""
    for role, name in options.column:
        tables = [table for table, measures in MEASURES.items() if role in measures]
        if len(tables) == 1 and any(part.has(name) for part in parts):
            return tables[0]
    return next((table for flag, table in _KIND_BY_FLAG.items() if getattr(options, flag)), "")
