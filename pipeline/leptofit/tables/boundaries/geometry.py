"""The polygons of a GeoJSON or a TopoJSON geometry."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from leptofit.tables.boundaries.features import MOST_POINTS, Polygon

LARGEST_COORDINATE = 1e12
DEEPEST_COLLECTION = 8


class BadCoordinateError(ValueError):
    """NaN, null, or too large to be a place."""


class TooManyPointsError(Exception):
    pass


class GeoJsonGeometry:
    """A shape that the format does not allow raises what Python raises on meeting it."""

    rings_key = "coordinates"

    def __init__(self) -> None:
        self.points = 0

    def polygons(self, geometry: Mapping[str, Any] | None, depth: int = 0) -> list[Polygon]:
        """Points and lines have none."""
        if geometry is None:
            return []
        kind = geometry.get("type")
        if depth > DEEPEST_COLLECTION:
            raise ValueError
        if kind == "GeometryCollection":
            return [x for part in geometry["geometries"] for x in self.polygons(part, depth + 1)]
        if kind not in ("Polygon", "MultiPolygon"):
            return []
        given = geometry[self.rings_key]
        polygons = ([*map(self._closed, x)] for x in ([given] if kind == "Polygon" else given))
        return [[ring for ring in x if len(ring) > 3] for x in polygons if x and len(x[0]) > 3]

    def _closed(self, given: Any) -> np.ndarray:
        ring = self._ring(given)
        if not (np.abs(ring) < LARGEST_COORDINATE).all():
            raise BadCoordinateError
        return np.vstack([ring, ring[:1]]) if (ring[:1] != ring[-1:]).any() else ring

    def _ring(self, given: Any) -> np.ndarray:
        self._count(len(given))
        return _positions(given)

    def _count(self, points: int) -> None:
        self.points += points
        if self.points > MOST_POINTS:
            raise TooManyPointsError


class TopoJsonGeometry(GeoJsonGeometry):
    rings_key = "arcs"

    def __init__(self, topology: Mapping[str, Any]) -> None:
        super().__init__()
        self.arcs = [*map(_positions, topology["arcs"])]
        if transform := topology.get("transform"):
            scale, shift = _positions([transform["scale"], transform["translate"]])
            self.arcs = [arc.cumsum(axis=0) * scale + shift for arc in self.arcs]

    def _ring(self, given: Any) -> np.ndarray:
        """Each arc starts where the last one ended; a negative number reverses one."""
        arcs = [self.arcs[n] if n >= 0 else self.arcs[~n][::-1] for n in given]
        self._count(sum(map(len, arcs)))
        return np.concatenate([_positions([]), *arcs[:1], *(arc[1:] for arc in arcs[1:])])


def _positions(given: Any) -> np.ndarray:
    """Without any heights."""
    if not isinstance(given, list):
        raise TypeError
    try:
        points = np.array(given or np.empty((0, 2)), float)
    except ValueError:  # only some have a height
        points = np.array([position[:2] for position in given], float)
    if points.ndim != 2 or points.shape[1] < 2:
        raise ValueError
    return points[:, :2]
