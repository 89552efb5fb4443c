"""The few large figures of a first screen. Each is a label, a value, and its range or a remark."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import product

import scipy  # which imports `special` on first use

from leptofit.report.adding import interval_of_sum
from leptofit.report.ranking import Ranking
from leptofit.report.series import TimeSeries, reported, span, trials, within
from leptofit.report.standing import Standing
from leptofit.report.text.cells import Cell
from leptofit.report.text.language import Language
from leptofit.report.trend import Direction
from leptofit.results.intervals import ENDS
from leptofit.results.records import Indicator, Prediction
from leptofit.results.statuses import Summary

KeyFigures = dict[str, Cell]
"""By their matter, which is also the key of their label. A matter that is not known is absent."""

LEAST_FIGURES = 3
MOST_PEAKS = 2 / 3
"""The months in which many regions peak take in this share of them."""


def of_region(standing: Standing, language: Language) -> KeyFigures:
    """What was reported fills in where too little can be estimated."""
    if not (main := standing.main):
        return {}
    found = {
        "incidence": _incidence(standing, language),
        "trend": _trend(standing, language),
        "peak": _peak(standing, language),
        "fatality": fatality(standing, language),
        "ahead": _ahead(standing, language),
    }
    figures = {matter: cell for matter, cell in found.items() if cell}
    return (
        figures if len(figures) >= LEAST_FIGURES else dict(_as_reported(main, language)) | figures
    )


def of_regions(regions: Ranking, language: Language) -> KeyFigures:
    deaths = [row for each in regions.standings if each.deaths for row in each.deaths.data]
    found = {
        "trend": _trends(regions, language),
        "above": _above(regions, language),
        "peak": _peaks(regions, language),
        "fatality": counted_share(deaths, language) if deaths else None,
        "ahead": _all_ahead(regions, language),
    }
    figures = {matter: cell for matter, cell in found.items() if cell}
    if len(figures) >= LEAST_FIGURES or not (
        rows := [x for each in regions.totals for x in each.data]
    ):
        return figures
    return {"reported": _total(rows, language), **figures}


def counted_share(rows: Sequence[Prediction], language: Language) -> Cell:
    """As it was reported, with Jeffreys's interval."""
    part, whole = reported(rows), trials(rows)
    if not part:
        return Cell(language("key.none"), aside=language("key.among", n=whole))
    low, high = scipy.special.betaincinv(part + 0.5, whole - part + 0.5, ENDS)
    shares = map(language.share, (part / whole, low, 1 if part == whole else high))
    return _ranged(*shares)


def _incidence(standing: Standing, language: Language) -> Cell | None:
    if not ((row := standing.incidence) and standing.main):
        return None
    cell = _ranged(*map(language.short, _numbers(row)))
    remarks = {
        "as_reported": row is standing.crude_incidence,
        "part_year": standing.main.has_parts_of_years,
    }
    asides = [cell.aside, *(language(f"key.{key}") for key, holds in remarks.items() if holds)]
    return cell._replace(aside=", ".join(filter(None, asides)))


def _trend(standing: Standing, language: Language) -> Cell | None:
    """One that has not seen the latest data says where it ends."""
    if not ((row := standing.trend) and standing.main):
        return None
    change, low, high = map(language.change, _numbers(row))
    aside = language("key.a_year", change=change, low=low, high=high)
    if standing.direction in (Direction.ROSE_THEN_FELL, Direction.FELL_THEN_ROSE):
        aside = language.period(*span(standing.main.data))
    elif len(standing.main.fitted) < len(standing.main.data):
        aside = f"{aside}, {language.period(row.start, row.end)}"
    return Cell(language(f"direction.{standing.direction}"), aside=aside)


def _peak(standing: Standing, language: Language) -> Cell | None:
    """One that is known only from other regions says so."""
    if not (row := standing.sound(Summary.PEAK_MONTH)):
        return None
    likeliest, first, last = (datetime(2000, int(month), 1) for month in _numbers(row))
    cell = _ranged(language.month(likeliest, "wide"), language.month(first), language.month(last))
    return cell._replace(aside=language("cell.from_others")) if row.borrowed else cell


def fatality(standing: Standing, language: Language) -> Cell | None:
    """The estimate, unless all the reported figures together lie outside its interval."""
    if not (deaths := standing.deaths):
        return None
    row, counted = standing.own(Summary.SHARE), reported(deaths.data) / trials(deaths.data)
    if row and row.measure == deaths.measure and 0 < (row.low or 0) <= counted <= (row.high or 0):
        return _ranged(*map(language.share, _numbers(row)))
    return counted_share(deaths.data, language)


def _ahead(standing: Standing, language: Language) -> Cell | None:
    if not ((row := standing.year_ahead) and standing.main):
        return None
    return _forecast(row, reported(within(standing.main.data, row.start, row.end)), language)


def _forecast(row: Indicator, so_far: float, language: Language) -> Cell:
    """A forecast that the year's own figures have passed is no longer what to expect."""
    estimate, low, high = map(language.count, _numbers(row))
    values = {"period": language.period(row.start, row.end), "low": low, "high": high}
    if so_far > (row.estimate or 0):
        aside = language("key.passed", estimate=estimate, **values)
        return Cell(language("key.already", n=so_far), aside=aside)
    return Cell(estimate, aside=language("key.in_period", **values))


def _as_reported(main: TimeSeries, language: Language) -> Iterator[tuple[str, Cell]]:
    if main.kind == "share":
        yield "positive", counted_share(main.data, language)
        yield "tested", Cell(language.plain(trials(main.data)))
        return
    if main.kind == "total":
        yield "reported", _total(main.data, language)
    if len(main.data) > 1 and (top := max(main.data, key=lambda x: x.observed or 0)).observed:
        when = language.period(top.end if main.kind == "level" else top.start, top.end)
        yield "highest", Cell(language.plain(top.observed), aside=when)


def _total(rows: Sequence[Prediction], language: Language) -> Cell:
    return Cell(language.plain(reported(rows)), aside=language.period(*span(rows)))


def _trends(regions: Ranking, language: Language) -> Cell | None:
    if not any(each.direction for each in regions.standings):
        return None
    rising, falling = (len(regions.moving(x)) for x in (Direction.RISING, Direction.FALLING))
    count = len(regions.standings)
    if not rising + falling:
        return Cell(language("direction.unclear"), aside=language("key.in_any", n=count))
    both = language("key.up_down", up=rising, down=falling)
    return Cell(both, aside=language("key.clearly_of", n=count))


def _above(regions: Ranking, language: Language) -> Cell | None:
    if not regions.now:
        return None
    count = language("key.n_of", n=len(regions.above), of=len(regions.now))
    periods = {language.period(row.start, row.end) for row in regions.now}
    form = "key.latest" if len(periods) == 1 else "key.own_latest"
    return Cell(count, aside=language(form, period=min(periods)))


def _peaks(regions: Ranking, language: Language) -> Cell | None:
    """The shortest run of months in which most of the regions with a known peak have it."""
    rows = [row for each in regions.standings if (row := each.sound(Summary.PEAK_MONTH))]
    if not (peaks := Counter(int(row.estimate or 0) - 1 for row in rows)):
        return None
    runs = [
        (length, -count, first)
        for length, first in product(range(1, 13), range(12))
        if (count := sum(peaks[(first + n) % 12] for n in range(length))) >= MOST_PEAKS * len(rows)
    ]
    length, count, first = min(runs)
    months = (language.month(datetime(2000, x % 12 + 1, 1)) for x in (first, first + length - 1))
    aside = language("key.in_regions", n=-count, of=len(regions.standings))
    return Cell("–".join(dict.fromkeys(months)), aside=aside)


def _all_ahead(regions: Ranking, language: Language) -> Cell | None:
    """The regions' expected figures are added up, as their medians would fall short."""
    years = [row for each in regions.summed if (row := each.year_ahead)]
    periods = {(row.start, row.end) for row in years}
    if len(years) < len(regions.summed) or len(periods) != 1:
        return None
    ((start, end),), mains = periods, [each.main for each in regions.summed if each.main]
    means = [sum(row.expected or 0 for row in within(x.forecast, start, end)) for x in mains]
    low, high = interval_of_sum(means, [(row.low, row.high) for row in years])
    row = replace(years[0], estimate=sum(means), low=low, high=high)
    cell = _forecast(row, sum(reported(within(x.data, start, end)) for x in mains), language)
    if len(years) == len(regions.standings):
        return cell
    some = language("key.in_regions", n=len(years), of=len(regions.standings))
    return cell._replace(aside=f"{cell.aside}, {some}")


def _numbers(row: Indicator) -> tuple[float, float, float]:
    return row.estimate or 0, row.low or 0, row.high or 0


def _ranged(value: str, low: str, high: str) -> Cell:
    return Cell(value, aside=f"{low}–{high}" if low != high else "")
