"""Which figures a report has, by their kind. A function gives None if it has nothing to draw."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from markupsafe import Markup

from leptofit.report.figures import convergence, forest, posterior, regional, rt, series
from leptofit.report.figures.diagram import flow_sketch
from leptofit.report.figures.drawing.png import png_file
from leptofit.report.figures.drawing.spec import Graphic, Sketch
from leptofit.report.figures.drawing.svg import markup_of
from leptofit.report.figures.view import FitView
from leptofit.report.ranking import FEW_REGIONS, Ranking
from leptofit.report.settings import ReportSettings
from leptofit.report.soundness import r0s_as_told
from leptofit.report.standing import Standing
from leptofit.report.text.language import Language, language_of
from leptofit.results.dataset import DatasetResults
from leptofit.results.description import Description
from leptofit.results.names import MCMC
from leptofit.results.records import Estimate, PooledEstimate, R0Estimate
from leptofit.results.region import RegionResults

if TYPE_CHECKING:
    from matplotlib.figure import Figure

OF_A_FIT: dict[str, Callable[[FitView], Graphic | None]] = {
    "fit": series.fit,
    "rt": rt.over_time,
    "posterior": posterior.marginals,
    "profile": posterior.profiles,
    "corner": posterior.corner,
    "trace": convergence.traces,
    "rank": convergence.ranks,
}
OF_A_REGION: dict[str, Callable[[RegionResults, Language], Graphic | None]] = {
    "outlook": lambda region, language: series.outlook(Standing.of(region), language),
    "versus": lambda x, language: forest.naive_and_calibrated(r0s_as_told(x), x.models, language),
    "r0": forest.of_region,
    "ladder": forest.ladder,
    "scenarios": forest.scenarios,
}
KINDS_OF_ONE_FIT = [*OF_A_FIT, *(kind for kind in OF_A_REGION if kind != "ladder"), "diagram"]
"""A ladder takes several models."""

Figures = Iterator[tuple[str, Graphic | Sketch | None]]


@dataclass
class Drawn:
    """Figures by their names: a kind, and then any model and any region."""

    markup: dict[str, Markup] = field(default_factory=dict)
    files: dict[str, bytes] = field(default_factory=dict)
    """These names end in a format."""
    of_regions: dict[str, bytes] = field(default_factory=dict)
    """The finished pages and files of regions, which no other page needs."""

    def add(self, other: "Drawn") -> None:
        self.markup |= other.markup
        self.files |= other.files
        self.of_regions |= other.of_regions


@dataclass(frozen=True)
class FigureJob:
    """Some figures, which any process can draw."""

    suffix: str
    """What follows the kind of figure in its name."""
    figures: Callable[[Language], Figures]
    has_files: bool = True

    def draw(self, settings: ReportSettings) -> Drawn:
        drawn = Drawn()
        for kind, each in self.figures(language_of(settings.language)):
            name = kind + self.suffix
            if isinstance(each, Graphic):
                drawn.markup[name] = markup_of(each)
            if each and self.has_files:
                drawn.files |= {f"{name}.{x}": file for x, file in _files(each, settings).items()}
        return drawn


def of_region(
    region: RegionResults, suffix: str, draws: Path, stems: Mapping[str, str], has_files: bool
) -> list[FigureJob]:
    """`draws` is the folder of those files, and `stems` stand for the models in files' names."""
    fits = [
        FigureJob(f".{stems[model]}{suffix}", partial(_fit, region, model, draws), has_files)
        for model in region.models
    ]
    return [*fits, FigureJob(suffix, partial(_region, region), has_files)]


def of_model(results: DatasetResults, model: str, stem: str, language: Language) -> FigureJob:
    r0s = [row for row in results.rows(R0Estimate, model) if row.method == MCMC]
    description, shared = results.models[model], results.rows(PooledEstimate, model)
    estimates = results.rows(Estimate, model) if shared else []
    drawings: dict[str, Graphic | Sketch | None] = {
        "diagram": _diagram(description, language),
        "regions": regional.r0s(description["name"], r0s, language),
        "pooling": regional.pooled(description, shared, estimates, language),
    }
    return FigureJob(f".{stem}", partial(_as_given, drawings))


def of_regions(results: DatasetResults, regions: Ranking, language: Language) -> FigureJob:
    total = regions.total if len(regions.standings) > FEW_REGIONS else None
    graphics = {
        "total": series.total(total, len(regions.summed), len(regions.standings), language)
        if total
        else None,
        "ranking": regional.ranking(regions, regional.MOST_NAMED, language),
        "versus": forest.naive_and_calibrated(results.rows(R0Estimate), results.models, language),
    }
    return FigureJob("", partial(_as_given, graphics))


def of_datasets(r0s: Mapping[str, Sequence[R0Estimate]]) -> FigureJob:
    return FigureJob("", partial(_datasets, r0s))


def of_one_fit(kind: str, view: FitView) -> "Figure | None":
    from leptofit.report.figures.drawing.figure import figure_of

    if kind == "diagram":
        return figure_of(_diagram(view.region.models[view.model], view.language))
    is_own = kind in OF_A_FIT
    graphic = OF_A_FIT[kind](view) if is_own else OF_A_REGION[kind](view.region, view.language)
    return figure_of(graphic) if graphic else None


def _files(drawing: Graphic | Sketch, settings: ReportSettings) -> dict[str, bytes]:
    """By their formats. Only the optional ones need matplotlib's figures, and their imports."""
    files = {"png": png_file(drawing, settings.dpi)}
    if settings.formats:
        from leptofit.report.figures.drawing.figure import figure_of, vector_file

        figure = figure_of(drawing)
        files |= {suffix: vector_file(figure, suffix) for suffix in settings.formats}
    return files


def _diagram(model: Description, language: Language) -> Sketch:
    translated = model.copy()
    translated["title"] = language.gloss(model["title"])
    translated["compartments"] = [
        {**each, "about": language.gloss(each["about"])} for each in model["compartments"]
    ]
    return flow_sketch(translated)


def _fit(region: RegionResults, model: str, folder: Path, language: Language) -> Figures:
    file = region.fit(model).draws
    view = FitView(region, model, language, folder / file if file else None)
    return ((kind, draw(view)) for kind, draw in OF_A_FIT.items())


def _region(region: RegionResults, language: Language) -> Figures:
    return ((kind, draw(region, language)) for kind, draw in OF_A_REGION.items())


def _as_given(graphics: Mapping[str, Graphic | Sketch | None], _: Language) -> Figures:
    yield from graphics.items()


def _datasets(r0s: Mapping[str, Sequence[R0Estimate]], language: Language) -> Figures:
    blocks: dict[str, list[R0Estimate]] = {}
    for dataset, rows in r0s.items():
        few = len({row.region for row in rows}) <= FEW_REGIONS
        for row in rows:
            blocks.setdefault(f"{dataset}: {row.region}" if few else dataset, []).append(row)
    yield "comparison", forest.comparison(language("title.r0"), blocks, language)
