"""The polygons of a boundary file with their properties, and the GeoJSON in which they are kept."""

import json
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

FILE = "boundaries.geojson"
PIN = "leptofit_region"
"""A property that names a feature's region outright. `--rename` sets it."""
MOST_MEGABYTES, MOST_POINTS, MOST_FEATURES = 100, 4_000_000, 20_000
LONGEST_TEXT = 200
DECIMALS = 6
"""Of a degree, that is 11 cm."""

Polygon = list[np.ndarray]
"""An outline and then its holes, each a closed ring of x and y."""
Scalar = str | int | float

_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069\ufffe\uffff]")


@dataclass(frozen=True)
class Feature:
    id: Scalar | None
    properties: Mapping[str, Scalar]
    polygons: list[Polygon]

    @classmethod
    def of(cls, member: Mapping[str, Any], polygons: list[Polygon]) -> "Feature":
        """From a member of either format. Only its plain texts and numbers are kept."""
        given = member.get("properties")
        flat = dict[str, Any]()
        for key, value in given.items() if isinstance(given, dict) else ():
            is_nested = isinstance(value, dict)  # as OpenStreetMap's tags are
            flat |= {f"{key}.{k}": v for k, v in value.items()} if is_nested else {key: value}
        kept = {plain(key): x for key, value in flat.items() if (x := _scalar(value)) is not None}
        return cls(_scalar(member.get("id")), kept, polygons)

    @property
    def outline_points(self) -> np.ndarray:
        return np.concatenate([polygon[0] for polygon in self.polygons])


def plain(text: str) -> str:
    """One line that can be printed and encoded."""
    return " ".join(_UNPRINTABLE.sub(" ", text[:LONGEST_TEXT]).split())


def geojson_bytes(features: Iterable[Feature]) -> bytes:
    """A line for each feature, with its properties first, so that they are easy to edit."""
    lines = ",\n".join(map(_line, features))
    return f'{{"type":"FeatureCollection","features":[\n{lines}\n]}}\n'.encode()


def _line(feature: Feature) -> str:
    rings = [[ring.round(DECIMALS).tolist() for ring in polygon] for polygon in feature.polygons]
    member = {
        "type": "Feature",
        **({} if feature.id is None else {"id": feature.id}),
        "properties": feature.properties,
        "geometry": {"type": "MultiPolygon", "coordinates": rings},
    }
    return json.dumps(member, ensure_ascii=False, separators=(",", ":"))


def _scalar(value: object) -> Scalar | None:
    if isinstance(value, str):
        return plain(value) or None
    if isinstance(value, float) and math.isfinite(value):
        return int(value) if value.is_integer() and abs(value) < 2**53 else value
    return value if type(value) is int else None
