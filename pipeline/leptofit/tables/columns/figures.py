"""The columns that hold the table's figures, and those that are totals of them."""

from collections import defaultdict

from leptofit.errors import LeptofitError
from leptofit.tables.cells.periods import When, is_like_a_month
from leptofit.tables.cells.vocabulary import fold, says, without
from leptofit.tables.columns.across import are_like_places, find_regions_across
from leptofit.tables.columns.bare import name_bare_figures
from leptofit.tables.columns.column import MEASURES, PERIODS, Column, samples
from leptofit.tables.columns.headings import NUMBERED
from leptofit.tables.columns.plan import Plan, Slot
from leptofit.tables.columns.rivals import Rival, may_add_up
from leptofit.tables.columns.strata import with_the_unknown
from leptofit.tables.columns.weighing import weigh
from leptofit.tables.log import MOST_ANSWERS, Log
from leptofit.tables.options import Options, answer
from leptofit.tables.sheets.grouping import kinds

_Groups = dict[tuple[Slot, str], list[Column]]
_SPARE = ("", "ratio", "figure", "other", "age", "outcome")


def choose_figures(plan: Plan, options: Options, log: Log) -> None:
    if plan.is_line_list:
        return
    find_regions_across(plan, options, log)
    name_bare_figures(plan, options, log)
    groups: _Groups = defaultdict(list)
    for column in plan.having(*plan.measures):
        if not _is_only_text(column, plan):
            groups[Slot(column.when, column.region), column.role].append(column)
    sums = [groups.pop(key) for key in list(groups) if _is_of_other_slots(key, groups)]
    _weigh_slots(groups, plan, options, log)
    for columns in sums:
        _add_totals(columns, plan)

    is_of_a_model = plan.having("time") and not (plan.wanted or plan.having("cases"))
    if plan.table == "covariates" or (plan.table == "cases" and is_of_a_model):
        _take_by_heading(plan)
    _check_found(plan, options, log)
    _check_whole(plan, log)
    if plan.table == "covariates":
        _check_rain(plan, options, log)
        plan.measures = [measure for measure in plan.measures if measure in plan.found]


def _is_only_text(column: Column, plan: Plan) -> bool:
    """Such as `case_definition`. Under the measure's own name, text is a fault in its cells."""
    if column.content != "text" or column.chosen or column.has_digits:
        return False
    return plan.table == "covariates" or bool(without(column.words, column.role, "total"))


def _is_of_other_slots(key: tuple[Slot, str], groups: _Groups) -> bool:
    """Whether the columns of a slot are totals, as one for the year among its months is."""
    (slot, measure), last = key, groups[key][-1]
    if slot.when.day or (last.is_across and not last.says("total")):
        return False
    if not last.says("total") and is_like_a_month(without(last.words, measure)):
        return False
    others = (
        columns[0] for (other, its), columns in groups.items() if its == measure and other != slot
    )
    return any(_holds(last, column) for column in others)


def _holds(total: Column, part: Column) -> bool:
    period = total.when if part.when.year or not part.is_across else total.when._replace(year=0)
    return period.holds(part.when) and total.region in ("", part.region)


def _weigh_slots(groups: _Groups, plan: Plan, options: Options, log: Log) -> None:
    """Choose alike in all slots that have the same headings."""
    alike = defaultdict(list)
    for key, columns in groups.items():
        alike[key[1], *(column.words for column in columns)].append(key)
        plan.figures[key] = []
    for (measure, *_), keys in alike.items():
        rivals = [Rival(list(like)) for like in zip(*(groups[key] for key in keys), strict=True)]
        outcome = weigh(rivals, measure, plan, options, log)
        for n, key in enumerate(keys):
            plan.figures[key] = [winner.columns[n] for winner in outcome.winners]
            if outcome.parts:
                parts = with_the_unknown([part.columns[n] for part in outcome.parts], plan)
                plan.totals.append((plan.figures[key][0], parts))
            else:
                plan.figures[key] = with_the_unknown(plan.figures[key], plan)


def _add_totals(columns: list[Column], plan: Plan) -> None:
    """Totals of one sex, or of a rival that lost, cannot be checked against what is read."""
    lost = {c.words for c in plan.columns if c.left_out} - {"", *(c.words for c in plan.read)}
    for total in columns:
        if (
            total.is_part
            or any(words in total.words for words in lost)
            or plan.table == "covariates"
        ):
            total.left_out = "they sum up other columns"
        else:
            plan.totals.append((total, _summed_by(total, columns, plan)))


def _summed_by(total: Column, totals: list[Column], plan: Plan) -> list[Column]:
    """All that it holds; or else only the months among quarters, or those since the last total."""
    held = [c for c in plan.read if c.role == total.role and _holds(total, c)]
    months = [column for column in held if column.when.month or column.when.week] or held
    after = max((other.place for other in totals if other.place < total.place), default=-1)
    since = [column for column in months if after < column.place < total.place]
    fitting = (
        parts
        for parts in (held, months, since)
        if parts and may_add_up(total.values, [part.values for part in parts])
    )
    return next(fitting, months)


def _take_by_heading(plan: Plan) -> None:
    """Any other column of numbers may be a covariate, or what a model observes."""
    slot = Slot(When())
    if plan.by_row or plan.slots not in ([], [slot]):
        return
    for column in plan.columns:
        is_spare = (column.role in _SPARE or column.left_out) and not column.is_across
        has_numbers = column.is_numeric or not column.content
        if is_spare and has_numbers and column.heading not in ("", *plan.measures):
            column.role, column.left_out = column.heading, ""
            plan.measures.append(column.heading)
            plan.figures[slot, column.heading] = [column]


def _check_found(plan: Plan, options: Options, log: Log) -> None:
    """A table needs its main measure if it has no other, or has counts that could be it."""
    main, *others = MEASURES[plan.table]
    counts = plan.counts("", "figure") + [c for c in plan.counts("other") if c.says("survivors")]
    could_have_it = plan.table != "covariates" and not plan.wanted and counts
    is_needed = not plan.found or (could_have_it and (main, "") not in options.column)
    for measure in [main, *others] if plan.table == "surveys" else [main] if is_needed else []:
        if measure not in plan.found:
            raise _no_column(measure, plan, log)
    for column in plan.read if plan.is_wide else []:
        if not column.is_across:  # it would pass for that of the whole year
            choices = [answer("leaves it out", column=f"ignore={plan.flag_name(column)}")]
            message = "has no period, unlike the columns beside it."
            raise log.ask(message, choices, column=column.name, otherwise="Or name its period.")


def _check_whole(plan: Plan, log: Log) -> None:
    """The recovered, or the inpatients, are not all the cases if the others stand beside them."""
    for column in plan.read:
        if column.role != "cases" or column.chosen or not column.says("setting", "survivors"):
            continue
        others = [c for c in plan.columns if c.is_numeric and c is not column]
        rest = [c for c in others if c.says("setting") and column.says("setting")]
        rest += [c for c in others if c.role == "deaths" and column.says("survivors")]
        if rest and not (
            column.says("deaths") or any(c in plan.read for c in rest if c.role == "cases")
        ):
            names = [*dict.fromkeys(f"cases={plan.flag_name(c)}" for c in (column, *rest))]
            choices = [answer("adds them up", column=names), answer(column=names[0])]
            message = "may hold only some of the cases."
            raise log.ask(message, choices, column=column.name, excerpt=samples([column, *rest]))


def _has_a_row_a_period(plan: Plan) -> bool:
    """Otherwise a column of labels, more likely than the headings, has the regions."""
    periods = [column.cells for column in plan.having(*PERIODS)]
    has_labels = any(column.content == "text" for column in plan.having("", "name"))
    return not has_labels or bool(periods and kinds(*periods) == len(periods[0]))


def _check_rain(plan: Plan, options: Options, log: Log) -> None:
    """A table that is named for rain, and whose headings name nothing, may have places across."""
    is_of_rain = says(fold(f"{plan.title} {plan.file_name}"), "rainfall")
    is_settled = "rainfall" in plan.found or ("rainfall", "") in options.column
    columns = [column for column in plan.read if not column.roles]
    if (
        is_of_rain
        and not is_settled
        and len(columns) == len(plan.read) > 2
        and not any(column.chosen for column in columns)
    ):
        choices = [answer(column=f"rainfall={plan.flag_name(column)}") for column in columns]
        if not plan.having("region", "station"):
            choices.insert(0, answer("if each column is a place", regions_across=""))
        choices.insert(MOST_ANSWERS - 1, answer("if none is rain", column="rainfall="))
        raise log.ask("has no column of rainfall.", choices, excerpt=samples(columns))


def _no_column(measure: str, plan: Plan, log: Log) -> LeptofitError:
    counts = [c for c in (*plan.counts("figure"), *plan.counts("")) if c.content != "years"]
    labels = (*PERIODS, "serial", "code", "coordinate")
    others = [c for c in plan.columns if c.content == "figures" and c.role not in labels]
    names = dict.fromkeys(map(plan.flag_name, [*counts, *others]))
    choices = [answer(column=f"{measure}={name}") for name in names]
    if len(counts) > 1 and not plan.having("region"):
        across = answer("if each column is a region", regions_across="")
        is_likely = _has_a_row_a_period(plan) and not plan.having("figure")
        is_likely &= are_like_places(counts)
        choices.insert(0 if is_likely else MOST_ANSWERS - 2, across)
    if sum(bool(NUMBERED.fullmatch(column.words)) for column in others) > 1:
        units = [answer(f"if the columns are {x}s", period=x) for x in ("week", "month", "day")]
        choices = [*units, *choices]
    numbers = [int(word) for c in others for word in c.words.split() if word.isdecimal()]
    if numbers == list(range(1, 13)):
        choices.insert(0, answer("if the columns are months", period="month"))
    personal = plan.having("sex", "age", "person", "outcome")
    if plan.table == "cases" and (personal or plan.having("date", "start", "serial", "name")):
        listed = answer("if each row is one case", line_list="")
        of_people = len(personal) > 1 and not plan.having("figure")
        choices = [listed, *choices] if of_people or not counts else [*choices, listed]
    message, by_name = f"has no column of {measure}.", f"name one with --column {measure}=HEADING."
    if not choices:
        return log.stop(message, f"Add one, or {by_name}")
    otherwise = "" if names else f"Or {by_name}"
    return log.ask(message, choices, excerpt=samples(plan.columns), otherwise=otherwise)
