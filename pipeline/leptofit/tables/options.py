"""What a user may say to settle what a file cannot."""

import codecs
import re
import shlex
import sys
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Annotated, Any, Literal, get_origin

from pydantic import AfterValidator, BeforeValidator, Field, ValidationError

from leptofit.document import Schema
from leptofit.errors import Answer, Finding, Flag, LeptofitError, suggest
from leptofit.tables.cells.periods import span

TABLES = ("cases", "surveys", "population", "covariates")
"""In the order in which they are read."""
PLACEHOLDERS = ("YYYY", "YYYY-MM")
"""In an answer, what only the user can know."""


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (equals and name.strip()):
        raise ValueError("Write it as NAME=VALUE")
    return name.strip(), value.strip()


def _codec(name: str) -> str:
    try:
        "".encode(name)
    except LookupError:
        raise ValueError("Name a code page, such as cp1251") from None
    return codecs.lookup(name).name


def _cell_range(text: str) -> str:
    if not re.fullmatch(r"[A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{0,7}", text.upper()):
        raise ValueError("Write it as a spreadsheet does, such as A5:F40, or A5:F for all rows")
    return text.upper()


def _period(text: str) -> str:
    if not ((found := span(text)) and found.first.year):
        raise ValueError("Name a period with its year, such as 2024-03 or 'Jan-Mar 2024'")
    return text


Pairs = tuple[Annotated[tuple[str, str], BeforeValidator(_pair)], ...]


class Options(Schema):
    """The flags that apply to one table, which `docs/tables.md` explains."""

    sheet: tuple[str, ...] = ()
    cells: Annotated[str, AfterValidator(_cell_range)] | None = None
    encoding: Annotated[str, AfterValidator(_codec)] | None = None
    column: Pairs = ()
    where: Pairs = ()
    sum_over: tuple[str, ...] = ()
    duplicates: Literal["first", "last", "sum"] | None = None
    region: tuple[str, ...] = ()
    rename: Pairs = ()
    year: int | None = Field(default=None, ge=1000, le=2999)
    covers: Annotated[str, AfterValidator(_period)] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    weeks: Literal["iso", "epi", "jan1"] | None = None
    period: Literal["day", "week", "month", "quarter", "year"] | None = None
    observed_until: date | None = None
    decimal: Literal["point", "comma"] | None = None
    dash: Literal["zero", "unknown"] | None = None
    missing: tuple[str, ...] = ()
    absent: Literal["zero", "unknown"] | None = None
    skip_faults: bool = False
    cumulative: bool = False
    line_list: bool = False
    regions_across: bool = False
    regions_by_name: bool = False
    namesakes: bool = False
    thousands: bool = False
    measure: str | None = None

    @classmethod
    def of(cls, flags: Iterable[Flag], table: str | None = None) -> "Options":
        """Of two flags that cannot both hold, the later wins, and one for the table itself."""
        given: dict[str, Any] = {}
        for name, value, scope in sorted(flags, key=lambda flag: bool(flag.table)):
            if scope in ("", table):
                value_or_on = value or (name in SWITCHES) or ""
                given[name] = [*given.get(name, ()), value] if name in REPEATED else value_or_on
        try:
            return cls.model_validate(given)
        except ValidationError as error:
            raise LeptofitError(*map(cls._explain, error.errors())) from None

    @classmethod
    def _explain(cls, fault: Mapping[str, Any]) -> Finding:
        name = str(fault["loc"][0])
        if fault["type"] == "extra_forbidden":
            return Finding(f"there is no option '{name}'.", suggest(name, cls.model_fields))
        remedy = fault["msg"].removeprefix("Value error, ").replace("Input should", "It must")
        return Finding(f"{typed(Flag(name))} cannot be '{fault['input']}'.", f"{remedy}.")


_FIELDS = Options.model_fields
SWITCHES = frozenset(name for name, field in _FIELDS.items() if field.annotation is bool)
REPEATED = frozenset(
    name for name, field in _FIELDS.items() if get_origin(field.annotation) is tuple
)


def flags_of(keywords: Mapping[str, Any]) -> tuple[Flag, ...]:
    """Python's keywords as checked flags. `covariates:day` is a value for that table alone."""
    flags = []
    for name, given in keywords.items():
        if isinstance(given, Mapping):
            given = [f"{key}={value}" for key, value in given.items()]
        is_many = isinstance(given, Iterable) and not isinstance(given, str)
        for value in map(str, given if is_many else [] if given is None else [given]):
            table, colon, rest = value.partition(":")
            if name in SWITCHES:
                if getattr(Options.of([Flag(name, value)]), name):
                    flags.append(Flag(name))
            else:
                flags.append(
                    Flag(name, rest, table) if colon and table in TABLES else Flag(name, value)
                )
    for table in TABLES:
        Options.of(flags, table)
    return tuple(flags)


def answer(meaning: str = "", **flags: str | list[str]) -> Answer:
    values = {name: [given] if isinstance(given, str) else given for name, given in flags.items()}
    return Answer(tuple(Flag(name, value) for name in values for value in values[name]), meaning)


SKIP = answer("leaves out what is faulty, with a warning for each", skip_faults="")


def typed(*flags: Flag) -> str:
    """The flags as they are typed on a command line."""
    words = []
    for name, value, table in flags:
        words.append(f"--{name.replace('_', '-')}")
        if value:
            words.append(shell_word(f"{table}:{value}" if table else value))
    return " ".join(words)


def shell_word(text: str) -> str:
    """Double quotes suit every shell, unless a POSIX one would expand something in them."""
    if re.fullmatch(r"[\w./:=+-]+", text):
        return text
    if sys.platform != "win32" and re.search(r'["$`\\]|!(?!=)', text):
        return shlex.quote(text)
    return '"' + text.replace('"', '""') + '"'
