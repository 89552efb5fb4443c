"""A model's compartments over time, solved tightly enough to be printed."""

import numpy as np

from leptofit.engine import Function, SolverStatus, System
from leptofit.errors import Finding, LeptofitError
from leptofit.model import Model, symbol

RTOL = 1e-10


def trajectory(model: Model, times: np.ndarray) -> np.ndarray:
    """(times, compartments)"""
    check_start(model)
    system = System(model, levels=[*map(symbol, model.compartments)])
    (states,), (status,) = system.solve(np.array([model.values]), times, RTOL)
    if status == SolverStatus.FAILED:
        raise unsolvable(model, times[-1])
    return states


def check_start(model: Model) -> None:
    (start,) = Function(model, [*model.initial.values()])(np.array([model.values]))
    for name, size in zip(model.compartments, start, strict=True):
        if not 0 <= size < np.inf:
            message = f"'{name}' starts at {size:g} with these values."
            remedy = "Change the values or 'initial': no compartment can start below 0."
            raise LeptofitError(Finding(message, remedy, model.files[0]))


def unsolvable(model: Model, until: float) -> LeptofitError:
    message = f"cannot be solved up to {model.time_unit} {until:g} with these values."
    remedy = "Look for a division by 0 or for growth without limit, or try a shorter time."
    return LeptofitError(Finding(message, remedy, model.files[0]))
