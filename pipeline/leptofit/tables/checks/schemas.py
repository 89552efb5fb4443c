"""A table's rules as a pandera schema, and the cells that it finds at fault.

A check's `error` is the fault and its `description` the remedy.
"""

from collections.abc import Iterator
from typing import Any

import pandas as pd
import pandera.pandas as pa
from pandera.backends.pandas.components import ColumnBackend
from pandera.backends.pandas.container import DataFrameSchemaBackend
from pandera.config import ValidationDepth, config_context
from pandera.engines.pandas_engine import DateTime
from pandera.errors import SchemaErrorReason, SchemaErrors

from leptofit.tables.checks.rules import ColumnRules, Rule, TableRules
from leptofit.tables.log import Log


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


def schema_of(table: TableRules) -> pa.DataFrameSchema:
    columns = {name: _column(column) for name, column in table.columns.items()}
    return TableSchema(columns, checks=[*map(_check, table.rules)], name=table.name)


def _column(column: ColumnRules) -> pa.Column:
    """A date in text must be in ISO form, as 01/02/2024 has two meanings."""
    day = DateTime(unit="s", to_datetime_kwargs={"format": "%Y-%m-%d"})  # type: ignore[call-arg]
    dtypes: dict[str, Any] = {"number": "float64", "date": day}
    return TableColumn(
        dtypes.get(column.kind),
        [*map(_check, column.rules)],
        nullable=column.nullable,
        coerce=column.kind in dtypes,
        required=column.required,
    )


def _check(rule: Rule) -> pa.Check:
    return pa.Check(rule.holds, name=rule.blames, error=rule.fault, description=rule.remedy)


def failures(
    table: TableRules, frame: pd.DataFrame, log: Log
) -> Iterator[tuple[str, pa.Check | None, pd.Index]]:
    """Each column, a check, and the rows that fail it. No check means that they are empty."""
    schema = schema_of(table)
    try:
        schema.validate(frame, lazy=True)
    except SchemaErrors as errors:
        for error in errors.schema_errors:
            if error.reason_code is SchemaErrorReason.SERIES_CONTAINS_NULLS:
                yield error.schema.name, None, frame.index[frame[error.schema.name].isna()]
            elif isinstance(passed := error.check_output, pd.Series):
                of_column = isinstance(error.schema, pa.Column)
                name = error.schema.name if of_column else error.check.name
                yield name, error.check, passed.index[~passed]
            else:
                remedy = f"A table of {schema.name} has the columns {', '.join(schema.columns)}."
                raise log.stop("lacks the columns that say when each row is.", remedy) from None
