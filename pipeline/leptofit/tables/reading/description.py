"""What a user is told of how a table's columns were read."""

from collections import defaultdict

from leptofit.tables.cells.marks import unmarked_name
from leptofit.tables.cells.periods import MONTHS, is_period
from leptofit.tables.cells.vocabulary import fold, quoted, says, shortened
from leptofit.tables.columns.column import FIGURES, MEASURES, PERIODS, Column
from leptofit.tables.columns.plan import Plan
from leptofit.tables.layout.blocks import Block
from leptofit.tables.layout.footnotes import first_footnote
from leptofit.tables.log import Log
from leptofit.tables.request import Request


def describe_reading(
    plan: Plan, used: list[Column], unused: list[Column], request: Request, log: Log
) -> None:
    """`used` are the columns that name the rows."""
    sources = defaultdict(list)
    for column in dict.fromkeys([*used, *plan.read]):
        sources["region" if column.role in ("", "name") else column.role].append(column.name)
    renamed = [f"{role} from {_some(names)}" for role, names in sources.items() if names != [role]]
    layout = "periods across the columns" if plan.is_wide else "periods down the rows"
    layout = "one row for each case" if plan.is_line_list else layout
    log.notes.insert(0, "; ".join([f"A table of {plan.table}, with {layout}", *renamed]) + ".")
    texts = [column.name for column in unused if not column.is_numeric]
    if texts and not plan.is_line_list:
        log.notes.append(f"Not part of this table: {quoted(texts)}.")
    if plan.table == "covariates" and not {*plan.measures} & {*MEASURES[plan.table], *plan.wanted}:
        log.notes.append("No column is known as rainfall; name one with --column rainfall=HEADING.")
    if request.stored:
        for column in unused:
            log.warn(
                "is not used.", f"The columns in use are: {', '.join(sources)}.", None, column.name
            )

    for role, name in request.options.column:
        chosen = {column for column in plan.named(name) if column.role == role}
        must_be_used = role in (*FIGURES, *PERIODS, "region", "time") and not plan.is_line_list
        if chosen.difference(unused) if must_be_used else chosen:
            log.obey("column", role, name)


def describe_marked_periods(block: Block, plan: Plan, log: Log) -> None:
    """`2022*` is provisional, and its footnote may say that it is not yet whole."""
    labels = [cell for column in plan.having(*PERIODS) for cell in column.sample]
    labels += [cell for column in plan.read if column.is_across for cell in column.stack]
    marked = [cell for cell in labels if cell != unmarked_name(cell) and is_period(cell)]
    if not marked:
        return
    log.notes.append(f"Marks are passed over, as in '{marked[0]}'; the figures may be provisional.")
    notes = block.sheet.cells[first_footnote(block.sheet, block.header) :]
    for note in (" ".join(filter(None, row)) for row in notes):
        words = fold(note)
        if plan.table == "cases" and says(words, "until") and MONTHS.keys() & set(words.split()):
            message = f"'{marked[-1]}' is read as whole, but a note says '{shortened(note, 60)}'."
            log.warn(message, "If it is not, write it as '2024 (Jan-Mar)' is, or leave it out.")


def _some(names: list[str]) -> str:
    return quoted(names) if len(names) < 3 else " to ".join(quoted([names[n]]) for n in (0, -1))
