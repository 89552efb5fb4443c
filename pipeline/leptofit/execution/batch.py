"""The jobs of one stage of a study: done where they are missing, and then stored."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from leptofit.csv_files import csv_text, read_csv_text
from leptofit.execution.board import new_board
from leptofit.execution.cluster import run_on_cluster
from leptofit.execution.following import Following
from leptofit.execution.jobs import INCIDENCE_DRAWS, LIBRARIES, Job
from leptofit.execution.local import kept_workers, run_locally
from leptofit.execution.pools import JobPool, Runner
from leptofit.execution.progress import progress
from leptofit.inference.methods import module_of
from leptofit.inference.runner import tasks
from leptofit.results.dataset import Frames
from leptofit.results.frames import as_stored
from leptofit.results.names import LSQ
from leptofit.results.records import Estimate, Fit, Record
from leptofit.results.stages import columns_of, redone_name, tables_of
from leptofit.tables import Region
from leptofit.workspace.cache import DRAWS, FitCache, forget_others
from leptofit.workspace.provenance import store
from leptofit.workspace.study import Study


class Batch:
    def __init__(self, study: Study, stage: str) -> None:
        self.study, self.stage = study, stage
        self.jobs: list[Job] = []
        self._pools: list[JobPool] = []
        self._caches = study.workspace.private / "fits"
        self._cache = FitCache(self._caches / study.name / stage)
        self._files = cache(self._cache.files)

    def add(
        self,
        regions: Sequence[Region],
        until: date | float | None,
        earlier: Mapping[str, Sequence[Estimate | Fit]] | None = None,
        wanted: Collection[str] = (),
    ) -> None:
        """A job for each region, each of the stage's methods and each of the study's models.

        If some regions are `wanted`, the others only take their part in pools.
        """
        study, home, jobs = self.study, self.study.workspace, []
        for region in regions:
            before = (earlier or {}).get(region.name, ())
            for task in tasks(
                self.stage,
                region,
                study.models,
                until,
                home.settings,
                before,
                study.extra_models,
                study.pool,
            ):
                files = [home.relative(file) for model in task.models for file in model.files]
                jobs.append(Job(self.stage, task, [study.inputs[file] for file in files]))
        places = defaultdict(list)
        for place, job in enumerate(jobs):
            if job.task.is_pooled:
                places[job.task.method, job.task.name].append(place)
        for own in places.values():
            self._pools.append(JobPool([jobs[place] for place in own]))
            for place, job in zip(own, self._pools[-1].jobs, strict=True):
                jobs[place] = job
        self.jobs += [job for job in jobs if not wanted or job.task.region.name in wanted]

    def finish(self, scheduler: str | None = None, spare: int = 0) -> None:
        """Fits that are not of this batch leave the cache first, but for so many `spare` ones."""
        forget_others(self._caches, [self.study.name, *self.study.workspace.settings.datasets])
        self._cache.keep_only(self._keys(), spare)
        if missing := {key for key in self._keys() if not self._cache.has(key)}:
            folder = self.study.workspace.private / "progress" / f"{self.study.name}.{self.stage}"
            with new_board(folder) as board, kept_workers():
                self._run(missing, scheduler, Following(board))

    def frame(self, kind: type[Record]) -> pd.DataFrame:
        """One table of all the jobs."""
        return read_csv_text(self._text(kind, self._keys()))

    def redone(self, kind: type[Record]) -> pd.DataFrame:
        """One table of the least-squares fits that the jobs made again."""
        return read_csv_text(self._redone_text(kind, self._keys()))

    def incidence_draws(self) -> dict[tuple[str, str], np.ndarray]:
        """By region and model."""
        return {
            (job.task.region.name, job.task.name): np.frombuffer(content, "<f8")
            for job in self.jobs
            if (content := self._files(job.key).get(INCIDENCE_DRAWS))
        }

    def store(
        self,
        settings: Mapping[str, Any],
        derived: Frames | None = None,
        without: Collection[str] = (),
    ) -> None:
        """Write the stage's folder: the `derived` tables, and the jobs' other tables and draws.

        `without` names models to leave out.
        """
        keys = self._keys(without)

        def files() -> Iterator[tuple[str, str | Path]]:
            for kind in tables_of(self.stage):
                if derived and kind in derived:
                    yield kind.file_name, csv_text(as_stored(kind, derived[kind], self.stage))
                else:
                    yield kind.file_name, self._text(kind, keys)
            if any(redone_name(Fit) in self._files(key) for key in keys):
                yield from ((redone_name(x), self._redone_text(x, keys)) for x in tables_of(LSQ))
            for key in keys:
                names = [name for name in self._files(key) if name.endswith(DRAWS)]
                yield from ((name, self._cache.draws(key)) for name in names)

        about = {**self.study.provenance, "seed": self.study.workspace.settings.seed}
        about |= {"settings": settings, "libraries": {name: version(name) for name in LIBRARIES}}
        store(self.study.results / self.stage, files(), about)

    def _keys(self, without: Collection[str] = ()) -> list[str]:
        own = [job.key for job in self.jobs if job.task.name not in without]
        return own + [pool.key for pool in self._pools]

    def _text(self, kind: type[Record], keys: Sequence[str]) -> str:
        return self._joined(kind.file_name, columns_of(kind, self.stage), keys)

    def _redone_text(self, kind: type[Record], keys: Sequence[str]) -> str:
        return self._joined(redone_name(kind), columns_of(kind, LSQ), keys)

    def _joined(self, name: str, columns: Sequence[str], keys: Sequence[str]) -> str:
        """The jobs' CSV files are joined as they are, under one header."""
        parts = (self._files(key).get(name, b"") for key in keys)
        rows = b"".join(part.partition(b"\n")[2] for part in parts).decode()
        return ",".join(columns) + "\n" + rows

    def _run(self, missing: Collection[str], scheduler: str | None, following: Following) -> None:
        """One pool at a time is held in memory, from its sampling until its jobs are done."""
        jobs = [job for job in self.jobs if job.key in missing]
        run, total = self._runner(jobs, scheduler, following), len(self.jobs)
        title = f"{self.study.name}, {self.stage}"
        with progress(title, total - len(jobs), total, following.states) as advance:

            def finished(job: Job, archive: bytes) -> None:
                self._cache.put(job.key, archive)
                advance()

            # The largest go first, so that no core is left alone with one at the end.
            jobs.sort(key=lambda job: -len(job.task.models[0].parameters))
            if separate := [job for job in jobs if not job.pool]:
                run(Job.run, separate, finished)
            for pool in self._pools:
                if pool.key in missing or any(job.pool == pool.key for job in jobs):
                    with following.pool(pool.jobs[0].task.name, len(pool.jobs)):
                        with_parts, archive = pool.sample(run)
                    self._cache.put(pool.key, archive)
                    run(Job.run, [job for job in with_parts if job.key in missing], finished)
                    del with_parts

    def _runner(self, jobs: Sequence[Job], scheduler: str | None, following: Following) -> Runner:
        if scheduler:
            return partial(run_on_cluster, address=scheduler)
        imports = [Following.__module__, *{module_of(job.task.method) for job in jobs}]
        workers = self.study.workspace.settings.workers
        return following.through(partial(run_locally, workers=workers, imports=imports))
