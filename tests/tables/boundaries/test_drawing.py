import numpy as np
import pytest
from maps import collection, square

from leptofit.results.areas import MAP_SIDE
from leptofit.tables.boundaries.drawing import areas_of
from leptofit.tables.boundaries.matching import best_matching
from leptofit.tables.boundaries.reading import read_layers


@pytest.fixture
def drawn(write):
    def drawn(rings, matched=None):
        names = [f"Area {n}" for n in range(len(rings))]
        layers = read_layers(write(collection(names, rings), "map.json"))
        return areas_of(best_matching(layers, names[:matched]))

    return drawn


def box(area):
    points = np.concatenate(area.rings)
    return [*points.min(axis=0), *points.max(axis=0)]


def test_north_is_up_and_longitude_shrinks_with_latitude(drawn):
    south, north = drawn([square(10, 59), square(10, 60)])
    assert (box(north), box(south)) == ([0, 0, 500, 1000], [0, 1000, 500, 2000])


def test_projected_coordinates_keep_their_shape(drawn):
    assert box(drawn([square(430_000, 9_200_000, 5_000)])[0]) == [0, 0, MAP_SIDE, MAP_SIDE]


def test_the_antimeridian_parts_nothing(drawn):
    across = [[179, 0], [-179, 0], [-179, 1], [179, 1]]
    areas = drawn([square(178), across, square(-179)])
    assert [box(area)[::2] for area in areas] == [[0, 500], [500, 1500], [1500, 2000]]


def test_a_wide_file_is_framed_on_the_regions(drawn):
    own, neighbour, far = drawn([square(0), square(1), square(30)], matched=1)
    assert box(own)[2] > 0.9 * MAP_SIDE
    assert box(neighbour)[2] == MAP_SIDE
    assert (far.name, far.rings) == ("Area 2", [])


@pytest.mark.parametrize(("count", "most"), [(30, 4_500), (514, 25_000)])
def test_a_detailed_map_is_made_light_and_loses_no_region(drawn, count, most):
    size, rng = 2 * most // count, np.random.default_rng(1)
    turn = np.exp(2j * np.pi * np.arange(size) / size)
    blobs = [n % 23 + 1j * (n // 23) + turn * rng.uniform(0.3, 0.5, size) for n in range(count - 1)]
    rings = [np.c_[x.real, x.imag].round(3).tolist() for x in blobs]
    areas = drawn([*rings, square(0.5, 0.5, 1e-5)])
    assert 0.8 * most < sum(len(ring) for area in areas for ring in area.rings) <= most
    assert all(area.rings and min(np.ptp(area.rings[0], axis=0)) > 0 for area in areas)
