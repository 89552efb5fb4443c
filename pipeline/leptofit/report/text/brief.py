"""A first screen, in at most `MOST_WORDS` words that need no statistics.

It rests on no unsound fit, and on no number that repeats its prior.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from leptofit.report.ranking import FEW_REGIONS, Ranking
from leptofit.report.series import TimeSeries, reported, span, trials, within
from leptofit.report.soundness import flaw
from leptofit.report.standing import Direction, Standing
from leptofit.report.text import key_figures
from leptofit.report.text.cells import Cell
from leptofit.report.text.key_figures import KeyFigures
from leptofit.report.text.language import Language
from leptofit.report.text.meaning import will_it_vanish
from leptofit.report.text.phrases import some_of
from leptofit.results.region import RegionResults
from leptofit.results.statuses import Role, Summary
from leptofit.units import DAYS_PER_UNIT

MOST_WORDS, MOST_NAMED = 120, 3
LEAST_DEATHS = 5
"""The share of fewer is too unsure for a headline."""
_QUESTIONS = ("trend", "peak", "fatality", "ahead")


@dataclass(frozen=True)
class Brief:
    headline: str
    figures: Sequence[dict[str, Cell]]
    """By their labels. Of a few regions, each has a row."""
    sentences: Sequence[str]

    @property
    def words(self) -> int:
        labels = self.figures[0] if self.figures else ()
        cells = [f"{x.text} {x.aside}" for row in self.figures for x in row.values()]
        return len(" ".join([self.headline, *labels, *cells, *self.sentences]).split())


def of_region(region: RegionResults, language: Language) -> Brief:
    standing = Standing.of(region)
    figures, main = key_figures.of_region(standing, language), standing.main
    news = [*_latest(standing, language), *_so_far(main, language)]
    vanishing = will_it_vanish(region.r0s, region.models, language)
    rows = [_labelled(figures, main.measure if main else "", language)] if figures else []
    last = [*_unknown([standing], figures, language), vanishing]
    return _within_words(_headline(standing, language), [rows], news, last)


def of_regions(regions: Ranking, vanishing: str, language: Language) -> Brief:
    """`vanishing` is what the R0s say of that. The names that do not fit are on the page below."""
    is_few, standings = len(regions.standings) <= FEW_REGIONS, regions.standings
    if is_few:
        rows = _side_by_side(regions, language)
        known = {matter: cell for row in rows for matter, cell in row.items() if cell.text != "–"}
    else:
        rows = [known := key_figures.of_regions(regions, language)]
    forms = [rows]
    if is_few and "incidence" in known:  # which the headline has too
        forms.append([{key: x for key, x in row.items() if key != "incidence"} for row in rows])
    tables = [[_labelled(row, regions.measure, language) for row in x if row] for x in forms]
    last = [*_unknown(standings, known, language), vanishing]
    news = [*_named(regions, language, is_few)]
    return _within_words(_of_all(regions, language), tables, news, last)


def basis(standings: Sequence[Standing], language: Language) -> str:
    """The small print."""
    mains = [each.main for each in standings if each.main and each.main.is_dated]
    fitted = [row for main in mains for row in main.fitted]
    used = [language("plain.basis", period=language.period(*span(fitted)))] if fitted else []
    return " ".join([*used, language("plain.ranges")])


def _within_words(
    headline: str,
    tables: Sequence[Sequence[dict[str, Cell]]],
    news: Sequence[str],
    last: Sequence[str],
) -> Brief:
    """The first of the `tables` that fits, with as much of the `news` as does."""
    briefs = [
        Brief(headline, figures, [*news[:count], *last])
        for figures in tables
        for count in range(len(news), -1, -1)
    ]
    return next((each for each in briefs if each.words <= MOST_WORDS), briefs[-1])


def _headline(standing: Standing, language: Language) -> str:
    if not (main := standing.main):
        return language("headline.nothing", region=standing.region)
    finding, deaths = _finding(standing, main, language), standing.deaths
    if deaths and reported(deaths.fitted) >= LEAST_DEATHS:
        share = key_figures.of_region(standing, language)["fatality"].text
        return language("headline.deadly", finding=finding, share=share)
    return f"{finding}."


def _finding(standing: Standing, main: TimeSeries, language: Language) -> str:
    """The most pressing thing that is known."""

    def say(key: str, **values: object) -> str:
        measure = language.gloss(main.measure)
        return language(f"headline.{key}", region=standing.region, measure=measure, **values)

    total, latest = reported(main.data), standing.latest
    if main.kind == "share":
        return say(
            "survey", n=total, of=trials(main.data), share=language.share(total / trials(main.data))
        )
    if latest and latest.alarm and not flaw(latest):
        return say("unusual")
    if main.kind == "level":
        return say("highest", n=max(row.observed or 0 for row in main.data))
    trend = standing.own(Summary.TREND)
    if total and trend and standing.direction in (Direction.RISING, Direction.FALLING):
        return say(str(standing.direction), change=language.share(abs(trend.estimate or 0)))
    if total and (peak := standing.own(Summary.PEAK_MONTH)):
        years = sum(row.length for row in main.fitted) / DAYS_PER_UNIT["year"]
        month = language.month(datetime(2000, int(peak.estimate or 0), 1), "wide")
        return say("seasonal", n=language.short(reported(main.fitted) / years), month=month)
    return say("total" if total else "zero", n=total, period=language.period(*span(main.data)))


def _of_all(regions: Ranking, language: Language) -> str:
    measure, count = language.gloss(regions.measure), len(regions.standings)
    if len(regions.ranked) > 1:
        told = _highest(regions, language)
        some = language("headline.of_ranked", finding=told, n=len(regions.ranked))
        return f"{some if regions.unranked else told}."
    if totals := [(reported(x.data), x.data[0].region) for x in regions.totals]:
        most, region = max(totals)
        form = "most_reported" if most else "all_zero"
        return language(f"headline.{form}", measure=measure, region=region, n=most, of=count)
    return language("headline.unranked", n=count)


def _highest(regions: Ranking, language: Language) -> str:
    """Against the middle region, or of a few against the lowest."""
    rows = [row for _, row in regions.ranked]
    top, other = rows[0], rows[len(rows) // 2 if len(rows) > FEW_REGIONS else -1]
    is_clear = (top.low or 0) > (other.estimate or 0) and (top.estimate or 0) > (other.high or 0)
    return language(
        "headline.most" if is_clear else "headline.alike",
        measure=language.gloss(top.measure),
        highest=top.region,
        high=language.short(top.estimate or 0),
        low=language.short(other.estimate or 0),
        other=language("headline.typical") if len(rows) > FEW_REGIONS else other.region,
    )


def _latest(standing: Standing, language: Language) -> Iterator[str]:
    if (row := standing.latest) and not flaw(row):
        yield language(
            "plain.above_now" if row.alarm else "plain.usual_now",
            period=language.period(row.start, row.end),
            n=row.observed,
            threshold=row.threshold,
        )
        if row.alarm and standing.main and standing.main.data[-1].role == Role.HELD_OUT:
            yield language("plain.too_low")


def _so_far(main: TimeSeries | None, language: Language) -> Iterator[str]:
    """Of a year that has begun, if the data have several periods of it and no gap."""
    if not (main and main.kind == "total" and isinstance(last := main.data[-1].end, datetime)):
        return
    rows = within(main.data, first := datetime(last.year, 1, 1), last)
    is_whole = sum(row.length for row in rows) == (last - first).days + 1
    if len(rows) > 1 and is_whole and (last.month, last.day) != (12, 31):
        yield language("plain.so_far", year=str(last.year), n=reported(rows))


def _named(regions: Ranking, language: Language, is_few: bool) -> Iterator[str]:
    """The most pressing first."""
    groups = {
        "above_in": list(regions.above),
        "unsound_in": [each.region for each in regions.standings if flaw(each.fit)],
        "rising_in": [] if is_few else [each.region for each in regions.moving(Direction.RISING)],
    }
    for key, names in groups.items():
        if names:
            yield language(f"plain.{key}", regions=some_of(names, language, MOST_NAMED))


def _unknown(standings: Sequence[Standing], known: KeyFigures, language: Language) -> Iterator[str]:
    """Nothing is said of series that the questions do not suit, or that lack their indicators."""
    sound = [each for each in standings if each.main and not flaw(each.fit)]
    if not sound:
        yield language("plain.no_fit")
        return
    mains = [each.main for each in sound if each.main]
    is_suited = any(x.indicators for x in sound) and any(x.is_dated for x in mains)
    matters = [language(f"unknown.{x}") for x in _QUESTIONS if x not in known]
    if matters and (is_suited or all(x.is_survey for x in mains)):
        yield language("plain.cannot_say", matters=language.listed(matters, "or"))


def _side_by_side(regions: Ranking, language: Language) -> list[KeyFigures]:
    rows = {x.region: key_figures.of_region(x, language) for x in regions.in_order}
    known = {matter: None for row in sorted(rows.values(), key=len)[::-1] for matter in row}
    matters = [x for x in known if x in ("incidence", *_QUESTIONS)] or known
    return [
        {"region": Cell(name), **{x: row.get(x, Cell("–")) for x in matters}}
        for name, row in rows.items()
    ]


def _labelled(figures: KeyFigures, measure: str, language: Language) -> dict[str, Cell]:
    labels = [language(f"key.{x}", measure=language.gloss(measure)) for x in figures]
    return {x[:1].upper() + x[1:]: cell for x, cell in zip(labels, figures.values(), strict=True)}
