"""Calibrate disease models against regional surveillance data.

The names in `__all__` are the public interface; every submodule but `schemas` is private. They
are imported on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from leptofit.errors import LeptofitError
from leptofit.version import __version__ as __version__

if TYPE_CHECKING:
    from leptofit import schemas
    from leptofit.api.add import add
    from leptofit.api.audit import audit
    from leptofit.api.backtest import backtest
    from leptofit.api.fit import fit
    from leptofit.api.init import init
    from leptofit.api.models import analyse, control, simulate
    from leptofit.api.read import read
    from leptofit.api.run import run

__all__ = [
    "LeptofitError",
    "add",
    "analyse",
    "audit",
    "backtest",
    "control",
    "fit",
    "init",
    "read",
    "run",
    "schemas",
    "simulate",
]

_HOMES = {
    "add": "api.add",
    "analyse": "api.models",
    "audit": "api.audit",
    "backtest": "api.backtest",
    "control": "api.models",
    "fit": "api.fit",
    "init": "api.init",
    "read": "api.read",
    "run": "api.run",
    "simulate": "api.models",
}


def __getattr__(name: str) -> Any:
    if name == "schemas":
        return import_module("leptofit.schemas")
    if name not in _HOMES:
        raise AttributeError(f"module 'leptofit' has no attribute '{name}'")
    return getattr(import_module(f"leptofit.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
