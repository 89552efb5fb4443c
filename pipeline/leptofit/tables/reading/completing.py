"""The year, and the month, that a table's cells leave out: from its title, its name or a flag."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from leptofit.errors import LeptofitError
from leptofit.tables.cells.periods import Stretch, span, when
from leptofit.tables.cells.vocabulary import says, shortened
from leptofit.tables.columns.column import samples
from leptofit.tables.columns.plan import Plan
from leptofit.tables.layout.captions import FILE, WEEKS_IN_A_MONTH, Caption
from leptofit.tables.log import Log
from leptofit.tables.options import answer
from leptofit.tables.reading.dates import DAY, MONTH, WEEK, YEAR
from leptofit.tables.request import Request


@dataclass
class Completion:
    parts: np.ndarray
    """A `When` for each record, which is filled in."""
    plan: Plan
    captions: Sequence[Caption]
    request: Request
    log: Log

    def fill(self, ends: np.ndarray | None) -> np.ndarray | None:
        """Returns the ends of the records, which a caption such as `Jan-Mar` may give."""
        parts = self.parts
        if parts[:, YEAR].any() and not parts[:, YEAR].all():
            self._fill_some_years()
        if parts[:, DAY].any() and not parts[:, MONTH].any():
            within = self._within()
            if not (within and within.first == within.last and within.first.month):
                message = "does not say which month its days are of."
                raise self.log.ask(message, [answer(covers="YYYY-MM")])
            np.maximum(parts, within.first, out=parts)
            ends = None
        elif not parts.any() and self.plan.table != "population" and (within := self._within()):
            ends = None if within.first == within.last else np.maximum(parts, within.last)
            parts[:] = within.first
        elif parts[:, WEEK].all() and not parts[:, [MONTH, DAY]].any():
            self._settle_weeks_of_a_month()
        if not parts[:, YEAR].all():
            parts[:, YEAR] = self._years()
        return ends

    def _fill_some_years(self) -> None:
        """Months may stand beside whole years, or a quarter among the months of one year."""
        has_year = self.parts[:, YEAR] > 0
        years, are_whole = np.unique(self.parts[has_year, YEAR]), not self.parts[has_year, 1:].any()
        if not (are_whole or (len(years) == 1 and not self.parts[~has_year, MONTH].any())):
            raise self.log.stop("gives the year of only some periods.", "Give every one its year.")
        self.parts[~has_year, YEAR] = self._year() if are_whole else years[0]

    def _within(self) -> Stretch | None:
        """`--covers` overrules the title of one table; of several, it is for those without."""
        stating = [(each.within, each.source) for each in self.captions if each.within]
        if (unit := self.request.options.period) in ("week", "month"):
            numbered = ((when(str(c.m_number), unit), c.source) for c in self.captions)
            stating += [(Stretch(one, one), source) for one, source in numbered if one]
        within, source = next(iter(stating), (None, ""))
        if (covers := self.request.options.covers) and not (within and self.request.several):
            within, source, stating = span(covers), "--covers", []
            self.log.obey("covers")
        if not within:
            self._refuse_vague()
            return None
        self.log.notes.append(f"The period is {_described(within)}, as {source} says.")
        for other, its_source in stating:
            if other.last.month and within.last.month and other.last != within.last:
                message = f"{its_source} says {_described(other)}, "
                message += f"but it is read as of {_described(within)}, as {source} says."
                self.log.warn(message, "If that is wrong, correct it, or pass --covers.")
        return within

    def _refuse_vague(self) -> None:
        for each in self.captions:
            if each.is_vague and not self.request.options.year:
                text = shortened(each.text, 60)
                choices = [
                    answer("or a week or a stretch, as in 2024-W03", covers="YYYY-MM"),
                    answer("if it is of the whole year", year="YYYY"),
                ]
                if each.m_number:
                    choices[:0] = (answer(f"if M is a {x}", period=x) for x in ("week", "month"))
                raise self.log.ask(f"{each.source}, '{text}', leaves its period open.", choices)

    def _settle_weeks_of_a_month(self) -> None:
        """Weeks 1 to 4 in a report of March are not January's, and nothing gives their days."""
        weeks = self.parts[:, WEEK]
        named = next((each.within for each in self.captions if each.within), None)
        if not named or weeks.min() > 1 or weeks.max() > WEEKS_IN_A_MONTH:
            return
        if named.first.month > 1 and named.first == named.last:
            if self.request.options.period != "month":
                message = f"its weeks are those of {_described(named)}, and have no dates."
                raise self.log.ask(message, [answer("adds them up", period="month")])
            self.parts[:, MONTH], self.parts[:, WEEK] = named.first.month, 0

    def _years(self) -> np.ndarray | int:
        """Periods that run over one new year need two years that follow one another."""
        position = self.parts[:, MONTH] / 12 + self.parts[:, WEEK] / 53
        steps = np.diff(pd.unique(position))
        if steps.min(initial=0) >= -0.5 or (steps < 0).sum() > 1:
            return self._year()
        years = next((each.years for each in self.captions if len(each.years) == 2), frozenset())
        covers = span(self.request.options.covers or "")
        if covers and covers.last.year == covers.first.year + 1:
            years = frozenset({covers.first.year, covers.last.year})
            self.log.obey("covers")
        if not years:
            remedy = 'Give every period its year, or pass such as --covers "Nov 2023-Feb 2024".'
            raise self.log.stop("runs over a new year, but does not name both years.", remedy)
        self.log.notes.append(f"It runs from {min(years)} into {max(years)}.")
        return np.where(position < position[0], max(years), min(years))

    def _year(self) -> int:
        """`--year` overrules the title of one table; of several, it is for those that name none."""
        log, given, stating = self.log, self.request.options.year, self._stating_years()
        years = frozenset.intersection(*(c.years for c in stating)) if stating else frozenset()
        if len(years) == 1 and (self.request.several or not given):
            (year,) = years
            source = min(stating, key=lambda each: len(each.years)).source
            log.notes.append(f"The year is {year}, as {source} says.")
            of_file = next((c.years for c in self.captions if c.source == FILE), frozenset())
            if len(of_file) == 1 and of_file != years:
                message = f"its name says {min(of_file)}, "
                message += f"but it is read as of {year}, as {source} says."
                remedy = "If that is wrong, correct it, or read this file alone with --year."
                log.warn(message, remedy)
            return year
        if given:
            log.obey("year")
            return given
        if (spare := self.request.spare_year) and not stating:
            why = "as the table names none and the cases end then"
            log.notes.append(f"The year is {spare}, {why}.")
            return spare
        raise self._which_year()

    def _stating_years(self) -> list[Caption]:
        """The file's name counts least. A population may be of the day in its title."""
        inside = [each for each in self.captions if each.source != FILE]
        stating = [c for c in inside if c.years] or [c for c in self.captions if c.years]
        if not stating and self.plan.table == "population":
            return [Caption(c.source, c.text, c.dated) for c in inside if c.dated]
        return stating

    def _which_year(self) -> LeptofitError:
        plan, log = self.plan, self.log
        named = sorted({year for caption in self.captions for year in caption.years})
        choices = [answer("with its year in place of YYYY", year="YYYY")]
        disagree = len(named) > 1 and all(len(each.years) < 2 for each in self.captions)
        if self.parts.any() or disagree:
            said = f" It names {named[0]} and {named[-1]}." if len(named) > 1 else ""
            return log.ask(f"does not say which year it is for.{said}", choices)
        several = next((each.years for each in self.captions if len(each.years) > 1), None)
        if several and plan.table == "cases":
            years = f"Jan {min(several)}-Dec {max(several)}"
            choices.insert(0, answer("if it sums those years", covers=years))
        of_a_month = answer("if it is of one month", covers="YYYY-MM")
        choices.insert(0 if self.request.known.covers else len(choices), of_a_month)
        spare = [c for c in plan.columns if c not in plan.read and not c.chosen]
        dates = [column for column in spare if column.content in ("periods", "years")]
        choices = [answer(column=f"date={plan.flag_name(column)}") for column in dates] + choices
        counters = [c for c in spare if c.is_serial and says(c.words.partition(" ")[0], "day")]
        for column in counters:
            choices.insert(0, answer("a model's time", column=f"time={plan.flag_name(column)}"))
        otherwise = "Or name the column of periods: "
        otherwise += "--column date=HEADING (time= for a model's time)."
        excerpt = samples(plan.columns)
        return log.ask("has no dates or years.", choices, excerpt=excerpt, otherwise=otherwise)


def _described(within: Stretch) -> str:
    ends = (" ".join(f"{k} {v}" for k, v in each._asdict().items() if v) for each in within)
    return " to ".join(dict.fromkeys(ends))
