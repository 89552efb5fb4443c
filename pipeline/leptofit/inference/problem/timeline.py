"""The times at which a model is solved in a region, and the curves that drive it between them."""

from collections.abc import Mapping

import numpy as np

from leptofit.engine.compiler.kernel import empty_by_lanes
from leptofit.inference.problem.clock import DIGITS
from leptofit.inference.problem.regional import RegionalModel
from leptofit.inference.problem.space import more_innovations


def model_time(regional: RegionalModel, at: np.ndarray) -> np.ndarray:
    """From the table's axis. A survey from before the first row is read at time 0."""
    return regional.clock(at).clip(0).round(DIGITS)


def input_names(regional: RegionalModel, changing: tuple[str, ...] = ()) -> tuple[str, ...]:
    return *regional.covariates, *regional.variations, *changing


class Timeline:
    """It has each of the places `at` on the table's axis, and every corner of the curves.

    The parameters named in `changing` may take new values where the fitted data end.
    """

    def __init__(
        self, regional: RegionalModel, at: np.ndarray, changing: tuple[str, ...] = ()
    ) -> None:
        self._regional, self._changing = regional, changing
        self.names = input_names(regional, changing)
        """Of the inputs."""
        self.slots = [list(regional.model.parameters).index(name) for name in self.names]
        """Of the inputs, among the parameters."""

        end, needed = at.max(), model_time(regional, at)
        corners = [curve.corners(end) for curve in regional.covariates.values()]
        bends = [model_time(regional, each) for each in corners]
        bends += [k.times(needed.max()).round(DIGITS) for k in regional.variations.values()]
        switch = model_time(regional, np.array([regional.end] if changing else []))
        times = np.unique(np.concatenate([[0], needed, switch, *bends]))
        self.times = np.sort(np.append(times[times <= needed.max()], switch))

        nodes = np.append(0, self.times)
        # Node 0 is the start, and the switch is there twice: new values hold from its second.
        self._after = np.arange(len(nodes)) > 1 + np.searchsorted(self.times, switch).sum()
        self._bases = [knots.basis(nodes) for knots in regional.variations.values()]
        self.covariates = []
        for curve, inner in zip(regional.covariates.values(), corners, strict=True):
            places = np.array([regional.clock.origin, *inner, end])
            self.covariates.append(np.interp(nodes, model_time(regional, places), curve(places)))

    def index(self, at: np.ndarray) -> np.ndarray:
        """Among the `times`, of places on the table's axis."""
        return np.searchsorted(self.times, model_time(self._regional, at))

    def given(
        self,
        z: np.ndarray,
        rng: np.random.Generator | None = None,
        changes: Mapping[str, np.ndarray] | None = None,
        fixed: np.ndarray | None = None,
    ) -> tuple[np.ndarray, np.ndarray]:
        """The values and the inputs that a `System` takes.

        With `rng`, variations go on at random past the fitted data; without, they fade.
        """
        values, curves = self._regional.values(z, fixed), list(self.covariates)
        for block, basis in zip(self._regional.space.blocks, self._bases, strict=True):
            known = z[:, block]
            if rng is not None:
                known = np.hstack([known, more_innovations(known, len(basis) - len(known.T), rng)])
            curves.append((basis[: len(known.T)].T @ known.T).T)
        for name, slot in zip(self._changing, self.slots[len(curves) :], strict=True):
            before = values[:, slot]
            after = (changes or {}).get(name, before)
            curves.append(np.where(self._after, after[:, None], before[:, None]))
        inputs = empty_by_lanes(len(z), len(self._after), len(curves))
        for index, (slot, curve) in enumerate(zip(self.slots, curves, strict=True)):
            inputs[:, :, index] = curve
            values[:, slot] = inputs[:, 0, index]
        return values, inputs
