"""Settings for a process that is leptofit's own, as a user's notebook is not."""

import atexit
import ctypes
import gc
import os
import sys
from contextlib import suppress

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
"""The work is many small arrays, on which threads only get in one another's way."""
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def tune() -> None:
    """Call this before NumPy is imported."""
    for variable, value in ONE_THREAD.items():
        os.environ.setdefault(variable, value)
    for variable in [name for name in os.environ if name.startswith("PANDERA_")]:
        del os.environ[variable]  # meant for another program, and some would stop this one
    # pandera would import it for nothing, wherever the test tools are installed.
    sys.modules.setdefault("hypothesis", None)  # type: ignore[arg-type]
    # Imports make many objects that last, which the collector would keep visiting.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)  # its last visit alone takes half a second
    _keep_freed_memory()


def _keep_freed_memory() -> None:
    """glibc would hand each large array back to the system, and fault it in again page by page."""
    if sys.platform == "linux":
        with suppress(AttributeError, OSError):  # another C library
            option = ctypes.CDLL(None).mallopt
            option(_M_MMAP_THRESHOLD, 32 << 20)
            option(_M_TRIM_THRESHOLD, 64 << 20)
