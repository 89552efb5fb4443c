"""The boundary file that `add` is given, as the one that the dataset is to hold."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from leptofit.errors import Finding, Flag, LeptofitError
from leptofit.tables.boundaries import remarks
from leptofit.tables.boundaries.features import Feature, geojson_bytes
from leptofit.tables.boundaries.matching import best_matching
from leptofit.tables.boundaries.opening import check_size
from leptofit.tables.boundaries.reading import read_layers
from leptofit.tables.boundaries.renaming import pinned, places_called
from leptofit.tables.log import Table
from leptofit.tables.obedience import key

_SCOPE = "boundaries:"


class StoredBoundaries(NamedTuple):
    content: bytes
    notes: list[str]
    warnings: list[Finding]


@dataclass(frozen=True)
class GivenBoundaries:
    file: str
    layers: list[list[Feature]]
    renames: list[Flag]
    """Those that may be meant for this file."""

    @classmethod
    def read(cls, path: Path, flags: Sequence[Flag], is_alone: bool) -> "GivenBoundaries":
        layers = read_layers(path)
        renames = [
            flag
            for flag in flags
            if (flag.name, flag.table) == ("rename", "")
            if is_alone
            or flag.value.startswith(_SCOPE)
            or any(places_called(_pair(flag)[0], features) for features in layers)
        ]
        return cls(str(path), layers, renames)

    def stored(
        self, dataset: str, regions: Sequence[str], tables: Iterable[Table]
    ) -> StoredBoundaries:
        """A rename that a table has obeyed holds here only for a region that lacks an area."""
        matching = best_matching(self.layers, regions)
        obeyed = {each for table in tables for each in table.log.obeyed}
        features, lacking = matching.features, set(regions) - set(matching.regions)
        if self.renames and not any(matching.regions):
            old = _pair(self.renames[0])[0]
            features = next((x for x in self.layers if places_called(old, x)), features)
        for flag in self.renames:
            old, new = _pair(flag)
            if key(flag) not in obeyed or (
                new in lacking and len(places_called(old, features)) == 1
            ):
                features = pinned(features, old, new, regions, self.file)
        if features is not matching.features:
            matching = best_matching([features], regions)
        warnings = [*remarks.warnings(matching, regions, dataset, self.file)]
        if not any(matching.regions):
            raise LeptofitError(*warnings)
        content = geojson_bytes(features)
        check_size(len(content), self.file)
        return StoredBoundaries(content, [*remarks.notes(matching, regions)], warnings)


def _pair(flag: Flag) -> tuple[str, str]:
    _, old, new = key(flag)
    return old.removeprefix(_SCOPE), new
