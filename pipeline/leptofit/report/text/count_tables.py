"""The pages' tables of what the counts show: indicators, alerts, and what regions share."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import datetime

from leptofit.report.soundness import flaw
from leptofit.report.standing import Standing
from leptofit.report.text.cells import Cell, PageTable
from leptofit.report.text.language import Language
from leptofit.results.records import Alert, Indicator, PooledEstimate
from leptofit.results.statuses import Summary, Verdict

MOST_COMING = 12
"""Periods whose threshold a page shows."""
_COMPARED = (Summary.INCIDENCE, Summary.RANK, Summary.TREND, Summary.SHARE, Summary.NEXT_YEAR)


def indicators(standing: Standing, language: Language) -> PageTable:
    return [
        {
            "quantity": _name(row, standing, language),
            "value": _value(row, language),
            "period": language.period(row.start, row.end),
            "verdict": language(f"verdict.{row.verdict}") if row.verdict else "",
        }
        for row in standing.indicators
    ]


def alerts(standing: Standing, language: Language) -> PageTable:
    coming = [row for row in standing.alerts if row.observed is None]
    soon = sorted({row.end for row in coming})[:MOST_COMING]
    return [
        {
            "period": language.period(row.start, row.end),
            "measure": language.gloss(row.measure),
            "observed": language.plain(row.observed),
            "expected": language.plain(row.expected),
            "threshold": Cell(language.plain(row.threshold), _mark(row, language)),
            "alarm": Cell("", language("cell.alarm")) if row in standing.alarms else "",
        }
        for row in standing.alerts
        if row.observed is not None or row.end in soon
    ]


def regions(
    standings: Sequence[Standing], links: Mapping[str, str], language: Language
) -> list[dict[str, Cell]]:
    """The keys are the headings."""
    headings = {
        row.quantity: _name(row, each, language)
        for each in standings[::-1]
        for row in each.indicators[::-1]
    }

    usual = Counter((row.quantity, row.start, row.end) for x in standings for row in x.indicators)
    periods = {quantity: period for (quantity, *period), _ in usual.most_common()[::-1]}

    def cell(row: Indicator | None) -> Cell:
        """With its period, unless that is the usual one."""
        if row is None:
            return Cell("")
        value, is_usual = _value(row, language), [row.start, row.end] == periods[row.quantity]
        asides = value.aside, "" if is_usual else language.period(row.start, row.end)
        return value._replace(aside="; ".join(filter(None, asides)))

    def cells(standing: Standing) -> dict[str, Cell]:
        name, unlike = standing.region, ", ".join(standing.unlike)
        aside = language("cell.unlike_in", names=unlike) if unlike else ""
        return {
            language("column.region"): Cell(name, aside=aside, link=links.get(name, "")),
            **{headings[x]: cell(standing.indicator(x)) for x in _COMPARED if x in headings},
            language("column.alarm"): _alarms(standing, language),
        }

    return [*map(cells, standings)] if headings else []


def pooled(rows: Sequence[PooledEstimate], language: Language) -> PageTable:
    table: dict[tuple[str, str], dict[str, Cell | str]] = {}
    for row in rows:
        line = table.setdefault(
            (row.model, row.quantity), {"model": row.model, "quantity": row.quantity}
        )
        line[row.part] = language.spread(row.estimate, row.low, row.high)
    return [*table.values()]


def _alarms(standing: Standing, language: Language) -> Cell:
    if not standing.judged:
        return Cell("", aside=language("cell.not_judged"))
    periods = ", ".join(language.period(row.start, row.end) for row in standing.alarms)
    return Cell("", periods, _mark(standing.judged[0], language), len(standing.alarms))


def _name(row: Indicator, standing: Standing, language: Language) -> str:
    names = {"measure": row.measure, "of": standing.indicators[0].measure}
    return language(f"indicator.{row.quantity}", **{x: language.gloss(y) for x, y in names.items()})


def _value(row: Indicator, language: Language) -> Cell:
    if row.estimate is None or row.low is None or row.high is None:
        return Cell(language("cell.untold"))
    if row.borrowed and row.quantity == Summary.RANK:
        return Cell("", aside=language("cell.from_others"))
    numbers, aside = (row.estimate, row.low, row.high), ""
    match row.quantity:
        case Summary.TREND:
            texts = [*map(language.percent, numbers)]
            aside = language("cell.rise", chance=language.chance(row.chance))
        case Summary.SHARE:
            texts = [*map(language.percent, numbers)]
        case Summary.PEAK_MONTH:
            texts = [language.month(datetime(2000, int(month), 1)) for month in numbers]
        case Summary.TRUE_TOTAL:
            texts = [language.plain(float(f"{number:.2g}")) for number in numbers]
            aside = "" if row.verdict == Verdict.DATA else language("cell.assumed_reporting")
        case _:
            texts = [*map(language.plain, numbers)]
    aside = language("cell.from_others") if row.borrowed else aside
    order = None if row.borrowed else row.estimate
    return Cell(language.between(*texts), _mark(row, language), aside, order)


def _mark(row: Alert | Indicator, language: Language) -> str:
    return language(f"flaw.{flaw(row)}") if flaw(row) else ""
