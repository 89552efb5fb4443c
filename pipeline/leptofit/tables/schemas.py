"""The four tidy tables, as pandera schemas of their columns and of single rows.

A check's `error` is the fault and its `description` the remedy. Counts are floats, so that one can
be unknown, and so that no coercion turns 3.7 into 3.
"""

from typing import Any

import pandas as pd
import pandera.pandas as pa
from pandera.backends.pandas.components import ColumnBackend
from pandera.backends.pandas.container import DataFrameSchemaBackend
from pandera.config import ValidationDepth, config_context
from pandera.engines.pandas_engine import DateTime


class TableSchema(pa.DataFrameSchema):
    """A schema whose checks always run, whatever pandera's environment variables say."""

    def validate(self, *arguments: Any, **options: Any) -> Any:
        with config_context(
            validation_enabled=True, validation_depth=ValidationDepth.SCHEMA_AND_DATA
        ):
            return super().validate(*arguments, **options)


class TableColumn(pa.Column):
    """A column that pandas checks, even where pandera is set to use another backend."""


TableSchema.register_backend(pd.DataFrame, DataFrameSchemaBackend)
TableColumn.register_backend(pd.DataFrame, ColumnBackend)
TableColumn.register_backend(pd.Series, ColumnBackend)


_SEE_SOURCE = "Check it against its source; leave it empty if it is unknown."
_WHOLE = pa.Check(
    lambda x: x % 1 == 0, error="is not a whole number", description="A count has no decimals."
)
_NOT_NEGATIVE = pa.Check(lambda x: x >= 0, error="is negative", description=_SEE_SOURCE)
_POSITIVE = pa.Check(lambda x: x > 0, error="is not above 0", description=_SEE_SOURCE)
_COUNTABLE = pa.Check(lambda x: x < 1e11, error="is too large for a count", description=_SEE_SOURCE)


def number(*checks: pa.Check, nullable: bool = True, required: bool = False) -> pa.Column:
    return TableColumn("float64", list(checks), nullable=nullable, coerce=True, required=required)


def count(least: pa.Check = _NOT_NEGATIVE, **presence: bool) -> pa.Column:
    return number(least, _WHOLE, _COUNTABLE, **presence)


def _date() -> pa.Column:
    """Text must be in ISO form, as 01/02/2024 has two meanings."""
    day = DateTime(unit="s", to_datetime_kwargs={"format": "%Y-%m-%d"})  # type: ignore[call-arg]
    return TableColumn(day, coerce=True, required=False)


def _at_most(column: str, limit: str, beyond: str = "more than") -> pa.Check:
    """A check of rows, named for the column that it blames."""

    def holds(frame: pd.DataFrame) -> pd.Series | bool:
        if column not in frame or limit not in frame:
            return True
        exceeds = frame[column] > frame[limit]
        if pd.api.types.is_numeric_dtype(frame[limit]):
            exceeds &= frame[limit] >= 0  # a negative limit is a fault of its own
        return ~exceeds

    remedy = "Check both against their source: are the columns swapped?"
    return pa.Check(holds, name=column, error=f"is {beyond} the row's {limit}", description=remedy)


def _timed_by(*dates: str) -> pa.Check:
    return pa.Check(
        lambda frame: "time" in frame or set(dates) <= set(frame),
        error=f"has neither {' and '.join(dates)} nor time",
        description="Add those columns.",
    )


def _holds_numbers(frame: pd.DataFrame) -> bool:
    figures = frame.drop(columns=[*KEY_COLUMNS, *_SOURCE], errors="ignore")
    return all(map(pd.api.types.is_numeric_dtype, figures.dtypes))


KEY_COLUMNS = {
    "region": TableColumn(required=False),
    "start": _date(),
    "end": _date(),
    "date": _date(),
    "time": number(_NOT_NEGATIVE, nullable=False),
    "year": number(nullable=False, required=True),
    "measure": TableColumn(),
}
"""Those that tell one row from another."""
_IN_ORDER = _at_most("start", "end", "after")
_ALL_NUMBERS = pa.Check(_holds_numbers, error="has a covariate that is not numbers")
_SOURCE = {"source": TableColumn(nullable=True, required=False)}


def _keys(*names: str) -> dict[str, pa.Column]:
    return {name: KEY_COLUMNS[name] for name in names}


CASES = TableSchema(
    {**_keys("region", "start", "end", "time"), "cases": count(), "deaths": count(), **_SOURCE},
    checks=[_timed_by("start", "end"), _IN_ORDER, _at_most("deaths", "cases")],
    name="cases",
)
POPULATION = TableSchema(
    {
        **_keys("region", "year"),
        "population": count(_POSITIVE, required=True),
        "births": count(),
        "deaths": count(),
        **_SOURCE,
    },
    checks=[_IN_ORDER],
    name="population",
)
SURVEYS = TableSchema(
    {
        **_keys("region", "date", "time", "measure"),
        "tested": count(_POSITIVE, nullable=False, required=True),
        "positive": count(nullable=False, required=True),
        **_SOURCE,
    },
    checks=[_timed_by("date"), _at_most("positive", "tested")],
    name="surveys",
)
COVARIATES = TableSchema(
    {**_keys("region", "start", "end", "time"), **_SOURCE},
    checks=[_timed_by("start", "end"), _IN_ORDER, _ALL_NUMBERS],
    name="covariates",
)
SCHEMAS = {str(schema.name): schema for schema in (CASES, POPULATION, SURVEYS, COVARIATES)}
