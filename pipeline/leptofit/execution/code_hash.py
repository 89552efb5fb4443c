"""The part of a job's key that stands for the code."""

import hashlib
from functools import cache
from importlib.metadata import version

from leptofit.workspace.sources import hash_of, sources

LIBRARIES = ("numpy", "scipy", "pandas", "sympy", "llvmlite", "lmfit", "emcee", "arviz-stats")
_READER = (
    *("boundaries", "columns", "growth", "layout", "parts"),
    *("reading", "rows", "series", "sheets"),
)
OUTSIDE_JOBS = ("stages/", *(f"tables/{folder}/" for folder in _READER))
"""These make a job's task, which its key has by value, or store what it gives."""


@cache
def code_hash() -> str:
    """Of all that can change the fit of a given task."""
    versions = [version(name) for name in LIBRARIES]
    return hashlib.sha256(repr((versions, hash_of(sources(OUTSIDE_JOBS)))).encode()).hexdigest()
