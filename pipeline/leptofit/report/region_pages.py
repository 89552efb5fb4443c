"""The pages of some of a dataset's regions, with their figures, as any process can make them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from markupsafe import Markup

from leptofit.csv_files import file_stem
from leptofit.report.figures import catalogue, series
from leptofit.report.figures.catalogue import Drawn
from leptofit.report.figures.drawing.svg import small_markup
from leptofit.report.pages import pages_in
from leptofit.report.settings import ReportSettings
from leptofit.report.standing import Standing
from leptofit.results.region import RegionResults


def page_name(region: str) -> str:
    return f"{file_stem(region)}.html"


def figure_suffix(region: str) -> str:
    return f".{file_stem(region)}"


@dataclass(frozen=True)
class RegionPages:
    """Of their markup it keeps what the dataset's pages show: each one's `small` plot, and the
    `summary` and `outlook` of the `listed`."""

    regions: Sequence[RegionResults]
    dataset: str
    draws: Path
    stems: Mapping[str, str]
    compared_by: str
    """The model."""
    listed: Collection[str]
    has_files: bool

    def draw(self, settings: ReportSettings) -> Drawn:
        kept = Drawn()
        for region in self.regions:
            kept.add(self._page(region, settings))
        return kept

    def _page(self, region: RegionResults, settings: ReportSettings) -> Drawn:
        pages, suffix, standing = (
            pages_in(settings),
            figure_suffix(region.name),
            Standing.of(region),
        )
        drawn = Drawn()
        for job in catalogue.of_region(region, suffix, self.draws, self.stems, self.has_files):
            drawn.add(job.draw(settings))
        about = {"dataset": self.dataset, "stems": self.stems, "suffix": suffix}
        render = partial(pages, drawn=drawn, region=region, standing=standing, **about)
        kept = Drawn(of_regions=drawn.files | {page_name(region.name): render("region").encode()})

        if standing.model != self.compared_by:
            standing = Standing.of(region, self.compared_by)
        if chart := series.small(standing, pages.language):
            kept.markup[f"small{suffix}"] = small_markup(chart)
        if region.name in self.listed:
            kept.markup[f"summary{suffix}"] = Markup(
                render("summary", standalone=True, whole=False)
            )
            if (name := f"outlook{suffix}") in drawn.markup:
                kept.markup[name] = drawn.markup[name]
        return kept
