"""The fits of a batch that are under way, in this process or in local workers."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from leptofit.execution.board import Board
from leptofit.execution.jobs import Call, Job
from leptofit.execution.pools import Runner
from leptofit.inference.activity import Activity, Phase, current, followed


class Following:
    def __init__(self, board: Board) -> None:
        self._board = board
        self._pool: Activity | None = None
        self._pool_steps = 0.0

    def through(self, run: Runner) -> Runner:
        """`run`, with each task posting to the board."""

        def posting(
            work: Callable[[Any], Any], tasks: Sequence[Any], finished: Callable[[Any, Any], None]
        ) -> None:
            run(partial(_posted, self._board, replace(current()), work), tasks, finished)

        return posting

    @contextmanager
    def pool(self, model: str, regions: int) -> Iterator[None]:
        """Its rounds are led from this process, even on a cluster."""
        self._pool, self._pool_steps = Activity(f"{regions:,} pooled regions, {model}"), 0
        try:
            with followed(self._pool):
                yield
        finally:
            self._pool = None

    def states(self) -> list[tuple[str, str]]:
        """Each fit's name, and how far it is."""
        posted = self._board.read()
        if pool := self._pool:  # as far as its foremost ensemble
            own = (each.steps for each in (pool, *posted) if each.label == pool.label)
            self._pool_steps = max(self._pool_steps, *own)
            posted = [replace(pool, steps=self._pool_steps)]
        return [(each.label, _state(each)) for each in posted]


def _posted(board: Board, of_pool: Activity, work: Callable[[Any], Any], task: Job | Call) -> Any:
    if isinstance(task, Call):
        return board.run(partial(work, task), replace(of_pool))
    names = dict.fromkeys([task.task.region.name, task.task.name])
    return board.run(partial(work, task), Activity(", ".join(names)))


def _state(activity: Activity) -> str:
    steps, share, runs = activity.steps, min(activity.ess_share, 1), activity.filter_runs
    if activity.phase <= Phase.SEARCH:
        return "searching for the best fit" if activity.phase == Phase.SEARCH else "starting up"
    if activity.phase == Phase.CHECKS:
        return f"checking the fit, filter run {runs:,}" if runs else "checking the fit"
    if activity.phase == Phase.WARM_UP:
        return f"warm-up, filter run {runs:,}" if runs else f"warm-up, step {steps:,.0f}"
    if not share:
        return f"sampling, filter run {runs:,}" if runs else f"sampling, step {steps:,.0f}"
    if runs:
        return f"sampling, filter run {runs:,}, {share:.0%} of the ESS needed"
    return f"sampling, step {steps:,.0f}, {share:.0%} of the ESS needed"
