"""Matched features as the areas that a map is drawn from."""

from leptofit.results.areas import Area
from leptofit.tables.boundaries.matching import Matching
from leptofit.tables.boundaries.projection import projected
from leptofit.tables.boundaries.simplifying import simplified


def areas_of(matching: Matching) -> list[Area]:
    """Some feature must have a region."""
    is_matched = [bool(region) for region in matching.regions]
    shapes = simplified(projected(matching.features, is_matched), is_matched)
    return [
        Area(name, region, [ring.tolist() for ring in rings])
        for name, region, rings in zip(matching.names, matching.regions, shapes, strict=True)
    ]
