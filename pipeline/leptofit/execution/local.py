"""Tasks shared among this process and as many others as there are cores to spare.

A new process takes seconds to import what it needs. This one therefore starts on the tasks at
once, and the others join in when they are ready, so that a short list never waits for them.
"""

import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from importlib import import_module
from itertools import islice
from typing import Any, TypeVar

import loky
import psutil

from leptofit.execution.process import ONE_THREAD, tune

T = TypeVar("T")
_BROKEN = (BrokenExecutor, CancelledError, loky.process_executor.ShutdownExecutorError)
_AT_ONCE, _LEFT_FOR_EACH = 24, 32
"""A worker waits while its next tasks are sent. So of a long list it takes up to the first of
these at once: one more for each so many that are left."""


class _Worker:
    """Another process, which starts on its imports at once."""

    def __init__(self, imports: Sequence[str]) -> None:
        self.pool = loky.ProcessPoolExecutor(1, env=ONE_THREAD)
        self.ready = self.pool.submit(_prepare, os.getpid(), imports)
        self.busy, self.is_broken, self._imports = threading.Lock(), False, set(imports)

    def also_import(self, imports: Sequence[str]) -> "_Worker":
        if new := [name for name in imports if name not in self._imports]:
            self._imports.update(new)
            with suppress(*_BROKEN):
                self.ready = self.pool.submit(_import, new)
        return self

    def stop(self) -> None:
        self.pool.shutdown(kill_workers=True)


_idle: ContextVar[deque[_Worker] | None] = ContextVar("idle", default=None)


@contextmanager
def kept_workers() -> Iterator[deque[_Worker]]:
    """Within this, the workers of one `run_locally` wait for the next."""
    if (idle := _idle.get()) is not None:
        yield idle
        return
    token = _idle.set(idle := deque())
    try:
        yield idle
    finally:
        _idle.reset(token)
        for worker in _drain(idle):
            worker.stop()


@contextmanager
def head_start(workers: int, imports: Sequence[str]) -> Iterator[None]:
    """Start the first worker of the next `run_locally` now, while this process loads its tasks."""
    with kept_workers() as idle:
        if _process_count(workers) > 1:
            idle.append(_Worker(imports))
        yield


def run_locally(
    work: Callable[[T], Any],
    tasks: Sequence[T],
    finished: Callable[[T, Any], None],
    workers: int,
    imports: Sequence[str] = (),
) -> None:
    """Call `finished(task, work(task))` for each task, one call at a time, in any order.

    `workers` counts this process, and 0 is one for each core. The others import `imports` before
    they take a task. If one of them dies, its task is done here.
    """
    waiting, faults, turn = deque(tasks), [], threading.Lock()

    def serve(do: Callable[[list[T]], list[Any]], at_once: int = 1) -> None:
        while some := [*islice(_drain(waiting), min(at_once, 1 + len(waiting) // _LEFT_FOR_EACH))]:
            try:
                results = do(some)
            except BaseException:
                waiting.extend(some)
                raise
            with turn:
                for task, result in zip(some, results, strict=True):
                    finished(task, result)

    def feed(worker: _Worker) -> None:
        try:
            worker.ready.result()
            with worker.busy:
                serve(lambda some: worker.pool.submit(_each, work, some).result(), _AT_ONCE)
        except _BROKEN:
            worker.is_broken = True
        except BaseException as fault:
            faults.append(fault)
            waiting.clear()

    others = deque[_Worker]()
    with kept_workers() as idle:
        try:
            for _ in range(min(_process_count(workers), len(tasks)) - 1):
                others.append(idle.popleft().also_import(imports) if idle else _Worker(imports))
                threading.Thread(target=feed, args=[others[-1]], daemon=True).start()
            serve(partial(_each, work))
            for worker in others:
                with worker.busy:
                    pass
            if faults:
                raise faults[0]
            serve(partial(_each, work))
            idle += [worker for worker in others if not worker.is_broken]
        finally:
            waiting.clear()
            for worker in set(others) - set(idle):
                worker.stop()


def _each(work: Callable[[T], Any], tasks: Sequence[T]) -> list[Any]:
    return [work(task) for task in tasks]


def _process_count(workers: int) -> int:
    return workers or loky.cpu_count()


def _drain(waiting: deque[T]) -> Iterator[T]:
    with suppress(IndexError):
        while True:
            yield waiting.popleft()


def _prepare(parent: int, imports: Sequence[str]) -> None:
    """In a worker: leave Ctrl-C to the parent, and never outlive it."""

    def watch() -> None:
        with suppress(psutil.Error):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
    tune()
    _import(imports)


def _import(imports: Sequence[str]) -> None:
    for name in imports:
        import_module(name)
