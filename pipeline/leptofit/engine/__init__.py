"""A symbolic model, as compiled and batched ODE solutions. Knows nothing of files or priors."""

from leptofit.engine.equations import Status
from leptofit.engine.function import Function
from leptofit.engine.system import System

__all__ = ["Function", "Status", "System"]
