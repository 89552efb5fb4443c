"""Synthetic boundary files."""

import json


def square(x, y=0, side=1):
    return [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]


def collection(properties, rings=None, ids=None):
    """A feature for each of `properties`: by default, squares side by side."""
    features = [
        {
            "type": "Feature",
            "id": ids and ids[n],
            "properties": {"name": own} if isinstance(own, str) else own,
            "geometry": {"type": "Polygon", "coordinates": [rings[n] if rings else square(n)]},
        }
        for n, own in enumerate(properties)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def rows(headings, *values):
    return [dict(zip(headings.split(), each, strict=True)) for each in values]
