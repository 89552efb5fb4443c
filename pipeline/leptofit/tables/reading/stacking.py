"""A table with a column for each region, turned into one with a row for each."""

from collections import Counter
from dataclasses import replace

import numpy as np

from leptofit.tables.cells import region_names
from leptofit.tables.cells.periods import NEVER
from leptofit.tables.log import STRIDE, Log
from leptofit.tables.reading.options import Options
from leptofit.tables.reading.roles import FIGURES, Column, likely_role
from leptofit.tables.sheets.sheet import Sheet, check_size


def stack_regions(
    body: Sheet, lone: np.ndarray, columns: list[Column], options: Options, log: Log
) -> tuple[Sheet, np.ndarray, list[Column]]:
    """On request, or where headings such as `Kab. Pati` leave no doubt. A total becomes rows."""
    figures = [c for c in columns if c.content in ("figures", "") and c.when == NEVER]
    across = [c for c in figures if likely_role(c, "cases") in ("", "code", "region", "figure")]
    across = [column for column in across if column.heading and "code" not in column.roles]
    places = [
        name for name in (region_names.parse(c.heading) for c in across) if name.kind and name.base
    ]
    has_own = any((FIGURES - {"figure"}).intersection(column.roles) for column in columns)
    is_wide = any(column.when != NEVER for column in columns)
    if len(across) < 2 or has_own or is_wide or not (options.regions_across or len(places) > 1):
        return body, lone, columns

    kept, count = [column for column in columns if column not in across], len(across)
    check_size(count * len(body.rows), len(kept) + 2, log)
    names = np.repeat(np.array([column.heading for column in across], object), len(body.rows))
    values = body.cells[:, [column.place for column in across]].T.ravel()
    cells = np.column_stack(
        [np.tile(body.cells[:, [c.place for c in kept]], (count, 1)), names, values]
    )
    last = max(column.place for column in columns if column.heading)
    whole = (body.lengths > last) & ~(body.cells[:, last + 1 :] != "").any(axis=1)
    stacked = replace(
        body,
        cells=cells,
        rows=(np.arange(count)[:, None] * STRIDE + body.rows).ravel(),
        lengths=np.tile(whole * cells.shape[1], count),
        merged=(),
    )
    log.headings |= {(n, "the figures"): column.name for n, column in enumerate(across)}
    log.headings |= {(n, "cases"): column.name for n, column in enumerate(across)}
    sample = sum((column.sample for column in across), Counter[str]())
    columns = [
        *(replace(column, place=place) for place, column in enumerate(kept)),
        Column(len(kept), "the headings", "", NEVER, "text", Counter(names), ["region"]),
        Column(len(kept) + 1, "the figures", "", NEVER, "figures", sample, ["figure"]),
    ]
    return stacked, np.zeros(len(values), bool), columns
