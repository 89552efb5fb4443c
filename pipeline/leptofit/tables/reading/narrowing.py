"""Tidy rows without the periods and regions that are not asked for, and those that are totals."""

from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd

from leptofit.tables.cells import region_names
from leptofit.tables.cells.vocabulary import quoted
from leptofit.tables.columns.plan import Plan
from leptofit.tables.log import STRIDE, Log
from leptofit.tables.reading.records import TidyRows
from leptofit.tables.reading.subtotals import regions_that_are_sums
from leptofit.tables.request import Request
from leptofit.tables.rows.totals import Totals
from leptofit.tables.series.spans import enclosing
from leptofit.tables.sheets.ledger import CHECKED, Ledger


@dataclass
class Narrowing:
    records: TidyRows
    """Those from which the rows were made, whose figures the ledger must be told of."""
    request: Request
    ledger: Ledger
    log: Log
    sums: list[str] = field(default_factory=list)
    """The regions that were left out as totals."""

    def observed(self, frame: pd.DataFrame) -> pd.DataFrame:
        if not (until := self.request.options.observed_until) or "time" in frame:
            return frame
        self.log.obey("observed_until")
        late = self.records.frame.index[self._is_late(self.records.frame, until)]
        self.ledger.records("--observed-until asks", late, self.records.places)
        return frame[~self._is_late(frame, until)]

    def _is_late(self, frame: pd.DataFrame, until: date) -> np.ndarray:
        """A year's population counts from its start, and a date from the end of its `--period`."""
        options = self.request.options
        if "year" in frame:
            return frame["year"].to_numpy() > until.year
        ends = frame["end" if "end" in frame else "date"].to_numpy("datetime64[D]")
        if options.period and self.request.table != "surveys":
            is_date = ends == frame["start"].to_numpy("datetime64[D]")
            ends = np.where(is_date, enclosing(ends, options.period, options.weeks)[1], ends)
        return ends > np.datetime64(until)

    def of_regions(self, frame: pd.DataFrame, totals: Totals, plan: Plan) -> pd.DataFrame:
        flags, wanted, names = self.request.options.region, self.request.regions, self.records.names
        asked = {same[name] for name in flags if (same := region_names.match([name], names))}
        matched = set(region_names.match(wanted, names).values())
        may_have_sums = plan.table in ("cases", "population") and not plan.is_line_list
        sums = self.sums
        if len(names) > 1 and (shown := [name for name in names if name in self.request.sums]):
            sums += shown
            self.log.notes.append(f"Left out as totals, as all the parts show: {quoted(shown)}.")
        elif may_have_sums and len(frame) and not totals.count_each_row_once:
            sums += regions_that_are_sums(frame, plan.measures[0], asked | matched, self.log)
        if totals.levels > 1 and not (sums or flags or matched):
            message = f"the rows add up to {totals.levels} times this total, so some are subtotals."
            remedy = "Delete those, or choose the rows with --where or --region."
            self.log.warn(message, remedy, totals.rows[0])
        if (regions := self.records.regions) is None:
            return frame

        self.ledger.records(CHECKED, regions.index[regions.isin(sums)], self.records.places)
        frame = frame[~frame["region"].isin(sums)]
        # A population that lacks a region keeps its others, among which a misspelt one may be.
        has_enough = len(matched) == len(wanted) or plan.table != "population"
        if flags or (matched and has_enough):
            is_kept = regions.isin(asked if flags else matched)
            self.ledger.records(
                "they are of other regions", regions.index[~is_kept], self.records.places
            )
            rows = regions.index % STRIDE
            self.log.forget({*rows[~is_kept].difference(rows[is_kept]), *totals.rows})
            frame = frame[frame["region"].isin(regions[is_kept])]
        return _unindented(frame)


def _unindented(frame: pd.DataFrame) -> pd.DataFrame:
    """TabNet sets the parts of a region off with dots."""
    names = frame["region"].unique()
    bare = {name: name.lstrip(". ") if name.startswith((".. ", "...")) else name for name in names}
    is_safe = len(set(bare.values()) - {""}) == len(names)
    if is_safe and any(name != new for name, new in bare.items()):
        return frame.assign(region=frame["region"].map(bare))
    return frame
