"""A symbolic model, as compiled and batched ODE solutions. Knows nothing of files or priors."""

from leptofit.engine.compiler.function import Function
from leptofit.engine.equations import SolverStatus
from leptofit.engine.system import System

__all__ = ["Function", "SolverStatus", "System"]
