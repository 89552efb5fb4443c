"""What the figures of one model's fit are drawn from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from leptofit.report.text.language import Language
from leptofit.report.text.phrases import fit_warning, meanings, title
from leptofit.results.draws import Draws, read_draws
from leptofit.results.names import MCMC
from leptofit.results.region import RegionResults


@dataclass(frozen=True)
class Quantity:
    name: str
    draws: np.ndarray
    """(ensembles, draws)."""
    prior: np.ndarray
    log: bool
    limits: tuple[float, float]
    median: float

    @classmethod
    def of(cls, name: str, draws: np.ndarray, prior: np.ndarray) -> "Quantity":
        """A log scale is for draws that a linear one would pile against zero."""
        low, middle, high = np.quantile(draws, [0.002, 0.5, 0.998], method="nearest")
        return cls(name, draws, prior, low > 0 and high > 10 * middle, (low, high), middle)

    def edges(self, count: int, limits: Sequence[float] = ()) -> np.ndarray:
        low, high = limits or self.limits
        return (np.geomspace if self.log else np.linspace)(low, high, count + 1)


@dataclass(frozen=True)
class FitView:
    region: RegionResults
    model: str
    language: Language
    draws_file: Path | bytes | None
    """Its path or its content, if the fit gave draws."""

    @cached_property
    def draws(self) -> Draws | None:
        names = [row.quantity for row in self.region.estimates(self.model)]
        return read_draws(self.draws_file, names) if self.draws_file else None

    @cached_property
    def quantities(self) -> list[Quantity]:
        """Those that the posterior leaves some room to vary."""
        if not (draws := self.draws):
            return []
        found = [
            Quantity.of(name, values, draws.prior[name].ravel())
            for name, values in draws.posterior.items()
            if np.isfinite(values).all()
        ]
        return [each for each in found if not np.isclose(*each.limits, rtol=1e-9, atol=0)]

    @cached_property
    def meanings(self) -> dict[str, str]:
        return meanings(self.region.models[self.model], self.language)

    def title(self, kind: str) -> str:
        return title(kind, self.language, self.region.name, self.model)

    def time_label(self, is_dated: bool) -> str:
        unit = self.language(f"unit.{self.region.models[self.model]['time_unit']}")
        return self.language("axis.date") if is_dated else self.language("axis.time", unit=unit)

    def warning(self, method: str = MCMC) -> str:
        return fit_warning(self.region, self.model, self.language, method)
