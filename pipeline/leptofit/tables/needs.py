"""What the tables will be used for, which decides what counts as a fault."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Needs:
    population: bool = False
    columns: frozenset[str] = frozenset()
    """Columns of the case table that are read, beside `cases` and `deaths`."""
    counts: frozenset[str] = frozenset()
    """Those of them that hold whole numbers."""
    totals: frozenset[str] = frozenset()
    """Those of them that add up over time."""
    measures: frozenset[str] = frozenset()
    """Kinds of survey that are read."""
    covariates: frozenset[str] = frozenset()
    """Columns of the covariate table that are read."""

    @classmethod
    def of_all(cls, parts: Sequence["Needs"]) -> "Needs":
        sets = [name for name in vars(cls()) if name != "population"]
        joined = {name: frozenset().union(*(vars(x)[name] for x in parts)) for name in sets}
        return cls(any(part.population for part in parts), **joined)
