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
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import suppress
from importlib import import_module
from typing import Any, TypeVar

import loky
import psutil

from leptofit.execution.process import ONE_THREAD, tune

T = TypeVar("T")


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
    busy: list[threading.Lock] = []

    def serve(do: Callable[[T], Any]) -> None:
        for task in _drain(waiting):
            try:
                result = do(task)
            except BaseException:
                waiting.append(task)
                raise
            with turn:
                finished(task, result)

    def feed(pool: Any, ready: Future, working: threading.Lock) -> None:
        try:
            ready.result()
            with working:
                serve(lambda task: pool.submit(work, task).result())
        except (BrokenExecutor, CancelledError, loky.process_executor.ShutdownExecutorError):
            pass
        except BaseException as fault:
            faults.append(fault)
            waiting.clear()

    pools = []
    try:
        for _ in range(min(workers or loky.cpu_count(), len(tasks)) - 1):
            pools.append(pool := loky.ProcessPoolExecutor(1, env=ONE_THREAD))
            busy.append(threading.Lock())
            ready = pool.submit(_prepare, os.getpid(), imports)
            threading.Thread(target=feed, args=(pool, ready, busy[-1]), daemon=True).start()
        serve(work)
        for working in busy:
            working.acquire()
        if faults:
            raise faults[0]
        serve(work)
    finally:
        waiting.clear()
        for pool in pools:
            pool.shutdown(kill_workers=True)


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
