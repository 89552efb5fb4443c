"""A dataset's boundaries as a map needs them: matched to its regions, projected and simplified."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

AREAS_FILE = "areas.json"
MAP_SIDE = 2_000
"""The longer side of a map. Coordinates are whole numbers from its top left corner."""


@dataclass(frozen=True)
class Area:
    name: str
    """As the boundary file has it."""
    region: str
    """The region of the dataset that it is, or nothing. Several areas may make one region."""
    rings: Sequence[Sequence[Sequence[int]]]
    """Outlines and holes alike, each as its [x, y] points."""


def areas_text(areas: Iterable[Area]) -> str:
    return json.dumps([*map(asdict, areas)], ensure_ascii=False, separators=(",", ":")) + "\n"


def read_areas(folder: Path) -> list[Area]:
    """A dataset without boundaries has none."""
    path = folder / AREAS_FILE
    return [Area(**each) for each in json.loads(path.read_bytes())] if path.is_file() else []
