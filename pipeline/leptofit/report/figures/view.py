"""What the figures of one model's fit are drawn from."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from leptofit.report.text.language import Language
from leptofit.results.draws import Draws, read_draws
from leptofit.results.region import RegionResults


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
