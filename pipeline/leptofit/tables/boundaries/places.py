"""Whether features that share a name are parts of one place, or namesakes."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations

import numpy as np

from leptofit.tables.boundaries.features import Feature
from leptofit.tables.boundaries.labels import Labels

FURTHEST_ISLAND = 3
"""How far a part may lie from the largest, in multiples of that one's size."""
MOST_NAMESAKES = 12

Territory = tuple[int, ...]
"""The positions of its features in their layer."""


def places_by_text(
    key: Labels, labels: Sequence[Labels], features: Sequence[Feature], texts: Iterable[str]
) -> dict[str, list[Territory]]:
    """For each of `texts`, the different places that have it as their `key`."""
    groups = defaultdict(list)
    for n, text in enumerate(key.texts):
        groups[text].append(n)
    shared = [group for text, group in groups.items() if text and len(group) > 1]
    telling = [each for each in labels if not each.is_incidental]
    is_of_parts = key.is_of_groups and (len(shared) > 1 or len(shared[0]) > 2)
    if is_of_parts:  # their own names and codes differ, but not those of what they lie in
        telling = [each for each in telling if _is_mostly_shared(each, shared)]
    found = dict[str, list[Territory]]()
    for text in texts:
        alike = defaultdict(list)
        for n in groups[text]:
            alike[tuple(each.texts[n] for each in telling)].append(n)
        places = [tuple(place) for place in alike.values()]
        is_whole = is_of_parts or all(_are_islands([features[n] for n in x]) for x in places)
        found[text] = places if is_whole else [(n,) for n in groups[text]]
    return found


def _is_mostly_shared(labels: Labels, groups: Sequence[Sequence[int]]) -> bool:
    """Or tells apart the two of every group, as the code of a city and of its regency do."""
    shared = sum(len({labels.texts[n] for n in group}) == 1 for group in groups)
    return shared >= len(groups) / 2 or all(len(group) == 2 for group in groups)


def _are_islands(parts: Sequence[Feature]) -> bool:
    """Neighbours with a common border are two places, and so are those that lie far apart."""
    if not 1 < len(parts) <= MOST_NAMESAKES:
        return True
    outlines = [part.outline_points for part in parts]
    largest = max(outlines, key=lambda points: np.ptp(points, axis=0).max())
    low, high = largest.min(axis=0), largest.max(axis=0)
    gaps = [np.maximum(x.min(axis=0) - high, low - x.max(axis=0)).max() for x in outlines]
    corners = [set(map(tuple, points.tolist())) for points in outlines]
    is_near = max(gaps) <= FURTHEST_ISLAND * (high - low).max()
    return bool(is_near) and all(a.isdisjoint(b) for a, b in combinations(corners, 2))
