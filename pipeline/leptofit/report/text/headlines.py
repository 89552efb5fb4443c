"""A page's headline: the most pressing thing that is known."""

from datetime import datetime
from statistics import median

from leptofit.report.ranking import FEW_REGIONS, Ranking
from leptofit.report.series import TimeSeries, reported, span, trials
from leptofit.report.soundness import flaw
from leptofit.report.standing import Standing
from leptofit.report.text.key_figures import fatality
from leptofit.report.text.language import Language
from leptofit.report.trend import Direction
from leptofit.results.statuses import Summary
from leptofit.units import DAYS_PER_UNIT

LEAST_DEATHS = 5
"""The share of fewer is too unsure for a headline."""
_CLEAR = (Direction.RISING, Direction.FALLING, Direction.ROSE_THEN_FELL, Direction.FELL_THEN_ROSE)


def of_region(standing: Standing, language: Language) -> str:
    if not (main := standing.main):
        return language("headline.nothing", region=standing.region)
    key, values = _alarm(standing, language) or _course(standing, main, language)
    names = {"region": standing.region, "measure": language.gloss(main.measure)}
    finding, share = language(f"headline.{key}", **names, **values), fatality(standing, language)
    if share and standing.deaths and reported(standing.deaths.data) >= LEAST_DEATHS:
        return language("headline.deadly", finding=finding, share=share.text)
    return f"{finding}."


def of_regions(regions: Ranking, language: Language) -> str:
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


def _alarm(standing: Standing, language: Language) -> tuple[str, dict[str, object]] | None:
    """The key of a text, and its values."""
    if (latest := standing.latest) and latest.alarm and not flaw(latest):
        return "unusual", {}
    if rows := standing.outbreak:
        return "outbreak", {"period": language.period(rows[0].start, rows[-1].end)}
    return None


def _course(
    standing: Standing, main: TimeSeries, language: Language
) -> tuple[str, dict[str, object]]:
    total, trend = reported(main.data), standing.trend
    if main.kind == "share":
        tested = trials(main.data)
        return "survey", {"n": total, "of": tested, "share": language.share(total / tested)}
    if main.kind == "level":
        return "highest", {"n": max(row.observed or 0 for row in main.data)}
    if trend and standing.direction in _CLEAR:
        change, period = abs(trend.estimate or 0), language.period(trend.start, trend.end)
        return str(standing.direction), {"change": language.share(change), "period": period}
    if total and not main.has_parts_of_years and (peak := standing.own(Summary.PEAK_MONTH)):
        years = sum(row.length for row in main.fitted) / DAYS_PER_UNIT["year"]
        month = language.month(datetime(2000, int(peak.estimate or 0), 1), "wide")
        return "seasonal", {"n": language.short(reported(main.fitted) / years), "month": month}
    return "total" if total else "zero", {"n": total, "period": language.period(*span(main.data))}


def _highest(regions: Ranking, language: Language) -> str:
    """Against the median region, or of a few against the lowest."""
    (highest, top), (lowest, bottom) = regions.ranked[0], regions.ranked[-1]
    is_few = len(regions.ranked) <= FEW_REGIONS
    others = [bottom] if is_few else [row for _, row in regions.ranked]
    other, reach = median(x.estimate or 0 for x in others), median(x.high or 0 for x in others)
    is_clear = (top.low or 0) > other and (top.estimate or 0) > reach
    return language(
        "headline.most" if is_clear else "headline.alike",
        measure=language.gloss(top.measure),
        highest=highest.region,
        high=language.short(top.estimate or 0),
        low=language.short(other),
        other=lowest.region if is_few else language("headline.typical"),
    )
