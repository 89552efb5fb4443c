"""Tasks run on a Dask cluster, whose workers need no disk in common with this process."""

import time
import warnings
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from leptofit.errors import Finding, WorkerError

T = TypeVar("T")
SECONDS_TO_CONNECT, SECONDS_FOR_A_WORKER = 3, 30
_QUEUED_PER_THREAD = 32
"""The scheduler holds each task's data, and those of a whole country would fill it."""


def run_on_cluster(
    work: Callable[[T], Any], tasks: Sequence[T], finished: Callable[[T, Any], None], address: str
) -> None:
    """As `run_locally`. Dask gives the task of a worker that dies to another."""

    def error(message: str, remedy: str) -> WorkerError:
        return WorkerError(Finding(message, remedy, address))

    try:
        import distributed
    except ImportError:
        raise error("a scheduler needs Dask.", "Run: pip install 'leptofit[cluster]'") from None
    try:
        client = distributed.Client(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, RuntimeError):
        remedy = "Start 'dask scheduler' and give the address that it prints, as tcp://HOST:8786."
        raise error("no Dask scheduler answers there.", remedy) from None
    with client, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")  # a pool's state, on purpose
        waiting, pending = deque(tasks), dict[Any, T]()
        ready = distributed.as_completed(loop=client.loop)
        try:
            most = _QUEUED_PER_THREAD * max(sum(client.nthreads().values()), 1)
            while waiting or pending:
                if waiting and len(pending) < most:
                    future = client.submit(work, waiting[0], pure=False)
                    pending[future] = waiting.popleft()
                    ready.add(future)
                elif ready.has_ready():
                    future = next(ready)
                    finished(pending.pop(future), future.result())
                    future.release()
                else:
                    client.wait_for_workers(1, timeout=SECONDS_FOR_A_WORKER)
                    time.sleep(0.1)
        except TimeoutError:
            raise error("the scheduler has no workers.", f"Run: dask worker {address}") from None
        except (
            distributed.KilledWorker,
            distributed.CancelledError,
            OSError,
            ImportError,
        ) as fault:
            remedy = "Check that the workers have leptofit, and run again; finished fits are kept."
            raise error(f"the cluster failed ({type(fault).__name__}).", remedy) from None
