"""The times at which a solver stops, for each row of a batch."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from leptofit.engine.compiler.kernel import in_every_lane, into_lanes

SAME_TIME = 2.0**-46
"""Times are one if they differ by less than this share of the whole span: some 64 roundings."""


@dataclass(frozen=True)
class Grid:
    """Each array's first axis is the rows."""

    start: np.ndarray
    times: np.ndarray
    """In order. Nothing moves at those before the `start`."""
    inputs: np.ndarray
    """(rows, time 0 and then `times`, inputs)"""
    events: np.ndarray
    """The number, from 1, of the event at each of `times`, or 0."""
    outputs: np.ndarray
    """The places among `times` of those that were asked for."""
    shared: tuple[np.ndarray, np.ndarray] | None = None
    """The first two of `lanes` as one group, if all rows have the same."""

    @classmethod
    def of(cls, times: np.ndarray, inputs: np.ndarray) -> "Grid":
        """From time 0, with the same `times` in every row."""
        plain = _plain(np.asarray(times, float).tobytes(), len(inputs))
        return cls(plain.start, plain.times, inputs, plain.events, plain.outputs, plain.shared)

    def __getitem__(self, rows: slice | np.ndarray) -> "Grid":
        start, times, inputs = self.start[rows], self.times[rows], self.inputs[rows]
        return Grid(start, times, inputs, self.events[rows], self.outputs[rows], self.shared)

    @cached_property
    def margin(self) -> np.ndarray:
        """How far from a jump a rate is read, to be sure of the side."""
        return SAME_TIME * np.maximum(abs(self.start), abs(self.times[:, -1]))

    @cached_property
    def lanes(self) -> tuple[np.ndarray, ...]:
        """For a kernel: start and margin, times, and the inputs before and at each of them."""
        inputs = into_lanes(self.inputs)
        if self.shared:
            return *self.shared, inputs[:-1], inputs[1:]
        limits = into_lanes(np.column_stack([self.start, self.margin]))
        return limits, into_lanes(self.times), inputs[:-1], inputs[1:]

    def with_times(
        self, times: np.ndarray, events: np.ndarray | float = 0, first: bool = False
    ) -> "Grid":
        """With more `times`, which come after equal ones that are there unless they are `first`."""
        count, rows = times.shape[1], np.arange(len(times))[:, None]
        times = np.minimum(times, self.times[:, -1:])

        def joined(old: np.ndarray, new: np.ndarray | float) -> np.ndarray:
            return np.hstack([np.broadcast_to(new, times.shape), old][:: 1 if first else -1])

        every = joined(self.times, times)
        order = np.argsort(every, axis=1, kind="stable")
        every = every[rows, order]
        is_old = order >= count if first else order < self.times.shape[1]
        old_places = is_old.nonzero()[1].reshape(len(times), -1)
        inputs = self._inputs_at(every, is_old)
        events = joined(self.events, events)[rows, order]
        return Grid(self.start, every, inputs, events, old_places[rows, self.outputs])

    def gather(self, values: np.ndarray, n_totals: int) -> np.ndarray:
        """(rows, times, totals then levels) at the outputs alone, each total since the last."""
        rows, count, width = values.shape
        if count == self.outputs.shape[1]:
            return values
        gathered = values[np.arange(rows)[:, None], self.outputs]
        firsts = np.column_stack([np.zeros(rows, int), self.outputs[:, :-1] + 1])
        firsts += count * np.arange(rows)[:, None]
        totals = values.reshape(-1, width)[:, :n_totals]
        sums = np.add.reduceat(totals, firsts.ravel(), axis=0)
        gathered[:, :, :n_totals] = sums.reshape(*self.outputs.shape, n_totals)
        return gathered

    def _inputs_at(self, times: np.ndarray, is_old: np.ndarray) -> np.ndarray:
        """Before time 0 they stay as they are then."""
        if not self.inputs.size:
            return np.empty((len(times), times.shape[1] + 1, 0))
        rows, nodes = np.arange(len(times))[:, None], np.pad(self.times, ((0, 0), (1, 0)))
        before = np.cumsum(is_old, axis=1)
        after = np.minimum(before + 1, self.times.shape[1])
        begin, length = nodes[rows, before], nodes[rows, after] - nodes[rows, before]
        share = np.divide(times - begin, length, np.zeros(times.shape), where=length > 0).clip(0)
        low, high = self.inputs[rows, before], self.inputs[rows, after]
        return np.concatenate([self.inputs[:, :1], low + share[..., None] * (high - low)], axis=1)


@lru_cache(256)
def _plain(times: bytes, rows: int) -> Grid:
    """A sampler asks for the same grid thousands of times, and a small solution takes no longer."""
    once, shared = _row(times)
    parts = once.start, once.times, once.inputs, once.events, once.outputs
    start, every, inputs, events, outputs = (
        np.broadcast_to(x, (rows, *x.shape[1:])) for x in parts
    )
    return Grid(start, every, inputs, events, outputs, shared)


@lru_cache(32)
def _row(times: bytes) -> tuple[Grid, tuple[np.ndarray, np.ndarray]]:
    every = np.frombuffer(times)[None]
    inputs, places = np.empty((1, every.size + 1, 0)), np.arange(every.size)[None]
    grid = Grid(np.zeros(1), every, inputs, np.zeros(every.shape), places)
    return grid, (in_every_lane(np.array([grid.start, grid.margin])), in_every_lane(every.T))
