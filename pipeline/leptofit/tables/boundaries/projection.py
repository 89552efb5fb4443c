"""Features on the plane of a map, framed so that those that matter are large."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from leptofit.results.areas import MAP_SIDE
from leptofit.tables.boundaries.features import Feature, Polygon

LEAST_FILL = 0.7
"""If the matched areas span less of the whole than this, the map is framed on them."""
MARGIN = 0.05
TURN = 360


@dataclass(frozen=True)
class Projected:
    polygons: list[list[Polygon]]
    """Of each feature. They may reach beyond the map."""
    size: np.ndarray
    """Its width and height."""


def projected(features: Sequence[Feature], is_matched: Sequence[bool]) -> Projected:
    shapes = [feature.polygons for feature in features]
    chosen = np.flatnonzero(is_matched).tolist()
    if (np.abs(_bounds(shapes)) <= (TURN + 1, 90.5)).all():
        middle = _middle_longitude([features[n] for n in chosen])
        shapes = [[[_around(ring, middle) for ring in x] for x in shape] for shape in shapes]
        latitude = _bounds([shapes[n] for n in chosen])[:, 1].mean()
        stretch = np.array([max(np.cos(np.radians(latitude)), 0.05), -1])
    else:
        stretch = np.array([1, -1])
    whole, own = (np.sort(_bounds(x) * stretch, 0) for x in (shapes, [shapes[n] for n in chosen]))
    if (side := np.ptp(own, axis=0).max()) < LEAST_FILL * np.ptp(whole, axis=0).max():
        whole = np.clip(own + MARGIN * side * np.array([[-1], [1]]), *whole)
    scale = MAP_SIDE / max(np.ptp(whole, axis=0).max(), 1e-9)
    placed = [[[(ring * stretch - whole[0]) * scale for ring in x] for x in s] for s in shapes]
    return Projected(placed, np.rint(np.ptp(whole, axis=0) * scale))


def _bounds(shapes: Sequence[Sequence[Polygon]]) -> np.ndarray:
    points = np.concatenate([polygon[0] for shape in shapes for polygon in shape])
    return np.array([points.min(axis=0), points.max(axis=0)])


def _middle_longitude(features: Sequence[Feature]) -> float:
    """Opposite the widest stretch of longitudes that has no point."""
    taken = np.unique(np.concatenate([x.outline_points[:, 0] for x in features]).round(1) % TURN)
    gaps = np.diff(taken, append=taken[0] + TURN)
    return float(taken[gaps.argmax()] + gaps.max() / 2 + TURN / 2)


def _around(ring: np.ndarray, middle: float) -> np.ndarray:
    """In one piece, and on the turn of the globe that is nearest to `middle`."""
    x = ring[:, 0]
    if np.ptp(x) > TURN / 2 and (joined := np.unwrap(x, period=TURN))[0] == joined[-1]:
        x = joined  # a ring around a pole would not close
    return np.column_stack([x + TURN * round((middle - x.mean()) / TURN), ring[:, 1]])
