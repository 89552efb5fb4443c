"""A folder in which each local process posts how far its fit has come.

Files need no connection that a dead worker could break. A post that fails is simply not seen.
"""

import json
import os
import shutil
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from leptofit.inference.activity import Activity, followed

SECONDS_BETWEEN_POSTS = 0.5


@dataclass(frozen=True)
class Board:
    folder: Path

    def run(self, work: Callable[[], Any], activity: Activity) -> Any:
        """`work()`, with posts for as long as it takes. Short work makes none."""
        path, done = self.folder / f"{os.getpid()}.json", threading.Event()

        def post() -> None:
            while not done.wait(SECONDS_BETWEEN_POSTS):
                with suppress(OSError):
                    path.write_text(json.dumps(asdict(activity)), encoding="utf-8")
            with suppress(OSError):
                path.unlink()

        poster = threading.Thread(target=post, daemon=True)
        poster.start()
        try:
            with followed(activity):
                return work()
        finally:
            done.set()
            poster.join()

    def read(self) -> list[Activity]:
        found = []
        with suppress(OSError):
            for path in sorted(self.folder.iterdir()):
                with suppress(OSError, ValueError):  # it is being written, or has just gone
                    found.append(Activity(**json.loads(path.read_bytes())))
        return found


@contextmanager
def new_board(folder: Path) -> Iterator[Board]:
    """What a killed run left there is removed."""
    shutil.rmtree(folder, ignore_errors=True)
    with suppress(OSError):
        folder.mkdir(parents=True)
    try:
        yield Board(folder.absolute())
    finally:
        shutil.rmtree(folder, ignore_errors=True)
