"""What a page shows of several regions together, as a template needs it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from markupsafe import Markup

from leptofit.report.figures import regional, series
from leptofit.report.figures.choropleth import Choropleth
from leptofit.report.figures.drawing.svg import markup_of, small_markup
from leptofit.report.ranking import FEW_REGIONS, Ranking
from leptofit.report.standing import Standing
from leptofit.report.text import count_tables, tables
from leptofit.report.text.cells import Cell
from leptofit.report.text.language import Language
from leptofit.report.text.phrases import mark
from leptofit.results.areas import Area
from leptofit.results.records import R0Estimate


class SmallPlot(NamedTuple):
    region: Cell
    plot: Markup


@dataclass(frozen=True)
class Comparing:
    ranking: Ranking
    areas: Sequence[Area]
    language: Language
    links: Mapping[str, str]
    """To each region that has a page, or a part of this one."""
    most: int
    """How many regions are listed, from the highest down."""

    @property
    def is_few(self) -> bool:
        return len(self.ranking.standings) <= FEW_REGIONS

    @property
    def listed(self) -> list[Standing]:
        return self.ranking.in_order[: self.most]

    @property
    def unlisted(self) -> list[str]:
        return sorted(each.region for each in self.ranking.in_order[self.most :])

    @cached_property
    def map(self) -> Choropleth | None:
        return Choropleth.of(self.areas, self.ranking, self.language)

    def ranked_plot(self, most: int | None = None) -> Markup:
        graphic = regional.ranking(self.ranking, most or self.most, self.language)
        return markup_of(graphic, self.links) if graphic else Markup()

    def small_plots(self) -> Iterator[SmallPlot]:
        for each in self.listed:
            name, chart = each.region, series.small(each, self.language)
            signs, link = " ".join(self.ranking.signs(each)), self.links.get(name, "")
            cell = Cell(name, mark(each.fit, self.language), signs, link=link)
            yield SmallPlot(cell, small_markup(chart) if chart else Markup())

    def indicators(self) -> list[dict[str, Cell]]:
        return count_tables.regions(self.listed, self.links, self.language)

    def r0_table(self, r0s: Sequence[R0Estimate]) -> list[dict[str, Cell]]:
        links = {each.region: self.links.get(each.region, "") for each in self.listed}
        return tables.regions([row for row in r0s if row.region in links], links, self.language)
