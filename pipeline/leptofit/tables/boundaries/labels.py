"""What the features of a layer are called: by each property, and for a reader."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from leptofit.tables.boundaries.features import LONGEST_TEXT, PIN, Feature, Scalar
from leptofit.tables.cells import region_names
from leptofit.tables.cells.vocabulary import fold, says

MOST_PROPERTIES = 200

_ROW_NUMBER = re.compile(r"(ogc |orig )?fid|object ?id|cartodb id|[og]id$|index|row|no$|nomor$")
_MEASURE = re.compile(r"shape (area|len)|(area|luas|perimeter|population|pop|penduduk)\b")
_NAME = re.compile(r"nam[aeo]|nom[eb]|^nm\b|^wadm|^adm \d [a-z]{2}$")
_DISTRICT = re.compile(r"wadmk[cd]")
_WITH_COUNTRY = re.compile(r"([A-Z]{2,3})(?:[.-]([A-Z]{2,3})|[.-]?(\d{2,}))")
"""Such as BR.GO, ID-JT and ID3321."""


@dataclass(frozen=True)
class Labels:
    """One property of every feature, as text. A feature that lacks it has an empty one."""

    heading: str
    texts: tuple[str, ...]

    @cached_property
    def distinct(self) -> list[str]:
        return [text for text in dict.fromkeys(self.texts) if text]

    @cached_property
    def is_of_groups(self) -> bool:
        """Whether it names what the features lie in, as most of them then share their text."""
        counts = Counter(filter(None, self.texts))
        return sum(n for n in counts.values() if n > 1) > counts.total() / 2

    @cached_property
    def is_in_words(self) -> bool:
        words = [x for x in self.distinct if not re.fullmatch(r"\S*\d\S*|[A-Z.-]{1,3}|\W*", x)]
        return len(words) > len(self.distinct) / 2

    @property
    def says_place(self) -> bool:
        return any(says(fold(self.heading), role) for role in ("code", "region"))

    @property
    def is_of_districts(self) -> bool:
        words = fold(self.heading)
        return says(words, "small_region") or bool(_DISTRICT.match(words))

    @cached_property
    def is_incidental(self) -> bool:
        """Row numbers and sizes, which may look like codes."""
        if not all(re.fullmatch(r"[\d.]+", text) for text in self.distinct):
            return False
        if _ROW_NUMBER.match(fold(self.heading)) or _MEASURE.match(fold(self.heading)):
            return True
        runs = ({str(n + first) for n in range(len(self.texts))} for first in (0, 1))
        return not self.says_place and set(self.texts) in runs


def labels_of(features: Sequence[Feature]) -> list[Labels]:
    counts = Counter(key for feature in features for key in feature.properties if key != PIN)
    found = [
        Labels(key, tuple(_text(feature.properties.get(key)) for feature in features))
        for key, _ in counts.most_common(MOST_PROPERTIES)
    ]
    found.append(Labels("id", tuple(_text(feature.id) for feature in features)))
    return [each for each in found if each.distinct]


def keys_of(labels: Sequence[Labels]) -> list[Labels]:
    """The labels that may be matched with regions, in the forms that regions have."""
    kinds = max(filter(_is_of_kinds, labels), key=_kinds_named, default=None)
    keys = []
    for each in labels:
        if not (each.is_incidental or _is_of_kinds(each)):
            keys += [_with_kinds(each, kinds), *_without_country(each)]
    return keys


def readable_names(labels: Sequence[Labels], matched: Labels | None, count: int) -> list[str]:
    """The property in words that tells most features apart, or failing that any other."""

    def merit(each: Labels) -> tuple[bool, bool, bool, bool, int]:
        is_name = bool(_NAME.search(fold(each.heading)))
        is_own = len(each.distinct) > count / 2
        is_matched = each == matched and each.is_in_words and max(map(len, each.distinct)) > 5
        return is_own and each.is_in_words, is_matched, is_name, is_own, len(each.distinct)

    ranked = sorted(keys_of(labels), key=merit, reverse=True)
    ranked = ranked[:1] + [each for each in ranked[1:] if not each.is_of_groups]
    return [next((x.texts[n] for x in ranked if x.texts[n]), f"#{n + 1}") for n in range(count)]


def _text(value: Scalar | None) -> str:
    """A fraction is a measurement, and names nothing."""
    return str(value)[:LONGEST_TEXT] if isinstance(value, str | int) else ""


def _kinds_named(labels: Labels) -> int:
    return sum(bool(region_names.kind_alone(text)) for text in labels.texts)


def _is_of_kinds(labels: Labels) -> bool:
    """Such as GADM's TYPE_2, which says Kota or Kabupaten."""
    return len(labels.distinct) < 20 and _kinds_named(labels) > len(labels.texts) / 2


def _with_kinds(labels: Labels, kinds: Labels | None) -> Labels:
    """Unless the names are of larger places, each of which holds several kinds."""
    if kinds is None or not labels.is_in_words:
        return labels
    texts = tuple(map(_with_kind, labels.texts, kinds.texts))
    whole = Labels(f"{labels.heading} + {kinds.heading}", texts)
    levels = [re.findall(r"\d", each.heading) for each in (labels, kinds)]
    is_of_other_level = levels[0] != levels[1] if all(levels) else whole.is_of_groups
    return labels if is_of_other_level or texts == labels.texts else whole


def _with_kind(name: str, kind: str) -> str:
    word = region_names.kind_alone(kind)
    whole = f"{word} {name}"
    is_new = name and word and region_names.parse(whole).kind != region_names.parse(name).kind
    return whole if is_new else name


def _without_country(labels: Labels) -> list[Labels]:
    parts = [_WITH_COUNTRY.fullmatch(text) for text in labels.texts]
    if len({part[1] for part in parts if part}) != 1:
        return []
    return [replace(labels, texts=tuple(part[2] or part[3] if part else "" for part in parts))]
