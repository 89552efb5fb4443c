"""A dataset's regions together: which are highest, which are rising, and which are above."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

from leptofit.report.adding import added_up, by_year
from leptofit.report.series import TimeSeries, is_after
from leptofit.report.soundness import flaw
from leptofit.report.standing import Standing
from leptofit.report.trend import Direction
from leptofit.results.records import Alert, Indicator, Moment

FEW_REGIONS = 3
"""A dataset with more regions is summed up as a whole."""
_RECENT = timedelta(366)


@dataclass(frozen=True)
class Ranking:
    standings: Sequence[Standing]

    @cached_property
    def ranked(self) -> list[tuple[Standing, Indicator]]:
        """By incidence, from the highest down."""
        rates = [(x, row) for x in self.standings if (row := x.incidence)]
        return sorted(rates, key=lambda pair: -(pair[1].estimate or 0))

    @cached_property
    def unranked(self) -> list[Standing]:
        return [each for each in self.standings if not each.incidence]

    @cached_property
    def in_order(self) -> list[Standing]:
        return [*(standing for standing, _ in self.ranked), *self.unranked]

    @cached_property
    def measure(self) -> str:
        """The main one of most regions."""
        measures = Counter(each.main.measure for each in self.standings if each.main)
        return next((measure for measure, _ in measures.most_common(1)), "")

    def moving(self, direction: Direction) -> list[Standing]:
        """The fastest first."""

        def speed(standing: Standing) -> float:
            return abs(standing.trend.estimate or 0) if standing.trend else 0

        return sorted((x for x in self.standings if x.direction == direction), key=speed)[::-1]

    @cached_property
    def now(self) -> list[Alert]:
        """Each region's last judged period, if that is within a year of the dataset's last.

        A fit that does not follow the data may raise an alarm, but cannot rule one out.
        """
        rows = [x for each in self.standings if (x := each.latest) and (x.alarm or not flaw(x))]
        last = max((row.end for row in rows), default=None)
        if not isinstance(last, datetime):
            return rows
        return [row for row in rows if not is_after(last - _RECENT, row.end)]

    @cached_property
    def usual_period(self) -> tuple[Moment, Moment] | None:
        """That of most incidences."""
        periods = Counter((row.start, row.end) for _, row in self.ranked)
        return next((period for period, _ in periods.most_common(1)), None)

    @cached_property
    def above(self) -> dict[str, Alert]:
        """By region, the least likely to be chance first."""
        rows = sorted((row for row in self.now if row.alarm), key=lambda row: row.p_as_high or 0)
        return {row.region: row for row in rows}

    @cached_property
    def above_earlier(self) -> list[Standing]:
        """Those that had an outbreak, and are no longer above their threshold."""
        return [x for x in self.standings if x.outbreak and x.region not in self.above]

    @cached_property
    def totals(self) -> list[TimeSeries]:
        """Of the regions that report a total of the measure."""
        mains = (each.main for each in self.standings)
        return [x for x in mains if x and (x.measure, x.kind) == (self.measure, "total")]

    @cached_property
    def summed(self) -> list[Standing]:
        """Those with a sound fit whose data end when most regions' do."""
        ends = {
            each.region: main.data[-1].end
            for each in self.standings
            if (main := each.main) and (main.measure, main.kind) == (self.measure, "total")
            if not flaw(each.fit)
        }
        usual = Counter(ends.values()).most_common(1)
        return [x for x in self.standings if usual and ends.get(x.region) == usual[0][0]]

    @cached_property
    def total(self) -> TimeSeries | None:
        """By year, if the regions' periods differ."""
        own = [(x.main, x.year_ahead) for x in self.summed if x.main]
        if not own:
            return None
        total = added_up([main for main, _ in own])
        is_whole = total and 2 * len(total.data) > min(len(main.data) for main, _ in own)
        if is_whole or not all(main.is_dated and main.curve for main, _ in own):
            return total
        return added_up([by_year(main, ahead, ()) for main, ahead in own])

    def signs(self, standing: Standing) -> list[str]:
        """↑ if it is rising, and ⚠ if it is above its threshold now."""
        signs = {"↑": standing.direction == Direction.RISING, "⚠": standing.region in self.above}
        return [sign for sign, holds in signs.items() if holds]
