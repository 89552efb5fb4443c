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
from importlib import import_module
from typing import Any, TypeVar

import loky
import psutil

from leptofit.execution.process import ONE_THREAD, tune

T = TypeVar("T")


class _Worker:
    """Another process, which starts on its imports at once."""

    def __init__(self, imports: Sequence[str]) -> None:
        self.pool = loky.ProcessPoolExecutor(1, env=ONE_THREAD)
        self.ready = self.pool.submit(_prepare, os.getpid(), imports)
        self.busy = threading.Lock()

    def stop(self) -> None:
        self.pool.shutdown(kill_workers=True)


_started_early: deque[_Worker] = deque()


@contextmanager
def head_start(workers: int, imports: Sequence[str]) -> Iterator[None]:
    """Start the first worker of the next `run_locally` now, while this process loads its tasks."""
    if _process_count(workers) > 1:
        _started_early.append(_Worker(imports))
    try:
        yield
    finally:
        for worker in _drain(_started_early):
            worker.stop()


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

    def serve(do: Callable[[T], Any]) -> None:
        for task in _drain(waiting):
            try:
                result = do(task)
            except BaseException:
                waiting.append(task)
                raise
            with turn:
                finished(task, result)

    def feed(worker: _Worker) -> None:
        try:
            worker.ready.result()
            with worker.busy:
                serve(lambda task: worker.pool.submit(work, task).result())
        except (BrokenExecutor, CancelledError, loky.process_executor.ShutdownExecutorError):
            pass
        except BaseException as fault:
            faults.append(fault)
            waiting.clear()

    others = []
    try:
        for _ in range(min(_process_count(workers), len(tasks)) - 1):
            others.append(next(_drain(_started_early), None) or _Worker(imports))
            threading.Thread(target=feed, args=others[-1:], daemon=True).start()
        serve(work)
        for worker in others:
            worker.busy.acquire()
        if faults:
            raise faults[0]
        serve(work)
    finally:
        waiting.clear()
        for worker in others:
            worker.stop()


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
    for name in imports:
        import_module(name)
