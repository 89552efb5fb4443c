"""What a page shows of several regions together, as a template needs it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from markupsafe import Markup

from leptofit.report.figures import regional
from leptofit.report.figures.choropleth import Choropleth
from leptofit.report.figures.drawing.svg import markup_of
from leptofit.report.ranking import FEW_REGIONS, Ranking
from leptofit.report.standing import Standing
from leptofit.report.text import count_tables, tables
from leptofit.report.text.cells import Cell
from leptofit.report.text.language import Language
from leptofit.report.text.phrases import mark
from leptofit.results.records import R0Estimate


class SmallPlot(NamedTuple):
    region: Cell
    plot: Markup


@dataclass(frozen=True)
class Comparing:
    ranking: Ranking
    map: Choropleth | None
    plots: Mapping[str, Markup]
    """The small one of each region that has any."""
    language: Language
    links: Mapping[str, str]
    """To each region that has a page, or a part of this one."""
    most: int
    """How many regions are listed, from the place `first` down."""
    first: int = 0

    @property
    def is_few(self) -> bool:
        return len(self.ranking.standings) <= FEW_REGIONS

    @property
    def listed(self) -> list[Standing]:
        return self.ranking.in_order[self.first : self.first + self.most]

    @property
    def is_partial(self) -> bool:
        return len(self.ranking.standings) > self.most

    @property
    def places(self) -> str:
        ends = self.first + 1, self.first + len(self.listed)
        return self.language.span(*map(self.language.plain, ends))

    def ranked_plot(self, most: int | None = None) -> Markup:
        graphic = regional.ranking(self.ranking, most or self.most, self.language, self.first)
        return markup_of(graphic, self.links) if graphic else Markup()

    def small_plots(self) -> Iterator[SmallPlot]:
        for each in self.listed:
            name, signs = each.region, " ".join(self.ranking.signs(each))
            cell = Cell(name, mark(each.fit, self.language), signs, link=self.links.get(name, ""))
            yield SmallPlot(cell, self.plots.get(name, Markup()))

    def indicators(self) -> list[dict[str, Cell]]:
        return count_tables.regions(self.listed, self.links, self.language)

    def r0_table(self, r0s: Sequence[R0Estimate]) -> list[dict[str, Cell]]:
        links = {each.region: self.links.get(each.region, "") for each in self.listed}
        return tables.regions(r0s, links, self.language)
