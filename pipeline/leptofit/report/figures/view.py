"""What the figures of one model's fit are drawn from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from leptofit.report.text.language import Language
from leptofit.report.text.phrases import fit_warning, meanings, title
from leptofit.results.draws import Draws
from leptofit.results.draws_reading import read_draws
from leptofit.results.names import MCMC
from leptofit.results.region import RegionResults


@dataclass(frozen=True)
class Quantity:
    name: str
    draws: np.ndarray
    """(ensembles, draws)."""
    ordered: np.ndarray
    """All draws, from the lowest up."""
    prior: np.ndarray
    """Its draws, in the same order. Any NaN is last."""
    log: bool
    limits: tuple[float, float]
    median: float

    @classmethod
    def of(cls, name: str, draws: np.ndarray, prior: np.ndarray) -> "Quantity":
        """A log scale is for draws that a linear one would pile against zero."""
        ordered = np.sort(draws, axis=None)
        low, middle, high = nearest_quantiles(ordered, [0.002, 0.5, 0.998])
        log = low > 0 and high > 10 * middle
        return cls(name, draws, ordered, np.sort(prior, axis=None), log, (low, high), middle)

    def edges(self, count: int, limits: Sequence[float] = ()) -> np.ndarray:
        low, high = limits or self.limits
        return (np.geomspace if self.log else np.linspace)(low, high, count + 1)


def nearest_quantiles(ordered: np.ndarray, levels: Sequence[float]) -> list[float]:
    """NaN if there are no draws."""
    last = len(ordered) - 1
    return [ordered.item(round(last * level)) if last >= 0 else np.nan for level in levels]


def quantiles(ordered: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """As NumPy's, of draws that are sorted along their first axis."""
    places = (len(ordered) - 1) * levels
    below, above = ordered[np.floor(places).astype(int)], ordered[np.ceil(places).astype(int)]
    return (below.T + (places % 1) * (above - below).T).T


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
            Quantity.of(name, values, draws.prior[name])
            for name, values in draws.posterior.items()
            if np.isfinite(values).all()
        ]
        return [each for each in found if not math.isclose(*each.limits, rel_tol=1e-9)]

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
