"""A model run forward: its trajectory, its random runs and its phase portraits."""
