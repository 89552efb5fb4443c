"""How far the fit at hand has come. It is only written here, so it cannot change a result."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from enum import IntEnum


class Phase(IntEnum):
    START = 0
    SEARCH = 1
    WARM_UP = 2
    SAMPLING = 3
    CHECKS = 4


@dataclass
class Activity:
    label: str = ""
    phase: Phase = Phase.START
    steps: float = 0
    """That each walker has taken."""
    ess_share: float = 0
    """Of the ESS that is needed, when it was last estimated."""
    filter_runs: int = 0

    def enter(self, phase: Phase) -> None:
        """Checks may sample again, and are still checks."""
        if self.phase != Phase.CHECKS:
            self.phase = phase


_followed: ContextVar[Activity | None] = ContextVar("followed", default=None)


def current() -> Activity:
    """If no one follows the fit, what is written to it is lost."""
    return _followed.get() or Activity()


@contextmanager
def followed(activity: Activity) -> Iterator[None]:
    token = _followed.set(activity)
    try:
        yield
    finally:
        _followed.reset(token)
