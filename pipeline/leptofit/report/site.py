"""The pages and figures of one dataset, and the names of their files."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from markupsafe import Markup

from leptofit.csv_files import file_stem
from leptofit.report.comparing import Comparing
from leptofit.report.figures import catalogue
from leptofit.report.figures.catalogue import Drawn, FigureJob
from leptofit.report.pages import Pages
from leptofit.report.ranking import Ranking
from leptofit.report.settings import ReportSettings
from leptofit.report.standing import Standing, standings
from leptofit.report.text import LANGUAGES, brief
from leptofit.report.text.language import Language
from leptofit.report.text.meaning import will_it_vanish
from leptofit.report.text.methods import MethodsText
from leptofit.report.text.overview import overview
from leptofit.results.areas import Area
from leptofit.results.dataset import DatasetResults
from leptofit.results.records import DataWarning, PooledEstimate, R0Estimate
from leptofit.results.region import RegionResults

MOST_LISTED = 100
"""Of more regions, the index and the single file show the highest, and a further page has all."""
_AT_A_TIME = 50
"""Regions whose figures are held in memory together."""

Draw = Callable[[Sequence[FigureJob]], Drawn]
Contents = Iterator[tuple[str, str | bytes]]


def model_stem(name: str) -> str:
    """A model's name stands in file names and links as it is, where it safely can."""
    return name if re.fullmatch(r"[\w-]+", name, re.ASCII) else file_stem(name)


def single_file_name(dataset: str) -> str:
    return f"leptofit-{dataset}.html"


class Site:
    """A single region stands on the index. Of several, each has a page."""

    def __init__(
        self,
        results: DatasetResults,
        areas: Sequence[Area],
        provenance: Mapping[str, Any],
        settings: ReportSettings,
    ) -> None:
        names = results.region_names
        self._results, self._areas, self._provenance = results, areas, provenance
        self._pages, self._language = Pages(settings), Language(settings.language)
        self._stems = {name: model_stem(name) for name in results.models}
        self.r0s = results.rows(R0Estimate)
        self.links = {name: f"{file_stem(name)}.html" for name in names} if names[1:] else {}
        self._only = None if self.links else next(results.regions(names))
        self._ranking = Ranking(standings(results) if self.links else [])
        self.briefs = {code: self._brief(Language(code)) for code in LANGUAGES}

    @property
    def job_count(self) -> int:
        return (len(self._results.region_names) + 1) * (len(self._stems) + 1) - (not self.links)

    def files(
        self, draw: Draw, draws: Path, detailed: Collection[str], hub: Sequence[str]
    ) -> Contents:
        """The figures of the `detailed` regions are files too. `hub` names the forecasts' files."""
        results = self._results

        def jobs(region: RegionResults) -> list[FigureJob]:
            suffix = self._suffix(region.name)
            return catalogue.of_region(region, suffix, draws, self._stems, region.name in detailed)

        shared = [catalogue.of_model(results, *each) for each in self._stems.items()]
        if self._only:
            drawn = draw([*jobs(self._only), *shared])
        else:
            drawn = draw([*shared, catalogue.of_regions(results, self._ranking, self._language)])
        yield from sorted(drawn.files.items())

        listed, summaries = {x.region for x in self._ranking.in_order[:MOST_LISTED]}, {}
        regions = results.regions(self.links)
        while batch := [region for _, region in zip(range(_AT_A_TIME), regions, strict=False)]:
            own = draw([job for region in batch for job in jobs(region)])
            yield from sorted(own.files.items())
            for region in batch:
                render = partial(
                    self._render,
                    drawn=own,
                    region=region,
                    standing=Standing.of(region),
                    suffix=self._suffix(region.name),
                )
                yield self.links[region.name], render("region")
                if region.name in listed:
                    summaries[region.name] = Markup(render("summary", standalone=True, whole=False))
                    if (name := f"outlook{self._suffix(region.name)}") in own.markup:
                        drawn.markup[name] = own.markup[name]  # the index shows those of a few
        yield from self._whole(drawn, summaries, hub)

    def _whole(self, drawn: Drawn, summaries: Mapping[str, Markup], hub: Sequence[str]) -> Contents:
        """The pages of the dataset as a whole."""
        results, language = self._results, self._language
        render = partial(
            self._render,
            drawn=drawn,
            region=self._only,
            standing=Standing.of(self._only) if self._only else None,
            suffix="",
            summary=self.briefs[language.code],
            r0s=self.r0s,
            models=results.models,
            pooled=results.rows(PooledEstimate),
            warnings=results.rows(DataWarning),
            provenance=self._provenance,
            methods=self._methods,
            hub_files=hub,
            suffix_of=self._suffix,
        )
        comparing = partial(Comparing, self._ranking, self._areas, language)
        render = partial(render, overview=overview(self.r0s, language) if self.links else [])
        yield "index.html", render("dataset", compared=comparing(self.links, MOST_LISTED))
        if len(self.links) > MOST_LISTED:
            yield "regions.html", render("regions", compared=comparing(self.links, len(self.links)))
        anchors = {name: f"#{file_stem(name)}" for name in summaries}
        compared = comparing(anchors, MOST_LISTED)
        alone = render("dataset", compared=compared, standalone=True, summaries=summaries)
        yield single_file_name(results.name), alone
        sections = [
            "\n\n".join([f"# {model}", paragraph, *references])
            for model, (paragraph, references) in self._methods.items()
        ]
        yield "methods.md", "\n\n".join(sections) + "\n"

    def _render(self, template: str, **context: Any) -> str:
        name = self._results.name
        shared = {"dataset": name, "stems": self._stems, "single_file": single_file_name(name)}
        return self._pages(template, **shared, **context)

    def _brief(self, language: Language) -> brief.Brief:
        if self._only:
            return brief.of_region(self._only, language)
        vanishing = will_it_vanish(self.r0s, self._results.models, language)
        return brief.of_regions(self._ranking, vanishing, language)

    @cached_property
    def _methods(self) -> dict[str, tuple[str, list[str]]]:
        """For each model, a paragraph and its references."""
        texts = {
            x: MethodsText(self._results, x, self._provenance, self._language) for x in self._stems
        }
        return {x: (text := each.paragraph(), each.references(text)) for x, each in texts.items()}

    def _suffix(self, region: str) -> str:
        return f".{file_stem(region)}" if self.links else ""
