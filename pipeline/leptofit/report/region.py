"""One region's stored results, as plain rows. An empty cell is None."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from types import SimpleNamespace
from typing import Any

Row = SimpleNamespace
Description = Mapping[str, Any]
NAIVE = "naive"
FEW_REGIONS = 3
"""A dataset with more regions is summed up as a whole."""


def flaw(row: Row) -> str:
    """Why the numbers of a fit, or of one of its estimates, are not to be used; or nothing."""
    return row.status if row.status != "ok" else "misfit" if row.misfit else ""


def side(r0: Row) -> str:
    """Where an interval lies: `above`, `below` or `across` 1."""
    if r0.low is not None and r0.low > 1:
        return "above"
    return "below" if r0.high is not None and r0.high < 1 else "across"


@dataclass(frozen=True)
class RegionResults:
    name: str
    models: Mapping[str, Description]
    tables: Mapping[str, Sequence[Row]]
    """Those of `docs/formats.md` with all methods stacked, and `r0`, as in `comparison.csv`."""

    def rows(self, table: str, /, **where: object) -> list[Row]:
        wanted = where.items()
        return [row for row in self.tables.get(table, ()) if wanted <= vars(row).items()]

    def fit(self, model: str, method: str = "mcmc") -> Row:
        return self.rows("fits", model=model, method=method)[0]

    def r0(self, model: str, method: str = "mcmc") -> Row:
        return self.rows("r0", model=model, method=method)[0]

    def observation(self, model: str, measure: str) -> Description:
        return next(seen for seen in self.models[model]["observations"] if seen["name"] == measure)

    @cached_property
    def sound(self) -> list[str]:
        """The models whose posterior converged and follows the data; the first is the lead.

        The lead has an R0 if any has, is not clearly worse by cross-validation than another, and
        then stands highest on the ladder, or else first in the dataset's list.
        """
        worse = {row.model for row in self.rows("loo", choice="worse")}
        steps = {row.model: row.step for row in self.rows("ladder") if row.assumption}
        return sorted(
            (model for model in self.models if not flaw(self.fit(model))),
            key=lambda model: (self.r0(model).r0 is None, model in worse, -steps.get(model, 0)),
        )
