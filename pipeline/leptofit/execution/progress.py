"""Progress on standard error: live on a terminal, and elsewhere a line now and then."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

SECONDS_BETWEEN_LINES = 30.0
MOST_LIVE, MOST_LOGGED = 4, 2
"""Of the tasks that are under way."""

UnderWay = Callable[[], list[tuple[str, str]]]
"""Gives the name and the state of each."""

wording: ContextVar[Callable[[str], str]] = ContextVar("wording", default=str)
"""A command sets this, to have the sentences in its language."""


@dataclass
class _Tally:
    title: str
    done: int
    total: int
    under_way: UnderWay
    worded: Callable[[str], str] = field(default_factory=wording.get)
    start: float = field(default_factory=time.monotonic)

    def advance(self) -> None:
        self.done += 1

    def lines(self, most: int) -> list[str]:
        elapsed = timedelta(seconds=int(time.monotonic() - self.start))
        count = f"{self.done:,} of {self.total:,} done after {elapsed}"
        named = [(self.title, count), *self.under_way()[:most]]
        return [f"{self.worded(name)}: {self.worded(state)}" for name, state in named]


@contextmanager
def progress(
    title: str, done: int, total: int, under_way: UnderWay = list
) -> Iterator[Callable[[], None]]:
    """Yield a function that counts one more as done. Nothing is left of a short task."""
    tally = _Tally(title, done, total, under_way)
    with _live(tally) if sys.stderr and sys.stderr.isatty() else _logged(tally):
        yield tally.advance


@contextmanager
def _live(tally: _Tally) -> Iterator[None]:
    from rich.console import Console, Group
    from rich.live import Live
    from rich.progress_bar import ProgressBar
    from rich.text import Text

    def picture() -> Any:
        lines = (Text(x, no_wrap=True, overflow="ellipsis") for x in tally.lines(MOST_LIVE))
        return Group(*lines, ProgressBar(tally.total, tally.done, width=40))

    console = Console(stderr=True)
    live = Live(console=console, get_renderable=picture, transient=True, refresh_per_second=2)
    with live if console.is_interactive else _logged(tally):
        yield


@contextmanager
def _logged(tally: _Tally) -> Iterator[None]:
    ended = threading.Event()

    def log() -> None:
        while not ended.wait(SECONDS_BETWEEN_LINES):
            with suppress(OSError, ValueError):  # the log may have been closed
                print("; ".join(tally.lines(MOST_LOGGED)), file=sys.stderr, flush=True)

    logger = threading.Thread(target=log, daemon=True)
    logger.start()
    try:
        yield
    finally:
        ended.set()
        logger.join()
