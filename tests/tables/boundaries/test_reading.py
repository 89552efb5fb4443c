import json

import pytest
from maps import collection, square

from leptofit import LeptofitError
from leptofit.tables.boundaries import geometry, opening
from leptofit.tables.boundaries.reading import read_layers

GOOD = collection(["Goiás", "Pará"])


def topology(arcs):
    objects = {"all": {"type": "Polygon", "arcs": [arcs], "id": "A"}}
    deltas = [[[0, 0], [2, 0], [0, 2]], [[0, 0], [0, 2], [2, 0]]]
    transform = {"scale": [0.5, 1], "translate": [100, 10]}
    return json.dumps(
        {"type": "Topology", "objects": objects, "arcs": deltas, "transform": transform}
    )


def test_arcs_are_decoded_reversed_and_joined(write):
    [[feature]] = read_layers(write(topology([0, -2])))
    ring = [[100, 10], [101, 10], [101, 12], [100, 12], [100, 10]]
    assert (feature.id, feature.polygons[0][0].tolist()) == ("A", ring)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_any_usual_encoding_is_read(write, encoding):
    raw = json.dumps(json.loads(GOOD), ensure_ascii=False).encode(encoding)
    assert [x.properties["name"] for x in read_layers(write(raw))[0]] == ["Goiás", "Pará"]


FAULTS = {
    "is empty": " \n",
    "line 1: ends before": GOOD[:-40],
    "line 2: is not valid JSON at character 3": '{"a":\n1 2}',
    "nested too deeply": "[" * 200_000,
    "number that is too long": f"[{'1' * 5000}]",
    "neither GeoJSON nor TopoJSON": '{"a": 1}',
    "has no polygons": GOOD.replace("Polygon", "MultiLineString"),
    r"feature 2 \(B\) has a coordinate": collection("AB", [square(0), square(float("nan"))]),
    r"feature 1 \(A\) has a damaged": collection("A", [[1, 2, 3, 4]]),
    "feature 1 has a damaged": topology([0, 9]),
    "'arcs', 'transform' or 'objects'": '{"type": "Topology"}',
    "is a shapefile": b"\0\0\x27\x0a\0\0",
    "is not text": b'{"a":"\0"}',
    "is a KML": '<?xml version="1.0"?><kml></kml>',
    "is a ZIP": b"PK\3\4\0\0",
    "20,001 features": json.dumps([{}] * 20_001),
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_fault_names_the_file_the_cause_and_a_remedy(write, message):
    with pytest.raises(LeptofitError, match=rf"map\.json.*{message}.*\n +\w"):
        read_layers(write(FAULTS[message], "map.json"))


@pytest.mark.parametrize(
    ("module", "limit", "value"), [(opening, "MOST_MEGABYTES", 0), (geometry, "MOST_POINTS", 9)]
)
def test_a_file_over_a_limit_is_refused(write, monkeypatch, module, limit, value):
    monkeypatch.setattr(module, limit, value)
    with pytest.raises(LeptofitError, match=r"limit.*\n.*simplify"):
        read_layers(write(GOOD))
