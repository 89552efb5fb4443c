"""What `fit` returns."""

import io
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd

from leptofit.errors import Finding, LeptofitError, suggest
from leptofit.inference.assess.comparison import scores
from leptofit.inference.surveillance.latest import in_order
from leptofit.inference.task import Outcome
from leptofit.report.settings import ReportSettings
from leptofit.report.text.language import Language
from leptofit.results.dataset import DatasetResults, Frames, stacked
from leptofit.results.description import Description
from leptofit.results.draws import netcdf_bytes
from leptofit.results.frames import as_stored, to_frame
from leptofit.results.names import LSQ, MCMC, REPORT
from leptofit.results.records import (
    Alert,
    AlteredR0,
    Estimate,
    Fit,
    Indicator,
    Prediction,
    Record,
    RtPoint,
    Score,
)

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

_SHOWN = ["method", "quantity", "estimate", "low", "high", "verdict", "status", "misfit"]


class FitResult:
    """One model's fits to one region. A notebook shows its answer and its estimates."""

    def __init__(
        self,
        model: Description,
        outcomes: Mapping[str, Outcome],
        notes: Sequence[str],
        seed: int,
        settings: ReportSettings,
    ) -> None:
        self.notes = list(notes)
        """What was understood of the tables, and each assumption."""
        self._model, self._seed, self._settings = model["name"], seed, settings
        self._outcomes = outcomes
        frames: Frames = {
            kind: stacked(
                kind, {x: to_frame(kind, each.rows(kind)) for x, each in outcomes.items()}
            )
            for kind in {type(row) for each in outcomes.values() for row in each.records}
        }
        frames[Score] = scores(frames[Prediction])
        self._results = DatasetResults.of("", {self._model: model}, frames)
        (self._region,) = self._results.regions(self._results.region_names)

    @cached_property
    def estimates(self) -> pd.DataFrame:
        """A row for each method and quantity, with the columns of `estimates.csv`."""
        return self._table(Estimate)

    @cached_property
    def fits(self) -> pd.DataFrame:
        """A row for each method, with the checks and diagnostics of `fits.csv`."""
        return self._table(Fit)

    @cached_property
    def predictions(self) -> pd.DataFrame:
        """A row for each method and point, forecasts included, as in `predictions.csv`."""
        return self._table(Prediction)

    @cached_property
    def rt(self) -> pd.DataFrame:
        """R(t) with its interval, as in `rt.csv`. It has no rows if the model has no R(t)."""
        return to_frame(RtPoint, self._outcomes[MCMC].rows(RtPoint))

    @cached_property
    def assumptions(self) -> pd.DataFrame:
        """R0 across ranges and without doubted figures, as in `assumptions.csv`."""
        return to_frame(AlteredR0, self._region.rows(AlteredR0))

    @cached_property
    def indicators(self) -> pd.DataFrame:
        """Incidence, trend, season and the like, as in `indicators.csv`."""
        return to_frame(Indicator, self._region.rows(Indicator))

    @cached_property
    def alerts(self) -> pd.DataFrame:
        """The latest and the coming periods, with their thresholds, as in `alerts.csv`."""
        return to_frame(Alert, in_order(self._region.rows(Alert)))

    @cached_property
    def posterior(self) -> "xr.DataTree":
        """The draws, in the groups that ArviZ reads."""
        import xarray as xr

        if not self._draws_file:
            raise self._absent("posterior", MCMC)
        with xr.open_datatree(io.BytesIO(self._draws_file), engine="h5netcdf") as tree:
            return tree.load()

    def report(self) -> str:
        """lmfit's report of the least-squares fit."""
        if not (text := self._outcomes[LSQ].report):
            raise self._absent("report", LSQ)
        return text

    def plot(self, kind: str = "fit") -> "Figure":
        """One of `fit`, `rt`, `posterior`, `profile`, `corner`, `trace`, `rank`, `outlook`,
        `versus`, `r0`, `scenarios` and `diagram`."""
        from leptofit.report.figures.catalogue import KINDS_OF_ONE_FIT, of_one_fit
        from leptofit.report.figures.view import FitView

        if kind not in KINDS_OF_ONE_FIT:
            remedy = suggest(str(kind), KINDS_OF_ONE_FIT)
            raise LeptofitError(Finding(f"there is no figure '{kind}'.", remedy))
        language = Language(self._settings.language)
        if figure := of_one_fit(
            kind, FitView(self._region, self._model, language, self._draws_file)
        ):
            return figure
        remedy = "Its model or its data give nothing of that kind; `fits` says if a fit failed."
        raise LeptofitError(Finding(f"this fit has no figure '{kind}'.", remedy))

    def __repr__(self) -> str:
        table = self.estimates[_SHOWN].dropna(axis="columns", how="all")
        table["note"] = self.estimates["note"].str.replace("[:;].*", "", regex=True)
        text = table.to_string(index=False, na_rep="", float_format="{:.4g}".format)
        return f"{self._model} fitted to {self._region.name}, with 95% intervals\n{text}"

    def _repr_html_(self) -> str:
        from leptofit.report.pages import Pages

        context = {"report": self._outcomes[LSQ].report, "notes": self.notes}
        return Pages(self._settings)("notebook", region=self._region, model=self._model, **context)

    @cached_property
    def _draws_file(self) -> bytes | None:
        draws = self._outcomes[MCMC].draws
        return netcdf_bytes(draws, self._region.name, self._model, self._seed) if draws else None

    def _table(self, kind: type[Record]) -> pd.DataFrame:
        return as_stored(kind, self._results.frames[kind], REPORT)

    def _absent(self, what: str, method: str) -> LeptofitError:
        message = f"there is no {what}: {self._region.fit(self._model, method).note}."
        return LeptofitError(Finding(message, "Check the model file against the data."))
