"""One file for each method of solving the equations."""
