"""A first screen, in at most `MOST_WORDS` words that need no statistics.

It rests on no unsound fit, and on no number that repeats its prior.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from leptofit.report.ranking import FEW_REGIONS, Ranking
from leptofit.report.series import TimeSeries, reported, span, within
from leptofit.report.soundness import MISFIT, flaw, has_r0, r0s_as_told
from leptofit.report.standing import Standing
from leptofit.report.text import headlines, key_figures
from leptofit.report.text.cells import Cell
from leptofit.report.text.key_figures import KeyFigures
from leptofit.report.text.language import Language
from leptofit.report.text.meaning import will_it_vanish
from leptofit.report.text.phrases import some_of
from leptofit.report.trend import Direction
from leptofit.results.region import RegionResults
from leptofit.results.statuses import Role

MOST_WORDS, MOST_NAMED = 120, 3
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
    vanishing = will_it_vanish(r0s_as_told(region), region.models, language)
    rows = [_labelled(figures, main.measure if main else "", language)] if figures else []
    last = [*_unknown([standing], figures, language)]
    if has_r0(region.r0s) or not (main and main.kind == "level"):  # or else it may be no disease
        last.append(vanishing)
    return _within_words(headlines.of_region(standing, language), [rows], news, last)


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
    return _within_words(headlines.of_regions(regions, language), tables, news, last)


def basis(standings: Sequence[Standing], language: Language) -> str:
    """The small print."""
    mains = [each.main for each in standings if each.main and each.main.is_dated]
    fitted = [row for main in mains for row in main.fitted]
    used = [language("plain.basis", period=language.period(*span(fitted)))] if fitted else []
    if len({language.period(*span(main.fitted)) for main in mains if main.fitted}) > 1:
        used.append(language("plain.periods_differ"))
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


def _latest(standing: Standing, language: Language) -> Iterator[str]:
    if (row := standing.latest) and not flaw(row):
        yield language(
            "plain.above_now" if row.alarm else "plain.usual_now",
            period=language.period(row.start, row.end),
            n=row.observed,
            threshold=row.threshold,
        )
    is_held_out = standing.main and standing.main.data[-1].role == Role.HELD_OUT
    if is_held_out and standing.year_ahead and (standing.outbreak or (row and row.alarm)):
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
        "outbreak_in": [each.region for each in regions.above_earlier],
        "unsound_in": [each.region for each in regions.standings if flaw(each.fit)],
        "rising_in": [] if is_few else [each.region for each in regions.moving(Direction.RISING)],
    }
    for key, names in groups.items():
        if names and (key != "unsound_in" or len(names) < len(regions.standings)):
            yield language(f"plain.{key}", regions=some_of(names, language, MOST_NAMED))


def _unknown(standings: Sequence[Standing], known: KeyFigures, language: Language) -> Iterator[str]:
    """Nothing is said of series that the questions do not suit, or that lack their indicators."""
    sound = [each for each in standings if each.main and not flaw(each.fit)]
    if not sound:
        is_misfit = any(flaw(each.fit) == MISFIT for each in standings)
        yield language("plain.no_fit" if is_misfit else "plain.fit_failed")
        return
    mains = [each.main for each in sound if each.main]
    is_suited = any(x.indicators for x in sound) and any(x.is_dated for x in mains)
    answered = {*known, *("ahead" for each in sound if each.year_ahead)}  # if not as a sum
    matters = [language(f"unknown.{x}") for x in _QUESTIONS if x not in answered]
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
