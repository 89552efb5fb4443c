"""A progress bar on standard error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress(title: str, done: int, total: int) -> Iterator[Callable[[], None]]:
    """Yield a function that counts one more as done."""
    from rich import progress as bars
    from rich.console import Console

    columns = bars.TextColumn(title, markup=False), bars.BarColumn(), bars.MofNCompleteColumn()
    console = Console(stderr=True)
    with bars.Progress(*columns, bars.TimeElapsedColumn(), console=console) as bar:
        task = bar.add_task(title, total=total, completed=done)
        yield lambda: bar.advance(task)
