"""Rings of whole numbers, with few enough points for a light page."""

from collections.abc import Iterator, Sequence

import numpy as np

from leptofit.tables.boundaries.features import Polygon
from leptofit.tables.boundaries.projection import Projected

POINTS_FOR_A_MAP, POINTS_FOR_AN_AREA, MOST_DRAWN_POINTS = 2_000, 80, 24_000
LEAST_DEVIATION = 0.8
"""In the map's units. A point that is nearer to the line between its neighbours is never kept."""
MOST_HALVINGS = 60
SPECK = 4
"""The side of the square that stands for a matched area which is too small to draw."""


def simplified(plane: Projected, is_matched: Sequence[bool]) -> list[list[np.ndarray]]:
    """Each feature's closed rings. Holes run against outlines, so either fill rule will do."""
    shapes = [[*_on_grid(polygons, plane.size)] for polygons in plane.polygons]
    weights = iter(_weights([ring for rings in shapes for ring in rings]))
    weighed = [[(ring, next(weights)) for ring in rings] for rings in shapes]
    for pairs, matters in zip(weighed, is_matched, strict=True):
        if pairs and matters:  # its largest ring keeps its three chief corners
            _, own = max(pairs, key=lambda pair: _area(pair[0]))
            own[np.argsort(-own, kind="stable")[:4]] = np.inf
    budget = min(POINTS_FOR_A_MAP + POINTS_FOR_AN_AREA * sum(map(bool, shapes)), MOST_DRAWN_POINTS)
    ranked = np.sort(np.concatenate([[0], *(own for pairs in weighed for _, own in pairs)]))
    least = min(ranked[max(len(ranked) - budget - 1, 0)], np.finfo(float).max)
    found = [[x for ring, own in pairs if _area(x := ring[own > least])] for pairs in weighed]
    return [
        rings or ([_speck(polygons, plane.size)] if matters else [])
        for rings, polygons, matters in zip(found, plane.polygons, is_matched, strict=True)
    ]


def _on_grid(polygons: Sequence[Polygon], size: np.ndarray) -> Iterator[np.ndarray]:
    """What lies beyond the map is pressed onto its edge, where it encloses nothing."""
    for polygon in polygons:
        for n, ring in enumerate(polygon):
            points = np.rint(np.clip(ring, 0, size)).astype(np.int64)
            points = points[np.r_[True, (points[1:] != points[:-1]).any(axis=1)]]
            if area := _area(points):
                yield points if (area > 0) == (n == 0) else points[::-1]
            elif n == 0:
                break


def _area(ring: np.ndarray) -> int:
    """Twice the signed area."""
    return int(ring[:-1, 0] @ ring[1:, 1] - ring[1:, 0] @ ring[:-1, 1])


def _weights(rings: Sequence[np.ndarray]) -> list[np.ndarray]:
    """For each point, the tolerance at which Douglas and Peucker's method would drop it.

    All rings are halved together. A ring's ends weigh as much as its third corner, so that an
    island goes as a whole.
    """
    if not rings:
        return []
    points = np.concatenate(rings) @ np.array([1, 1j])
    ends = np.cumsum([len(ring) for ring in rings])
    weights = np.zeros(len(points))
    weights[ends - 1] = weights[np.r_[0, ends[:-1]]] = np.inf
    open_ = np.flatnonzero(weights == 0)
    for _ in range(MOST_HALVINGS):
        if len(open_):
            open_ = _halve(points, weights, open_)
    own = np.split(weights, ends[:-1])
    return [np.minimum(each, np.sort(each)[-4]) for each in own]


def _halve(points: np.ndarray, weights: np.ndarray, open_: np.ndarray) -> np.ndarray:
    """Weigh the furthest point of each open stretch, and return those that are still open."""
    firsts = np.flatnonzero(np.diff(open_, prepend=-2) > 1)
    sizes = np.diff(firsts, append=len(open_))
    before, after = open_[firsts] - 1, open_[firsts] + sizes
    offset = points[open_] - points[before].repeat(sizes)
    chord = (points[after] - points[before]).repeat(sizes)
    along = (offset * chord.conj()).real / np.maximum(np.abs(chord) ** 2, 1)
    distance = np.abs(offset - along.clip(0, 1) * chord)
    most = np.maximum.reduceat(distance, firsts)
    ties = np.flatnonzero(distance == most.repeat(sizes))
    middle = (np.searchsorted(ties, firsts) + np.searchsorted(ties, firsts + sizes) - 1) // 2
    is_bent = (most >= LEAST_DEVIATION) | (np.minimum(weights[before], weights[after]) == np.inf)
    limit = np.minimum(weights[before], weights[after])
    weights[open_[ties[middle]][is_bent]] = np.minimum(most, limit)[is_bent]
    return np.asarray(open_[is_bent.repeat(sizes) & (weights[open_] == 0)])


def _speck(polygons: Sequence[Polygon], size: np.ndarray) -> np.ndarray:
    centre = max((polygon[0] for polygon in polygons), key=len).mean(axis=0)
    corner = np.clip(np.rint(centre - SPECK / 2), 0, np.maximum(size - SPECK, 0)).astype(np.int64)
    return np.asarray(corner + SPECK * np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]))
