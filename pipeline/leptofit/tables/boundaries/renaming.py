"""`--rename OLD=NEW` for a boundary file: the area called OLD is pinned to the region NEW."""

from collections.abc import Sequence
from dataclasses import replace

from leptofit.errors import Finding, LeptofitError, suggest
from leptofit.tables.boundaries.features import PIN, Feature
from leptofit.tables.boundaries.labels import keys_of, labels_of, readable_names
from leptofit.tables.boundaries.places import Territory, places_by_text
from leptofit.tables.cells.region_names import match
from leptofit.tables.cells.vocabulary import quoted


def places_called(name: str, features: Sequence[Feature]) -> list[Territory]:
    """By the finest property that has this text. `#3` is the third feature."""
    if name in (numbers := [f"#{n + 1}" for n in range(len(features))]):
        return [(numbers.index(name),)]
    labels = labels_of(features)
    having = [each for each in (*keys_of(labels), *labels) if name and name in each.texts]
    if not having:
        return []
    key = max(having, key=lambda each: (not each.is_incidental, len(each.distinct)))
    return places_by_text(key, labels, features, [name])[name]


def told_apart(places: Sequence[Territory], features: Sequence[Feature]) -> str:
    """Each by its number and by what the others do not share, such as `'#7 (Demak)'`."""
    properties = [features[place[0]].properties.values() for place in places]
    values = [[str(x) for x in each if not isinstance(x, float)] for each in properties]
    shared = set(values[0]).intersection(*values)
    own = [sorted({*each} - shared, key=lambda x: (not x.istitle(), x))[:2] for each in values]
    return quoted(
        f"#{place[0] + 1} ({', '.join(texts)})" if texts else f"#{place[0] + 1}"
        for place, texts in zip(places, own, strict=True)
    )


def pinned(
    features: Sequence[Feature], old: str, new: str, regions: Sequence[str], file: str
) -> list[Feature]:
    if not (places := places_called(old, features)):
        names = readable_names(labels_of(features), None, len(features))
        raise LeptofitError(Finding(f"has no area '{old}'.", suggest(old, names), file))
    if len(places) > 1:
        message = f"has several areas called '{old}': {told_apart(places, features)}."
        remedy = f'Name one by its code or its number, as in --rename "#{places[0][0] + 1}={new}".'
        raise LeptofitError(Finding(message, remedy, file))
    if not (region := match([new], regions).get(new)):
        message = f"--rename gives the area '{old}' to '{new}', which is no region of the dataset."
        raise LeptofitError(Finding(message, suggest(new, regions), file))
    return [
        replace(each, properties={**each.properties, PIN: region}) if n in places[0] else each
        for n, each in enumerate(features)
    ]
