"""SymPy expressions, compiled through LLVM to work on several rows of a batch at once."""
