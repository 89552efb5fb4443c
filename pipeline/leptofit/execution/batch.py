"""The jobs of one stage of a study: done where they are missing, and then stored."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from importlib.metadata import version
from itertools import chain
from typing import Any

import pandas as pd

from leptofit.csv_files import csv_text
from leptofit.execution.jobs import LIBRARIES, Job
from leptofit.execution.progress import progress
from leptofit.model import Model
from leptofit.results.stages import COLUMNS
from leptofit.tables import Region
from leptofit.workspace.cache import FitCache
from leptofit.workspace.provenance import store
from leptofit.workspace.study import Study

_IMPORTS = {
    "naive": ["leptofit.inference.methods.naive", "scipy.integrate"],
    "lsq": ["leptofit.inference.methods.lsq", "lmfit"],
    "mcmc": ["leptofit.inference.methods.mcmc"],
    "backtest": ["leptofit.inference.methods.mcmc"],
}


class Batch:
    def __init__(self, study: Study, stage: str) -> None:
        self.study, self.stage = study, stage
        self.jobs: list[Job] = []
        self._cache = FitCache(study.workspace.private / "fits" / study.name / stage, stage)

    def add(
        self,
        method: str,
        region: Region,
        model: Model | None,
        until: date | float | None,
        **options: Any,
    ) -> None:
        home = self.study.workspace
        hashes = [self.study.inputs[home.relative(file)] for file in (model.files if model else ())]
        seed, life = home.settings.seed, home.settings.naive.life_expectancy
        self.jobs.append(Job(self.stage, method, region, model, hashes, until, seed, life, options))

    def finish(self, scheduler: str | None = None, tidy: bool = True) -> "Batch":
        """With `tidy`, fits that are not of this batch are taken off the shelf."""
        missing = [job for job in self.jobs if not self._cache.has(job)]
        if missing:
            self._run(missing, scheduler)
        if tidy:
            self._cache.keep_only(self.jobs)
        return self

    def table(self, name: str) -> pd.DataFrame:
        return self._cache.table(self.jobs, name)

    def store(
        self,
        settings: Mapping[str, Any],
        derived: Mapping[str, pd.DataFrame] | None = None,
        without: Sequence[Model] = (),
    ) -> None:
        """Write the stage's folder: the jobs' tables and draws, and the `derived` tables."""
        jobs = [job for job in self.jobs if job.name not in {model.name for model in without}]

        def tables() -> Iterator[tuple[str, str]]:
            for name, columns in COLUMNS[self.stage].items():
                if derived and name in derived:
                    yield f"{name}.csv", csv_text(derived[name].reindex(columns=columns))
                else:
                    yield f"{name}.csv", self._cache.text(jobs, name)

        about = {**self.study.provenance, "seed": self.study.workspace.settings.seed}
        about |= {"settings": settings, "libraries": {name: version(name) for name in LIBRARIES}}
        store(self.study.results / self.stage, chain(tables(), self._cache.draws(jobs)), about)

    def _run(self, missing: list[Job], scheduler: str | None) -> None:
        title, total = f"{self.study.name}: {self.stage}", len(self.jobs)
        with progress(title, total - len(missing), total) as advance:

            def finished(job: Job, parcel: bytes) -> None:
                self._cache.put(job, parcel)
                advance()

            # The largest go first, so that no core is left alone with one at the end.
            missing.sort(key=lambda job: -len(job.model.parameters if job.model else ()))
            if scheduler:
                from leptofit.execution.cluster import run_on_cluster

                run_on_cluster(Job.run, missing, finished, scheduler)
            else:
                from leptofit.execution.local import run_locally

                workers = self.study.workspace.settings.workers
                imports = [*_IMPORTS[self.stage], Job.__module__]
                run_locally(Job.run, missing, finished, workers, imports)
