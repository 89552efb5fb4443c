"""One fit, as a parcel that any process can run: everything goes in and comes out by value."""

import hashlib
import io
import threading
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache, cached_property
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd

from leptofit.csv_files import csv_text, file_stem
from leptofit.errors import Finding, LeptofitError
from leptofit.inference.errors import FAILED, NoFit
from leptofit.inference.methods.method import Outcome
from leptofit.model import Model
from leptofit.results.stages import COLUMNS
from leptofit.tables import Region
from leptofit.workspace.paths import PACKAGE

LIBRARIES = ("numpy", "scipy", "pandas", "sympy", "llvmlite", "lmfit", "emcee", "arviz-stats")
_ONE_AT_A_TIME = threading.Lock()
"""A Dask worker may have several threads, which warning filters and thread limits do not allow."""


@cache
def code_hash() -> str:
    """Of all that can change a fit. Pages, figures and messages cannot."""
    digest = hashlib.sha256(repr([version(name) for name in LIBRARIES]).encode())
    for name in sorted(path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("*.py")):
        if not name.startswith(("report/", "cli/")):
            digest.update((PACKAGE / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


@dataclass(frozen=True)
class Job:
    stage: str
    method: str
    """`naive`, `baseline`, `lsq`, `mcmc` or `forecast`."""
    region: Region
    model: Model | None
    model_hashes: Sequence[str]
    until: date | float | None
    seed: int
    life_expectancy: float
    options: Mapping[str, Any] = field(default_factory=dict)
    code: str = field(default_factory=code_hash)

    @property
    def name(self) -> str:
        return self.model.name if self.model else self.method

    @cached_property
    def key(self) -> str:
        """A hash of the data, model, settings and code. Row numbers and sources play no part."""
        region = self.region
        tables = region.cases, region.population, region.surveys, region.covariates
        parts = [
            None
            if rows is None
            else rows.drop(columns="source", errors="ignore").to_csv(index=False)
            for rows in tables
        ]
        model = self.name, self.model_hashes
        settings = self.until, self.seed, self.life_expectancy, self.options
        whole = self.stage, self.method, region.name, parts, model, settings, self.code
        return hashlib.sha256(repr(whole).encode()).hexdigest()[:32]

    def run(self) -> bytes:
        """A ZIP of the fit's tables and draws. A fit that fails is a result like any other."""
        from threadpoolctl import threadpool_limits

        if self.code != code_hash():
            remedy = f"Install the same leptofit, {', '.join(LIBRARIES)} on every machine."
            raise LeptofitError(Finding("a worker runs other code than this process.", remedy))
        try:
            with _ONE_AT_A_TIME, threadpool_limits(1):
                outcome = self._fit()
        except NoFit as reason:
            outcome = self._without_numbers(reason.status, str(reason))
        except (MemoryError, OSError, ImportError):
            raise  # a fault of this machine, which must not be shelved as the fit's result
        except Exception as error:
            outcome = self._without_numbers(FAILED, f"the fit broke down: {error!r}")
        return self._pack(outcome)

    def _fit(self) -> Outcome:
        """Each method's libraries take a second or so to import, so only its own are."""
        words = f"{self.method}\0{self.region.name}\0{self.name}".encode()
        rng = np.random.default_rng([self.seed, *hashlib.sha256(words).digest()])
        if self.model is None:
            from leptofit.inference.methods.naive import by_baseline, by_naive

            if self.method == "baseline":
                return by_baseline(self.region, self.until, rng=rng, **self.options)
            return by_naive(self.region, self.until, self.life_expectancy, rng=rng, **self.options)

        from leptofit.inference.problem.problem import Problem

        vary = self.method != "lsq"
        problem = Problem(self.model, self.region, self.until, self.life_expectancy, vary)
        if self.method == "lsq":
            from leptofit.inference.methods.lsq import by_lsq

            return by_lsq(problem, rng=rng, **self.options)
        from leptofit.inference.methods.mcmc import by_forecast, by_mcmc

        fit: Any = by_mcmc if self.method == "mcmc" else by_forecast
        return fit(problem, rng=rng, **self.options)

    def _without_numbers(self, status: str, note: str) -> Outcome:
        parameters = self.model.parameters if self.model else {}
        names = dict.fromkeys([*(name for name, p in parameters.items() if p.prior), "R0"])
        estimates = pd.DataFrame({"quantity": list(names), "status": status, "note": note})
        return Outcome({"estimates": estimates, "fits": estimates[-1:]})

    def _pack(self, outcome: Outcome) -> bytes:
        parcel = io.BytesIO()
        labels: dict[str, Any] = {"region": self.region.name, "model": self.name}
        labels["origin"] = pd.Timestamp(self.until) if isinstance(self.until, date) else self.until
        with zipfile.ZipFile(parcel, "w") as archive:
            if outcome.draws:
                from leptofit.results.draws import netcdf_bytes

                labels["draws"] = f"{file_stem(self.region.name)}.{self.name}.nc"
                about = {"region": self.region.name, "model": self.name, "seed": self.seed}
                archive.writestr(labels["draws"], netcdf_bytes(outcome.draws, about))
            for name, columns in COLUMNS[self.stage].items():
                if len(table := outcome.tables.get(name, pd.DataFrame())):
                    text = csv_text(table.assign(**labels).reindex(columns=columns))
                    archive.writestr(f"{name}.csv", text)
        return parcel.getvalue()
