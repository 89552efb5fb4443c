"""What a user is told of a matching."""

from collections.abc import Iterator, Sequence
from difflib import get_close_matches

from leptofit.errors import Finding, Flag
from leptofit.tables.boundaries.features import PIN
from leptofit.tables.boundaries.matching import Matching
from leptofit.tables.boundaries.renaming import told_apart
from leptofit.tables.cells.region_names import parse
from leptofit.tables.cells.vocabulary import quoted
from leptofit.tables.options import shell_word, typed

MOST_EXPLAINED = 5


def notes(matching: Matching, regions: Sequence[str]) -> Iterator[str]:
    found, used = len({*matching.regions} - {""}), quoted(matching.headings)
    yield f"Regions with an area: {found:,} of {len(regions):,}, matched by {used}."
    if matching.spare:
        yield f"Areas without a region: {quoted(matching.spare)}."


def warnings(
    matching: Matching, regions: Sequence[str], dataset: str, file: str
) -> Iterator[Finding]:
    """If no region has an area, the first says so."""
    drawn, spare = set(matching.regions), matching.spare
    missing = [region for region in regions if region not in drawn]
    command = f"leptofit add {shell_word(dataset)} --replace --boundaries {shell_word(file)}"
    if missing:
        flag = typed(Flag("rename", _likely_pair(missing, spare)))
    if len(missing) == len(regions):
        areas, ours = quoted(spare, 5), quoted(regions, 5)
        message = f"has no area that is surely a region: it has {areas}, and the dataset {ours}."
        remedy = f"Use a file of these regions, or name each one's area, as in {flag}."
        yield Finding(message, remedy, file)
    elif missing:
        remedy = f"If the file calls one otherwise, give its name there first: {command} {flag}"
        yield Finding(f"has no area for {quoted(missing)}.", remedy, file)
    for region, places in list(matching.namesakes.items())[:MOST_EXPLAINED]:
        message = f"'{region}' could be {told_apart(places, matching.features)}."
        flag = typed(Flag("rename", f"#{places[0][0] + 1}={region}"))
        yield Finding(message, f"Say which by its number, as in {flag}.", file)
    for region, city in list(_cities_passed_over(matching, regions))[:MOST_EXPLAINED]:
        message = f"'{region}' is drawn as the area of that name, and not as '{city}'."
        flag = typed(Flag("rename", f"{city}={region}"))
        yield Finding(message, f"If it is the city, run: {command} {flag}", file)


def _likely_pair(missing: Sequence[str], spare: Sequence[str]) -> str:
    by_folded = {name.casefold(): name for name in spare}
    for region in missing[:MOST_EXPLAINED]:
        longer = [name for name in by_folded if name.startswith(region.casefold())]
        close = get_close_matches(region.casefold(), by_folded, 2, 0.7) or longer
        if len(close) == 1:
            return f"{by_folded[close[0]]}={region}"
    return f"AREA={missing[0]}"


def _cities_passed_over(matching: Matching, regions: Sequence[str]) -> Iterator[tuple[str, str]]:
    """A dataset that never says Kota may mean the city by a bare name."""
    if not any(parse(region).kind == "city" for region in regions):
        cities = {parse(x).base: x for x in matching.spare if parse(x).kind == "city"}
        for region, feature in zip(matching.regions, matching.features, strict=True):
            name = parse(region)
            if not name.kind and name.base in cities and PIN not in feature.properties:
                yield region, cities.pop(name.base)
