"""A map of the regions' incidence, as what a template needs to draw it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from leptofit.report.figures.drawing.svg import outline
from leptofit.report.ranking import Ranking
from leptofit.report.text.language import Language
from leptofit.results.areas import Area

SHADES = ["#E3EEF7", "#B0D2E8", "#6BAED6", "#2B7BBA", "#0A3D7A"]
NO_ESTIMATE, NO_REGION = "#C9C4BC", "#FFFFFF"


class Shape(NamedTuple):
    path: str
    fill: str
    label: str
    region: str
    is_above: bool
    """Whether the region is above its threshold now."""


@dataclass(frozen=True)
class Choropleth:
    view_box: str
    title: str
    shapes: Sequence[Shape]
    legend: Sequence[tuple[str, str]]
    """Each colour, and what it stands for."""
    unmapped: Sequence[str]
    """The regions that have no area."""
    unmatched: Sequence[str]
    """The areas that are no region."""

    @classmethod
    def of(cls, areas: Sequence[Area], regions: Ranking, language: Language) -> "Choropleth | None":
        if not any(area.rings for area in areas):
            return None
        rates = {standing.region: row for standing, row in regions.ranked}
        breaks = class_breaks([row.estimate or 0 for row in rates.values()])
        shades = [SHADES[round(x)] for x in np.linspace(len(SHADES) - 1, 0, len(breaks) + 1)][::-1]
        shapes = []
        for area in (area for area in areas if area.rings):
            label, fill = area.region or area.name, NO_ESTIMATE if area.region else NO_REGION
            if row := rates.get(area.region):
                fill = shades[np.searchsorted(breaks, row.estimate or 0, "right")]
                numbers = (language.short(x or 0) for x in (row.estimate, row.low, row.high))
                label = f"{label}: {language.between(*numbers)}"
            path = "".join(outline([*ring, ring[0]]) for ring in area.rings)
            shapes.append(Shape(path, fill, label, area.region, area.region in regions.above))
        meanings = dict(zip(shades, _classes(breaks, language), strict=True))
        meanings |= {NO_ESTIMATE: language("map.no_estimate"), NO_REGION: language("map.no_region")}
        points = np.concatenate([ring for area in areas for ring in area.rings])
        mapped = {area.region for area in areas}
        return cls(
            view_box=" ".join(map(str, [*points.min(axis=0) - 10, *np.ptp(points, axis=0) + 20])),
            title=language("key.incidence", measure=language.gloss(regions.measure)),
            shapes=sorted(shapes, key=lambda shape: (shape.is_above, bool(shape.region))),
            legend=[each for each in meanings.items() if each[0] in {x.fill for x in shapes}],
            unmapped=[x.region for x in regions.standings if x.region not in mapped],
            unmatched=[*dict.fromkeys(area.name for area in areas if not area.region)],
        )


def class_breaks(values: Sequence[float]) -> list[float]:
    """Round numbers that part the values into classes of equal ratio, as incidences are skewed.

    The lowest twentieth does not stretch them.
    """
    if len(set(values)) < 2:
        return []
    low, high = max(np.quantile(values, 0.05), max(values) / 1_000), max(values)
    inner = np.geomspace(low, high, len(SHADES) + 1)[1:-1]
    digits = 1 if high > 30 * low else 2
    return sorted(
        {x for value in inner if min(values) < (x := float(f"{value:.{digits}g}")) <= high}
    )


def _classes(breaks: Sequence[float], language: Language) -> list[str]:
    if not (texts := [*map(language.tick, breaks)]):
        return [language("map.estimated")]
    return [f"< {texts[0]}", *(f"{a}–{b}" for a, b in pairwise(texts)), f"≥ {texts[-1]}"]
