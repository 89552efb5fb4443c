"""Which features are which of a dataset's regions. What is in doubt stays unmatched."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from leptofit.tables.boundaries.features import PIN, Feature
from leptofit.tables.boundaries.labels import Labels, keys_of, labels_of, readable_names
from leptofit.tables.boundaries.places import Territory, places_by_text
from leptofit.tables.cells.region_names import kind_alone, match, parse

LEAST_SHARE = 0.2
"""Where fewer of the regions, and of the features, agree in a property, they do so by chance."""
LEAST_SHARE_OF_SHORT_CODES = 0.9
"""The same for numbers under 1,000 that are not headed as codes."""
RIVAL_SHARE = 0.8
"""A property that matches this share of what the best one does may contradict it."""
LEAST_NEIGHBOURS = 3
"""So many regions in one larger area, and none outside it, say which namesake is meant."""

_QUALIFIED = re.compile(r"(.+) \((.+)\)")
"""How the reader of tables writes a namesake: with its code, or its larger region."""


@dataclass(frozen=True)
class Matching:
    features: Sequence[Feature]
    names: list[str]
    regions: list[str]
    """For each feature, its region or nothing."""
    spare: list[str]
    """The names of the areas that have no region, at the level of those that have."""
    headings: list[str]
    """The properties that were used."""
    namesakes: Mapping[str, list[Territory]]
    """The regions that could each be several places."""


@dataclass
class _Trial:
    key: Labels
    places: dict[str, Territory] = field(default_factory=dict)
    namesakes: dict[str, list[Territory]] = field(default_factory=dict)

    @property
    def score(self) -> int:
        return len(self.places) + len(self.namesakes)


def best_matching(layers: Sequence[Sequence[Feature]], regions: Sequence[str]) -> Matching:
    matchings = (_matching(features, regions) for features in layers)
    return max(matchings, key=lambda x: (len({*x.regions} - {""}), len(x.namesakes)))


def _matching(features: Sequence[Feature], regions: Sequence[str]) -> Matching:
    labels = labels_of(features)
    trials = [_tried(key, labels, features, regions) for key in _distinct(keys_of(labels))]
    trials = sorted((x for x in trials if x.score), key=_merit, reverse=True)
    best = trials[0] if trials else None
    found, headings, namesakes = [""] * len(features), [], dict[str, list[Territory]]()
    if best and not _is_chance(best, regions):
        namesakes = best.namesakes | _contradicted(best, trials[1:])
        spare = [x for x in trials[1:] if not (x.key.is_of_groups or best.key.is_of_groups)]
        for trial in (best, *(x for x in spare if not _has_short_codes(x))):
            settled = {*found, *namesakes}
            for region, place in trial.places.items():
                if region not in settled and not any(found[n] for n in place):
                    headings.append(trial.key.heading)
                    for n in place:
                        found[n] = region
    pins = [str(feature.properties.get(PIN, "")) for feature in features]
    pinned = match(filter(None, pins), regions)
    # A region that is pinned is only where it is pinned, as its name may have misled.
    found = [
        pinned.get(pin, "") if pin or region in pinned.values() else region
        for pin, region in zip(pins, found, strict=True)
    ]
    names = readable_names(labels, best.key if best else None, len(features))
    namesakes = {region: places for region, places in namesakes.items() if region not in found}
    levelled = best.key.texts if best and best.key.is_of_groups and headings else names
    left = [name for name, region in zip(levelled, found, strict=True) if name and not region]
    used = dict.fromkeys(headings + [PIN] * bool(pinned))
    return Matching(features, names, found, [*dict.fromkeys(left)], [*used], namesakes)


def _distinct(keys: Sequence[Labels]) -> list[Labels]:
    """Of those that are the same, the one whose heading says most."""
    ranked = sorted(keys, key=lambda key: not key.is_of_districts)
    first = {key.texts: key for key in reversed(ranked)}
    return [key for key in keys if first[key.texts] is key]


def _merit(trial: _Trial) -> tuple[int, int, int]:
    """Regencies that each hold a district of their own name are not those districts."""
    return trial.score, len(trial.places), sum(map(len, trial.places.values()))


def _tried(
    key: Labels, labels: Sequence[Labels], features: Sequence[Feature], regions: Sequence[str]
) -> _Trial:
    trial = _Trial(key)
    if len(key.distinct) == 1 < len(regions) and sum(map(bool, key.texts)) > 2:
        return trial  # the name of what they all lie in
    if key.is_of_districts:
        regions = [x for x in regions if parse(x).kind not in ("regency", "province")]
    texts, qualifiers = match(regions, key.distinct), {}
    split = [x for region in regions if region not in texts and (x := _QUALIFIED.fullmatch(region))]
    stems = match([x[1] for x in split], key.distinct) if split else {}
    for region, stem, qualifier in (x.group(0, 1, 2) for x in split if x[1] in stems):
        texts[region], qualifiers[region] = stems[stem], qualifier
    places = places_by_text(key, labels, features, texts.values()) if texts else {}
    for region, text in texts.items():
        own = places[text]
        fitting = _qualified(own, qualifiers[region], labels) if region in qualifiers else own
        if len(fitting) == 1:
            trial.places[region] = fitting[0]
        else:
            trial.namesakes[region] = own
    _settle_by_neighbours(trial, labels)
    return trial


def _qualified(
    places: list[Territory], qualifier: str, labels: Sequence[Labels]
) -> list[Territory]:
    found = set[Territory]()
    for each in (x for x in labels if not x.is_incidental):
        if same := match([qualifier], {each.texts[place[0]] for place in places} - {""}):
            found |= {place for place in places if each.texts[place[0]] == same[qualifier]}
    return sorted(found)


def _settle_by_neighbours(trial: _Trial, labels: Sequence[Labels]) -> None:
    if len(trial.places) < LEAST_NEIGHBOURS or not trial.namesakes:
        return
    homes = [
        (each, texts.pop())
        for each in labels
        if len(texts := {each.texts[place[0]] for place in trial.places.values()}) == 1
        and each.is_of_groups
        and all(texts)
        and not kind_alone(min(texts))
    ]
    for region, places in list(trial.namesakes.items()):
        near = [x for x in places if all(each.texts[x[0]] == home for each, home in homes)]
        if len(near) == 1 and not _QUALIFIED.fullmatch(region):
            trial.places[region] = near[0]
            del trial.namesakes[region]


def _has_short_codes(trial: _Trial) -> bool:
    return not trial.key.says_place and all(x.isdigit() and len(x) < 4 for x in trial.places)


def _is_chance(trial: _Trial, regions: Sequence[str]) -> bool:
    if trial.places and _has_short_codes(trial):
        return trial.score < LEAST_SHARE_OF_SHORT_CODES * len(regions)
    return trial.score < LEAST_SHARE * min(len(regions), len(trial.key.texts))


def _contradicted(best: _Trial, others: Sequence[_Trial]) -> dict[str, list[Territory]]:
    """One name alone cannot show whether a regency is meant, or its district of that name."""
    found = {}
    for rival in (x for x in others if x.score >= RIVAL_SHARE * best.score):
        for region in best.places.keys() & rival.places.keys():
            ours, theirs = best.places[region], rival.places[region]
            if ours != theirs and (best.score == 1 or set(ours).isdisjoint(theirs)):
                found[region] = [ours, theirs]
    return found
