"""Written instructions, compiled by LLVM for this processor and called on NumPy arrays."""

import ctypes
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any

import llvmlite.binding as llvm
import numpy as np
from numpy.typing import ArrayLike

from leptofit.engine.compiler.code import Code

LANES = 8
"""How many rows of a batch are worked on at once."""
ENTRY_POINT = "kernel"
_DOUBLE = np.dtype(float)


class Kernel:
    """`write(code, **arrays)` writes the body, for arrays of the given names and `ranks`.

    One that is `light` does little of the work. It compiles in half the time, and runs slower.
    """

    def __init__(
        self, write: Callable[..., None], width: int = LANES, light: int = False, **ranks: int
    ) -> None:
        code = Code(width)
        write(code, **{name: code.array(rank) for name, rank in ranks.items()})
        self.text = code.text(ENTRY_POINT)
        self._ranks, self._lanes = [*ranks.values()], (width,) if width > 1 else ()
        kinds = [
            kind for rank in self._ranks for kind in (ctypes.c_void_p, *[ctypes.c_int64] * rank)
        ]
        self._engine = _compiled(self.text, bool(light))
        self._function = ctypes.CFUNCTYPE(None, *kinds)(
            self._engine.get_function_address(ENTRY_POINT)
        )

    def __call__(self, *arrays: np.ndarray) -> None:
        """Each array has a last axis of lanes beyond its rank, unless there is only one lane."""
        self._function(*self._arguments(arrays))

    def bind(self, *arrays: np.ndarray) -> Callable[[], None]:
        """The call, to be made many times on whatever the same arrays then hold."""
        call = partial(self._function, *self._arguments(arrays))
        vars(call)["owners"] = self, arrays  # of memory that must outlive it
        return call

    def _arguments(self, arrays: Sequence[np.ndarray]) -> list[int]:
        arguments: list[int] = []
        for array, rank in zip(arrays, self._ranks, strict=True):
            shape = array.shape
            if shape[rank:] != self._lanes or array.dtype != _DOUBLE:
                raise ValueError(f"a kernel cannot take {array.dtype} of shape {shape}")
            arguments += _address(array), *shape[:rank]
        return arguments


def _address(array: np.ndarray) -> int:
    """The first way is thrice as quick as NumPy's own."""
    try:
        return ctypes.addressof(ctypes.c_char.from_buffer(array))  # type: ignore[arg-type]
    except (TypeError, ValueError):  # it is empty, or cannot be written to
        if not array.flags.c_contiguous:
            raise ValueError("a kernel takes only contiguous arrays") from None
        return array.ctypes.data


def empty_by_lanes(rows: int, *shape: int) -> np.ndarray:
    """(rows, …), laid out as kernels want it."""
    return _rows_first(np.empty((*shape, rows)))


def into_lanes(batch: np.ndarray) -> np.ndarray:
    """(rows, …) -> (…, groups, lanes). It is a view if the rows are whole groups, and laid so."""
    rows, groups = len(batch), -(-len(batch) // LANES)
    lanes = batch.transpose(*range(1, batch.ndim), 0)
    if rows % LANES or not lanes.flags.c_contiguous or batch.dtype != _DOUBLE:
        given, lanes = lanes, np.empty((*batch.shape[1:], groups * LANES))
        lanes[..., :rows], lanes[..., rows:] = given, given[..., -1:]
    return lanes.reshape(*batch.shape[1:], groups, LANES)


def from_lanes(lanes: np.ndarray, rows: int) -> np.ndarray:
    """(…, groups, lanes) -> (rows, …), as a view."""
    *shape, groups, width = lanes.shape
    return _rows_first(lanes.reshape(*shape, groups * width))[:rows]


def _rows_first(array: np.ndarray) -> np.ndarray:
    return array.transpose(-1, *range(array.ndim - 1))


def in_every_lane(shared: ArrayLike) -> np.ndarray:
    return np.ascontiguousarray(np.asarray(shared, dtype=float)[..., None].repeat(LANES, axis=-1))


@lru_cache(256)
def _compiled(text: str, light: bool) -> Any:
    """The machine code lasts only as long as what is returned."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    llvm.check_jit_execution()
    features = ""
    with suppress(RuntimeError):  # not every system tells
        features = llvm.get_host_cpu_features().flatten()
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
        llvm.get_host_cpu_name(), features, opt=0 if light else 2, jit=True
    )
    module = llvm.parse_assembly(text)
    module.verify()
    engine = llvm.create_mcjit_compiler(module, machine)
    engine.finalize_object()
    return engine
