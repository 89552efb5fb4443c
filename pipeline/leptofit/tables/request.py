"""What the reader is asked for."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import pandas as pd

from leptofit.tables.needs import Needs
from leptofit.tables.options import Options
from leptofit.tables.tidy import COUNTS


@dataclass(frozen=True)
class Request:
    table: str | None = None
    """Which of the four tables is wanted; without it, the one that the file looks like."""
    needs: Needs = Needs()  # noqa: RUF009
    options: Options = Options()  # noqa: RUF009
    known: Options = Options()  # noqa: RUF009
    """What earlier files of the same table have shown."""
    letters: Mapping[str, str] = field(default_factory=dict)
    """The heading that a column had in those files, where a flag names it by its letter."""
    stored: bool = False
    """A dataset's own table: every row is meant, so none is a total, and none is rounded."""
    among_others: bool = False
    """Other tables are read with the same flags, so a sheet that is named may be one of theirs."""
    several: bool = False
    """Several tables share `--year` and `--covers`, which are then for those that name none."""
    found_as: str | None = None
    """The table whose sheets it is on, as a population beside the cases is."""
    spare_year: int | None = None
    """For a population that names no year."""
    regions: Collection[str] = ()
    """Those that have cases. If the table has them all, its others do not matter."""
    sums: Collection[str] = ()
    """Regions that the table's other parts, or all together, show to be totals."""
    earlier: pd.DataFrame | None = None
    """The rows that it is to be added to."""

    @property
    def wanted(self) -> list[str]:
        """The columns that a model reads by their own names."""
        of_cases = self.needs.columns - {"cases", "deaths"}
        return sorted(
            {"cases": of_cases, "covariates": self.needs.covariates}.get(self.table or "", ())
        )

    @property
    def counts(self) -> frozenset[str]:
        """The measures that are whole numbers."""
        return frozenset() if self.table == "covariates" else COUNTS | self.needs.counts
