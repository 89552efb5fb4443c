"""Writes that appear whole or not at all, and the lock that keeps two runs apart."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from leptofit.errors import Finding, LeptofitError

SUFFIX = ".partial"


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yield a path at which to make a file or a folder, and then put that in `target`'s place."""
    draft = target.with_name(f".{target.name}.{os.getpid()}{SUFFIX}")
    old = draft.with_suffix(f".old{SUFFIX}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        _remove(draft)
        yield draft
        if draft.is_dir() and target.exists():  # a folder cannot be replaced in one step
            target.replace(old)
        draft.replace(target)
    except OSError as error:
        remedy = "Check that the disk has room and that no program, such as Excel, holds the file."
        message = f"cannot be written ({error.strerror or error})."
        raise LeptofitError(Finding(message, remedy, str(target))) from None
    finally:
        if old.exists() and not target.exists():
            old.replace(target)
        _remove(draft)
        _remove(old)


def write_text(target: Path, text: str) -> None:
    with replacing(target) as draft:
        draft.write_text(text, encoding="utf-8", newline="")


@contextmanager
def exclusive(folder: Path, name: str) -> Iterator[None]:
    """Hold the lock `name` in `folder`. The system frees it however the process ends."""
    lock = FileLock(folder / f".{name}.lock")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire(timeout=0)
    except Timeout:
        remedy = "Wait for that run to end, and try again."
        raise LeptofitError(Finding("is in use by another run.", remedy, str(folder))) from None
    except OSError as error:
        remedy = "Work in a folder that you may write to, on a disk with room."
        finding = Finding(f"cannot be written ({error.strerror}).", remedy, str(folder))
        raise LeptofitError(finding) from None
    try:
        yield
    finally:
        lock.release()


def sweep(folder: Path) -> None:
    """Remove the drafts that a killed run left. Call it only while holding the folder's lock."""
    for draft in folder.glob(f".*{SUFFIX}"):
        _remove(draft)


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path, ignore_errors=True)
    elif path.exists():
        path.unlink()
