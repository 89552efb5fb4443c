"""Which figures a report has, by their kind. A function gives None if it has nothing to draw."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from markupsafe import Markup
from matplotlib.figure import Figure

from leptofit.report.figures import convergence, forest, posterior, regional, rt, series
from leptofit.report.figures.diagram import flow_diagram
from leptofit.report.figures.drawing.layout import encode, figure_of
from leptofit.report.figures.drawing.spec import Graphic
from leptofit.report.figures.drawing.style import styled
from leptofit.report.figures.drawing.svg import markup_of
from leptofit.report.figures.view import FitView
from leptofit.report.ranking import FEW_REGIONS, Ranking
from leptofit.report.settings import ReportSettings
from leptofit.report.soundness import r0s_as_told
from leptofit.report.standing import Standing
from leptofit.report.text.language import Language
from leptofit.results.dataset import DatasetResults
from leptofit.results.description import Description
from leptofit.results.names import MCMC
from leptofit.results.records import Estimate, PooledEstimate, R0Estimate
from leptofit.results.region import RegionResults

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

Figures = Iterator[tuple[str, Graphic | Figure | None]]


@dataclass
class Drawn:
    """Figures by their names: a kind, and then any model and any region."""

    markup: dict[str, Markup] = field(default_factory=dict)
    files: dict[str, bytes] = field(default_factory=dict)
    """These names end in a format."""

    def add(self, other: "Drawn") -> None:
        self.markup |= other.markup
        self.files |= other.files


@dataclass(frozen=True)
class FigureJob:
    """Some figures, which any process can draw."""

    suffix: str
    """What follows the kind of figure in its name."""
    figures: Callable[[Language], Figures]
    has_files: bool = True

    def draw(self, settings: ReportSettings) -> Drawn:
        drawn, formats = Drawn(), dict.fromkeys(["png", *settings.formats])
        with styled():
            for kind, each in self.figures(Language(settings.language)):
                name = kind + self.suffix
                if isinstance(each, Graphic):
                    drawn.markup[name] = markup_of(each)
                if each and self.has_files:
                    figure = figure_of(each) if isinstance(each, Graphic) else each
                    drawn.files |= {f"{name}.{x}": encode(figure, x, settings.dpi) for x in formats}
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


def of_model(results: DatasetResults, model: str, stem: str) -> FigureJob:
    r0s = [row for row in results.rows(R0Estimate, model) if row.method == MCMC]
    shared = results.rows(PooledEstimate, model)
    estimates = results.rows(Estimate, model) if shared else []
    return FigureJob(f".{stem}", partial(_model, results.models[model], r0s, shared, estimates))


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


def of_one_fit(kind: str, view: FitView) -> Figure | None:
    with styled():
        if kind == "diagram":
            return _diagram(view.region.models[view.model], view.language)
        is_own = kind in OF_A_FIT
        graphic = OF_A_FIT[kind](view) if is_own else OF_A_REGION[kind](view.region, view.language)
        return figure_of(graphic) if graphic else None


def _diagram(model: Description, language: Language) -> Figure:
    translated = model.copy()
    translated["title"] = language.gloss(model["title"])
    translated["compartments"] = [
        {**each, "about": language.gloss(each["about"])} for each in model["compartments"]
    ]
    return flow_diagram(translated)


def _fit(region: RegionResults, model: str, folder: Path, language: Language) -> Figures:
    file = region.fit(model).draws
    view = FitView(region, model, language, folder / file if file else None)
    return ((kind, draw(view)) for kind, draw in OF_A_FIT.items())


def _region(region: RegionResults, language: Language) -> Figures:
    return ((kind, draw(region, language)) for kind, draw in OF_A_REGION.items())


def _model(
    model: Description,
    r0s: Sequence[R0Estimate],
    shared: Sequence[PooledEstimate],
    estimates: Sequence[Estimate],
    language: Language,
) -> Figures:
    yield "diagram", _diagram(model, language)
    yield "regions", regional.r0s(model["name"], r0s, language)
    yield "pooling", regional.pooled(model, shared, estimates, language)


def _as_given(graphics: Mapping[str, Graphic | None], _: Language) -> Figures:
    yield from graphics.items()


def _datasets(r0s: Mapping[str, Sequence[R0Estimate]], language: Language) -> Figures:
    blocks: dict[str, list[R0Estimate]] = {}
    for dataset, rows in r0s.items():
        few = len({row.region for row in rows}) <= FEW_REGIONS
        for row in rows:
            blocks.setdefault(f"{dataset}: {row.region}" if few else dataset, []).append(row)
    yield "comparison", forest.comparison(language("title.r0"), blocks, language)
