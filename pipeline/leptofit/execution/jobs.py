"""One task as a job that any process can run: everything goes in and comes out by value."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time
from functools import cached_property
from typing import TYPE_CHECKING, Any

from leptofit.csv_files import file_stem
from leptofit.errors import Finding, WorkerError
from leptofit.execution.code_hash import LIBRARIES, code_hash
from leptofit.inference.errors import NoFit
from leptofit.inference.runner import alone, run_task
from leptofit.inference.task import Outcome, Task
from leptofit.results.draws import netcdf_bytes
from leptofit.results.frames import NotStoredError, to_csv
from leptofit.results.names import BACKTEST, LSQ
from leptofit.results.records import Fit, ModelRecord, Prediction
from leptofit.results.stages import redone_name, tables_of
from leptofit.results.statuses import Role
from leptofit.workspace.cache import archive_of

if TYPE_CHECKING:
    from leptofit.inference.pooling.part import RegionalPart

INCIDENCE_DRAWS = "incidence.bin"


@dataclass(frozen=True)
class Job:
    stage: str
    task: Task
    model_hashes: Sequence[str]
    """Of the files of the task's models."""
    code: str = field(default_factory=code_hash)
    pool: str = ""
    """A hash of the keys that all the jobs of its pool have on their own."""
    part: "RegionalPart | NoFit | None" = None
    """Its share of that pool's posterior, which follows from the rest."""

    @cached_property
    def key(self) -> str:
        """A hash of the data, models, settings and code. Row numbers and sources play no part."""
        task = vars(self.task) | {"region": self.task.region.digest, "models": self.model_hashes}
        return hashlib.sha256(repr((self.stage, task, self.code, self.pool)).encode()).hexdigest()[
            :32
        ]

    def run(self) -> bytes:
        """The archive of the fit's tables and draws."""
        _check_code(self.code)
        outcome = run_task(self.task, self.part)
        if self.stage == BACKTEST:
            outcome = Outcome(list(_as_forecast(outcome, self.task.until)))
        files: dict[str, str | bytes] = {}
        if outcome.incidence is not None:
            files[INCIDENCE_DRAWS] = outcome.incidence.astype("<f8").tobytes()
        if redone := outcome.redone:
            for table in tables_of(LSQ):
                own = [row for row in redone.records if type(row) is table]
                files[redone_name(table)] = to_csv(table, own, LSQ)
        if outcome.draws:
            region, model = self.task.region.name, self.task.name
            name = f"{file_stem(region)}.{model}.nc"
            files[name] = netcdf_bytes(outcome.draws, region, model, self.task.seed)
            rows = [replace(x, draws=name) if isinstance(x, Fit) else x for x in outcome.records]
            outcome = Outcome(rows)
        for kind in dict.fromkeys(type(row) for row in outcome.records):
            if kind not in tables_of(self.stage):
                raise NotStoredError(f"'{self.stage}' does not store {kind.__name__}")
            files[kind.file_name] = to_csv(kind, outcome.rows(kind), self.stage)
        return archive_of(files)


@dataclass(frozen=True, eq=False)
class Call:
    """A step of a pooled fit, as any process can make it."""

    work: Callable[[], Any]
    code: str = field(default_factory=code_hash)

    def run(self) -> Any:
        _check_code(self.code)
        with alone():
            return self.work()


def _check_code(code: str) -> None:
    if code != code_hash():
        remedy = f"Install the same leptofit, {', '.join(LIBRARIES)} on every machine."
        raise WorkerError(Finding("a worker runs other code than this process.", remedy))


def _as_forecast(outcome: Outcome, until: date | float | None) -> Iterator[ModelRecord]:
    """All that a backtest keeps: how the fit ended, and what it said of the held-out points."""
    origin = datetime.combine(until, time()) if isinstance(until, date) else until
    for x in outcome.rows(Fit):
        yield Fit(
            region=x.region,
            model=x.model,
            origin=origin,
            status=x.status,
            note=x.note,
            misfit=x.misfit,
        )
    for row in outcome.rows(Prediction):
        if row.role == Role.HELD_OUT:
            yield replace(row, origin=origin)
