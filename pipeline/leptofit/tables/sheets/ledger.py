"""What became of each figure in a table: it is used, or checked, or left out for a reason."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from leptofit.tables.cells.vocabulary import counted, listed, quoted
from leptofit.tables.log import STRIDE, Log
from leptofit.tables.sheets.sheet import Sheet, column_letter

USED, CHECKED, LABELS = "used", "checked as totals or parts", "naming rows or columns"


@dataclass
class Account:
    """How many figures met each fate, and where they are."""

    counts: Counter[str] = field(default_factory=Counter)
    places: dict[str, list[str]] = field(default_factory=dict)

    def add(self, fate: str, count: int, *places: str) -> None:
        if count:
            self.counts[fate] += count
            self.places.setdefault(fate, []).extend(filter(None, places))

    def merge(self, other: "Account") -> None:
        for fate, count in other.counts.items():
            self.add(fate, count, *other.places[fate])

    def notes(self) -> list[str]:
        kept = {fate: self.counts[fate] for fate in (USED, CHECKED, LABELS)}
        left_out = {reason: count for reason, count in self.counts.items() if reason not in kept}
        sums = kept | {"left out": sum(left_out.values())}
        tally = ", ".join(f"{count:,} {fate}" for fate, count in sums.items() if count)
        reasons = [
            f"Left out, as {reason}: {counted(count, 'figure')}{self._where(reason)}."
            for reason, count in left_out.items()
        ]
        return [f"{counted(self.counts.total(), 'figure')}: {tally}.", *reasons] if tally else []

    def _where(self, reason: str) -> str:
        places = list(dict.fromkeys(self.places[reason]))
        more = f" and {len(places) - 4:,} more" if len(places) > 4 else ""
        return f" in {', '.join(places[:4])}{more}" if places else ""


class Ledger:
    """The figures of one sheet. Each is entered once, under the first fate that it is given."""

    def __init__(self, sheet: Sheet) -> None:
        self.account = Account()
        self._rows, self._open = sheet.rows, sheet.numbers.copy()

    def rows(self, fate: str, rows: np.ndarray) -> None:
        """`rows` are numbered as in the file."""
        at = np.searchsorted(self._rows, rows)
        if (counts := self._open[at].sum(axis=1)).any():
            self.account.add(fate, int(counts.sum()), listed("row", rows[counts > 0]))
            self._open[at] = False

    def column(self, fate: str, place: int, name: str = "") -> None:
        self.account.add(fate, int(self._open[:, place].sum()), quoted([name]) if name else "")
        self._open[:, place] = False

    def cells(self, fate: str, rows: np.ndarray, places: Collection[int]) -> None:
        at = np.ix_(np.searchsorted(self._rows, rows), np.fromiter(places, int))
        self.account.add(fate, int(self._open[at].sum()))
        self._open[at] = False

    def records(self, fate: str, index: Iterable[int], places: Sequence[Collection[int]]) -> None:
        """The cells of tidy rows. The n-th in a row of the file is at the n-th `places`."""
        slots, rows = np.divmod(np.unique(np.asarray(index, int)), STRIDE)
        distinct, firsts = np.unique(slots, return_index=True)
        for slot, its_rows in zip(distinct, np.split(rows, firsts[1:]), strict=False):
            self.cells(fate, its_rows, places[slot])

    def close(self, log: Log) -> None:
        """A figure that has no fate would be lost without a word."""
        if len(lost := np.argwhere(self._open)) and not log.faults:
            message = f"cannot tell what {counted(len(lost), 'figure')} are, of which this is one."
            remedy = "Delete them, or name the table's own cells, as in --cells A5:F40."
            log.fault(message, remedy, self._rows[lost[0, 0]], column_letter(lost[0, 1]))
