"""Where a pool's walkers have been."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

STORED = np.float32
"""Of the regions' positions, which are most of a large pool's memory."""


@dataclass
class History:
    hyper: np.ndarray
    """(ensembles, kept sweeps, walkers, size)"""
    stacks: list[np.ndarray]
    """The same with a first axis of regions."""

    @classmethod
    def of_ensembles(cls, several: Sequence["History"]) -> "History":
        """Each is emptied on the way, so that nothing is held twice."""
        stacks = [np.hstack([each.stacks.pop(0) for each in several]) for _ in [*several[0].stacks]]
        return cls(np.concatenate([each.hyper for each in several]), stacks)

    def __len__(self) -> int:
        return self.hyper.shape[1]

    def keep(self, sweeps: slice) -> None:
        self.hyper = self.hyper[:, sweeps]
        for i, z in enumerate(self.stacks):
            self.stacks[i] = z[:, :, sweeps].copy()

    def extend(self, later: "History") -> None:
        """That is emptied."""
        self.hyper = np.concatenate([self.hyper, later.hyper], axis=1)
        for i, z in enumerate(self.stacks):
            self.stacks[i] = np.concatenate([z, later.stacks.pop(0)], axis=2)


def flat(history: np.ndarray) -> np.ndarray:
    """With one axis for the ensembles, sweeps and walkers, which are the three before the last."""
    *first, ensembles, sweeps, walkers, size = history.shape
    return history.reshape(*first, math.prod([ensembles, sweeps, walkers]), size)
