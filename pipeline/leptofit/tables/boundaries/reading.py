"""The features of a GeoJSON or TopoJSON file that have polygons."""

from pathlib import Path
from typing import Any

import numpy as np

from leptofit.errors import Finding, LeptofitError
from leptofit.tables.boundaries.features import MOST_FEATURES, MOST_POINTS, Feature
from leptofit.tables.boundaries.geometry import (
    BadCoordinateError,
    GeoJsonGeometry,
    TooManyPointsError,
    TopoJsonGeometry,
)
from leptofit.tables.boundaries.opening import AGAIN, EXPORT, REDUCE, read_json

_MALFORMED = (AttributeError, LookupError, OverflowError, TypeError, ValueError)
_MEND = "Mend or remove that feature, or export the file again."


@np.errstate(all="ignore")
def read_layers(path: Path) -> list[list[Feature]]:
    """TopoJSON may have several layers, such as provinces and their districts."""
    content, file = read_json(path), str(path)
    if isinstance(content, dict) and content.get("type") == "Topology":
        try:
            geometry: GeoJsonGeometry = TopoJsonGeometry(content)
            listed = [each.get("geometries", [each]) for each in content["objects"].values()]
        except _MALFORMED:
            message = "is TopoJSON whose 'arcs', 'transform' or 'objects' are missing or damaged."
            raise LeptofitError(Finding(message, AGAIN, file)) from None
    else:
        geometry, listed = GeoJsonGeometry(), [_members(content)]
    if not all(isinstance(members, list) for members in listed):
        raise LeptofitError(Finding("is JSON, but neither GeoJSON nor TopoJSON.", EXPORT, file))
    if (count := sum(map(len, listed))) > MOST_FEATURES:
        message = f"has {count:,} features, and boundaries are limited to {MOST_FEATURES:,}."
        raise LeptofitError(Finding(message, REDUCE, file))
    if layers := [found for members in listed if (found := _features(members, geometry, file))]:
        return layers
    remedy = "Use a file that has the outlines of the regions, and not points or lines."
    raise LeptofitError(Finding("has no polygons.", remedy, file))


def _members(content: Any) -> Any:
    """A file may be a collection, a bare list, or one feature or geometry."""
    if not isinstance(content, dict):
        return content
    if "geometryType" in content or "spatialReference" in content:  # ArcGIS's own JSON
        return None
    is_single = "geometry" in content or "coordinates" in content
    return [content] if is_single else content.get("features", content.get("geometries"))


def _features(members: list[Any], geometry: GeoJsonGeometry, file: str) -> list[Feature]:
    features = []
    for number, member in enumerate(members, 1):
        try:
            if polygons := geometry.polygons(member.get("geometry", member)):
                features.append(Feature.of(member, polygons))
        except TooManyPointsError:
            message = f"has more than the limit of {MOST_POINTS:,} points."
            raise LeptofitError(Finding(message, REDUCE, file)) from None
        except BadCoordinateError:
            message = (
                f"feature {_called(number, member)} has a coordinate that is no usable number."
            )
            raise LeptofitError(Finding(message, _MEND, file)) from None
        except _MALFORMED:
            message = f"feature {_called(number, member)} has a damaged geometry."
            raise LeptofitError(Finding(message, _MEND, file)) from None
    return features


def _called(number: int, member: Any) -> str:
    values = Feature.of(member, []).properties.values() if isinstance(member, dict) else ()
    texts = [value[:30] for value in values if isinstance(value, str)]
    return f"{number:,} ({', '.join(texts[:3])})" if texts else f"{number:,}"
