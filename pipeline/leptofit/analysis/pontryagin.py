"""Pontryagin's minimum principle, as a check on a schedule of controls.

The states and co-states satisfy their equations and end conditions by construction. What is
left to check is that at every time the controls give the Hamiltonian its least value.
"""

import numpy as np

from leptofit.engine.solvers.adjoint import Adjoint

MAX_GAP = 1e-4
_ACROSS = np.linspace(0, 1, 41)
_NEARBY = np.outer([-1, 1], 0.5 ** np.arange(6, 16)).ravel()


def pontryagin_gap(
    adjoint: Adjoint, schedule: np.ndarray, substeps: int, low: np.ndarray, high: np.ndarray
) -> float:
    """∫ (H − min H) dt over |cost|: to first order, the share that other controls would save.

    Each control in turn is tried across its whole range, and close to its present value.
    """
    sweep = adjoint.sweep(schedule, substeps)
    present = adjoint.hamiltonian(sweep, schedule)
    gap = 0.0
    for j, span in enumerate(high - low):
        trial, least = schedule.copy(), present
        for value in [*(low[j] + span * _ACROSS), *(schedule[:, j] + span * _NEARBY[:, None])]:
            trial[:, j] = np.clip(value, low[j], high[j])
            least = np.fmin(least, adjoint.hamiltonian(sweep, trial))
        gap += (present - least).sum()
    return float(gap / (abs(sweep.cost) or 1.0))
