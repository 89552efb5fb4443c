"""What the names of parts say of them: their regions, or that they are of different things."""

import re
from collections.abc import Sequence
from pathlib import Path

from leptofit.tables.cells.periods import when
from leptofit.tables.cells.region_names import kind_alone
from leptofit.tables.cells.vocabulary import fold, quoted, without
from leptofit.tables.log import Log
from leptofit.tables.parts.part import Part, diseases_in, subject

_NO_PLACE = ("cases", "deaths", "population", "rainfall", "illness", "leptospirosis")


def regions_by_name(parts: Sequence[Part]) -> list[str]:
    """What is left of each one's name without its period, and without the words that all have."""
    titles, sheets, files = zip(*([each.text for each in p.captions] for p in parts), strict=True)
    folders = tuple(Path(part.origin.place).parent.name for part in parts)
    differing = [x for x in (sheets, files, titles, folders) if len({*map(subject, x)}) > 1]
    texts = differing[0] if differing else files
    words = [[*filter(_may_name_a_place, re.split(r"[\s_:]+", text))] for text in texts]
    shared = set.intersection(*map(set, words)) if differing else set()
    return [
        " ".join(word for word in own if word not in shared or kind_alone(word)) or text
        for own, text in zip(words, texts, strict=True)
    ]


def warn_of_other_subjects(parts: Sequence[Part], has_regions: bool, log: Log) -> None:
    """Files that are read as one series, though their names differ in more than their periods."""
    stems = [part.origin.stem for part in parts]
    diseases = {diseases_in(f"{part.origin.stem} {part.block.header.title}") for part in parts}
    if len(diseases - {frozenset[str]()}) > 1:
        message = f"{quoted(stems)} name different diseases, but are read as one series."
        log.warn(message, "If they are of different diseases, read them apart.")
    elif not has_regions and len({*map(subject, stems)} - {""}) > 1:
        message = f"{quoted(stems)} differ in more than their periods, but are read as one series."
        log.warn(message, "If each file is a region, pass --regions-by-name.")


def _may_name_a_place(word: str) -> bool:
    is_particle = word.isalpha() and len(word) < 4 and not when(word)
    return bool((is_particle or subject(word)) and without(fold(word), *_NO_PLACE))
