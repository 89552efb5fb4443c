"""A dataset's stored results, read once and then handed out region by region."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from leptofit.csv_files import read_csv_file
from leptofit.report.region import NAIVE, Description, RegionResults, Row

METHODS = ("naive", "lsq", "mcmc")
R0_COLUMNS = ["dataset", "region", "model", "method", "r0", "low", "high", "verdict"]
R0_COLUMNS += ["status", "misfit", "r0_of", "p_above_1", "forced", "note"]

_FIT = ["region", "model", "method"]
_STACKED = ("estimates", "fits", "predictions")
_SINGLE = {
    "validate": ["warnings"],
    "lsq": ["profiles"],
    "mcmc": ["parameters", "combinations", "loo", "scores", "scenarios", "ladder"],
}
_INPUTS = ("cases", "population", "surveys", "covariates")


@dataclass(frozen=True)
class Results:
    name: str
    models: Mapping[str, Description]
    tables: Mapping[str, pd.DataFrame]

    @classmethod
    def read(cls, folder: Path, backtested: bool = False) -> "Results":
        """A least-squares value that the data leave open at both ends is arbitrary, so it goes."""
        models = json.loads((folder / "validate" / "models.json").read_bytes())
        tables = {name: _stacked(folder, name) for name in _STACKED}
        for stage, names in _SINGLE.items():
            tables |= {name: read_csv_file(folder / stage / f"{name}.csv") for name in names}
        if backtested:
            tables["backtest"] = read_csv_file(folder / "backtest" / "scores.csv").dropna(
                subset="wis"
            )
        for name, values in [("estimates", ["estimate"]), ("ladder", ["r0", "r_start"])]:
            table = tables[name]
            is_open = (table["method"] == "lsq") & table["low"].isna() & table["high"].isna()
            table.loc[is_open, values] = np.nan
        tables["r0"] = _r0(folder.name, models, tables["estimates"], tables["fits"])
        tables["ladder"] = tables["ladder"].merge(tables["r0"][[*_FIT, "verdict"]], "left", _FIT)
        tables["sources"] = _sources(folder / "validate")
        return cls(folder.name, models, tables)

    @property
    def region_names(self) -> list[str]:
        return list(self.tables["r0"]["region"].unique())

    def regions(self, names: Iterable[str]) -> Iterator[RegionResults]:
        tables = {name: by_region(x) for name, x in self.tables.items() if "region" in x}
        for name in names:
            yield RegionResults(
                name, self.models, {table: of(name) for table, of in tables.items()}
            )


def rows(table: pd.DataFrame) -> list[Row]:
    return _reader(table)(np.arange(len(table)))


def by_region(table: pd.DataFrame) -> Callable[[str], list[Row]]:
    read, places = _reader(table), table.groupby("region").indices
    return lambda region: read(places[region]) if region in places else []


def _reader(table: pd.DataFrame) -> Callable[[np.ndarray], list[Row]]:
    """Rows by their positions. pandas takes a hundred times as long over so few."""
    columns = {name: column.to_numpy() for name, column in table.items()}

    def read(places: np.ndarray) -> list[Row]:
        lines = zip(*(column[places].tolist() for column in columns.values()), strict=True)
        return [
            Row(**{name: x if x == x else None for name, x in zip(columns, line, strict=True)})
            for line in lines
        ]

    return read


def _stacked(folder: Path, name: str) -> pd.DataFrame:
    frames = [read_csv_file(folder / x / f"{name}.csv").assign(method=x) for x in METHODS]
    columns = dict.fromkeys([*_FIT, *frames[2], *frames[1], *frames[0]])
    filled = [frame for frame in frames if len(frame)] or frames[:1]
    return pd.concat(filled, ignore_index=True).reindex(columns=list(columns))


def _r0(
    dataset: str, models: Mapping[str, Description], estimates: pd.DataFrame, fits: pd.DataFrame
) -> pd.DataFrame:
    table = estimates[estimates["quantity"] == "R0"].rename(columns={"estimate": "r0"})
    table = table.merge(fits[[*_FIT, "p_above_1", "forced"]], on=_FIT)
    whose = {NAIVE: "people"} | {name: model["r0"]["of"] for name, model in models.items()}
    table = table[table["model"].isin(whose)]
    table = table.assign(dataset=dataset, r0_of=table["model"].map(whose))
    ranks = pd.Index(list(whose)).get_indexer(table["model"]), pd.factorize(table["region"])[0]
    return table.iloc[np.lexsort(ranks)][R0_COLUMNS]


def _sources(folder: Path) -> pd.DataFrame:
    paths = [path for name in _INPUTS if (path := folder / f"{name}.csv").is_file()]
    tables = pd.concat(read_csv_file(path).assign(file=path.name) for path in paths)
    return tables.reindex(columns=["region", "file", "source"]).dropna().drop_duplicates()
