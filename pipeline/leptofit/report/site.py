"""The pages and figures of one dataset, and the names of their files."""

import json
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

from leptofit.csv_files import file_stem
from leptofit.report.comparing import Comparing
from leptofit.report.figures import catalogue
from leptofit.report.figures.catalogue import Drawn, FigureJob
from leptofit.report.figures.choropleth import Choropleth
from leptofit.report.pages import NAMES_FILE, pages_in, single_file_name
from leptofit.report.ranking import Ranking
from leptofit.report.region_pages import RegionPages, figure_suffix, page_name
from leptofit.report.settings import ReportSettings
from leptofit.report.standing import Standing, standings
from leptofit.report.text import LANGUAGES, brief
from leptofit.report.text.language import Language, language_of
from leptofit.report.text.meaning import will_it_vanish
from leptofit.report.text.methods import MethodsText
from leptofit.report.text.overview import overview
from leptofit.results.areas import Area
from leptofit.results.dataset import DatasetResults
from leptofit.results.records import DataWarning, PooledEstimate, R0Estimate

MOST_LISTED = 100
"""Of more regions, the index and the single file show the highest, and further pages have all."""
MOST_ON_A_PAGE = 600
_MOST_IN_A_JOB, _JOBS_AT_A_TIME = 10, 40
"""Regions, and the jobs whose files are held in memory together."""

ReportJob = FigureJob | RegionPages
Draw = Callable[[Sequence[ReportJob]], Drawn]
Contents = Iterator[tuple[str, str | bytes]]


def model_stem(name: str) -> str:
    """A model's name stands in file names and links as it is, where it safely can."""
    return name if re.fullmatch(r"[\w-]+", name, re.ASCII) else file_stem(name)


def _listing_name(first: int) -> str:
    return f"regions-{first // MOST_ON_A_PAGE + 1}.html" if first else "regions.html"


class Site:
    """A single region stands on the index. Of several, each has a page."""

    def __init__(
        self,
        results: DatasetResults,
        areas: Sequence[Area],
        provenance: Mapping[str, Any],
        settings: ReportSettings,
        detailed: Collection[str],
    ) -> None:
        """The figures of the `detailed` regions are files too."""
        names = results.region_names
        self._results, self._areas, self._provenance = results, areas, provenance
        self._pages, self._language = pages_in(settings), language_of(settings.language)
        self._detailed = detailed
        self._stems = {name: model_stem(name) for name in results.models}
        self.r0s = results.rows(R0Estimate)
        self.links = {name: page_name(name) for name in names} if names[1:] else {}
        self._only = None if self.links else next(results.regions(names))
        self._ranking = Ranking(standings(results) if self.links else [])
        self.listed = [each.region for each in self._ranking.in_order[:MOST_LISTED]]
        self.briefs = {code: self._brief(language_of(code)) for code in LANGUAGES}

    @property
    def job_count(self) -> int:
        return len(self._stems) + 1 + (len(self._stems) if self._only else len(self._batches))

    def files(self, draw: Draw, draws: Path, hub: Sequence[str]) -> Contents:
        """`draws` is the folder of those files, and `hub` names the forecasts' files."""
        jobs, drawn = self._jobs(draws), Drawn()
        while some := [*islice(jobs, _JOBS_AT_A_TIME)]:
            own = draw(some)
            yield from sorted((own.files | own.of_regions).items())
            drawn.add(Drawn(own.markup, own.files))
            del some, own
        yield from self._whole(drawn, hub)

    def _jobs(self, draws: Path) -> Iterator[ReportJob]:
        results, stems = self._results, self._stems
        if region := self._only:
            yield from catalogue.of_region(region, "", draws, stems, region.name in self._detailed)
        yield from (catalogue.of_model(results, *each, self._language) for each in stems.items())
        if self._only:
            return
        yield catalogue.of_regions(results, self._ranking, self._language)
        regions, model = results.regions(chain(*self._batches)), self._ranking.standings[0].model
        for names in self._batches:
            own, listed = [*islice(regions, len(names))], {*names} & {*self.listed}
            yield RegionPages(
                own, results.name, draws, stems, model, listed, names[0] in self._detailed
            )

    @cached_property
    def _batches(self) -> list[list[str]]:
        """The regions of each job. A detailed one takes as long as several others."""
        others = [name for name in self.links if name not in self._detailed]
        size = min(1 + len(others) // _JOBS_AT_A_TIME, _MOST_IN_A_JOB)
        alone = [[name] for name in self.links if name in self._detailed]
        return alone + [others[first : first + size] for first in range(0, len(others), size)]

    def _whole(self, drawn: Drawn, hub: Sequence[str]) -> Contents:
        """The pages of the dataset as a whole."""
        results, language = self._results, self._language
        render = partial(
            self._pages,
            dataset=results.name,
            stems=self._stems,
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
            suffix_of=figure_suffix,
            overview=overview(self.r0s, language) if self.links else [],
        )
        names = {name: f"small{figure_suffix(name)}" for name in self.links}
        plots = {region: drawn.markup[x] for region, x in names.items() if x in drawn.markup}
        shaded = Choropleth.of(self._areas, self._ranking, language)
        comparing = partial(Comparing, self._ranking, shaded, plots, language)
        yield "index.html", render("dataset", compared=comparing(self.links, MOST_LISTED))
        if len(self.links) > MOST_LISTED:
            firsts = range(0, len(self.links), MOST_ON_A_PAGE)
            parts = {_listing_name(x): comparing(self.links, MOST_ON_A_PAGE, x) for x in firsts}
            yield from ((x, render("regions", compared=parts[x], parts=parts)) for x in parts)
            yield NAMES_FILE, f"regionPages({json.dumps(sorted(self.links.items()))});\n"
        compared = comparing({name: f"#{file_stem(name)}" for name in self.listed}, MOST_LISTED)
        yield single_file_name(results.name), render("dataset", compared=compared, standalone=True)
        sections = [
            "\n\n".join([f"# {model}", paragraph, *references])
            for model, (paragraph, references) in self._methods.items()
        ]
        yield "methods.md", "\n\n".join(sections) + "\n"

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
