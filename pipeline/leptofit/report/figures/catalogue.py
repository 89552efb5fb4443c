"""Which figures a report has. Each drawing is a parcel of them that any process can make."""

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from leptofit.report.figures import forest, posterior, series
from leptofit.report.figures.diagram import flow_diagram
from leptofit.report.figures.layout import encode
from leptofit.report.figures.style import styled
from leptofit.report.region import FEW_REGIONS, Description, RegionResults, Row, flaw
from leptofit.report.text.language import Language
from leptofit.report.text.phrases import title

Figures = Iterator[tuple[str, Figure]]


@dataclass(frozen=True)
class Drawing:
    suffix: str
    """What follows the kind of figure in the name of its file."""
    figures: Callable[[Language], Figures]

    def files(self, language: Language, formats: Sequence[str], dpi: int) -> dict[str, bytes]:
        with styled(), warnings.catch_warnings():
            # A script that the font lacks is drawn as boxes; the page has the name as it is.
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
            return {
                f"{kind}{self.suffix}.{form}": encode(figure, form, dpi)
                for kind, figure in self.figures(language)
                for form in dict.fromkeys(["png", *formats])
            }


def of_region(
    region: RegionResults, suffix: str, draws: Path, stems: Mapping[str, str]
) -> list[Drawing]:
    """`stems` stand for the models in the names of files."""
    fits = [Drawing(f".{stems[x]}{suffix}", partial(_fit, region, x, draws)) for x in region.models]
    return [*fits, Drawing(suffix, partial(_region, region))]


def of_model(model: Description, stem: str, r0s: Sequence[Row]) -> Drawing:
    own = [row for row in r0s if (row.model, row.method) == (model["name"], "mcmc")]
    return Drawing(f".{stem}", partial(_model, model, own))


def of_datasets(r0s: Mapping[str, Sequence[Row]]) -> Drawing:
    return Drawing("", partial(_datasets, r0s))


def _fit(region: RegionResults, model: str, draws: Path, language: Language) -> Figures:
    if figure := series.fit(region, model, language):
        yield "fit", figure
    yield from posterior.figures(region, model, draws, language)


def _region(region: RegionResults, language: Language) -> Figures:
    if _has_r0(r0s := region.rows("r0")):
        yield "r0", forest.comparison(title("r0", language, region.name), {"": r0s}, language)
    if _has_r0(steps := [row for row in region.rows("ladder") if row.assumption]):
        steps.insert(0, region.rows("ladder")[0])
        yield "ladder", forest.ladder(title("ladder", language, region.name), steps, language)
    if averted := [row for row in region.rows("scenarios") if not flaw(region.fit(row.model))]:
        yield (
            "scenarios",
            series.scenarios(title("scenarios", language, region.name), averted, language),
        )


def _model(model: Description, r0s: Sequence[Row], language: Language) -> Figures:
    boxes = [{**each, "about": language.gloss(each["about"])} for each in model["compartments"]]
    yield (
        "diagram",
        flow_diagram({**model, "title": language.gloss(model["title"]), "compartments": boxes}),
    )
    if len(r0s) > 1 and _has_r0(r0s):
        whose = f" ({language.gloss(r0s[0].r0_of)})" if r0s[0].r0_of else ""
        heading = title("regions", language, model["name"] + whose)
        yield "regions", forest.across_regions(heading, r0s, language)


def _datasets(r0s: Mapping[str, Sequence[Row]], language: Language) -> Figures:
    blocks: dict[str, list[Row]] = {}
    for dataset, rows in r0s.items():
        few = len({row.region for row in rows}) <= FEW_REGIONS
        for row in rows:
            blocks.setdefault(f"{dataset}: {row.region}" if few else dataset, []).append(row)
    yield "comparison", forest.comparison(language("title.r0"), blocks, language)


def _has_r0(rows: Sequence[Row]) -> bool:
    return any(row.r0 is not None for row in rows)
