"""Formulas that are written for NumPy arrays, as arithmetic on lanes.

So a density is stated once, and serves both a few figures and a kernel.
"""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from leptofit.engine.compiler import elementary
from leptofit.engine.compiler.lanes import Lanes, Listing, Number, where

_UFUNCS: dict[np.ufunc, Callable[..., Lanes]] = {
    np.add: operator.add,
    np.subtract: operator.sub,
    np.multiply: operator.mul,
    np.divide: operator.truediv,
    np.negative: operator.neg,
    np.absolute: abs,
    np.less: operator.lt,
    np.greater: operator.gt,
    np.maximum: Lanes.at_least,
    np.minimum: Lanes.at_most,
    np.square: lambda x: x * x,
    np.sqrt: Lanes.sqrt,
    np.exp: elementary.exp,
    np.log: elementary.log,
    np.log1p: elementary.log1p,
}


@dataclass(frozen=True)
class Trace:
    """Like `Formulas`, for a function that takes arrays and gives a list of them.

    It may use arithmetic, `np.where`, `np.full_like` and the `_UFUNCS`. The first argument of
    `np.maximum` and `np.minimum` is the one whose NaN is kept.
    """

    function: Callable[..., Sequence[Any]]
    n_arguments: int
    n_outputs: int

    def __call__(self, code: Listing, *arguments: Number) -> list[Lanes]:
        outputs = self.function(*(_Tracer(code.constant(x)) for x in arguments))
        return [_lanes(code, output) for output in outputs]


class _Tracer(NDArrayOperatorsMixin):
    def __init__(self, lanes: Lanes) -> None:
        self.lanes = lanes

    def __array_ufunc__(self, ufunc: np.ufunc, _: str, *inputs: Any, **__: Any) -> "_Tracer":
        if ufunc not in _UFUNCS:
            return NotImplemented
        return _Tracer(_UFUNCS[ufunc](*(_lanes(self.lanes.listing, x) for x in inputs)))

    def __array_function__(self, function: Any, _: Any, inputs: Sequence[Any], __: Any) -> Any:
        if function is np.where:
            return _Tracer(where(*(_lanes(self.lanes.listing, x) for x in inputs)))
        if function is np.full_like:
            return _Tracer(_lanes(self.lanes.listing, inputs[1]))
        return NotImplemented


def _lanes(code: Listing, x: Any) -> Lanes:
    return x.lanes if isinstance(x, _Tracer) else code.constant(float(x))
