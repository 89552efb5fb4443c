"""Which of a file's sheets and blocks make up the table that is wanted."""

from collections import defaultdict
from dataclasses import dataclass

from leptofit.errors import Answer, Flag, LeptofitError
from leptofit.tables.cells.vocabulary import counted, quoted
from leptofit.tables.columns.column import MEASURES
from leptofit.tables.log import MOST_ANSWERS, Log
from leptofit.tables.options import answer
from leptofit.tables.parts.part import (
    Part,
    diseases_in,
    kind_by_flags,
    names_a_period,
    parts_of,
    subject,
)
from leptofit.tables.request import Request
from leptofit.tables.sheets.files import FileSheet
from leptofit.tables.sheets.ledger import Account


@dataclass
class ChosenParts:
    parts: list[Part]
    doubt: LeptofitError | None = None
    """The question to ask if they prove not to be one table."""
    strict: bool = False
    """Whether they may not even repeat one another, as their names do not make them one table."""


def choose_parts(
    sheets: list[FileSheet], request: Request, account: Account, log: Log
) -> ChosenParts:
    """The account gets the figures of the others."""
    if not sheets:
        raise log.stop("is empty.", "Add a header and at least one row.")
    flags = {sheet: _flags_naming(sheet, request) for sheet in sheets}
    asked = [sheet for sheet in sheets if flags[sheet]]
    found, failures, beside = list[Part](), {}, {sheet: Account() for sheet in sheets}
    for sheet in sheets:
        try:
            found += parts_of(sheet, request, beside[sheet], log)
        except LeptofitError as error:
            failures[sheet] = error

    named = [part for part in found if part.origin in asked or not asked]
    parts = _fitting(named, request) or (_fitting(found, request) if request.among_others else [])
    parts = parts or [part for part in named if part.has_periods] or named
    for sheet, failure in failures.items():
        is_needed = sheet in asked and not request.among_others
        if not parts or is_needed or (not asked and _continues(sheet, parts)):
            raise failure
    is_settled = len(parts) == 1 or all(p.origin in asked and not p.block.cells for p in parts)
    choice = ChosenParts(parts) if is_settled else _among(parts, request, log)

    if request.known.sheet and not asked:
        _check_as_before(choice.parts, request.known.sheet, log)
    for sheet in sheets:
        if any(part.origin is sheet for part in choice.parts):
            log.obeyed |= {("sheet", name) for name in flags[sheet]}
            account.merge(beside[sheet])
            for part in (p for p in found if p.origin is sheet and p not in choice.parts):
                account.add("they are in other tables", part.size, part.block.cells)
        else:
            account.add(
                "they are in other sheets", int(sheet.sheet.numbers.sum()), quoted(sheet.names[:1])
            )
    return choice


def _flags_naming(sheet: FileSheet, request: Request) -> list[str]:
    names = {name.casefold() for name in sheet.names}
    return [name for name in request.options.sheet if name.casefold() in names]


def _continues(sheet: FileSheet, parts: list[Part]) -> bool:
    """Whether a sheet is named like the parts, but for its period, and has figures."""
    is_like = subject(sheet.label) in {subject(part.label) for part in parts}
    return is_like and names_a_period(sheet.label) and sheet.sheet.numbers.sum() > 1


def _fitting(parts: list[Part], request: Request) -> list[Part]:
    """Those that have figures of the kind that is wanted, or that do not say of which kind."""
    table = request.found_as or request.table or kind_by_flags(parts, request.options)
    if len(parts) == 1 and not request.among_others:
        return parts
    filled = [part for part in parts if part.has_figures]
    headings = [
        x for role, x in request.options.column if role in MEASURES[table or "cases"] and len(x) > 2
    ]
    evident = [part for part in parts if any(map(part.has, headings))]
    if evident:
        subjects = {subject(part.label) for part in evident if names_a_period(part.label)}
        return [part for part in parts if part in evident or subject(part.label) in subjects]
    evident = [part for part in filled if part.kind and table in ("", part.kind)]
    subjects = {subject(part.label) for part in evident}
    takes_any = table in ("", "cases") or not evident
    unsure = [p for p in filled if not p.kind and (takes_any or subject(p.label) in subjects)]
    headers = [part.block.header.stacks for part in (*evident, *unsure)]

    def is_like_those(part: Part) -> bool:
        has_numbers = any(column.is_numeric for column in part.columns)
        return (
            has_numbers
            and part.block.header.stacks in headers
            and part.kind in ("", table or part.kind)
        )

    return [part for part in parts if part in evident or part in unsure or is_like_those(part)]


def _among(parts: list[Part], request: Request, log: Log) -> ChosenParts:
    """All of them, if they differ only in their periods or have the same columns."""
    if before := _as_before(parts, request.known.sheet):
        return ChosenParts(before)
    families = defaultdict(list)
    for part in parts:
        families[subject(part.label), names_a_period(part.label) or part.headings].append(part)
    doubt = _which(parts, list(families.values()), log)
    are_alike = len(families) == 1 or len({part.headings for part in parts}) == 1
    kinds, diseases = (
        {x for x in each if x} for each in ([p.kind for p in parts], [p.diseases for p in parts])
    )
    if not are_alike or len(kinds) > 1 or len(diseases) > 1:
        raise doubt
    if request.options.duplicates or request.options.regions_by_name:
        return ChosenParts(parts)
    return ChosenParts(parts, doubt, strict=len(families) > 1)


def _as_before(parts: list[Part], names: tuple[str, ...]) -> list[Part]:
    """The sheets that earlier files were read from, or their like for other periods."""
    subjects = {subject(name) for name in names if names_a_period(name)}
    return [
        part
        for part in parts
        if set(part.origin.names) & set(names)
        or (names_a_period(part.label) and subject(part.label) in subjects)
    ]


def _check_as_before(parts: list[Part], names: tuple[str, ...], log: Log) -> None:
    """Where the sheet that earlier files were read from is gone, another may be of other things."""
    own = [part.origin.names[-1] for part in parts if part.origin.names]
    if not own or _as_before(parts, names) or {*map(subject, own)} == {*map(subject, names)}:
        return
    message = f"has no sheet {quoted(names)}, from which earlier files were read."
    if diseases_in(" ".join(own)) - diseases_in(" ".join(names)):
        raise log.ask(message, [answer("if it counts the same", sheet=name) for name in own])
    log.warn(message, f"Check that {quoted(own)} counts the same.")


def _which(parts: list[Part], families: list[list[Part]], log: Log) -> LeptofitError:
    """Leptospirosis comes first; then families of sheets, and single ones that are long series."""
    groups = [family for family in families if 1 < len(family) < len(parts)]
    groups.sort(key=lambda family: -sum(part.size for part in family))
    ranked = sorted(parts, key=lambda part: (not part.has_periods, -len(str(part.size))))
    groups += ([part] for part in ranked)
    groups.sort(key=lambda group: "leptospirosis" not in group[0].diseases)
    choices = [choice for group in groups if (choice := _choosing(group, parts)).flags]
    if len({part.headings for part in parts}) == 1:
        if not any("region" in column.roles for column in parts[0].columns):
            are_places = len(families) > 1 and len({part.diseases for part in parts}) == 1
            by_name = answer("if each is a region", regions_by_name="")
            choices.insert(0 if are_places else MOST_ANSWERS - 2, by_name)
        revising = answer("reads all; the later revise the earlier", duplicates="last")
        choices.insert(MOST_ANSWERS - 1, revising)
    names = [" ".join([*part.origin.names, part.block.cells]).strip() for part in parts]
    return log.ask(f"the table could be any of {quoted(names, 12)}.", choices)


def _choosing(group: list[Part], parts: list[Part]) -> Answer:
    """The flags that choose some of the parts."""
    flags = []
    if len({part.origin for part in parts}) > 1:
        by_member = len({part.origin.member for part in parts}) > 1
        names = (part.origin.member if by_member else part.origin.sheet.name for part in group)
        flags += [Flag("sheet", name) for name in dict.fromkeys(names)]
    if len(group) == 1 and group[0].block.cells:
        flags.append(Flag("cells", group[0].block.cells))
    size, columns = sum(part.size for part in group), (column.name for column in group[0].columns)
    return Answer(tuple(flags), f"{counted(size, 'figure')}: {quoted(columns, 3)}")
