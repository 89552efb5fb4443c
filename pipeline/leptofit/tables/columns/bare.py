"""Columns whose heading is only a period, or a word such as `jumlah`, and what they measure."""

from leptofit.tables.cells.vocabulary import fold, says, without_rates
from leptofit.tables.columns.column import FIGURES, MEASURES, PERIODS, Column, samples
from leptofit.tables.columns.plan import Plan
from leptofit.tables.columns.roles import is_bare
from leptofit.tables.log import Log
from leptofit.tables.options import Options, answer


def name_bare_figures(plan: Plan, options: Options, log: Log) -> None:
    """They get the measure that their rows or the title name, or else the table's main one."""
    measure = MEASURES[plan.table][0]
    named = [column for column in plan.having(measure) if column.content != "text"]
    is_settled = any(column.chosen for column in named) or (measure, "") in options.column
    if plan.table == "surveys" or is_settled or not (bare := _bare(plan, named)):
        return
    if not named:
        plan.by_row = _column_of_measures(plan)
        if plan.by_row:
            plan.by_row.role = "measure"
        elif plan.table == "covariates":
            measure = _covariate(plan, bare, options, log)
        else:
            measure = _by_title(plan, measure, log)
    if measure:
        plan.measures = list(dict.fromkeys([*plan.measures, measure]))
        for column in bare:
            column.role = measure


def _bare(plan: Plan, named: list[Column]) -> list[Column]:
    """`named` are the columns that say that they hold the main measure."""
    unknown = [c for c in plan.having("") if c.is_across and c.content != "text"]
    has_one_subject = len({column.words for column in unknown}) == 1
    if has_one_subject and not any(column.is_across for column in plan.having(*FIGURES)):
        for column in unknown:
            column.role = "figure"
    figures = [column for column in plan.having("figure") if column.content != "text"]
    across = [column for column in figures if column.is_across]
    if len(across) == 1 and across[0].words and named and not named[0].is_across:
        figures.remove(across.pop())  # one month in a heading does not make periods run across
    if across:
        is_beside_cases = any(not (c.is_across or c.says("total")) for c in named)
        if plan.table == "population" and is_beside_cases:
            return []
        return [column for column in figures if column.is_across or is_bare(column)]

    bare = [column for column in figures if is_bare(column)]
    if not (bare or named or plan.counts("")):
        bare = figures  # `Number of visits` is all that there is
    if plan.table == "cases":
        return bare
    bare = [column for column in bare if not column.names_a_disease]
    if plan.table == "population" and named:
        return [c for c in bare if c.is_part or all(other.is_part for other in named)]
    return [] if named else bare


def _column_of_measures(plan: Plan) -> Column | None:
    if any(column.is_numeric for column in plan.having(*plan.measures)):
        return None
    for column in plan.having("", "measure", "name", "disease", *PERIODS):
        lists_covariates = plan.table == "covariates" and column.role == "measure"
        if column.row_measures.intersection(MEASURES[plan.table]) or (
            lists_covariates and column.content == "text"
        ):
            return column
    return None


def _covariate(plan: Plan, bare: list[Column], options: Options, log: Log) -> str:
    """None is needed for a column that can go by its own heading."""
    if options.measure:
        log.obey("measure")
        return options.measure
    for measure in MEASURES["covariates"]:
        if says(fold(plan.title), measure) or says(fold(plan.file_name), measure):
            return measure
    if grid := [column for column in bare if column.is_across or column.region]:
        choices = [answer("or another name, such as temperature", measure="rainfall")]
        raise log.ask("does not say what its figures measure.", choices, excerpt=samples(grid, 3))
    return ""


def _by_title(plan: Plan, measure: str, log: Log) -> str:
    title = fold(plan.title)
    if says(title, "ratio") and not says(without_rates(title), measure):
        log.warn("its title speaks of a rate, but its figures are read as counts.", "Check them.")
    if plan.table != "cases":
        return measure
    text = title if says(title, "cases") or says(title, "deaths") else fold(plan.file_name)
    only_deaths = says(text, "of_deaths") or not says(text, "cases")
    return (
        "deaths" if says(text, "deaths") and only_deaths and not plan.having("deaths") else measure
    )
