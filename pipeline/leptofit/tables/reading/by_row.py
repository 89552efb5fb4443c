"""Tables whose rows, not their headings, say which measure a figure is."""

import numpy as np
import pandas as pd

from leptofit.tables.cells.vocabulary import fold, says
from leptofit.tables.columns.column import MEASURES, Column, row_measure
from leptofit.tables.columns.plan import Plan
from leptofit.tables.log import Log
from leptofit.tables.reading.mixture import are_the_sexes
from leptofit.tables.rows.values import ColumnValues
from leptofit.tables.sheets.sheet import each
from leptofit.tables.tidy import PART


def spread(frame: pd.DataFrame, plan: Plan) -> pd.DataFrame:
    """Move each figure under the measure that its row names. Any name may be a covariate."""
    labels, (column,) = frame["measure"].to_numpy(object), {measure for _, measure in plan.figures}
    named = pd.Series(each(labels, row_measure), frame.index)
    if plan.table == "covariates":
        named = named.where(named.isin(MEASURES["covariates"]), labels)
        plan.measures = sorted(filter(None, named.unique()), key=lambda name: name != "rainfall")
    if plan.table == "population" and (named == "cases").any():
        named = named.where(named != "deaths", "")
    values = {measure: frame[column].where(named == measure) for measure in plan.measures}
    split = [name for name in values if are_the_sexes(pd.unique(labels[named == name]))]
    if split and plan.table != "covariates":
        of_women = named.isin(split) & each(labels, lambda x: says(fold(x), "female"), bool)
        frame = frame.assign(**{PART: 2 * frame[PART] + of_women})
        values |= {name: values[name].mask(of_women, 0) for name in values if name not in split}
    return frame.drop(columns=column).assign(**values, measure=named)


def warn_of_deaths(labels: Column, plan: Plan, figures: ColumnValues, log: Log) -> None:
    """*Angka kematian* is a rate, or just as well the number of deaths."""
    for label in pd.unique(labels.cells) if plan.table == "cases" else []:
        if row_measure(label) == "ratio" and says(fold(label), "deaths"):
            values = np.array([figures[c.place][labels.cells == label] for c in plan.read])
            if np.nansum(values) and not (values % 1 > 0).any():
                message = f"the rows of '{label}' are left out as rates, but are whole numbers."
                log.warn(message, "If they count deaths, label them 'deaths'.", column=labels.name)
