"""A stochastic model against data: its likelihood by a particle filter, and its paths."""
