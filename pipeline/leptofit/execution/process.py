"""Settings for a process that is leptofit's own, as a user's notebook is not."""

import atexit
import gc
import os
import sys

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
"""The work is many small arrays, on which threads only get in one another's way."""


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
