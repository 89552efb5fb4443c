"""A sampler's peak memory. Its own `ru_maxrss` is no less than that of what launched it."""

import resource
from pathlib import Path


def peak_megabytes() -> float:
    """Of this process, or of a larger one that it has run, such as a compiler."""
    status = Path("/proc/self/status").read_text(encoding="utf-8")
    own = int(status.partition("VmHWM:")[2].split()[0])
    return max(own, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss) / 1024
