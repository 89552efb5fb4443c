"""What the counts show, in sentences."""

from collections.abc import Iterator, Sequence

from leptofit.report.ranking import Ranking
from leptofit.report.soundness import flaw
from leptofit.report.standing import FAR_ABOVE, Standing
from leptofit.report.text.language import Language
from leptofit.report.text.phrases import some_of
from leptofit.report.trend import Direction
from leptofit.results.records import Alert

MOST_NAMED, MOST_REGIONS, MOST_ABOVE = 5, 30, 100


def alarms(standing: Standing, language: Language) -> Iterator[str]:
    if rows := standing.alarms:
        told = [_against_threshold(row, language) for row in rows]
        yield language("counts.alarms", periods=some_of(told, language, MOST_NAMED))
        yield from _doubts(rows, language)


def across_regions(regions: Ranking, language: Language) -> Iterator[str]:
    """A paragraph for each matter on which there is something to say."""

    def some(names: Sequence[str]) -> str:
        return some_of(names, language, MOST_REGIONS)

    if now := [*regions.above.values()]:
        periods: dict[str, list[str]] = {}
        for x in now:
            told = language("counts.against", region=x.region, n=x.observed, threshold=x.threshold)
            periods.setdefault(language.period(x.start, x.end), []).append(told)
        above = (
            language("counts.above_now", period=period, regions=some_of(own, language, MOST_ABOVE))
            for period, own in periods.items()
        )
        yield " ".join([*above, *_doubts(now, language)])
    elif regions.now:
        yield language("counts.none_above")
    if earlier := regions.above_earlier:
        told = some(
            [
                f"{x.region} ({language.period(x.outbreak[0].start, x.outbreak[-1].end)})"
                for x in earlier
            ]
        )
        yield language("counts.far_above", regions=told)
    for direction in (Direction.RISING, Direction.FALLING):
        trends = filter(None, (x.trend for x in regions.moving(direction)))
        if named := [f"{x.region} ({language.change(x.estimate or 0)})" for x in trends]:
            yield language(f"counts.{direction}", regions=some(named))
    if regions.ranked and regions.unranked:
        yield language("counts.left_out", regions=some([x.region for x in regions.unranked]))
    if any(each.fit.pooled_regions for each in regions.standings):
        yield language("counts.pooled")


def unlike(regions: Ranking, language: Language) -> str:
    named = [f"{x.region} ({', '.join(x.unlike)})" for x in regions.standings if x.unlike]
    return (
        language("counts.unlike", regions=some_of(named, language, MOST_REGIONS)) if named else ""
    )


def _against_threshold(row: Alert, language: Language) -> str:
    return language(
        "counts.above",
        period=language.period(row.start, row.end),
        n=row.observed,
        measure=language.gloss(row.measure),
        threshold=row.threshold,
    )


def _doubts(rows: Sequence[Alert], language: Language) -> Iterator[str]:
    if any((row.p_as_high or 0) >= FAR_ABOVE for row in rows):
        yield language("counts.by_chance")
    if any(map(flaw, rows)):
        yield language("counts.misfit")
